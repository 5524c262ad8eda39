"""The AXI4-Stream into a controller: good frames, wrong ones and stalls."""

import logging

import cocotb
import numpy as np
from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSource

from ledmodels import US

GREYSCALE, DOT_CORRECTION = 0, 1  # tdest


class Stream:
    """The source on a rig whose clock has a period of `clock`.

    Attributes:
        dropped: How often `frame_dropped` has pulsed for a frame that was meant to be good.
    """

    def __init__(self, bench, clock):
        self._bench, self._dut, self._rng, self._clock = bench, bench.dut, bench.rng, clock
        self.dropped = 0
        logging.getLogger(f"cocotb.{self._dut._name}.s_axis").setLevel(logging.ERROR)
        bus = AxiStreamBus.from_prefix(self._dut, "s_axis")
        self._source = AxiStreamSource(bus, self._dut.source_clk, byte_lanes=1)
        cocotb.start_soon(self._count_drops())

    def queue(self, values, dest=0, *, bits=None):
        """Queue one frame. The bits of tdata above `bits` get noise, which must be ignored."""
        words = np.ravel(values)
        if bits:
            noise = self._rng.integers(1 << len(self._dut.s_axis_tdata), size=len(words))
            words = words | noise >> bits << bits
        self._source.send_nowait(AxiStreamFrame(words.tolist(), tdest=dest))

    def clear(self):
        """Forget the frame under way, and all that is queued."""
        self._source.clear()
        self._source.assert_reset()

    async def drain_without_stalls(self):
        """Wait until all that is queued has been taken."""
        await self._source.wait()

    async def drain(self):
        """Stall at random, now and then for longer than any chip waits, until all is taken."""
        self._source.set_pause_generator(self._stalls())
        await self._source.wait()
        self._source.clear_pause_generator()
        self._source.pause = False

    async def send(self, values, dest=0, *, bits=None):
        """Queue one frame, and drain."""
        self.queue(values, dest, bits=bits)
        await self.drain()

    async def send_at_full_rate(self, values):
        """Send one frame with no stall to an idle controller, which must take a beat a clock."""
        self.queue(values)
        await RisingEdge(self._dut.s_axis_tvalid)
        start = self._bench.now
        await FallingEdge(self._dut.s_axis_tvalid)
        assert self._bench.now - start == np.size(values) * self._clock

    async def send_wrong_frames(self, words, dest, other_dest):
        """Send every kind of frame that is not `words` beats to one tdest. Each must be flagged."""
        # A beat counter of up to 6 bits that wraps round would take the last length for right.
        lengths = [n for n in (1, words - 1, words + 1, words + 64) if n and n != words]
        frames = [[dest] * length for length in lengths]
        for odd_one in sorted({0, 1, words // 2, words - 2, words - 1}) if words > 1 else ():
            frames.append([other_dest if beat == odd_one else dest for beat in range(words)])
        for dests in frames:
            await self.send_refused(dests)

    async def send_refused(self, dests):
        """Send a beat to each of `dests` as one frame, which must be flagged once."""
        before = self.dropped
        await self.send(self._rng.integers(256, size=len(dests)), dests)
        await ClockCycles(self._dut.clk, 3)
        assert self.dropped == before + 1, f"a frame with tdest {dests} was not flagged once"
        self.dropped = before

    def _stalls(self):
        while True:
            yield from [False] * self._rng.integers(1, 12)
            long = self._rng.random() < 0.02
            yield from [True] * (3 * US // self._clock if long else self._rng.integers(1, 4))

    async def _count_drops(self):
        while True:
            await RisingEdge(self._dut.frame_dropped)
            await FallingEdge(self._dut.clk)
            while self._dut.frame_dropped.value:
                self.dropped += 1
                await FallingEdge(self._dut.clk)


async def strobe(clk, signal):
    """Raise a signal for one clock."""
    await FallingEdge(clk)
    signal.value = 1
    await FallingEdge(clk)
    signal.value = 0
