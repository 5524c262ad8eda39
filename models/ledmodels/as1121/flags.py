"""One device's fault inputs, and the LED flags that it takes from them while an output is lit."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..core.timebase import Timebase
from ..core.timeline import Timeline, derived_trace
from ..core.trace import LONG_AGO, NEVER, Times, Trace, Z
from ..core.words import flagged
from .datasheet import SAMPLE_DELAY, Part
from .frames import status_bits

PIPELINE_PERIODS = 2  # from the synthesizable module's sample to its flags


class LedFlags(NamedTuple):
    """Bit n is OUTn."""

    led_open: int = 0
    led_short: int = 0


class Faults(ABC):
    """Turns a device's fault inputs into its status word and XERR.

    `output(channel, start, end)` gives the trace of an OUTn pin.
    """

    def __init__(
        self,
        part: Part,
        timebase: Timebase,
        output: Callable[[int, int, int], Trace],
        oen: Timeline[int],
        mode: Timeline[int],
    ) -> None:
        names = (*LedFlags._fields, "temp_warn", "temp_error")
        self.faults = {name: Timeline(0) for name in names}
        self._part, self._timebase, self._output = part, timebase, output
        self._oen, self._mode = oen, mode

    def set_faults(self, time: int, faults: Mapping[str, int]) -> None:
        for name, value in faults.items():
            self.faults[name].insert(time, value)

    @abstractmethod
    def status(self, time: int, dc: bytes) -> bytes:
        """The status word, from the flags just before `time`. `dc` is as on the wire."""

    @abstractmethod
    def xerr(self, start: int, end: int) -> Trace: ...

    def open_channels(self, start: int, end: int) -> list[int]:
        """Return the channels whose LED is open in a window, if XERR follows their pulses."""
        return []

    def advance(self, until: int) -> None:
        """Test the LEDs up to `until`, on a chip that holds the results."""
        return

    @property
    def next_sample(self) -> int:
        return NEVER

    def forget(self, before: int) -> None:
        for line in self.faults.values():
            line.forget(before)


class Flags(Faults):
    """The ams chips test an LED once a pulse, and hold the result."""

    _sampled_to = LONG_AGO
    _healthy = True

    @cached_property
    def leds(self) -> Timeline[LedFlags]:
        return Timeline(LedFlags())

    def set_faults(self, time: int, faults: Mapping[str, int]) -> None:
        super().set_faults(time, faults)
        if self._healthy and any(faults.values()):
            self._healthy, self._sampled_to = False, time
        elif not self._healthy and self._sampled_to > time:
            self._sampled_to = time

    def status(self, time: int, dc: bytes) -> bytes:
        if self._healthy:
            return status_bits(0, 0, 0, 0, dc)
        self.advance(time - 1)
        warn, error = (self.faults[name].at(time - 1) for name in ("temp_warn", "temp_error"))
        return status_bits(*self.leds.at(time - 1), warn & self._part.reports_warning, error, dc)

    def xerr(self, start: int, end: int) -> Trace:
        temperature = self.faults["temp_warn"], self.faults["temp_error"]
        return derived_trace([self._oen, self._mode, self.leds, *temperature], _xerr, start, end)

    def advance(self, until: int) -> None:
        """Take the samples up to `until`. Only an LED that differs from its flag can change it."""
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
                self.leds.add(time + PIPELINE_PERIODS * self._timebase.period, new)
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
        super().forget(before)
        self.leds.forget(before)


def _xerr(oen: int, mode: int, leds: LedFlags, temp_warn: int, temp_error: int) -> int:
    """The XERR truth table."""
    pulled = (temp_warn if mode else temp_error) if oen else leds.led_open or temp_error
    return 0 if pulled else Z
