"""The PWM cycles that a host makes with GSCLK and the blank pin."""

from bisect import bisect_left
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from ..core.chips import Setup, Stall
from ..core.light import VISIBLE_TIME
from ..core.spans import Span, Tally
from ..core.trace import NEVER, SECOND, Times
from ..core.words import Values
from .datasheet import CYCLE_CLOCKS

# An LED whose current ends after this share of its pulse has had its light in that cycle.
_NEARLY_ALL = 0.95


class Cycles:
    """Counts the clocks, and keeps a span for each cycle. Calls come in time order."""

    def __init__(self, setup: Setup) -> None:
        self.count = 0
        self.blanked = False
        self.tally = Tally()
        self.first_cycle_end = NEVER
        self._setup = setup
        # What the next clock would show: the picture, if one has come, and the LEDs that can light.
        self._values: Values | None = None
        self._enabled: NDArray[np.bool_] | bool = False
        # A recording may begin inside a cycle, whose count is then not known.
        self._opened: int | None = 0 if setup.from_power_up else None
        self._running: Span | None = None
        self._last_clock = self._blanked_clocks = 0
        self._last_end: int | None = None
        self._has_stalled = False
        self._closed: list[Span] = []
        self._starts: list[int] = []
        self._cycles = self._first_start = self._last_start = 0

    @property
    def start(self) -> int | None:
        """The first clock of the present cycle, if the counter is known to be running."""
        is_counting = 0 < self.count < CYCLE_CLOCKS and self._opened is not None
        return self._last_start if is_counting else None

    @property
    def refresh_rate(self) -> float | None:
        """The mean over all cycles so far."""
        elapsed = self._last_start - self._first_start
        return (self._cycles - 1) * SECOND / elapsed if elapsed else None

    @property
    def next_stall(self) -> int:
        return NEVER if self.start is None or self._has_stalled else self._last_clock + VISIBLE_TIME

    def set_registers(self, values: Values | None, enabled: NDArray[np.bool_] | bool) -> None:
        self._values, self._enabled = values, enabled

    def cut_current(self, leds: NDArray[np.bool_]) -> None:
        """Take the LEDs whose dot correction has become 0. Their pulses go on, with no light."""
        if (span := self._running) and span.values is not None:
            cut_short = leds & (_NEARLY_ALL * span.values > self.count)
            self._running = span._replace(enabled=span.enabled & ~cut_short)

    def disturb(self) -> None:
        """Note that something other than the clock has turned the outputs on or off."""
        if self._running:
            self._running = self._running._replace(steady=False)

    def stalls(self, time: int) -> list[Stall]:
        """Return any stall, given that no further clock has come up to `time`."""
        if self.next_stall > time:
            return []
        self._has_stalled = True
        return self._stall(self._last_clock, self.count)

    def _stall(self, since: int, count: int) -> list[Stall]:
        if self._values is None or self._opened is None:
            return []
        lit = (self._values >= count) & (self._values < CYCLE_CLOCKS - 1) & self._enabled
        return [Stall(since, lit, count)] if lit.any() else []

    def clock(self, times: Times) -> list[Stall]:
        """Take rising GSCLK edges, through which nothing else changes."""
        blanks, counted, surplus, blanked = self.tally
        if 0 <= (index := CYCLE_CLOCKS - 1 - self.tally.clocks) < len(times):
            self.first_cycle_end = int(times[index])
        if self.blanked:
            self._blanked_clocks += len(times)
            self.tally = Tally(blanks, counted, surplus, blanked + len(times))
            return []
        stalls, steps = self.stalls(int(times[0])), times[: max(CYCLE_CLOCKS - self.count, 0)]
        if not self._running:
            self._begin(int(times[0]))
        elif len(steps) and not self._running.has_values(self._values):
            self.disturb()
        if len(steps) and steps[-1] - steps[0] >= VISIBLE_TIME:
            for index in np.flatnonzero(np.diff(steps) >= VISIBLE_TIME).tolist():
                stalls += self._stall(int(steps[index]), self.count + index + 1)
        self.tally = Tally(blanks, counted + len(steps), surplus + len(times) - len(steps), blanked)
        self.count += len(times)
        self._last_clock, self._has_stalled = int(times[-1]), False
        return stalls

    def _begin(self, time: int) -> None:
        is_whole = self._opened is not None
        self._running = Span(time, NEVER, is_whole, 0, False, is_whole, self._values, self._enabled)
        self._first_start = self._first_start if self._cycles else time
        self._cycles, self._last_start = self._cycles + 1, time
        self._starts.append(time)

    def set_blanked(self, time: int, blanked: bool) -> None:
        if blanked:
            self.tally = self.tally._replace(blanks=self.tally.blanks + 1)
            if span := self._span_to(time):
                self._closed.append(span._replace(closed=True))
            self._running, self._blanked_clocks, self._last_end = None, 0, time
        self.blanked, self.count, self._opened = blanked, 0, None if blanked else time

    def _span_to(self, end: int) -> Span | None:
        span, count = self._running, self.count
        if span and count > 1:
            running = (self._last_clock - span.start) * count // (count - 1)
        elif span:
            running = end - span.start
        elif self._opened is None:
            return None
        else:  # The blank pin was low for a while, and no clock came.
            span = Span(end - 1, end, 0, 0, False, True, self._values, self._enabled)
            running = end - self._opened
        clock = running // max(count, self._setup.cycle_clocks)
        since = self._opened if self._last_end is None else self._last_end
        return span._replace(
            end=end,
            running=running,
            enabled=span.enabled | self._enabled,
            clock=clock,
            slack=3 * clock // 2 + 2 * self._setup.sample_period,
            clocks=count,
            blanked_clocks=self._blanked_clocks,
            blank=0 if since is None else span.start - since,
            tally=self.tally,
        )

    def spans(self, since: int, until: int, final: bool) -> tuple[list[Span], int]:
        """See `Chips.spans`."""
        spans = self._closed[bisect_left(self._closed, since, key=attrgetter("start")) :]
        if self._running and self._running.start >= since:
            spans.append((final and self._span_to(until)) or self._running)
        over = [span for span in spans if span.end <= until]
        return over, min([until, *(span.start for span in spans[len(over) :][:1])])

    def starts(self, start: int, end: int) -> Times:
        starts = self._starts
        return np.array(starts[bisect_left(starts, start) : bisect_left(starts, end)], np.int64)

    def forget(self, before: int) -> None:
        del self._starts[: bisect_left(self._starts, before)]
        del self._closed[: bisect_left(self._closed, before, key=attrgetter("start"))]
