"""Works a controller's rig (hdl/<family>_rig.v): its reset, its reports and the frames it sends."""

import itertools
import os
from dataclasses import replace
from functools import cached_property

import cocotb
import numpy as np
from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge

from harness.board import Board, family
from harness.sim import record
from ledmodels import CHIPS, SECOND, US
from tests.regression.common import MHZ
from tests.regression.controllers.registers import Registers
from tests.regression.controllers.stream import Stream

FULL_MATRIX = os.environ.get("LED_FULL_MATRIX") == "1"


def rig_board(chip, clk_mhz, chain, serial_mhz, *, period, corner=None, **parameters):
    """A rig. `period` is the serial period to expect in clocks, worked out from the datasheet."""
    return Board(
        chip,
        chain=chain,
        corner=corner,
        digit_rate_hz=parameters.pop("DIGIT_RATE_HZ", None),
        toplevel=f"{family(chip)}_rig",
        parameters={
            "CLK_HZ": round(clk_mhz * MHZ),
            "SERIAL_HZ": round(serial_mhz * MHZ),
            **parameters,
        },
        label=f"{clk_mhz}MHz",
        about=period,
    )


def body_of(test):
    """The coroutine of a `board_test`, to run it on further boards."""
    return test.sim_test.body.__wrapped__


def covering(*boards, corners=(None,)):
    """The boards; with LED_FULL_MATRIX=1, also each one's clock at every length and corner."""
    every = itertools.product(boards, (1, 3, 40), corners)
    full = [replace(b, chain=n, corner=c, label=f"{b.label}-full") for b, n, c in every]
    return [*boards, *(full if FULL_MATRIX else ())]


