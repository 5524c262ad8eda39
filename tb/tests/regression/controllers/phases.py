"""Aims an input event at one phase of a controller, on a rig that was built with PHASES=1."""

from pathlib import Path

import numpy as np
from cocotb.triggers import FallingEdge, RisingEdge

from cocotbext.led.simulator.time import now
from harness.coverage.collector import bin_name
from harness.coverage.controllers import CONTROLLERS
from harness.coverage.merge import RECORD
from harness.sim import record


def _text(number):
    return number.to_bytes(40).replace(b"\0", b"").decode()


class Phases:
    """Each method acts so that the next rising clock sees it, in the phase that it is given.

    Attributes:
        meetings: Each (event, phase) that the controller has a bin for, but for those in its hold.
    """

    def __init__(self, rig):
        self._rig, self._dut = rig, rig.dut
        self._name = rig.name
        self._crossing = CONTROLLERS[self._name]
        self.meetings = [pair for pair in self._crossing.meetings() if pair[1] != "hold"]
        self._fell = None

    async def reach(self, phase):
        """Wait for the phase, unless it is there."""
        while True:
            if self._fell != now():
                await self._falling_edge()
            if _text(int(self._dut.phase.value)) == phase:
                return
            await self._dut.phase.value_change

    async def pulse(self, signal, phase):
        await self.reach(phase)
        signal.value = 1
        await self._falling_edge()
        signal.value = 0

    async def good_frame(self, phase, values, dest=0):
        """Send a frame behind those that are queued, and keep its last beat for the phase."""
        *first, last = np.ravel(values).tolist()
        await self._rig.stream.drain_without_stalls()
        await self._falling_edge()
        for value in first:
            await self._beat(value, dest, last=0)
        await self.reach(phase)
        await self._beat(last, dest, last=1)

    async def wrong_frame(self, phase):
        """Send a picture of one beat, which must be flagged."""
        await self._rig.stream.drain_without_stalls()
        await self.reach(phase)
        await self._beat(0, 0, last=1)
        assert self._dut.frame_dropped.value == 1, f"a wrong frame was not flagged in {phase}"
        self._rig.stream.dropped -= 1  # the stream counts it too

    def finish(self):
        """End the rig's test, and report the bins that the rig saw."""
        self._rig.finish()
        hits = {
            bin_name(log.stem, [_text(int(line, 16))])
            for log in Path().glob("*.hits")
            for line in log.read_text().split()
        }
        record(RECORD, [self._name, sorted(hits & set(self._crossing.bins()))])

    async def _falling_edge(self):
        await FallingEdge(self._dut.clk)
        self._fell = now()

    async def _beat(self, value, dest, *, last):
        dut = self._dut
        dut.s_axis_tdata.value, dut.s_axis_tdest.value, dut.s_axis_tlast.value = value, dest, last
        dut.s_axis_tvalid.value = 1
        while dut.tready.value != 1:
            await RisingEdge(dut.tready)
            await self._falling_edge()
        await self._falling_edge()
        dut.s_axis_tvalid.value = dut.s_axis_tlast.value = 0
