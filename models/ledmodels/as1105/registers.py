"""One AS1105's registers, and the picture that they ask for."""

from typing import NamedTuple

from .datasheet import CODE_B, DECIMAL_POINT, DIGITS, SLOT_STEPS, Register, segments_of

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


class Registers(NamedTuple):
    """The defaults are those of power-up (section 8.4)."""

    digits: tuple[int, ...] = (0,) * DIGITS
    decode_mode: int = 0
    intensity: int = 0
    scan_limit: int = 0
    shutdown: bool = True
    display_test: bool = False
    external_clock: bool = False
    reset: bool = False

    def with_digit(self, digit: int, data: int) -> "Registers":
        digits = list(self.digits)
        if self.reset or digits[digit] == data:
            return self
        digits[digit] = data
        return tuple.__new__(Registers, (tuple(digits), *self[1:]))  # _replace is far slower

    def written(self, address: int, data: int) -> "Registers":
        """After a write to anything but a digit."""
        if address == Register.RESET_AND_CLOCK:
            kept = Registers() if data & 2 else self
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
        return DIGITS - 1 if self.display_test else min(self.scan_limit, DIGITS - 1)

    @property
    def lit_steps(self) -> int:
        """How many of a slot's steps are lit (table 10)."""
        return SLOT_STEPS - 1 if self.display_test else 2 * self.intensity + 1

    @property
    def patterns(self) -> list[int]:
        """What SEG carries in each digit's slot."""
        if self.display_test:
            return [0xFF] * DIGITS
        return [
            data & DECIMAL_POINT | _FONT[data & 0xF] if self.decode_mode >> digit & 1 else data
            for digit, data in enumerate(self.digits)
        ]

    @property
    def shown(self) -> list[int]:
        """The patterns once the scan has settled: none in shutdown or past the scan limit."""
        scanned = 0 if self.shutdown and not self.display_test else self.last_digit + 1
        return self.patterns[:scanned] + [0] * (DIGITS - scanned)


def character_of(pattern: int) -> str:
    """A digit as text, with its point. A pattern that is no character gives "?"."""
    return _CHARACTERS.get(pattern & ~DECIMAL_POINT, "?") + ("." if pattern & DECIMAL_POINT else "")