class Rig:
    """The user's side of a controller.

    Attributes:
        clock, period: The system clock's period and the expected serial one, in picoseconds.
        stream: The source of its frames.
        faults: Each device's, once `plant_faults` has given it any.
        brief: The chain is so long that its test must save simulation time.
    """

    def __init__(self, bench, status_fields=()):
        self.bench, self.dut, self.rng = bench, bench.dut, bench.rng
        self.name = f"{family(bench.board.chip)}_controller"
        self.devices = bench.board.chain
        self.parameters = bench.board.parameters
        self.clock = round(SECOND / self.parameters["CLK_HZ"])
        self.period = bench.board.about * self.clock
        self.stream = Stream(bench, self.clock)
        self.brief = self.devices > 8 and not FULL_MATRIX
        self.faults = {}
        self._reports = []
        self._frames_seen = 0
        if status_fields:
            cocotb.start_soon(self._collect_reports(status_fields))
        self.dut.running.value = 1  # the FPGA is configured

    @cached_property
    def registers(self):
        return Registers(self.dut.controller)

    async def check_hold(self, signal, then=0):
        """From power-up, a signal stays low for the hold of 20 clocks and `then` picoseconds."""
        await ClockCycles(self.dut.clk, 21 + then // self.clock)
        assert signal.value == 0, "the controller began within its start-up hold"
        await ClockCycles(self.dut.clk, 6)
        assert signal.value == 1, "the controller was slow to start"

    async def rest(self, duration):
        """Let time pass with nothing to send.

        If one clock changes no signal then no later one would, so the clock is stopped meanwhile.
        """
        await FallingEdge(self.dut.clk)
        before = self.registers.snapshot()
        await FallingEdge(self.dut.clk)
        assert self.registers.snapshot() == before, "the controller is not at rest"
        self.dut.running.value = 0
        await self.bench.wait(duration)
        self.dut.running.value = 1

    def values(self, bits, channels=None):
        """Random values for the chain, among them the least, the next and the greatest.

        If `brief`, only one channel of each device gets one: every changing bit costs time in
        every device that it passes.
        """
        values = self.rng.integers(1 << bits, size=(self.devices, channels or self.bench.shape[1]))
        if self.brief:
            values *= values == values.max(axis=1, keepdims=True)
        values.flat[self.rng.choice(values.size, 3, replace=False)] = 0, 1, (1 << bits) - 1
        return values

    def picture(self):
        return self.values(12)

    def setup_dot_correction(self):
        """What the set-up gives the chain."""
        return np.full(self.bench.shape, self.parameters.get("DOT_CORRECTION", 63))

    def plant_faults(self):
        """Give each device faults of its own, and return them farthest first, as dictionaries.

        Each call inverts the faults of the last, so two calls show every flag both ways.
        """
        widths = CHIPS[self.bench.board.chip].fault_inputs
        for device in reversed(range(self.devices)):
            faults = self.faults.get(device) or {
                **{pin: int(self.rng.integers(1 << width)) for pin, width in widths.items()},
                "temp_warn": device & 1,
                "temp_error": ~device >> 1 & 1,
            }
            self.faults[device] = {pin: faults[pin] ^ (1 << widths[pin]) - 1 for pin in widths}
            self.bench.set_faults(device, **self.faults[device])
        return [{"device": device, **faults} for device, faults in self.faults.items()]

    async def reset(self, hold=0):
        """Reset the controller and the source: for one clock, or for `hold` picoseconds."""
        await FallingEdge(self.dut.clk)
        self.stream.clear()
        self.dut.rst.value = 1
        await FallingEdge(self.dut.clk)
        assert self.dut.tready.value == 0, "tready stayed high in reset"
        if hold:
            started = self.bench.now
            await self.bench.wait(hold)
            await FallingEdge(self.dut.clk)
            assert self.dut.tready.value == 0, f"tready rose in the reset from {started} ps"
        self.dut.rst.value = 0

    async def reset_after_last_beat(self, clocks, frames, *, hold):
        """Reset that soon after the queued frame's last beat. It becomes `frames`, or nothing."""
        await RisingEdge(self.dut.s_axis_tlast)
        await ClockCycles(self.dut.clk, clocks)
        await self.reset(hold)
        assert [frame.data for frame in self.new_frames()] in ([], [*map(bytes, frames)])

    async def reset_on_last_beat(self):
        """Reset on the clock that ends a wrong frame, which is then forgotten and not flagged."""
        self.stream.queue([0, 0])
        await RisingEdge(self.dut.s_axis_tlast)
        assert self.dut.tready.value == 1
        self.dut.rst.value = 1
        await RisingEdge(self.dut.clk)
        await FallingEdge(self.dut.clk)
        self.dut.rst.value = 0

    async def settle(self):
        """Wait until the wire has been silent for longer than any gap between frames."""
        clocks, most = None, int(self.dut.serial_clocks.value) + 2000 * self.devices
        while clocks != int(self.dut.serial_clocks.value):
            clocks = int(self.dut.serial_clocks.value)
            assert clocks < most, "the controller does not stop sending"
            await self.bench.wait(max(5 * US, 3 * US + 12 * self.clock))

    def new_frames(self):
        """The frames that the chips have latched since the last call."""
        frames = self.bench.model.frames[self._frames_seen :]
        self._frames_seen += len(frames)
        return frames

    def expect_frames(self, *expected):
        """The chips have latched exactly these bits since the last call. Returns the frames."""
        frames = self.new_frames()
        assert [frame.data for frame in frames] == [*map(bytes, expected)], self._describe(frames)
        return frames

    def expect_setup(self, *after, after_upset=False):
        """The set-up and then `after` have been latched, with no finding.

        After an upset any frames may come first, and stray bits may lead the set-up's first one.
        """
        first, *others = map(bytes, (*self.setup_frames(), *after))
        frames = self.new_frames()[-1 - len(others) if after_upset else 0 :]
        data = [frame.data for frame in frames]
        if after_upset:
            data[0] = data[0][-len(first) :]
        assert data == [first, *others], self._describe(frames)
        assert [str(f) for f in self.bench.model.findings if f.time > frames[0].time] == []
        return frames

    async def come_to_rest(self):
        """Leave no frame half sent."""
        await self.settle()

    def new_reports(self):
        """The status reports since the last call, each a tuple of the device and its fields."""
        reports, self._reports = self._reports, []
        return reports

    def check_clock(self, pin, start, end, period=None):
        """In this window the clock never pauses, and is high for half its period, rounded down."""
        rises, falls = np.array(self.bench.pulses(pin, start, end)).T
        assert set(np.diff(rises).tolist()) == {period or self.period}
        assert set((falls - rises)[:-1].tolist()) == {self.period // self.clock // 2 * self.clock}

    def check_refresh(self, latches, wire_time):
        """Pictures follow each other at no less than 95% of one in every `wire_time`."""
        interval = np.diff(latches).max()
        record("refresh", {"hz": SECOND / interval, "wire_hz": SECOND / wire_time})
        assert 0.95 <= wire_time / interval <= 1

    def finish(self):
        """Nothing was dropped unasked, and the checker has no finding, not even a warning."""
        self.bench.scoreboard.finish()
        assert [str(finding) for finding in self.bench.model.findings] == []
        assert self.stream.dropped == 0

    def _describe(self, frames):
        return "\n".join(self.bench.model.describe(frame)[:200] for frame in frames)

    async def _collect_reports(self, fields):
        signals = [self.dut[f"status_{name}"] for name in ("device", *fields)]
        while True:
            await RisingEdge(self.dut.status_valid)
            await FallingEdge(self.dut.clk)
            while self.dut.status_valid.value:
                self._reports.append(tuple(int(signal.value) for signal in signals))
                await FallingEdge(self.dut.clk)
