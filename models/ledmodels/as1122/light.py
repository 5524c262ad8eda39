"""The light of one AS1122, kept as stretches of undisturbed scrambled PWM."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.timeline import Timeline
from ..core.trace import NEVER, Trace, one_level
from ..core.words import Values
from ..pwm import scrambled_edges, scrambled_time
from .datasheet import CHANNELS, CYCLE_CLOCKS


class _Cycles(NamedTuple):
    """PWM cycles that repeat from `origin` until `stop`."""

    origin: int
    stop: int
    gs: Values


class Light:
    """Starts, stops and blanks the PWM, and answers for any window. `lags` are per channel."""

    def __init__(self, period: int, lags: Values) -> None:
        self.cycle = period * CYCLE_CLOCKS
        self.period = period
        self.lags = lags
        self._running: _Cycles | None = None
        self._blanked = False
        self.shown: Timeline[_Cycles | None] = Timeline(None)

    @property
    def repeats(self) -> bool:
        return self._running is not None and self._running.stop == NEVER

    def restart(self, time: int, gs: Values, once: bool) -> None:
        self._run(time, _Cycles(time, time + self.cycle if once else NEVER, gs))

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

    def _run(self, time: int, cycles: _Cycles | None) -> None:
        self._running = cycles
        self.shown.add(time, None if self._blanked else cycles)

    def trace(self, channel: int, start: int, end: int) -> Trace:
        lag = int(self.lags[channel])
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
        times = clocks * self.period + origin.repeat(counts)
        # A pulse outside its stretch shrinks to nothing.
        times = np.minimum(np.maximum(times, earliest.repeat(counts)), latest.repeat(counts)) + lag
        return Trace.pulses(times[0::2], times[1::2]).window(start, end, before=0)


def on_time(lights: Sequence[Light], start: int, end: int) -> Values:
    """The on-times in [start, end) of a whole chain, whose devices all have the same lags."""
    window = np.array([start, end]).reshape(2, 1, 1) - lights[0].lags
    earliest, latest = int(window.min()), int(window.max())
    # One row for each stretch of each device, so that the array work is done once.
    rows, values = [], []
    for device, light in enumerate(lights):
        for since, until, cycles in light.shown.spans(earliest, latest):
            if cycles and since < cycles.stop:
                rows.append((device, since, min(until, cycles.stop), cycles.origin, light.period))
                values.append(cycles.gs)
    total = np.zeros((len(lights), CHANNELS), dtype=np.int64)
    if rows:
        devices, first, last, origin, period = np.array(rows).T[:, :, None]
        elapsed = np.minimum(np.maximum(window, first), last) - origin
        lit = scrambled_time(np.array(values), elapsed, period)
        np.add.at(total, devices[:, 0], lit[1] - lit[0])
    return total
