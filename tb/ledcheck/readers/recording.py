"""What every reader offers: named signals, and the edges of those that are asked for."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Final, NamedTuple, TypeAlias

from ledmodels import Trace, X, format_time

from ..errors import CannotCheck
from .levels import TraceCollector
from .vcd_text import VcdText

Progress: TypeAlias = Callable[[float], None]
"""Called now and then with the share of the file that has been read, 0 to 1."""

Choice: TypeAlias = "tuple[Signal, int | None]"
"""A signal and one of its bits, numbered as declared. None picks a 1-bit signal whole."""

DAMAGED: Final = (
    "is damaged or was cut off. Run the simulation again and let it finish, or dump as VCD, "
    "which can be checked even if the simulator is killed."
)
"""What follows "The FST" or "The GHW" in a refusal."""

_RANGE = re.compile(r"\[\s*(-?\d{1,9})\s*(?:(?::|\.\.)\s*(-?\d{1,9})\s*)?\]$")


@contextmanager
def reading_file() -> Iterator[None]:
    """Turn the system's errors into `CannotCheck`."""
    try:
        yield
    except OSError as error:
        raise CannotCheck(
            f"The file cannot be read: {error.strerror or error}. Check its path and permissions."
        ) from None


@dataclass(frozen=True, slots=True)
class Signal:
    """A logic signal or vector of a recording."""

    name: str
    """Without scope or bit range."""
    scope: tuple[str, ...]
    width: int
    bits: tuple[int, int] | None
    """The leftmost and rightmost index; None for a scalar. A vector that was recorded bit by bit
    is several signals of one name, each with a range such as (3, 3)."""
    net: int
    """Equal for the names that a simulator gave to one and the same net."""

    @classmethod
    def declared(cls, text: str, scope: Sequence[str], width: int | None, net: int) -> "Signal":
        """Parse `bus[7:0]`, `bus[3]` or `clk`. With no `width`, the range gives it."""
        found = _RANGE.search(text)
        if found and found.start():
            left, right = int(found[1]), int(found[2] or found[1])
            span = abs(left - right) + 1
            if width in (None, span):
                return cls(text[: found.start()].rstrip(), tuple(scope), span, (left, right), net)
        width = width or 1
        return cls(text, tuple(scope), width, (width - 1, 0) if width > 1 else None, net)

    @property
    def full_name(self) -> str:
        """The scopes and the name, joined by dots."""
        return ".".join((*self.scope, self.name))

    @property
    def indices(self) -> range:
        """The bit numbers from left to right; empty for a scalar."""
        if self.bits is None:
            return range(0)
        left, right = self.bits
        step = 1 if right >= left else -1
        return range(left, right + step, step)

    def offset(self, bit: int | None) -> int:
        """How far `bit` is from the rightmost, least significant one."""
        if bit is None and self.width == 1:
            return 0
        if bit is None or bit not in self.indices:
            raise ValueError(f"{self.full_name} has no bit {bit}")
        return abs(bit - self.indices[-1])


class Piece(NamedTuple):
    """A bit's trace, or the start of it."""

    trace: Trace
    cut: int | None
    """The last time at which the level is known, or None if that is the recording's end."""


