"""Holds pin edges against a datasheet's timing table."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..core.limits import Limit
from ..core.pins import PinBatch
from ..core.trace import LONG_AGO, NEVER, Times, format_time
from .log import Reporter

_NOWHERE: Times = np.empty(0, dtype=np.int64)
_OVERLAP = -1  # The measured value where an interval's end comes before its start.
_VERBS = {"rises": "rose", "falls": "fell", "changes": "changed"}
_ADVICE = {
    "setup": "The chip may take the old level. Make the first change earlier.",
    "hold": "The chip may take the two in the wrong order. Make the second change later.",
    "pulse-width": "The chip may miss the pulse. Lengthen it.",
    "clock-too-fast": "The chip may miss clocks, and the LEDs show wrong values. Slow the clock.",
}


@dataclass(frozen=True)
class Margin:
    """How close the traffic came to one timing limit. Times are picoseconds.

    Attributes:
        symbol: The datasheet's name for the limit, such as "tSU0".
        what: The interval, in words.
        limit, is_maximum: The limit, and whether it is an upper one.
        worst, time: The worst value and when it occurred, or None if the interval never did.
        checkable: False if a capture's sample period is too coarse to tell.
    """

    symbol: str
    what: str
    limit: int
    is_maximum: bool
    worst: int | None
    time: int | None
    checkable: bool

    @property
    def slack(self) -> int | None:
        """Picoseconds to spare; negative where the limit is broken."""
        if self.worst is None:
            return None
        return self.limit - self.worst if self.is_maximum else self.worst - self.limit


def _is_clear(worst: int | None, limit: int, sample_period: int) -> bool:
    """Whether the samples tell on which side of the limit the worst value lies."""
    return worst is None or not sample_period or abs(worst - limit) > sample_period


class Extreme:
    """The longest or shortest value of an interval that the timing table limits."""

    def __init__(self, symbol: str, what: str, limit: int, is_maximum: bool) -> None:
        self._row = (symbol, what, limit, is_maximum)
        self._sign = 1 if is_maximum else -1
        self._worst: int | None = None
        self._time: int | None = None

    def see(self, value: int, time: int) -> None:
        if self._worst is None or self._sign * value > self._sign * self._worst:
            self._worst, self._time = value, time

    def margin(self, sample_period: int) -> Margin:
        checkable = _is_clear(self._worst, self._row[2], sample_period)
        return Margin(*self._row, self._worst, self._time, checkable)


class Episodes:
    """Numbers the frames or PWM cycles, so that a fault on every clock is reported once in each."""

    def __init__(self) -> None:
        self._earlier = 0
        self._starts: Times = np.empty(0, dtype=np.int64)
        self._reported: dict[object, int] = {}

    def begin_batch(self, starts: Times) -> None:
        self._earlier += len(self._starts)
        self._starts = starts

    def firsts(self, key: object, times: Times) -> list[int]:
        """Indices of the times that are the first of their episode for `key`."""
        numbers = self._starts.searchsorted(times, "right") + self._earlier
        fresh = np.flatnonzero(np.diff(numbers, prepend=self._reported.get(key, -1)))
        self._reported[key] = int(numbers[-1])
        return list(fresh.tolist())


class LimitCheck:
    """Measures one row of the table. `hint` ends each of its findings."""

    def __init__(self, limit: Limit, sample_period: int, hint: str = "") -> None:
        self.limit, self._hint = limit, hint
        self._sample_period = sample_period
        # A capture cannot order the changes of one sample, and takes data to come first.
        reverse = bool(sample_period) and "changes" in (limit.since[1], limit.until[1])
        self._same_instant = limit.same_instant != reverse
        self._last_since = LONG_AGO
        self._worst, self._worst_time = NEVER // 2, 0
        self._overlapped = False

    def feed(self, batch: Mapping[str, PinBatch], episodes: Episodes, report: Reporter) -> None:
        limit = self.limit
        since: Times = getattr(batch[limit.since[0]], limit.since[1])
        until: Times = getattr(batch[limit.until[0]], limit.until[1])
        for pin in limit.unless_high if len(until) else ():
            if batch[pin].before or len(batch[pin].known):
                until = until[batch[pin].sample(until, bool(self._sample_period)) == 0]
        if len(until):
            intervals = until - self._preceding(since, until)
            if limit.awaits_fall and len(overlaps := self._overlaps(batch, until)):
                intervals[overlaps] = 0
            else:
                overlaps = _NOWHERE
            shortest = int(intervals.argmin())
            if intervals[shortest] < self._worst:
                self._worst, self._worst_time = int(intervals[shortest]), int(until[shortest])
            if intervals[shortest] < limit.minimum - self._sample_period or len(overlaps):
                self._report(until, intervals, overlaps, episodes, report)
        if len(since):
            self._last_since = int(since[-1])

    def _overlaps(self, batch: Mapping[str, PinBatch], until: Times) -> Times:
        """The indices of the `until` edges that find the other pin high. Any sample shows that."""
        held, moving = batch[self.limit.since[0]], batch[self.limit.until[0]]
        if not (held.before or len(held.known)):
            return _NOWHERE
        high = held.sample(until, new_value=True) == 1
        if self.limit.rule == "hold":  # a rise in the same instant is the setup row's
            high &= held.sample(until, new_value=False) == 1
        if self.limit.until[1] == "changes":  # a first level is no change
            high &= np.isin(until, np.append(moving.rises, moving.falls))
        self._overlapped |= bool(high.any())
        return np.flatnonzero(high)

    def _preceding(self, since: Times, until: Times) -> Times | int:
        """The last `since` edge ahead of each `until` edge."""
        if not len(since):
            return self._last_since
        padded = np.concatenate(([self._last_since], since))
        if self.limit.since[0] == self.limit.until[0] and not self.limit.gated:
            # One pin's edges alternate, so there is nothing to search for.
            first = int(since[0] < until[0])
            return padded[first : first + len(until)]
        return padded[since.searchsorted(until, "right" if self._same_instant else "left")]

    def _report(
        self, until: Times, intervals: Times, overlaps: Times, episodes: Episodes, report: Reporter
    ) -> None:
        limit, slack = self.limit, self._sample_period
        broken = (intervals < limit.minimum - slack) & (intervals >= limit.floor - slack)
        broken[overlaps], intervals[overlaps] = True, _OVERLAP
        times, intervals = until[broken], intervals[broken]
        if not len(times):
            return
        firsts = episodes.firsts(limit, times)
        values = intervals[firsts].tolist()
        # A fault in every frame repeats a few values, and their findings can share the text.
        messages = {measured: self._message(measured) for measured in set(values)}
        for time, measured in zip(times[firsts].tolist(), values, strict=True):
            report(
                limit.rule,
                time,
                messages[measured],
                severity=limit.severity,
                pin=limit.since[0] if limit.rule == "setup" else limit.until[0],
                symbol=limit.symbol,
                measured=max(measured, 0),
                limit=limit.minimum,
            )

    def _message(self, measured: int) -> str:
        limit = self.limit
        least = f"{limit.symbol}: at least {format_time(limit.minimum)}"
        if measured != _OVERLAP:
            advice = limit.advice or _ADVICE[limit.rule]
            return f"{self._describe(measured)} ({least}). {advice}{self._hint}"
        held, moving = limit.since[0].upper(), limit.until[0].upper()
        return (
            f"{moving} {_VERBS[limit.until[1]]} while {held} was high ({least} after it falls). "
            f"The latch is open for as long as its pin is high, and may take the wrong bits. Lower "
            f"{held} first. An AS1121 or AS1112 latches on the edge, and allows this."
        )

    def _describe(self, measured: int) -> str:
        (first, first_kind), (second, second_kind) = self.limit.since, self.limit.until
        if first == second:
            return f"{self.limit.what} lasted {format_time(measured)}"
        order = f"{format_time(measured)} before" if measured else "in the same instant as"
        return (
            f"{first.upper()} {_VERBS[first_kind]} {order} {second.upper()} {_VERBS[second_kind]}"
        )

    def margin(self) -> Margin:
        limit, seen = self.limit, self._worst < NEVER // 2
        worst = self._worst if seen else None
        return Margin(
            limit.symbol,
            limit.what + (" (warning)" if limit.severity == "warning" else ""),
            limit.minimum,
            is_maximum=False,
            worst=worst,
            time=self._worst_time if seen else None,
            checkable=self._overlapped or _is_clear(worst, limit.minimum, self._sample_period),
        )
