"""Values that change in steps, from which a model answers for any window of time."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np

from .trace import LONG_AGO, Trace, one_level

T = TypeVar("T")


class Timeline(Generic[T]):
    """A value that changes in steps: from `times[i]` on, it is `values[i]`."""

    __slots__ = ("times", "values")

    def __init__(self, first: T) -> None:
        self.times = [LONG_AGO]
        self.values = [first]

    @property
    def latest(self) -> T:
        return self.values[-1]

    def add(self, time: int, value: T) -> None:
        """Add an entry, and cancel any that were scheduled after it."""
        while self.times[-1] > time:
            del self.times[-1], self.values[-1]
        self.times.append(time)
        self.values.append(value)

    def extend(self, times: Iterable[int], values: Iterable[T]) -> None:
        """Add entries that all come after the last one."""
        self.times.extend(times)
        self.values.extend(values)

    def insert(self, time: int, value: T) -> None:
        """Add an entry, and keep those after it."""
        index = bisect_right(self.times, time)
        self.times.insert(index, time)
        self.values.insert(index, value)

    def at(self, time: int) -> T:
        return self.values[bisect_right(self.times, time) - 1]

    def spans(self, start: int, end: int) -> Iterator[tuple[int, int, T]]:
        """Cut [start, end) into stretches of one value."""
        times = self.times
        stop = bisect_left(times, end)
        for index in range(bisect_right(times, start) - 1, stop):
            until = times[index + 1] if index + 1 < stop else end
            if until > start:
                yield start, until, self.values[index]
                start = until

    def between(self, start: int, end: int) -> Iterator[tuple[int, T, T]]:
        """Each change with start < time <= end: its time, the value before and the value after."""
        for index in range(bisect_right(self.times, start), bisect_right(self.times, end)):
            yield self.times[index], self.values[index - 1], self.values[index]

    def forget(self, before: int) -> None:
        """Drop the entries that no longer hold at `before`."""
        stale = bisect_right(self.times, before) - 1
        if stale > 0:
            del self.times[:stale], self.values[:stale]
            self.times[0] = LONG_AGO


PinHistory: TypeAlias = Timeline[int | Callable[..., Trace]]
"""A pin's history. An entry is a level, or a function that computes a run of edges on demand."""


def pin_trace(history: PinHistory, start: int, end: int, *device: int) -> Trace:
    """Return a pin's level at `start` and its changes before `end`.

    If one history serves a whole chain, `device` is passed to the functions in it.
    """
    parts = []
    for since, until, entry in history.spans(start, end):
        if isinstance(entry, int):
            parts.append(one_level(since, entry))
        elif (run := entry(*device)).times[0] == since and run.times[-1] < until:
            parts.append(run)
        else:
            parts.append(run.window(since, until))
    return Trace.join(parts).settled()


def derived_trace(
    timelines: Sequence[Timeline[Any]], level: Callable[..., int], start: int, end: int
) -> Trace:
    """Return the trace of a pin whose `level` is a function of the timelines' values."""
    times = sorted({since for line in timelines for since, _, _ in line.spans(start, end)})
    levels = [level(*(line.at(time) for line in timelines)) for time in times]
    return Trace(np.array(times, dtype=np.int64), np.array(levels, dtype=np.int8)).settled()
