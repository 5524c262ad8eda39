"""A pin's level over time. Every time in ledmodels is an integer count of picoseconds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

Times: TypeAlias = NDArray[np.int64]
Levels: TypeAlias = NDArray[np.int8]

X: Final = -1
"""An unknown level."""
Z: Final = -2
"""An undriven level."""

NS: Final = 1_000
US: Final = 1_000_000
MS: Final = 1_000_000_000
SECOND: Final = 1_000_000_000_000

# Far enough from the ends of int64 that the difference of the two still fits.
LONG_AGO: Final = -(2**61)
NEVER: Final = 2**61

_TRUE = np.ones(1, dtype=bool)


@dataclass(frozen=True, slots=True, eq=False)
class Trace:
    """One pin's level over time: from `times[i]` on, it is at `levels[i]`.

    Args:
        times: Picoseconds, which never decrease.
        levels: 0, 1, `X` or `Z`.

    Example:
        >>> Trace.of([(0, 0), (50, 1), (80, 0)]).window(60, 100).pairs()
        [(60, 1), (80, 0)]
    """

    times: Times
    levels: Levels

    @classmethod
    def of(cls, changes: Iterable[tuple[int, int]] = ()) -> "Trace":
        """Build a trace from `changes`, which are (time, level) pairs."""
        pairs = np.array(list(changes), dtype=np.int64).reshape(-1, 2)
        return cls(pairs[:, 0].copy(), pairs[:, 1].astype(np.int8))

    @classmethod
    def pulses(cls, rises: Times, falls: Times) -> "Trace":
        """Build a trace that goes high at each of `rises`, and low at each of `falls`."""
        times = np.empty(2 * len(rises), dtype=np.int64)
        times[0::2], times[1::2] = rises, falls
        levels = np.zeros(len(times), dtype=np.int8)
        levels[0::2] = 1
        return cls(times, levels)

    @classmethod
    def join(cls, traces: Iterable["Trace"]) -> "Trace":
        """Make one trace of `traces`, which must follow one another in time."""
        parts = [trace for trace in traces if len(trace.times)]
        if len(parts) < 2:
            return parts[0] if parts else EMPTY
        return cls(
            np.concatenate([part.times for part in parts]),
            np.concatenate([part.levels for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.times)

    def pairs(self) -> list[tuple[int, int]]:
        """Return the (time, level) pairs."""
        return list(zip(self.times.tolist(), self.levels.tolist(), strict=True))

    def between(self, start: int, end: int) -> "Trace":
        """Return the entries with `start` <= time < `end`."""
        first, last = self.times.searchsorted((start, end))
        return Trace(self.times[first:last], self.levels[first:last])

    def window(self, start: int, end: int, before: int = X) -> "Trace":
        """Return the level at `start`, then every settled change before `end`.

        Ahead of the trace's first entry, the level is `before`.
        """
        first, last = self.times.searchsorted((start + 1, max(end, start + 1))).tolist()
        if not first:
            times = np.concatenate(((start,), self.times[:last]))
            return Trace(times, np.concatenate(((np.int8(before),), self.levels[:last]))).settled()
        times = self.times[first - 1 : last].copy()
        times[0] = start
        return Trace(times, self.levels[first - 1 : last]).settled()

    def settled(self, before: int | None = None) -> "Trace":
        """Keep only the last level of each instant, and only where it is a change.

        If the level `before` the trace is given, a first entry at that level is dropped too.
        """
        times, levels = self.times, self.levels
        if len(times) > 1:
            superseded = times[1:] == times[:-1]
            if np.count_nonzero(superseded):
                keep = np.concatenate((~superseded, _TRUE))
                times, levels = times.compress(keep), levels.compress(keep)
            repeated = levels[1:] == levels[:-1]
            if np.count_nonzero(repeated):
                keep = np.concatenate((_TRUE, ~repeated))
                times, levels = times.compress(keep), levels.compress(keep)
        if len(times) and levels[0] == before:
            times, levels = times[1:], levels[1:]
        return Trace(times, levels)

    def at(self, times: Times, before: int = X) -> Levels:
        """Return the level at each of `times`. Ahead of the first entry, it is `before`."""
        levels = np.empty(len(self) + 1, dtype=np.int8)
        levels[0] = before
        levels[1:] = self.levels
        return levels[self.times.searchsorted(times, "right")]

    def shifted(self, delay: int) -> "Trace":
        """Return the same trace, `delay` picoseconds later."""
        return Trace(self.times + delay, self.levels)


EMPTY: Final = Trace.of()

Edges: TypeAlias = Mapping[str, Trace]
"""Traces by pin name."""


def one_level(time: int, level: int) -> Trace:
    """Return a trace of one entry."""
    return Trace(np.array([time], np.int64), np.array([level], np.int8))


def rising_edges(clock: Trace) -> Times:
    """Return the times at which a clock goes high. It is taken to start from low."""
    clock = clock.settled()
    return clock.times.compress(clock.levels == 1)


def format_time(picoseconds: int) -> str:
    """Write `picoseconds` exactly, in the largest unit that suits, as in "40.13 us"."""
    units = (("s", SECOND), ("ms", MS), ("us", US))
    unit, size = next((pair for pair in units if abs(picoseconds) >= pair[1]), ("ns", NS))
    whole, fraction = divmod(abs(picoseconds), size)
    number = f"{whole}.{str(size + fraction)[1:]}".rstrip("0").rstrip(".")
    return f"{'-' if picoseconds < 0 else ''}{number} {unit}"
