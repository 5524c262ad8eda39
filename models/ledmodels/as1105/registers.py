"""One device's registers, and the picture that they ask for."""

from typing import Any, Final, NamedTuple

import numpy as np

from ..core.words import Values
from .datasheet import CODE_B, DECIMAL_POINT, Register, segments_of
from .part import Part

_FONT = tuple(CODE_B.values())
# Beside code B, the letters that drivers commonly draw with decoding off.
_LETTERS = {
    "A": "ABCEFG",
    "b": "CDEFG",
    "C": "ADEF",
    "c": "DEG",
    "d": "BCDEG",
    "F": "AEFG",
    "h": "CEFG",
    "J": "BCDE",
    "n": "CEG",
    "o": "CDEG",
    "r": "EG",
    "t": "DEFG",
    "U": "BCDEF",
    "u": "CDE",
    "y": "BCDFG",
    "_": "D",
}
_CHARACTERS = {segments_of(names): letter for letter, names in _LETTERS.items()} | {
    pattern: character for character, pattern in CODE_B.items()
}

# The fields of `Registers` that each address sets.
FIELDS: Final[dict[int, tuple[str, ...]]] = {
    Register.DECODE_MODE: ("decode_mode",),
    Register.INTENSITY: ("intensity",),
    Register.SCAN_LIMIT: ("scan_limit",),
    Register.SHUTDOWN: ("shutdown",),
    Register.DISPLAY_TEST: ("display_test",),
    Register.RESET_AND_CLOCK: ("external_clock", "reset"),
}


def digit_names(digits: int) -> tuple[str, ...]:
    return tuple(f"digits[{digit}]" for digit in range(digits))


def control_names(part: Part) -> tuple[str, ...]:
    return tuple(name for address in FIELDS if address in part.controls for name in FIELDS[address])


def register_names(part: Part) -> tuple[str, ...]:
    return digit_names(part.digits) + control_names(part)


class Registers(NamedTuple):
    """One device's registers. The defaults are those of power-up (section 8.4).

    The digits have a history of their own, and are filled in only where they are needed.
    """

    part: Part
    digits: tuple[int, ...] = ()
    decode_mode: int = 0
    intensity: int = 0
    scan_limit: int = 0
    shutdown: bool = True
    display_test: bool = False
    external_clock: bool = False
    reset: bool = False

    def state(self) -> dict[str, Any]:
        controls = {name: getattr(self, name) for name in control_names(self.part)}
        return {"digits": list(self.digits), **controls}

    def written(self, address: int, data: int) -> "Registers":
        """Return the registers after a write to anything but a digit."""
        if address not in self.part.controls:
            return self
        if address == Register.RESET_AND_CLOCK:
            kept = Registers(self.part) if data & 2 else self
            return kept._replace(external_clock=bool(data & 1), reset=bool(data & 2))
        if self.reset:
            return self
        match address:
            case Register.DECODE_MODE:
                return self._replace(decode_mode=data)
            case Register.INTENSITY:
                return self._replace(intensity=data & 0xF)
            case Register.SCAN_LIMIT:
                return self._replace(scan_limit=data & 7)
            case Register.SHUTDOWN:
                return self._replace(shutdown=not data & 1)
            case Register.DISPLAY_TEST:
                return self._replace(display_test=bool(data & 1))
        return self

    @property
    def last_digit(self) -> int:
        """The digit after which the scan starts again."""
        last = self.part.digits - 1
        return last if self.display_test else min(self.scan_limit, last)

    @property
    def lit_steps(self) -> int:
        """How many of a slot's steps are lit."""
        return self.part.lit_steps[-1 if self.display_test else self.intensity]

    @property
    def patterns(self) -> list[int]:
        """What SEG carries in each digit's slot."""
        if self.display_test:
            return [0xFF] * self.part.digits
        return [pattern_of(data, self.decode_mode >> n & 1) for n, data in enumerate(self.digits)]

    @property
    def scanned(self) -> int:
        """How many digits are shown once the scan has settled."""
        return 0 if self.shutdown and not self.display_test else self.last_digit + 1

    @property
    def shown(self) -> list[int]:
        """The patterns once the scan has settled: none in shutdown or past the scan limit."""
        return self.patterns[: self.scanned] + [0] * (self.part.digits - self.scanned)


def pattern_of(data: int, decoded: int) -> int:
    """The segments that a digit register asks for."""
    return data & DECIMAL_POINT | _FONT[data & 0xF] if decoded else data


def patterns_of(digits: Values, decode_modes: Values) -> Values:
    """`pattern_of` for rows of digits, each with its decode mode register."""
    is_decoded = decode_modes[:, None] >> np.arange(digits.shape[1]) & 1
    return np.asarray(_PATTERNS[is_decoded, digits])


_PATTERNS = np.array([[pattern_of(data, decoded) for data in range(256)] for decoded in (0, 1)])


def character_of(pattern: int) -> str:
    """A digit as text, with its point. A pattern that is no character gives "?"."""
    return _CHARACTERS.get(pattern & ~DECIMAL_POINT, "?") + ("." if pattern & DECIMAL_POINT else "")
