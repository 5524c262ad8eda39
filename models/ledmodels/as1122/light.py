"""The light of one AS1122, kept as stretches of undisturbed scrambled PWM."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..core.timeline import Timeline
from ..core.trace import NEVER, Times, Trace, one_level
from ..core.words import Values
from ..pwm import scrambled_edges, scrambled_time
from .datasheet import CHANNELS, CYCLE_CLOCKS

_DARK = np.zeros(CHANNELS, dtype=np.int64)


class Cycles(NamedTuple):
    """PWM cycles that repeat from `origin` until `stop`."""

    origin: int
    stop: int
    gs: Values


class Light:
    """One device's PWM, which can be asked for its light over any window.

    Args:
        period: That of the PWM clock.
        lags: How far each output lags the PWM.
    """

    def __init__(self, period: int, lags: Values) -> None:
        self.cycle = period * CYCLE_CLOCKS
        self.period = period
        self.lags = lags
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

    def is_running(self, time: int) -> bool:
        cycles = self.shown.at(time)
        return cycles is not None and time < cycles.stop

    def changes(self, start: int, end: int) -> Iterator[tuple[int, bool]]:
        """Yield each change with start < time <= end, and whether it restarts the same picture."""
        for time, old, new in self.shown.between(start, end):
            if not (old and new and time <= old.stop):
                yield from [(time, False)] * bool(old or new)
            elif old.origin != new.origin:
                yield time, old.gs.tobytes() == new.gs.tobytes()
        for since, until, cycles in self.shown.spans(start, end + 1):
            if cycles and since < cycles.stop < until:
                yield cycles.stop, False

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
        # Edges are clamped to the stretch in which their values held, so pulses outside it vanish.
        times = np.minimum(np.maximum(times, earliest.repeat(counts)), latest.repeat(counts)) + lag
        return Trace.pulses(times[0::2], times[1::2]).window(start, end, before=0)

    def on_times(self, cuts: Times) -> Values:
        return self.on_times_of([self], cuts)[:, 0]

    @staticmethod
    def on_times_of(lights: Sequence["Light"], cuts: Times) -> Values:
        """Return the on-times between `cuts`, indexed [window, device, channel].

        All devices must have the same lags, as those of a chain do.
        """
        instants = cuts.reshape(len(cuts), -1) - lights[0].lags
        start, end = int(instants.min()), int(instants.max()) + 1
        # One row for each stretch of each device, so that the array work is done once.
        rows: list[tuple[int, int, int, int]] = []
        values, begun = [], []
        for light in lights:
            # An empty stretch comes first, so that every instant has one that began before it.
            stretches = [(start, start, Cycles(start, start, _DARK))]
            stretches += [
                (a, b, c) for a, b, c in light.shown.spans(start, end) if c and a < c.stop
            ]
            sinces = np.array([since for since, _, _ in stretches])
            begun.append(sinces.searchsorted(instants, "right") + (len(rows) - 1))
            rows += [(a, min(b, c.stop), c.origin, light.period) for a, b, c in stretches]
            values += [cycles.gs for _, _, cycles in stretches]
        (since, until, origin, period), gs = np.array(rows).T, np.array(values)
        # The on-time up to an instant is that of the earlier stretches, plus the part of its own.
        ends = np.array([since, until]) - origin
        before, after = scrambled_time(gs, ends[:, :, None], period[:, None])
        last = np.stack(begun, axis=1)
        each = last, np.arange(CHANNELS)
        elapsed = np.minimum(instants[:, None], until[last]) - origin[last]
        so_far = ((after - before).cumsum(axis=0) - after)[each]
        so_far += scrambled_time(gs[each], elapsed, period[last])
        return np.asarray(so_far[1:] - so_far[:-1])

    def cycle_starts(self, start: int, end: int) -> Times:
        runs = [
            np.arange(since + (c.origin - since) % self.cycle, min(until, c.stop), self.cycle)
            for since, until, c in self.shown.spans(start, end)
            if c
        ]
        return np.concatenate([np.empty(0, np.int64), *runs])
