"""The light of a chain on one GSCLK, kept as the time until which each output stays lit."""

import numpy as np

from ..core.timebase import Timebase
from ..core.timeline import Timeline
from ..core.trace import NEVER, Times, Trace
from ..core.words import Values
from .datasheet import CHANNELS, CYCLE_CLOCKS, Part


class Light:
    """The outputs' pulses, which can be asked for over any window that has not been forgotten."""

    def __init__(self, devices: int, part: Part, timebase: Timebase) -> None:
        self.masked = Timeline(False)
        """Whether PD or TEST holds the outputs off."""
        self._shape = (devices, CHANNELS)
        self._timebase = timebase
        self._delays = part.output_delays
        self._propagation = 0 if timebase.period else part.propagation
        self.lags = [self._propagation + timebase.duration(delay) for delay in self._delays]
        self._lit_until: Times | None = None
        self._shown: Timeline[Times | None] = Timeline(None)
        self._cached: tuple[tuple[int, int], tuple[Times, Times]] | None = None

    def clock(self, times: Times, gs: Values, count: int) -> None:
        """Take rising GSCLK edges with OEN low, which follow `count` earlier ones of the cycle."""
        if count < CYCLE_CLOCKS:
            # Edge GS + 1 turns an output off.
            edge = np.maximum(gs - count, 0)
            self._lit_until = np.where(edge < len(times), times.take(edge, mode="clip"), NEVER)
            self._show(int(times[0]))

    def blank(self, time: int) -> None:
        self._lit_until = None
        self._show(time)

    def set_masked(self, time: int, masked: bool) -> None:
        self.masked.add(time, masked)
        self._show(time)

    def _show(self, time: int) -> None:
        shown = None if self.masked.latest else self._lit_until
        if shown is not self._shown.latest:
            self._shown.add(time, shown)
            self._cached = None

    def _pulses(self, start: int, end: int) -> tuple[Times, Times]:
        """Before the output delays: the starts [pulse] and ends [pulse, device, channel]."""
        if self._cached is None or self._cached[0] != (start, end):
            spans = [
                span
                for span in self._shown.spans(start - max(self.lags) - 1, end)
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
        """See `Chips.on_times`."""
        starts, ends = self._pulses(int(cuts.min()), int(cuts.max()))
        if not len(starts):
            return np.zeros((len(cuts) - 1, *self._shape), dtype=np.int64)
        cuts, channels = cuts.reshape(len(cuts), -1), np.arange(CHANNELS)
        if self._timebase.period:  # A counted delay differs from edge to edge.
            since = np.stack([self._delayed(starts, n) for n in range(CHANNELS)], axis=1)
            ends = np.stack([self._delayed(ends[..., n], n) for n in range(CHANNELS)], axis=2)
            cuts = np.broadcast_to(cuts, (len(cuts), CHANNELS))
            begun = np.stack([since[:, n].searchsorted(cuts[:, n], "right") for n in channels], 1)
        else:
            since, cuts = starts[:, None].repeat(CHANNELS, axis=1), cuts - self.lags
            begun = starts.searchsorted(cuts, "right")
        # The on-time up to a cut is that of all pulses begun, less what the last has still to run.
        last, widths = np.maximum(begun - 1, 0), ends - since[:, None]
        elapsed = np.maximum(cuts - since[last, channels], 0)[:, :, None]
        rest = np.maximum(widths[last, :, channels] - elapsed, 0)
        so_far = np.add.accumulate(widths)[last, :, channels] - rest
        return np.asarray(np.diff(so_far, axis=0).swapaxes(1, 2))

    def forget(self, before: int) -> None:
        self._shown.forget(before)
        self.masked.forget(before)