class Recording(ABC):
    """An opened recording. It holds no open file, so there is nothing to close.

    `format` and `signals` come from the header. The other attributes are final after `read`.
    """

    def __init__(self, format: str, signals: Sequence[Signal], sample_period: int = 0) -> None:
        self.format = format
        """For people: "VCD", "sigrok session", "Saleae CSV" and so on."""
        self.signals = tuple(signals)
        self.sample_period = sample_period
        """In picoseconds, rounded up; 0 for a simulator's dump."""
        self.period_is_estimated = False
        """Whether `sample_period` is only the longest that fits the time stamps."""
        self.has_times = True
        """False where the file only numbers its samples, or dates them."""
        self.start = 0
        """The first time recorded, in picoseconds. It may be negative."""
        self.end = 0
        """The last time recorded, in picoseconds. There may be edges at exactly this time."""
        self.notes: list[str] = []
        """Whole sentences about the file, such as that its stated sample rate was not used."""
        self.losses: list[str] = []
        """Whole sentences about traffic that the file lacks, such as that it was cut off."""
        self._switches: list[tuple[int, bool]] = []
        """When the simulator switched dumping on or off."""

    def read(self, choices: Sequence[Choice]) -> list[Trace]:
        """Decode the chosen bits in one pass over the file, or raise `CannotCheck`.

        Each trace begins with the level at `start` (X if there is none yet), and then has one
        entry for each instant at which the level ends up changed.
        """
        return [piece.trace for piece in self.read_pieces(choices, [None] * len(choices))]

    def read_pieces(self, choices: Sequence[Choice], limits: Sequence[int | None]) -> list[Piece]:
        """As `read`, but stop decoding each bit once it has about as many entries as its limit.

        None is no limit. What lies past a limit takes no memory and does not count to `MAX_EDGES`.
        """
        wanted = [(signal.net, signal.offset(bit)) for signal, bit in choices]
        largest: dict[tuple[int, int], int | None] = {}
        for key, limit in zip(wanted, limits, strict=True):
            other = largest.get(key, 0)
            largest[key] = None if limit is None or other is None else max(limit, other)
        collector = TraceCollector(list(largest.values()))
        self.losses.clear()  # the search for the pins may read more than once
        with reading_file():
            traces = self._decode(list(largest), collector)
        whole = [trace for index, trace in enumerate(traces) if index not in collector.cuts]
        was_paused = self._keep_busiest_stretch(whole or traces)
        pieces = {}
        for index, (key, trace) in enumerate(zip(largest, traces, strict=True)):
            last = min(collector.cuts.get(index, self.end), self.end)
            if last < self.start:
                pieces[key] = Piece(Trace.of([(self.start, X)]), self.start)
            elif last < self.end:
                pieces[key] = Piece(trace.window(self.start, last + 1), last)
            elif was_paused:
                pieces[key] = Piece(trace.window(self.start, last + 1), None)
            else:
                pieces[key] = Piece(trace, None)
        return [pieces[key] for key in wanted]

    def as_vcd(self) -> VcdText | None:
        """Every signal, where the format keeps more than `read` gives."""
        return None

    def _keep_busiest_stretch(self, traces: Sequence[Trace]) -> bool:
        """Move `start` and `end` to one stretch of a paused dump. Return whether it was paused.

        Joined up, the stretches would show faults that never happened.
        """
        stretches: list[tuple[int, int]] = []
        since: int | None = self.start
        for time, is_on in self._switches:
            if is_on and since is None:
                since = time
            elif not is_on and since is not None:
                stretches.append((since, time - 1))
                since = None
        if not stretches:
            return False
        if since is not None:
            stretches.append((since, self.end))
        start, end = max(
            stretches, key=lambda span: sum(len(t.between(span[0] + 1, span[1])) for t in traces)
        )
        self.start, self.end = start, max(start, end)
        self.losses.append(
            "Dumping was switched off for some of the time ($dumpoff). Only the stretch with the "
            f"most edges was checked, from {format_time(start)} to {format_time(self.end)}."
        )
        return True

    def note_override(self, stated: Fraction | None, used: Fraction) -> None:
        """Add a note if the user's sample period replaces another that the file states."""
        if stated and abs(used / stated - 1) > 1e-6:
            self.notes.append(
                f"The file states a sample rate of {1e6 / stated:g} MHz. "
                f"The given {1e6 / used:g} MHz was used in its place."
            )

    def note_timescale(self, stated: Fraction | None, used: Fraction | None) -> None:
        """Add a note if the user's flags replace the unit that the file states."""
        if stated and used and used != stated:
            self.notes.append(
                f"The file counts in steps of {float(stated / 1000):g} ns. "
                f"As told, they were read as {float(used / 1000):g} ns."
            )

    @abstractmethod
    def _decode(self, wanted: Sequence[tuple[int, int]], collector: TraceCollector) -> list[Trace]:
        """Gather each (net, offset) in `collector`, and finish it. Sets `start` and `end`."""
