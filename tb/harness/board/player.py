"""Python's side of hdl/led_player.v, which reads its steps from a file in the test's own folder."""

import os

import numpy as np

from cocotbext.led.simulator.time import now, sleep, writes_taken

_TRAIN = 4
_SHORTEST_TRAIN = 16
"""Fewer changes than this are quicker played one by one than looked for."""


class FilePlayer:
    """Plays waveforms through the led_players in `scope`."""

    def __init__(self, scope, check_times):
        self._scope = scope
        self._check_times = check_times
        self._pins = {}

    def park(self, levels):
        """The board's players start at their idle levels."""

    async def play(self, edges, duration):
        start, requested = now(), False
        for name, trace in edges.items():
            if len(trace):
                self._check_times(start, trace.times)
                if name not in self._pins:
                    self._pins[name] = _PinPlayer(name, self._scope[f"{name}_player"])
                self._pins[name].play(start, trace)
                requested = True
        if requested and not duration:
            # Let the players read their files before another waveform replaces them.
            await writes_taken()
        await sleep(duration)


class _PinPlayer:
    def __init__(self, name, player):
        self._name, self._requested = name, player.requested
        self._is_clock = bool(player.CLOCK.value)
        self._requests = self._busy_until = 0
        # The file stays open and is never cut short: either would cost more than playing it.
        self._file = os.open(f"{name}.play", os.O_WRONLY | os.O_CREAT, 0o644)
        self._in_file = None

    def play(self, start, trace):
        if start < self._busy_until:
            raise RuntimeError(f"Two waveforms drive {self._name} at once.")
        self._busy_until = start + int(trace.times[-1])
        # A clock or a latch pin does the same in every frame.
        content = trace.times.tobytes(), trace.levels.tobytes()
        if content != self._in_file:
            self._in_file = content
            os.pwrite(self._file, script(trace, clock=self._is_clock), 0)
        self._requests += 1
        self._requested.value = self._requests


def script(trace, *, clock):
    """A settled trace as a led_player's file. On a clock, a train of equal pulses is one step."""
    gaps = trace.times.copy()
    gaps[1:] -= trace.times[:-1]
    steps = gaps << 8 | trace.levels & 3  # Z is -2 and X is -1
    count, parts, done = len(steps), [], 0
    if clock and count >= _SHORTEST_TRAIN and trace.levels.min() >= 0:
        for first, pulses in _trains(gaps):
            parts += [steps[done:first], [pulses << 8 | _TRAIN], gaps[first : first + 2]]
            count, done = count - 2 * pulses + 1, first + 2 * pulses
    return np.concatenate([[count], *parts, steps[done:]], dtype=">i8").tobytes()


def _trains(gaps):
    """Each long run of two alternating gaps, as (its first change, its number of pulses)."""
    # The gaps between two breaks all repeat those two places back.
    breaks = np.concatenate([[2], (gaps[3:] != gaps[1:-2]).nonzero()[0] + 3, [len(gaps)]])
    long = (breaks[1:] - breaks[:-1] >= _SHORTEST_TRAIN).nonzero()[0]
    runs = zip(breaks[long].tolist(), breaks[long + 1].tolist(), strict=True)
    return [(first + 1, (end - first - 1) // 2) for first, end in runs]
