"""Works a controller's rig (hdl/<chip>_rig.v): its stream, its reset and its reports."""

import itertools
import logging
import os
from dataclasses import replace

import cocotb
import numpy as np
from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSource

from ledmodels import CHIPS, SECOND, US
from tests.support.board import Board
from tests.support.sim import record

GREYSCALE, DOT_CORRECTION = 0, 1
MHZ = 1_000_000
FULL_MATRIX = os.environ.get("LED_FULL_MATRIX") == "1"


def rig_board(chip, clk_mhz, chain, serial_mhz, *, period, corner=None, **parameters):
    """A rig. `period` is the serial period to expect in clocks, worked out from the datasheet."""
    return Board(
        chip,
        chain=chain,
        corner=corner,
        digit_rate_hz=parameters.pop("DIGIT_RATE_HZ", None),
        toplevel=f"{chip}_rig",
        parameters={"CLK_HZ": clk_mhz * MHZ, "SERIAL_HZ": round(serial_mhz * MHZ), **parameters},
        label=f"{clk_mhz}MHz",
        about=period,
    )


def covering(*boards, corners=(None,)):
    """The boards; with LED_FULL_MATRIX=1, also each one's clock at every length and corner."""
    every = itertools.product(boards, (1, 3, 40), corners)
    full = [replace(b, chain=n, corner=c, label=f"{b.label}-full") for b, n, c in every]
    return [*boards, *(full if FULL_MATRIX else ())]


