"""Cheap tests of whether a waveform behaves like a serial clock, its data or a latch.

They only propose. A faulty pin still has to pass them, so they know nothing of any chip's frames.
"""

from functools import cached_property

import numpy as np

from ledmodels import Trace
from ledmodels.core.trace import NEVER, Times

from ..readers import Recording

PIECE_EDGES = 20_000
"""Guessing looks at no more of a signal than this, so it costs no more on a long recording."""

LONG_BURST = 1000
"""Fewer clocks than this with no pause may be a recording of a single frame."""

_LEAST_CLOCKS = 8
# A gap between two clocks is a pause if it is this much longer than the usual period.
_PAUSE = 1.4
# In periods. A host that sends byte by byte pauses for less than this between them.
_LONG_PAUSE = 16


def changes(trace: Trace) -> Times:
    """The first times at which it goes between 0 and 1. Coming out of X or Z is no change."""
    times, levels = trace.times[:PIECE_EDGES], trace.levels[:PIECE_EDGES]
    return Trace(times[levels >= 0], levels[levels >= 0]).settled().times[1:]


def rises(trace: Trace) -> Times:
    """Its first rising edges."""
    return trace.times[1:PIECE_EDGES].compress(trace.levels[1:PIECE_EDGES] == 1)


def moves(trace: Trace) -> bool:
    """Whether it is ever seen at both levels."""
    return bool((trace.levels == 0).any() and (trace.levels == 1).any())


class Clock:
    """The first rising edges of a waveform, and how other waveforms relate to them."""

    def __init__(self, trace: Trace, recording: Recording) -> None:
        self.rises = rises(trace)
        self._sample_period, self._end = recording.sample_period, recording.end
        self._gaps = np.diff(self.rises)
        self._period = float(np.median(self._gaps)) if len(self._gaps) else 0.0
        is_cut = len(trace) >= PIECE_EDGES - 1
        self._known_until = int(self.rises[-1:].sum()) if is_cut else NEVER

    @cached_property
    def is_regular(self) -> bool:
        """Whether most of its periods are alike, as those of data and of noise are not."""
        if len(self.rises) < _LEAST_CLOCKS:
            return False
        alike = abs(self._gaps - self._period) <= self._period / 4 + self._sample_period
        return bool(alike.mean() >= 0.6)

    @cached_property
    def pauses(self) -> bool:
        """Whether it comes in bursts. A system clock runs evenly from the start to the end."""
        stops = 0 < len(self.rises) <= LONG_BURST and self._end - self.rises[-1] > 4 * self._period
        return bool(stops or self._is_pause[1:-1].any())

    @cached_property
    def _is_pause(self) -> np.ndarray:
        """For the time before each rise, and after the last, whether the clock rests in it."""
        return np.concatenate(([True], self._gaps > _PAUSE * self._period, [True]))

    @property
    def burst_ends(self) -> Times:
        """The last rising edge ahead of each pause."""
        return self.rises.compress(self._is_pause[1:])

    def is_copy_of(self, other: "Clock") -> bool:
        """Whether the two have the same pulses but for a delay, as a port and its register do."""
        if len(self.rises) != len(other.rises) or not len(self.rises):
            return False
        return bool(abs(self.rises - other.rises).max() <= 2 * self._period)

    def ends_before(self, trace: Trace) -> bool:
        """Whether a waveform first changes after these edges, though the clock runs on."""
        return not len(self._known(changes(trace)))

    def paces(self, data: Trace) -> bool:
        """Whether some bit lasts for just one clock, as none does under a faster clock."""
        slots = self.rises.searchsorted(self._known(changes(data)))
        return bool((np.diff(slots) == 1).any())

    def steps(self, data: Trace) -> tuple[int, int]:
        """Count the data's changes that are in step with the clock, and those that are not.

        Data changes once for a clock, and always at about the same phase. In a pause it may go to
        its idle level and come back, which counts as neither.
        """
        moved = self._known(changes(data))
        slots = self.rises.searchsorted(moved)
        in_pause = self._is_pause[slots]
        restless = int((np.bincount(slots[in_pause]) - 2).clip(0).sum())
        moved, slots = moved[~in_pause], slots[~in_pause]
        if not len(moved):
            return 0, restless
        # The phase is an angle, since data that changes at the rising edge falls on either side.
        phases = np.exp(2j * np.pi * (self.rises[slots] - moved) / self._gaps[slots - 1])
        tolerance = 2 * np.pi * (1 / 6 + self._sample_period / self._period)
        on_phase = abs(np.angle(phases * np.conj(phases.mean()))) <= tolerance
        in_step = int(on_phase.sum())
        if not self._sample_period:
            in_step = len(np.unique(slots[on_phase]))
        return in_step, len(moved) - in_step + restless

    def framing(self, latch: Trace) -> float:
        """How well a waveform cuts the clocks into frames, from 0 to 1.

        A latch rises when a burst has ended, or else always after the same number of clocks.
        """
        ends = self.rises.searchsorted(self._known(rises(latch)), "right")
        # A faulty latch may come a clock early, and is then taken to end that burst.
        ends += self._is_pause[np.minimum(ends + 1, len(self.rises))] & ~self._is_pause[ends]
        lengths = np.diff(ends, prepend=0)
        # A recording may begin with a latch, or inside a frame.
        first = int(len(ends) > 1 and lengths[0] < _LEAST_CLOCKS)
        ends, lengths = ends[first:], lengths[first:]
        is_frame = lengths >= _LEAST_CLOCKS - 1
        if not is_frame.any():
            return 0.0
        _, repeats = np.unique(lengths[is_frame], return_counts=True)
        repeated = repeats[repeats > 1].sum() if len(repeats) < 4 else 0
        after_burst = (self._is_pause[ends] & is_frame).sum()
        missed = self._missed_pauses(ends)
        return float(max(repeated / len(ends), after_burst / (len(ends) + missed)))

    def _missed_pauses(self, ends: Times) -> int:
        """Count the pauses without a latch that are about as long as the shortest with one."""
        latched = ends[(ends > 0) & (ends < len(self.rises))] - 1
        shortest = self._gaps[latched].min(initial=_LONG_PAUSE * int(self._period))
        is_missed = (self._gaps >= 0.9 * shortest) & self._is_pause[1:-1]
        is_missed[latched] = False
        return int(is_missed.sum())

    def cycling(self, blank: Trace) -> float:
        """How well a waveform cuts the clocks into PWM cycles, from 0 to 1.

        A blanking pin changes in the clock's pauses, or else keeps a rhythm of its own.
        """
        moved = changes(blank)
        in_pause = self._is_pause[self.rises.searchsorted(self._known(moved))]
        widths = np.diff(moved)
        usual = np.median(widths[0::2]), np.median(widths[1::2])
        steady = [
            abs(widths[n::2] - usual[n]) <= usual[n] / 16 + self._sample_period for n in (0, 1)
        ]
        return float(max(in_pause.sum() / max(len(in_pause), 1), np.concatenate(steady).mean()))

    def follows_request(self, strobe: Trace) -> bool:
        """Whether a strobe pulses ahead of the first burst and not after the last."""
        pulses = rises(strobe)
        if not len(pulses) or not len(self.rises) or strobe.levels[-1]:
            return False
        ends_early = self._known_until < NEVER or strobe.times[-1] < self.rises[-1]
        return bool(pulses[0] < self.rises[0] and ends_early)

    def _known(self, times: Times) -> Times:
        return times[times <= self._known_until]
