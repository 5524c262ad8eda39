"""A stand-in's input pins. Each buffers its edges, and spots those that the model needs at once."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product

import numpy as np

from ledmodels import Trace, Z
from ledmodels.core.limits import Limit
from ledmodels.core.pins import Input
from ledmodels.core.trace import LONG_AGO

from ..scoreboard.pin_monitor import levels_of
from ..simulator.time import now
from ..simulator.watching import watch
from ..simulator.wire import Wire

_MOST_RISES = 4096
"""A pin buffers at most this many rises, so that memory stays flat."""

_FALL, _RISE, _CHANGE = range(3)
_KINDS = {"falls": _FALL, "rises": _RISE, "changes": _CHANGE}
_LEVELS = dict(enumerate(levels_of(np.arange(128, dtype=np.uint8)).tolist()))


class InputPin:
    """Buffers one pin's edges.

    An edge that may cause a finding or change an output is urgent, and calls `on_urgent`. Any other
    calls each of `echoes`.
    """

    def __init__(self, pin: Input, wire: Wire, on_urgent: Callable[[], None]) -> None:
        levels = {
            chr(code): 0 if level == Z and pin.pulled_down else level
            for code, level in _LEVELS.items()
        }
        self.level = levels[wire.read()]
        self.echoes: list[Callable[[int, int], None]] = []
        self.samples: list[InputPin] = []
        self._on_urgent = on_urgent
        self._times, self._levels = [now()], [self.level]
        self._rises_left = 0
        self.last_edges = [LONG_AGO] * 3
        # For a fall and for a rise, the timing limits that end on it. Each has another pin's
        # `last_edges`, an index into those, and the least distance from that edge.
        self._limits: tuple[list[tuple[list[int], int, int]], ...] = ([], [])
        self.stop = watch(wire, levels, self._changed)

    @property
    def last_rise(self) -> int:
        """When the pin last went high."""
        return self.last_edges[_RISE]

    @property
    def waiting(self) -> bool:
        """Whether there are edges that have not been taken."""
        return bool(self._times)

    def allow(self, rises: int) -> None:
        """Let edges wait until the pin has risen this many times."""
        self._rises_left = min(rises, _MOST_RISES)

    def keep_away(self, edge: str, other: "InputPin", other_edge: str, distance: int) -> None:
        """Make an `edge` urgent if it comes less than `distance` after the other pin's."""
        for level in (_FALL, _RISE):
            if _KINDS[edge] in (level, _CHANGE):
                self._limits[level].append((other.last_edges, _KINDS[other_edge], distance))

    def take(self, before: int) -> Trace | None:
        """Remove and return the edges before a time, or None if there are none."""
        times, levels = self._times, self._levels
        count = len(times)
        while count and times[count - 1] >= before:
            count -= 1
        if not count:
            return None
        trace = Trace(np.array(times[:count], np.int64), np.array(levels[:count], np.int8))
        del times[:count], levels[:count]
        return trace

    def _changed(self, time: int, level: int) -> bool:
        self._times.append(time)
        self._levels.append(level)
        last = self.last_edges
        # Two changes in one time step may be a glitch, of which only the settled level counts.
        urgent = self._rises_left <= 0 or level < 0 or self.level < 0 or time == last[_CHANGE]
        if level >= 0:
            for times, kind, distance in self._limits[level]:
                if time - times[kind] < distance:
                    urgent = True
            last[level] = time
        if level == 1:
            self._rises_left -= 1
            for data in self.samples:
                if data.level < 0:
                    urgent = True
        self.level, last[_CHANGE] = level, time
        if urgent:
            self._on_urgent()
        else:
            for echo in self.echoes:
                echo(time, level)
        return urgent


def guard(
    pins: Mapping[str, InputPin],
    inputs: Iterable[Input],
    limits: Iterable[Limit],
    lanes: Mapping[str, Sequence[str]],
) -> None:
    """Make every edge urgent that may break one of `limits`, or sample an unknown level.

    `lanes` gives the names of the pins that stand for the limits' data pin.
    """
    for data in inputs:
        for clock in data.sampled_by if data.name in pins else ():
            pins[clock].samples.append(pins[data.name])
    for limit in limits:
        (since, first_edge), (until, second_edge) = limit.since, limit.until
        for first, second in product(lanes.get(since, [since]), lanes.get(until, [until])):
            if limit.minimum and first in pins and second in pins:
                pins[second].keep_away(second_edge, pins[first], first_edge, limit.minimum)
                if limit.same_instant:  # Within a time step, the simulator may report either first.
                    pins[first].keep_away(first_edge, pins[second], second_edge, 1)