class Rig:
    """The user's side of a controller.

    Attributes:
        clock, period: The system clock's period and the expected serial one, in picoseconds.
        dropped: How often `frame_dropped` has pulsed.
        brief: The chain is so long that its test must save simulation time.
    """

    def __init__(self, bench, status_fields=()):
        self.bench, self.dut, self.rng = bench, bench.dut, bench.rng
        self.devices = bench.board.chain
        self.parameters = bench.board.parameters
        self.clock = round(SECOND / self.parameters["CLK_HZ"])
        self.period = bench.board.about * self.clock
        self.dropped = 0
        self.brief = self.devices > 8 and not FULL_MATRIX
        self._faults = {}
        self._reports = []
        self._frames_seen = 0
        logging.getLogger(f"cocotb.{self.dut._name}.s_axis").setLevel(logging.ERROR)
        bus = AxiStreamBus.from_prefix(self.dut, "s_axis")
        self.source = AxiStreamSource(bus, self.dut.source_clk, byte_lanes=1)
        cocotb.start_soon(self._count_drops())
        if status_fields:
            cocotb.start_soon(self._collect_reports(status_fields))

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

    def plant_faults(self):
        """Give each device faults of its own, and return them farthest first, as dictionaries.

        Each call inverts the faults of the last, so two calls show every flag both ways.
        """
        widths = CHIPS[self.bench.board.chip].fault_inputs
        for device in reversed(range(self.devices)):
            faults = self._faults.get(device) or {
                **{pin: int(self.rng.integers(1 << width)) for pin, width in widths.items()},
                "temp_warn": device & 1,
                "temp_error": ~device >> 1 & 1,
            }
            self._faults[device] = {pin: faults[pin] ^ (1 << widths[pin]) - 1 for pin in widths}
            self.bench.set_faults(device, **self._faults[device])
        return [{"device": device, **faults} for device, faults in self._faults.items()]

    def queue(self, values, dest=0, *, bits=None):
        """Queue one frame. The bits of tdata above `bits` get noise, which must be ignored."""
        words = np.ravel(values)
        if bits:
            noise = self.rng.integers(1 << len(self.dut.s_axis_tdata), size=len(words))
            words = words | noise >> bits << bits
        self.source.send_nowait(AxiStreamFrame(words.tolist(), tdest=dest))

    async def drain(self):
        """Stall at random, now and then for longer than any chip waits, until all is taken."""
        self.source.set_pause_generator(self._stalls())
        await self.source.wait()
        self.source.clear_pause_generator()
        self.source.pause = False

    async def send(self, values, dest=0, *, bits=None):
        """Queue one frame, and drain."""
        self.queue(values, dest, bits=bits)
        await self.drain()

    async def send_at_full_rate(self, values, dest=0):
        """Send one frame with no stall to an idle controller, which must take a beat a clock."""
        self.queue(values, dest)
        await RisingEdge(self.dut.s_axis_tvalid)
        start = self.bench.now
        await FallingEdge(self.dut.s_axis_tvalid)
        assert self.bench.now - start == np.size(values) * self.clock

    async def send_wrong_frames(self, words, dest, other_dest):
        """Send every kind of frame that is not `words` beats to one tdest. Each must be flagged."""
        # A beat counter of any width up to 6 bits would find the last length right.
        lengths = [n for n in (1, words - 1, words + 1, words + 64) if n and n != words]
        frames = [[dest] * length for length in lengths]
        for odd_one in (0, words // 2, words - 1) if words > 1 else ():
            frames.append([other_dest if beat == odd_one else dest for beat in range(words)])
        for dests in frames:
            await self.send_refused(dests)

    async def send_refused(self, dests):
        """Send a beat to each of `dests` as one frame, which must be flagged once."""
        before = self.dropped
        await self.send(self.rng.integers(256, size=len(dests)), dests)
        await ClockCycles(self.dut.clk, 3)
        assert self.dropped == before + 1, f"a frame with tdest {dests} was not flagged once"
        self.dropped = before

    async def pulse(self, signal):
        """Raise a signal for one clock."""
        await FallingEdge(self.dut.clk)
        signal.value = 1
        await FallingEdge(self.dut.clk)
        signal.value = 0

    async def reset(self, hold=0):
        """Reset the controller and the source: for one clock, or for `hold` picoseconds."""
        await FallingEdge(self.dut.clk)
        self.source.clear()
        self.source.assert_reset()
        self.dut.rst.value = 1
        await FallingEdge(self.dut.clk)
        assert self.dut.tready.value == 0, "tready stayed high in reset"
        if hold:
            started = self.bench.now
            await self.bench.wait(hold)
            await FallingEdge(self.dut.clk)
            assert self.dut.tready.value == 0, f"tready rose in the reset from {started} ps"
        self.dut.rst.value = 0

    async def reset_on_last_beat(self):
        """Reset on the clock that ends a wrong frame, which is then forgotten and not flagged."""
        self.queue([0, 0])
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
            await self.bench.wait(5 * US)

    def new_frames(self):
        """The frames that the chips have latched since the last call."""
        frames = self.bench.model.frames[self._frames_seen :]
        self._frames_seen += len(frames)
        return frames

    def expect_frames(self, *expected):
        """The chips have latched exactly these bits since the last call. Returns the frames."""
        frames = self.new_frames()
        seen = "\n".join(self.bench.model.describe(frame)[:200] for frame in frames)
        assert [frame.data for frame in frames] == [bytes(bits) for bits in expected], seen
        return frames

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
        assert self.dropped == 0

    def _stalls(self):
        while True:
            yield from [False] * self.rng.integers(1, 12)
            long = self.rng.random() < 0.02
            yield from [True] * (3 * US // self.clock if long else self.rng.integers(1, 4))

    async def _count_drops(self):
        while True:
            await RisingEdge(self.dut.frame_dropped)
            await FallingEdge(self.dut.clk)
            while self.dut.frame_dropped.value:
                self.dropped += 1
                await FallingEdge(self.dut.clk)

    async def _collect_reports(self, fields):
        signals = [self.dut[f"status_{name}"] for name in ("device", *fields)]
        while True:
            await RisingEdge(self.dut.status_valid)
            await FallingEdge(self.dut.clk)
            while self.dut.status_valid.value:
                self._reports.append(tuple(int(signal.value) for signal in signals))
                await FallingEdge(self.dut.clk)
