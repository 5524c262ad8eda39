"""Works out a chain's output pins from its model, and drives them in a stand-in."""

from collections import deque
from collections.abc import Mapping

import numpy as np

from ledmodels import Chain, Trace, Z
from ledmodels.core.lookahead import Echo
from ledmodels.core.pins import Pin

from ..simulator.time import Alarm, now, read_only
from ..simulator.wire import Wire


def chain_trace(model: Chain, pin: Pin, start: int, end: int, lane: int = 0) -> Trace:
    """Return a pin as the host sees it: a lane's last device, or all on an open-drain wire."""
    if not pin.open_drain or model.device_count == 1:
        return model.trace(pin.name, start, end, device=(lane + 1) * model.chain - 1)
    drivers = [model.trace(pin.name, start, end, device=d) for d in range(model.device_count)]
    times = np.unique(np.concatenate([driver.times for driver in drivers]))
    low = np.any([driver.at(times) == 0 for driver in drivers], axis=0)
    return Trace(times, np.where(low, 0, Z).astype(np.int8))


class OutputPin:
    """Drives a wire through a list of timed levels. A released pin is driven high."""

    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._level: int | None = None
        self._due: deque[tuple[int, int]] = deque()
        self._alarm = Alarm(self._write, deposits=bool(wire.deposits))
        self.stop = self._alarm.stop

    def follow(self, trace: Trace) -> None:
        """Replace the scheduled levels with `trace`, which starts now."""
        self._due = due = deque((time, 1 if n == Z else n) for time, n in trace.pairs())
        if due[0][1] == self._level:
            due.popleft()
        elif not read_only():  # Otherwise no write is allowed, so the alarm makes it a step later.
            self._level = due.popleft()[1]
            self._wire.write(self._level)
        if due:
            self._alarm.set(due[0][0])

    def add(self, time: int, level: int, present: int) -> None:
        """Schedule one more level, after all the others."""
        due = self._due
        if level != (due[-1][1] if due else self._level):
            due.append((time, level))
            self._alarm.set(time, present)

    def _write(self) -> None:
        time, wire = now(), self._wire
        while self._due and self._due[0][0] <= time:
            self._level = level = self._due.popleft()[1]
            if wire.deposits:
                wire.deposits[level]()
            else:
                wire.write(level)
        if self._due:
            self._alarm.set(self._due[0][0], time)


class EchoPlayer:
    """Answers the serial inputs' edges from an `Echo`, without the model."""

    def __init__(self, echo: Echo, pins: Mapping[str, OutputPin], present: int) -> None:
        self._echo, self._rises = echo, 0
        self._data = pins.get(echo.pin)
        self._clock = pins.get(echo.regenerated[0]) if echo.regenerated else None
        for time in echo.under_way:
            self.clock_changed(time, 1, present)

    def clock_changed(self, time: int, level: int, present: int | None = None) -> None:
        """Take an edge of the serial clock, which comes now unless the `present` is given."""
        self._rises += level
        echo = self._echo
        if level == echo.edge:
            present = present or time
            if self._data and echo.bits:
                self._data.add(time + echo.delay, echo.bits[self._rises], present)
            if self._clock and echo.regenerated:
                _, delay, high = echo.regenerated
                self._clock.add(time + delay, 1, present)
                self._clock.add(time + delay + high, 0, present)

    def data_changed(self, time: int, level: int) -> None:
        """Take an edge of the data input, for an echo with no bits."""
        if self._data:
            self._data.add(time + self._echo.delay, level, time)
