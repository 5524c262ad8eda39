"""Putting a waveform on the pins."""

from collections.abc import Mapping
from itertools import groupby
from operator import itemgetter
from typing import Protocol

import numpy as np
from cocotb.triggers import ReadWrite

from ledmodels import Edges, Trace, Waveform

from ._bus import LedBus
from ._simtime import sleep, step


class Player(Protocol):
    """Something that drives a chip's inputs."""

    def park(self, levels: Mapping[str, int]) -> None:
        """Put the pins at their idle levels."""

    async def play(self, edges: Edges, duration: int) -> None:
        """Make the changes, timed from now, and return after `duration`."""


class PinPlayer:
    """Drives a bus from Python: any simulator, a wake-up for each instant with a change."""

    def __init__(self, bus: LedBus) -> None:
        self._bus = bus

    def park(self, levels: Mapping[str, int]) -> None:
        """See `Player`."""
        for pin, level in levels.items():
            wire = self._bus._wires.get(pin)
            if wire and wire.signal is not None:
                wire.write(level)

    async def play(self, edges: Edges, duration: int) -> None:
        """See `Player`."""
        wires, clock = self._bus._wires, self._bus.chip.clock_pin
        changes = sorted(
            (time, pin != clock, pin, level)
            for pin, trace in edges.items()
            if pin in wires and wires[pin].signal is not None
            for time, level in trace.pairs()
        )
        elapsed = 0
        for time, instant in groupby(changes, itemgetter(0)):
            await sleep(time - elapsed)
            elapsed = time
            clock_rose = False
            for _, _, pin, level in instant:
                if clock_rose:
                    # With a hold time of zero, the clock must find the old data. The first wait
                    # applies its write, and the second lets the design react.
                    await ReadWrite()
                    await ReadWrite()
                wires[pin].write(level)
                clock_rose = pin == clock and level == 1
        await sleep(duration - elapsed)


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
