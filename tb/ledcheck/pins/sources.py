"""What can feed a pin: a signal, one of its bits, its inverse, or a constant."""

import difflib
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TypeAlias

from ..errors import CannotCheck
from ..readers import Signal
from ..wording import printable, some_of

_CONSTANTS = {"0": 0, "1": 1, "low": 0, "high": 1}
_LEFT_OUT = "none"
_INDEXED = re.compile(r"(.+?)\s*\[(-?\d{1,9})(?::(-?\d{1,9}))?\]")
_SEPARATORS = str.maketrans("/|", "..")


@dataclass(frozen=True, slots=True)
class Source:
    """One bit of a recording or, with no signal, a constant `level`."""

    signal: Signal | None
    bit: int | None = None
    inverted: bool = False
    level: int = 0

    @classmethod
    def whole(cls, signal: Signal) -> "Source":
        """A 1-bit signal. It keeps its index, which may be all that tells it from its siblings."""
        return cls(signal, signal.bits[0] if signal.bits else None)

    @classmethod
    def bits(cls, signal: Signal) -> list["Source"]:
        """Each bit of a signal, the lowest index first."""
        return [cls(signal, bit) for bit in sorted(signal.indices)] or [cls(signal)]

    @property
    def key(self) -> tuple[int, int, bool]:
        """Equal for all the names that a simulator gave to one bit of one net."""
        if self.signal is None:
            return -1, self.level, False
        return self.signal.net, self.signal.offset(self.bit), self.inverted

    def __str__(self) -> str:
        """The text that `--pin` takes for this source."""
        if self.signal is None:
            return "high" if self.level else "low"
        index = "" if self.bit is None else f"[{self.bit}]"
        return f"{'~' if self.inverted else ''}{self.signal.full_name}{index}"


Sources: TypeAlias = tuple[Source, ...]
"""What feeds one pin: a single source, or one for each lane or row line."""


def sources_text(sources: Sources) -> str:
    """The text that `--pin` takes for these sources. A vector's bits go by its name, or a range."""
    parts: list[str] = []
    for _, same in groupby(sources, lambda source: str(replace(source, bit=None))):
        bits = list(same)
        first, indices = bits[0], [bit.bit for bit in bits]
        name, lowest = str(replace(first, bit=None)), first.bit or 0
        if len(bits) == 1 or not first.signal or indices != [*range(lowest, lowest + len(bits))]:
            parts += map(str, bits)
        else:
            is_whole = first.signal.width == len(bits)
            parts.append(name if is_whole else f"{name}[{indices[-1]}:{lowest}]")
    return ",".join(parts)


def pin_flag(pin: str, source: object) -> str:
    """A `--pin` flag that can be pasted into a shell."""
    return f"--pin {shlex.quote(printable(f'{pin}={source}'))}"


def signal_list(signals: Sequence[Signal]) -> str:
    """The names of a recording's outermost signals, for a message."""
    outermost_first = sorted(signals, key=lambda signal: len(signal.scope))
    return some_of([printable(declared_name(signal)) for signal in outermost_first], 16)


def declared_name(signal: Signal) -> str:
    """A signal's full name, with its bit range if it has one."""
    if signal.bits is None:
        return signal.full_name
    left, right = signal.bits
    return f"{signal.full_name}[{left}]" if left == right else f"{signal.full_name}[{left}:{right}]"


def parse_sources(pin: str, text: str, signals: Sequence[Signal], *, wide: bool) -> list[Sources]:
    """Everything that `--pin PIN=TEXT` can mean; nothing if the pin is to be left out.

    A `wide` pin also takes a vector, a range of its bits, or a list with commas.
    """
    text = text.strip()
    # Signals come first, because analysers do name their channels "0" and "1", or "~CS".
    if found := _named(pin, text, signals, wide):
        return found
    if text.lower() in _CONSTANTS:
        return [(Source(None, level=_CONSTANTS[text.lower()]),)]
    if text.lower() == _LEFT_OUT:
        return []
    if text.startswith(("~", "!")) and (found := _named(pin, text[1:], signals, wide)):
        return [tuple(replace(bit, inverted=True) for bit in sources) for sources in found]
    if "," in text:
        return [_parse_list(pin, text, signals, wide)]

    by_name = {s.name.lower(): s for s in reversed(signals) if wide or s.width == 1}
    close = difflib.get_close_matches(_path(text).rpartition(".")[2], by_name, n=3)
    flags = " or ".join(pin_flag(pin, sources_text((*Source.bits(by_name[n]),))) for n in close)
    raise CannotCheck(
        f"{pin_flag(pin, text)} names no signal of the recording. "
        + (f"Did you mean {flags}?" if close else f"Choose from: {signal_list(signals)}.")
    )


def _parse_list(pin: str, text: str, signals: Sequence[Signal], wide: bool) -> Sources:
    if not wide:
        raise CannotCheck(f"{pin_flag(pin, text)} is a list, and {pin.upper()} takes one signal.")
    sources: list[Source] = []
    for item in text.split(","):
        meanings = parse_sources(pin, item, signals, wide=True) if item.strip() else []
        if not meanings:
            raise CannotCheck(f"{pin_flag(pin, text)} has a gap. Name a signal after each comma.")
        if len({tuple(bit.key for bit in meaning) for meaning in meanings}) > 1:
            paths = " or ".join(printable(sources_text(meaning)) for meaning in meanings)
            raise CannotCheck(f"{pin_flag(pin, text)} could mean {paths}. Give the whole path.")
        sources += meanings[0]
    return tuple(sources)


def _named(pin: str, text: str, signals: Sequence[Signal], wide: bool) -> list[Sources]:
    found, indices = _lookup(text, signals), None
    if not found and (indexed := _INDEXED.fullmatch(text)):
        low, high = sorted((int(indexed[2]), int(indexed[3] or indexed[2])))
        found, indices = _lookup(indexed[1], signals), range(low, high + 1)
    # A vector that was recorded bit by bit is several signals of one name.
    vectors: dict[object, list[Source]] = {}
    for signal in found:
        bits = Source.bits(signal)
        if indices is not None:
            bits = [bit for bit in bits if bit.bit is not None and bit.bit in indices]
        is_part = wide and signal.bits is not None
        vectors.setdefault(signal.full_name if is_part else signal, []).extend(bits)
    meanings = [
        tuple(sorted(dict.fromkeys(bits), key=lambda source: source.bit or 0))
        for bits in vectors.values()
        if bits and (wide or len(bits) == 1) and (indices is None or len(bits) >= len(indices))
    ]
    if found and not meanings:
        example = Source(found[0], found[0].bits[1] if found[0].bits else None)
        raise CannotCheck(
            f"{pin_flag(pin, text)} is not one bit of {printable(declared_name(found[0]))}. "
            f"Name a single bit that it has, as in {pin_flag(pin, example)}."
        )
    return meanings


def _lookup(text: str, signals: Sequence[Signal]) -> list[Signal]:
    """The signals of exactly this name, or else the outermost whose path ends in it."""
    if exact := [signal for signal in signals if signal.full_name == text]:
        return exact
    tail = f".{_path(text)}"
    found = [signal for signal in signals if f".{_path(signal.full_name)}".endswith(tail)]
    depth = min((len(signal.scope) for signal in found), default=0)
    return [signal for signal in found if len(signal.scope) == depth]


def _path(name: str) -> str:
    return name.lower().translate(_SEPARATORS).lstrip(".")
