"""The light of one AS1122, kept as stretches of undisturbed scrambled PWM."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..core.timeline import Timeline
from ..core.trace import NEVER, Times, Trace, one_level
from ..core.words import Values
from ..pwm import scrambled_edges, scrambled_time
from .datasheet import CHANNELS, CYCLE_CLOCKS


class Cycles(NamedTuple):
    """PWM cycles that repeat from `origin` until `stop`."""

    origin: int
    stop: int
    gs: Values


class Light:
    """Starts, stops and blanks the PWM, and answers for any window. `lags` are per channel."""

    def __init__(
        self, period: int, lags: Values, on_change: Callable[[int, Cycles | None], None]
    ) -> None:
        self.cycle = period * CYCLE_CLOCKS
        self._period = period
        self._lags = lags
        self._on_change = on_change
        self._running: Cycles | None = None
        self._blanked = False
        self.shown: Timeline[Cycles | None] = Timeline(None)

    @property
    def repeats(self) -> bool:
        return self._running is not None and self._running.stop == NEVER

    def restart(self, time: int, gs: Values, once: bool) -> None:
        self._run(time, Cycles(time, time + self.cycle if once else NEVER, gs))

    def finish_cycle(self, time: int) -> None:
        if self._running:
            stop = time + self.cycle - (time - self._running.origin) % self.cycle
            self._run(time, self._running._replace(stop=stop))

    def stop(self, time: int) -> None:
        self._run(time, None)

    def blank(self, time: int, blanked: bool) -> None:
        if blanked != self._blanked:
            self._blanked = blanked
            self._run(time, self._running)

    def _run(self, time: int, cycles: Cycles | None) -> None:
        self._running = cycles
        self.shown.add(time, None if self._blanked else cycles)
        self._on_change(time, self.shown.latest)

    def trace(self, channel: int, start: int, end: int) -> Trace:
        lag = int(self._lags[channel])
        # One row for each cycle, so that the array work is done once for the whole window.
        rows = []
        for since, until, cycles in self.shown.spans(start - lag, end - lag):
            if cycles and (gs := int(cycles.gs[channel])):
                first = since - (since - cycles.origin) % self.cycle
                origins = range(first, min(until, cycles.stop), self.cycle)
                rows += [(origin, since, until, gs) for origin in origins]
        if not rows:
            return one_level(start, 0)
        origin, earliest, latest, values = np.array(rows).T
        clocks, counts = scrambled_edges(values)
        times = clocks * self._period + origin.repeat(counts)
        # A pulse outside its stretch shrinks to nothing.
        times = np.minimum(np.maximum(times, earliest.repeat(counts)), latest.repeat(counts)) + lag
        return Trace.pulses(times[0::2], times[1::2]).window(start, end, before=0)

    def on_times(self, cuts: Times) -> Values:
        instants = cuts[:, None] - self._lags
        spans = self.shown.spans(int(instants.min()), int(instants.max()) + 1)
        lit = [(since, until, c) for since, until, c in spans if c and since < c.stop]
        if not lit:
            return np.zeros((len(cuts) - 1, CHANNELS), dtype=np.int64)
        bounds = np.array([(since, min(until, c.stop), c.origin) for since, until, c in lit])
        since, until, origin = bounds.T
        gs = np.array([cycles.gs for _, _, cycles in lit])
        # The on-time up to an instant: all stretches that have begun, less the rest of the last.
        before, after = scrambled_time(gs, (bounds[:, :2].T - origin)[:, :, None], self._period)
        last = np.maximum(since.searchsorted(instants, "right") - 1, 0)
        each = last, np.arange(CHANNELS)
        elapsed = np.minimum(np.maximum(instants, since[last]), until[last]) - origin[last]
        so_far = ((after - before).cumsum(axis=0) - after)[each]
        so_far += scrambled_time(gs[each], elapsed, self._period)
        return np.asarray(np.diff(so_far, axis=0))

    def cycle_starts(self, start: int, end: int) -> Times:
        runs = [
            np.arange(since + (c.origin - since) % self.cycle, min(until, c.stop), self.cycle)
            for since, until, c in self.shown.spans(start, end)
            if c
        ]
        return np.concatenate([np.empty(0, np.int64), *runs])
