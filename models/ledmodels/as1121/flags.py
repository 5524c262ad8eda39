"""One device's fault inputs, and the LED flags that it takes from them while an output is lit."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from ..core.timebase import Timebase
from ..core.timeline import Timeline
from ..core.trace import LONG_AGO, NEVER, Times, Trace
from ..core.words import flagged
from .datasheet import SAMPLE_DELAY

_PIPELINE_PERIODS = 2  # from the synthesizable module's sample to its flags


class LedFlags(NamedTuple):
    """Bit n is OUTn."""

    led_open: int = 0
    led_short: int = 0


class Flags:
    """`output(channel, start, end)` is the trace of an OUTn pin."""

    def __init__(self, timebase: Timebase, output: Callable[[int, int, int], Trace]) -> None:
        names = (*LedFlags._fields, "temp_warn", "temp_error")
        self.faults = {name: Timeline(0) for name in names}
        self.leds = Timeline(LedFlags())
        self._timebase, self._output = timebase, output
        self._sampled_to = LONG_AGO
        self._healthy = True

    def set_faults(self, time: int, faults: Mapping[str, int]) -> None:
        for name, value in faults.items():
            self.faults[name].insert(time, value)
        if self._healthy and any(faults.values()):
            self._healthy, self._sampled_to = False, time
        elif not self._healthy and self._sampled_to > time:
            self._sampled_to = time

    def before(self, time: int) -> tuple[int, int, int, int]:
        """The open and short flags, the warning and the error, just before `time`."""
        if self._healthy:
            return 0, 0, 0, 0
        self.advance(time - 1)
        warn, error = (self.faults[name].at(time - 1) for name in ("temp_warn", "temp_error"))
        return *self.leds.at(time - 1), warn, error

    def advance(self, until: int) -> None:
        """Take the samples up to `until`. Only an LED that differs from its flag needs a look."""
        if self._healthy or until <= self._sampled_to:
            return
        samples = [
            (time, channel)
            for channel in self._stale_channels(until)
            for time in self._sample_times(channel, until).tolist()
        ]
        for time, channel in sorted(samples):
            bit, old = 1 << channel, self.leds.latest
            seen = (self.faults[name].at(time - 1) for name in LedFlags._fields)
            new = LedFlags(*(flag & ~bit | now & bit for flag, now in zip(old, seen, strict=True)))
            if new != old:
                self.leds.add(time + _PIPELINE_PERIODS * self._timebase.period, new)
        self._sampled_to = until

    @property
    def next_sample(self) -> int:
        """When a pulse that has begun is next sampled, where that may change a flag."""
        if self._healthy:
            return NEVER
        # Output delays are shorter than the sample delay.
        horizon = self._sampled_to + 2 * SAMPLE_DELAY
        times = (self._sample_times(channel, horizon) for channel in self._stale_channels(horizon))
        return min((int(due[0]) for due in times if len(due)), default=NEVER)

    def _stale_channels(self, until: int) -> list[int]:
        stale = 0
        for name, flag in zip(LedFlags._fields, self.leds.latest, strict=True):
            for _, _, fault in self.faults[name].spans(self._sampled_to, until):
                stale |= fault ^ flag
        return flagged(stale)

    def _sample_times(self, channel: int, until: int) -> Times:
        delay = self._timebase.duration(SAMPLE_DELAY)
        # A pulse that is already lit at the window's start has had its sample.
        pin = self._output(channel, self._sampled_to - delay, until + 1)
        lit = np.flatnonzero(pin.levels[1:] == 1) + 1
        due = self._timebase.after(pin.times[lit], SAMPLE_DELAY)
        ends = np.append(pin.times, NEVER)[lit + 1]
        return due.compress((due > self._sampled_to) & (due <= np.minimum(ends, until)))

    def forget(self, before: int) -> None:
        self.leds.forget(before)
        for line in self.faults.values():
            line.forget(before)
