"""The light of a chain on one GSCLK, kept as the time until which each output stays lit."""

from bisect import bisect_left

import numpy as np

from ..core.timebase import Timebase
from ..core.timeline import Timeline
from ..core.trace import NEVER, SECOND, Times, Trace
from ..core.words import Values
from .datasheet import CHANNELS, CYCLE_CLOCKS, Part


class Light:
    """Counts GSCLK between OEN pulses, and answers for any window."""

    def __init__(self, chain: int, part: Part, timebase: Timebase) -> None:
        self.count = 0
        self.blanked = self.masked = False
        self._shape = (chain, CHANNELS)
        self._timebase = timebase
        self._delays = part.output_delays
        self._propagation = 0 if timebase.period else part.propagation
        self._longest_lag = self._propagation + timebase.duration(max(self._delays))
        self._lit_until: Times | None = None
        self._shown: Timeline[Times | None] = Timeline(None)
        self._cached: tuple[tuple[int, int], tuple[Times, Times]] | None = None
        self._starts: list[int] = []
        self._cycles = self._first_cycle = self._last_cycle = 0

    @property
    def refresh_rate(self) -> float | None:
        """The mean over all cycles so far."""
        elapsed = self._last_cycle - self._first_cycle
        return (self._cycles - 1) * SECOND / elapsed if elapsed else None

    def clock(self, times: Times, gs: Values) -> None:
        """Rising GSCLK edges with OEN low, through which the greyscale values do not change."""
        if not self.count:
            self._last_cycle = int(times[0])
            if not self._cycles:
                self._first_cycle = self._last_cycle
            self._cycles += 1
            self._starts.append(self._last_cycle)
        if self.count < CYCLE_CLOCKS:
            # Edge GS + 1 turns an output off.
            edge = np.maximum(gs - self.count, 0)
            self._lit_until = np.where(edge < len(times), times.take(edge, mode="clip"), NEVER)
            self._show(int(times[0]))
        self.count += len(times)

    def set_blanked(self, time: int, blanked: bool) -> None:
        self.blanked, self.count, self._lit_until = blanked, 0, None
        self._show(time)

    def set_masked(self, time: int, masked: bool) -> None:
        self.masked = masked
        self._show(time)

    def _show(self, time: int) -> None:
        shown = None if self.masked else self._lit_until
        if shown is not self._shown.latest:
            self._shown.add(time, shown)
            self._cached = None

    def _pulses(self, start: int, end: int) -> tuple[Times, Times]:
        """Before the output delays: the starts [pulse] and ends [pulse, device, channel]."""
        if self._cached is None or self._cached[0] != (start, end):
            spans = [
                span
                for span in self._shown.spans(start - self._longest_lag - 1, end)
                if span[2] is not None
            ]
            bounds = np.array([span[:2] for span in spans], dtype=np.int64).reshape(-1, 2, 1, 1)
            lit_until = np.array([span[2] for span in spans], dtype=np.int64)
            ends = lit_until.reshape(-1, *self._shape).clip(bounds[:, 0], bounds[:, 1])
            self._cached = (start, end), (bounds[:, 0, 0, 0], ends)
        return self._cached[1]

    def _delayed(self, times: Times, channel: int) -> Times:
        return self._timebase.after(times, self._delays[channel]) + self._propagation

    def trace(self, device: int, channel: int, start: int, end: int) -> Trace:
        starts, ends = self._pulses(start, end)
        pulses = Trace.pulses(starts, ends[:, device, channel])
        return Trace(self._delayed(pulses.times, channel), pulses.levels).window(start, end, 0)

    def on_times(self, cuts: Times) -> Values:
        starts, ends = self._pulses(int(cuts[0]), int(cuts[-1]))
        total = np.zeros((len(cuts), *self._shape), dtype=np.int64)
        for channel in range(CHANNELS) if len(starts) else ():
            since = self._delayed(starts, channel)
            widths = self._delayed(ends[:, :, channel], channel) - since[:, None]
            # The on-time up to a cut: all pulses that have begun, less what is left of the last.
            last = np.maximum(since.searchsorted(cuts, "right") - 1, 0)
            left = widths[last] - np.maximum(cuts - since[last], 0)[:, None]
            total[:, :, channel] = widths.cumsum(axis=0)[last] - np.maximum(left, 0)
        return np.diff(total, axis=0)

    def cycle_starts(self, start: int, end: int) -> Times:
        starts = self._starts
        return np.array(starts[bisect_left(starts, start) : bisect_left(starts, end)], np.int64)

    def forget(self, before: int) -> None:
        self._shown.forget(before)
        del self._starts[: bisect_left(self._starts, before)]
