"""Python's side of hdl/led_player.v, which reads its steps from a file in the test's own folder."""

from pathlib import Path

import numpy as np
from cocotb.triggers import ReadWrite

from cocotbext.led._simtime import now, sleep
from ledmodels import X, Z


class FilePlayer:
    """Plays waveforms through the led_players in `scope`."""

    def __init__(self, scope, check_times):
        self._scope = scope
        self._check_times = check_times
        self._requests = {}
        self._busy_until = {}

    def park(self, levels):
        """The board's players start at their idle levels."""

    async def play(self, edges, duration):
        start = now()
        for pin, trace in edges.items():
            trace = trace.settled()
            if not len(trace):
                continue
            if start < self._busy_until.get(pin, 0):
                raise RuntimeError(f"Two waveforms drive {pin} at once.")
            self._check_times(start + trace.times)
            self._busy_until[pin] = start + int(trace.times[-1])
            Path(f"{pin}.play").write_text(script(trace))
            self._requests[pin] = self._requests.get(pin, 0) + 1
            self._scope[f"{pin}_player"].requested.value = self._requests[pin]
        if not duration:
            # Let the players read their files before another waveform replaces them.
            await ReadWrite()
            await ReadWrite()
        await sleep(duration)


def script(trace):
    """A settled trace as led_player's steps. A train of equal pulses is one step."""
    gaps = np.diff(trace.times, prepend=0)
    count = len(gaps)
    # A train that starts at change i can run to the first later gap that breaks its rhythm.
    breaks = np.append(np.flatnonzero(gaps[2:] != gaps[:-2]) + 2, count).tolist()
    two_state = trace.levels.min() >= 0
    steps, index, next_break = [], 0, 0
    while index < count:
        while breaks[next_break] < min(index + 3, count):
            next_break += 1
        pulses = (breaks[next_break] - index - 1) // 2 if two_state else 0
        lead, width = gaps[index + 1 : index + 3] if pulses else (0, 0)
        level = int(trace.levels[index])
        level = {X: "x", Z: "z"}.get(level, level)
        steps.append(f"{gaps[index]} {level} {pulses} {lead} {width}\n")
        index += 1 + 2 * pulses
    return f"{len(steps)}\n" + "".join(steps)
