"""Python's side of hdl/led_player.v, which reads its steps from a file in the test's own folder."""

import os

import cocotb
import numpy as np
from cocotb.triggers import ReadWrite

from cocotbext.led._simtime import now, sleep

_STEP = np.dtype(
    [("delay", ">u8"), ("letter", "S1"), ("pulses", ">u8"), ("lead", ">u8"), ("width", ">u8")]
)
_LETTERS = np.array([b"0", b"1", b"z", b"x"])  # indexed by level: Z is -2 and X is -1
_SHORTEST_TRAIN = 16
"""Fewer changes than this are quicker played one by one than looked for."""


class FilePlayer:
    """Plays waveforms through the led_players in `scope`."""

    def __init__(self, scope, check_times):
        self._scope = scope
        self._check_times = check_times
        self._requests = {}
        self._busy_until = {}
        self._files = {}

    def park(self, levels):
        """The board's players start at their idle levels."""

    async def play(self, edges, duration):
        start, requested = now(), False
        for pin, trace in edges.items():
            trace = trace.settled()
            if not len(trace):
                continue
            if start < self._busy_until.get(pin, 0):
                raise RuntimeError(f"Two waveforms drive {pin} at once.")
            self._check_times(start + trace.times)
            self._busy_until[pin] = start + int(trace.times[-1])
            self._write(pin, script(trace))
            self._requests[pin] = self._requests.get(pin, 0) + 1
            self._scope[f"{pin}_player"].requested.value = self._requests[pin]
            requested = True
        if requested and not duration:
            # Let the players read their files before another waveform replaces them.
            await ReadWrite()
            # Verilator has applied the write by now, and with none pending would move time on.
            if cocotb.SIM_NAME != "Verilator":
                await ReadWrite()
        await sleep(duration)

    def _write(self, pin, steps):
        # The file stays open and is never cut short: either would cost more than playing it.
        if pin not in self._files:
            self._files[pin] = os.open(f"{pin}.play", os.O_WRONLY | os.O_CREAT, 0o644)
        os.pwrite(self._files[pin], len(steps).to_bytes(8) + steps.tobytes(), 0)


def script(trace):
    """A settled trace as led_player's steps. A train of equal pulses is one step."""
    gaps = trace.times.copy()
    gaps[1:] -= trace.times[:-1]
    trains = _trains(gaps) if len(gaps) >= _SHORTEST_TRAIN and trace.levels.min() >= 0 else []
    in_train = np.zeros(len(gaps), dtype=bool)
    for first, pulses in trains:
        in_train[first + 1 : first + 1 + 2 * pulses] = True
    changes = (~in_train).nonzero()[0]
    steps = np.zeros(len(changes), dtype=_STEP)
    steps["delay"], steps["letter"] = gaps[changes], _LETTERS[trace.levels[changes]]
    for first, pulses in trains:
        step = steps[changes.searchsorted(first)]
        step["pulses"], step["lead"], step["width"] = pulses, gaps[first + 1], gaps[first + 2]
    return steps


def _trains(gaps):
    """Each long run of two alternating gaps, as (the change before it, its number of pulses)."""
    # The gaps between two breaks all repeat those two places back.
    breaks = np.concatenate([[2], (gaps[3:] != gaps[1:-2]).nonzero()[0] + 3, [len(gaps)]])
    long = (breaks[1:] - breaks[:-1] >= _SHORTEST_TRAIN).nonzero()[0]
    runs = zip(breaks[long].tolist(), breaks[long + 1].tolist(), strict=True)
    return [(first, (end - first - 1) // 2) for first, end in runs]
