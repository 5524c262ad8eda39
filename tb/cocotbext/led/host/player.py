"""Putting a waveform on the pins."""

from collections.abc import Mapping
from operator import itemgetter
from typing import Protocol

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.handle import LogicObject
from cocotb.triggers import Event

from ledmodels import Trace, Waveform
from ledmodels.core.trace import Edges, Times

from ..chips.bus import LedBus
from ..simulator.time import sleep, step, steps_per_picosecond
from ..simulator.writing import Change, drive

_FEWEST_PULSES = 16
"""A shorter train is not worth starting a clock for."""


class Player(Protocol):
    """Something that drives a chip's inputs."""

    def park(self, levels: Mapping[str, int]) -> None:
        """Put the pins at their idle levels."""

    async def play(self, edges: Edges, duration: int) -> None:
        """Make the changes, timed from now, and return after `duration`."""


class PinPlayer:
    """Drives a bus from Python, on any simulator. Long pulse trains go to cocotb's C++ clock."""

    def __init__(self, bus: LedBus) -> None:
        self._bus = bus

    def park(self, levels: Mapping[str, int]) -> None:
        """See `Player`."""
        for pin, level in levels.items():
            wire = self._bus.wires.get(pin)
            if wire and wire.signal is not None:
                wire.write(level)

    async def play(self, edges: Edges, duration: int) -> None:
        """See `Player`."""
        wires, chip = self._bus.wires, self._bus.chip
        edges = {pin: edges[pin] for pin in edges if pin in wires and wires[pin].signal is not None}
        trains = []
        for pin, trace in edges.items():
            # The serial pins need an order within an instant, which a free clock cannot keep.
            signal, serial = wires[pin].signal, pin in (chip.clock_pin, chip.data_pin)
            plain = not (serial or wires[pin].inverted)
            if plain and isinstance(signal, LogicObject) and _is_train(trace, duration):
                trains.append(cocotb.start_soon(_play_train(signal, trace.times[1:])))
                edges[pin] = trace.between(0, 1)
        try:
            await drive(self._changes(edges), duration)
        finally:
            for train in trains:
                train.cancel()

    def _changes(self, edges: Edges) -> list[Change]:
        wires, clock = self._bus.wires, self._bus.chip.clock_pin
        changes = [
            Change(time, wires[pin], level, pin == clock and level == 1)
            for pin in sorted(edges, key=lambda pin: (pin != clock, pin))
            for time, level in edges[pin].pairs()
        ]
        return sorted(changes, key=itemgetter(0))


def _is_train(trace: Trace, duration: int) -> bool:
    """Whether a pin starts low, gives many equal pulses, and is low again before the end."""
    times, levels = trace.times, trace.levels
    if len(times) <= 2 * _FEWEST_PULSES or times[0] or len(times) % 2 == 0:
        return False
    gaps = np.diff(times[1:])
    # The clock is stopped a step after its last edge, which must be ahead of its next one.
    stoppable = gaps[1] > step() and times[-1] + step() < duration
    alternates = not levels[0::2].any() and (levels[1::2] == 1).all()
    return bool(stoppable and alternates and (gaps[2:] == gaps[:-2]).all())


async def _play_train(signal: LogicObject, times: Times) -> None:
    """Leave the edges to cocotb's clock in C++. The first of `times` is a rise."""
    rise, fall, next_rise = (times[:3] * steps_per_picosecond() // step()).tolist()
    clock = Clock(signal, next_rise - rise, "step", impl="gpi", period_high=fall - rise)
    await sleep(int(times[0]))
    clock.start()
    try:
        await sleep(int(times[-1] - times[0]) + step())
    finally:
        clock.stop()
    await Event().wait()  # A task that finishes in a fixture would hang cocotb 2.1's teardown.


def fit_to_precision(waveform: Waveform) -> tuple[Edges, int]:
    """A waveform's edges and duration, with each interval rounded up to whole simulator steps."""
    edges, unit = waveform.edges(), step()
    if unit == 1:
        return edges, waveform.now
    times = np.unique(np.concatenate([[0, waveform.now], *(t.times for t in edges.values())]))
    fitted = np.cumsum(-(-np.diff(times, prepend=0) // unit) * unit)
    return {
        pin: Trace(fitted[times.searchsorted(trace.times)], trace.levels)
        for pin, trace in edges.items()
    }, int(fitted[-1])
