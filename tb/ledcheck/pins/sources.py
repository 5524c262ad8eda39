"""What can feed a pin: a signal, one of its bits, its inverse, or a constant."""

import difflib
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ledmodels import Trace

from ..errors import CannotCheck
from ..readers import Recording, Signal
from ..wording import printable, some_of

_CONSTANTS = {"0": 0, "1": 1, "low": 0, "high": 1}
_LEFT_OUT = "none"
_BIT = re.compile(r"(.+?)\s*\[(-?\d{1,9})\]")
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
        """Each bit of a signal, from left to right."""
        return [cls(signal, bit) for bit in signal.indices] or [cls(signal)]

    def __str__(self) -> str:
        """The text that `--pin` takes for this source."""
        if self.signal is None:
            return "high" if self.level else "low"
        index = "" if self.bit is None else f"[{self.bit}]"
        return f"{'~' if self.inverted else ''}{self.signal.full_name}{index}"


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


def parse_source(pin: str, text: str, signals: Sequence[Signal]) -> list[Source]:
    """Everything that `--pin PIN=TEXT` can mean; nothing if the pin is to be left out."""
    text = text.strip()
    # Signals come first, because analysers do name their channels "0" and "1", or "~CS".
    if found := _named(pin, text, signals):
        return found
    if text.lower() in _CONSTANTS:
        return [Source(None, level=_CONSTANTS[text.lower()])]
    if text.lower() == _LEFT_OUT:
        return []
    if text.startswith(("~", "!")) and (found := _named(pin, text[1:], signals)):
        return [replace(source, inverted=True) for source in found]

    by_name = {signal.name.lower(): signal for signal in reversed(signals) if signal.width == 1}
    close = difflib.get_close_matches(_path(text).rpartition(".")[2], by_name, n=3)
    flags = " or ".join(pin_flag(pin, Source.whole(by_name[name])) for name in close)
    raise CannotCheck(
        f"{pin_flag(pin, text)} names no signal of the recording. "
        + (f"Did you mean {flags}?" if close else f"Choose from: {signal_list(signals)}.")
    )


def _named(pin: str, text: str, signals: Sequence[Signal]) -> list[Source]:
    indexed = _BIT.fullmatch(text)
    found, bit = _lookup(text, signals), None
    if not found and indexed:
        found, bit = _lookup(indexed[1], signals), int(indexed[2])
    if bit is None:
        sources = [Source.whole(signal) for signal in found if signal.width == 1]
    else:
        sources = [Source(signal, bit) for signal in found if bit in signal.indices]
    if found and not sources:
        example = Source(found[0], found[0].bits[1] if found[0].bits else None)
        raise CannotCheck(
            f"{pin_flag(pin, text)} is not one bit of {printable(declared_name(found[0]))}. "
            f"Name a single bit that it has, as in {pin_flag(pin, example)}."
        )
    return sources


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


def read_sources(recording: Recording, sources: Sequence[Source]) -> dict[Source, Trace]:
    """Decode all the sources in one pass. Those with the same waveform share one `Trace`."""
    choices = {source: (source.signal, source.bit) for source in sources if source.signal}
    decoded = dict(zip(choices, recording.read(list(choices.values())), strict=True))
    traces: dict[Source, Trace] = {}
    by_length: dict[int, list[Trace]] = {}
    for source in sources:
        trace = decoded[source] if source.signal else Trace.of([(recording.start, source.level)])
        if source.inverted:
            levels = trace.levels
            trace = Trace(trace.times, np.where(levels < 0, levels, 1 - levels).astype(np.int8))
        alike = by_length.setdefault(len(trace), [])
        twin = next((other for other in alike if _same(trace, other)), None)
        if twin is None:
            alike.append(trace)
        traces[source] = trace if twin is None else twin
    return traces


def _same(one: Trace, other: Trace) -> bool:
    return one is other or (
        np.array_equal(one.levels, other.levels) and np.array_equal(one.times, other.times)
    )
