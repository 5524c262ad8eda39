"""What the collectors of all chips share.

A collector reads the monitors' batches, never the test's intentions. For what no pin shows, such as
the phase of an internal oscillator, it asks the golden model, which those same batches have fed.
"""

from itertools import product, takewhile
from typing import ClassVar

import numpy as np

from cocotbext.led.scoreboard.pin_monitor import Line
from ledmodels import Trace

POSITIONS = ("only", "first", "middle", "last")
LENGTHS = ("no data", "a device short", "a bit short", "exact", "a bit long", "a device long")
LEVELS = ("zero", "between", "full")


def cross(*axes, without=lambda *values: False):
    """A bin for each combination of values, but for those that `without` says cannot happen."""
    return [values for values in product(*axes) if not without(*values)]


def frame_bins(kinds):
    """Cross kind, length and position. With one device, "a device short" would be no data."""
    return cross(kinds, LENGTHS, POSITIONS, without=lambda *bin: bin[1:] == (LENGTHS[1], "only"))


def part_bins(chip):
    """Each ordering code, as `_sim` module and as synthesizable one."""
    return cross([chip.name + variant for variant in chip.variants], ("sim", "synthesizable"))


def channel_bins(chip):
    """Cross each output with `LEVELS`."""
    return cross([f"OUT{channel}" for channel in range(chip.channels)], LEVELS)


def bin_name(group, values):
    return f"{group}: {', '.join(map(str, values))}"


class Collector:
    """Samples one board. A subclass lists its bins in `groups`, and hits them in `sample`.

    Attributes:
        watched: The pins for which `trace` reaches back to the latch before this batch.
        not_repeated: In a sibling: the groups that are left to the chip whose collector it extends.
        start, end: The stretch of time that is being sampled.
    """

    groups: ClassVar[dict[str, list[tuple]]]
    watched: ClassVar[tuple[str, ...]] = ()
    not_repeated: ClassVar[frozenset[str]] = frozenset()

    def __init__(self, model, board):
        self.model, self.board = model, board
        self.start = self.end = 0
        self.batch = None
        self._hits = set()
        self._whole_cycles = []
        self._traces = {pin: Trace.of() for pin in self.watched}
        self._latched_at = -1
        self.positions = ["only"]
        if board.chain > 1:
            self.positions = ["first", *["middle"] * (board.chain - 2), "last"]
        flavour = "synthesizable" if board.clk_ref_hz else "sim"
        self.hit("part", model.name + model.variant, flavour)

    @classmethod
    def bins(cls):
        """The name of every bin."""
        return [bin_name(group, values) for group, bins in cls.groups.items() for values in bins]

    def hits(self):
        """The names of the bins that were hit."""
        return sorted(bin_name(*hit) for hit in self._hits if hit[0] not in self.not_repeated)

    def hit(self, group, *values):
        self._hits.add((group, values))

    def observe(self, batch):
        """Take a batch that the model has just been fed."""
        self.batch, self.start, self.end = batch, self.end, batch.until + 1
        for pin, trace in self._traces.items():
            if new := batch.lines.get(Line(pin)):
                self._traces[pin] = Trace.join([trace, new])
        recent = takewhile(lambda frame: frame.time > self._latched_at, reversed(self.model.frames))
        frames = list(recent)[::-1]
        self.sample(frames)
        self._sample_whole_cycles()
        if frames:
            self._latched_at = frames[-1].time
            for pin, trace in self._traces.items():
                self._traces[pin] = trace.window(self._latched_at, self.end)

    def sample(self, frames):
        """Hit the bins of the batch, in which `frames` were latched."""
        raise NotImplementedError

    def trace(self, pin):
        return self._traces[pin]

    def changes(self, pin, device=None, channel=0):
        """What one line did in this batch."""
        return self.batch.lines.get(Line(pin, device, channel)) or _QUIET

    def rises(self, pin):
        """When a pin of the chain rose in this batch."""
        trace = self.changes(pin)
        return trace.times.compress(trace.levels == 1)

    def shifted_out(self, frame, clock, data):
        """The bits on `data` before each rising `clock` of a frame."""
        edges = self.trace(clock).between(frame.start, frame.time + 1)
        return self.trace(data).at(edges.times[edges.levels == 1] - 1)

    def hit_everywhere(self, group, *values):
        """Hit a bin at every position in the chain, for something that all devices see."""
        for position in set(self.positions):
            self.hit(group, *values, position)

    def hit_frame(self, kind, bits, section):
        """Class a frame by its `bits` of data, of which each device takes `section`."""
        excess = bits - section * self.board.chain
        classes = dict(zip((-section, -1, 0, 1, section), LENGTHS[1:], strict=True))
        if length := classes.get(excess) if bits else LENGTHS[0]:
            self.hit_everywhere("frame", kind, length)

    def hit_channels(self, group, values, full):
        """Class a table of values, [device, channel], by `LEVELS`."""
        classes = np.atleast_2d((values > 0) * 1 + (values == full))
        for channel, seen in enumerate(np.bitwise_or.reduce(1 << classes).tolist()):
            for index, level in enumerate(LEVELS):
                if seen >> index & 1:
                    self.hit(group, f"OUT{channel}", level)

    def hit_whole_cycle(self, gs):
        """Hit the bins of greyscale values that were shown for a whole cycle."""
        self._whole_cycles.append(gs)

    def _sample_whole_cycles(self):
        if not self._whole_cycles:
            return
        gs, self._whole_cycles = np.vstack(self._whole_cycles), []
        self.hit_channels("greyscale shown", gs, 4095)
        values = set(gs.ravel().tolist())
        for (corner,) in self.groups["greyscale corner"]:
            if corner in values:
                self.hit("greyscale corner", corner)

    def hit_alarms(self, pin):
        """Hit the bin of each position from which an open-drain pin was pulled low."""
        for device, position in enumerate(self.positions):
            if 0 in self.changes(pin, device).levels.tolist():
                self.hit(f"{pin.upper()} pulled by", position)


_QUIET = Trace.of()
