"""What as1105_controller should send, and what its chips should then show."""

import numpy as np
from cocotb.triggers import RisingEdge

from ledmodels import SECOND
from ledmodels.as1105 import pack_writes
from tests.regression.as1105.steps import (
    DECODE_MODE,
    DISPLAY_TEST,
    INTENSITY,
    RESET_AND_CLOCK,
    SCAN_LIMIT,
    SHUTDOWN,
    WAKE_UP,
    digits_of,
)
from tests.regression.controllers.rig import Rig

DIGITS = 0  # the tdest of a picture; that of a register is its address

FAST_SCAN = {"DIGIT_RATE_HZ": 50_000}  # to keep the tests short
STEP = SECOND // 50_000 // 32


class AS1105Rig(Rig):
    def __init__(self, bench):
        super().__init__(bench)
        self.digits = digits_of(bench)
        # The MAX7221's CS is high for half a period more between rows.
        pause = self.period // self.clock // 2 * self.clock * (bench.board.chip == "max7221")
        self.picture_time = self.digits * (16 * self.devices * self.period + pause)

    def picture(self):
        return self.values(8, self.digits)

    def row(self, address, values):
        return pack_writes([(address, int(v)) for v in np.broadcast_to(values, self.devices)])

    def picture_frames(self, picture):
        return [self.row(1 + digit, picture[:, digit]) for digit in range(self.digits)]

    def setup_frames(self):
        given, is_ams = self.parameters, self.bench.board.chip == "as1105"
        decode = given.get("DECODE_MODE", 0)
        limit = given.get("SCAN_LIMIT" if is_ams else "MAX_SCAN_LIMIT", self.digits - 1)
        writes = [(SHUTDOWN, 0), (DISPLAY_TEST, 0), *[(RESET_AND_CLOCK, 0)] * is_ams]
        writes += [(DECODE_MODE, decode), (INTENSITY, given.get("INTENSITY", 7))]
        writes += [(SCAN_LIMIT, limit)]
        writes += [(1 + digit, 0x0F if decode >> digit & 1 else 0) for digit in range(self.digits)]
        return [self.row(*write) for write in (*writes, (SHUTDOWN, 1))]

    async def started(self):
        await RisingEdge(self.dut.led_clk)
        await self.settle()
        self.expect_frames(*self.setup_frames())
        return self

    async def check_fresh_start(self, *, light, after_upset=False):
        """From just before the set-up: its rows and a first picture."""
        picture = self.picture()
        await self.stream.send(picture)
        await self.settle()
        self.expect_setup(*self.picture_frames(picture), after_upset=after_upset)
        if light:
            await self.rest(WAKE_UP)
            await self.check_light(picture, intensity=7)

    async def check_light(self, picture, intensity):
        """In one scan, each segment of the picture is lit for its steps, and no other is."""
        start = self.bench.now
        await self.rest(32 * self.digits * STEP)
        steps = start + STEP * np.arange(32 * self.digits)

        def at_level(level, pin, device, channels):
            traces = (self.bench.trace(pin, start, device=device, channel=c) for c in channels)
            return np.array([trace.at(steps) == level for trace in traces], int)

        for device, level in enumerate(np.broadcast_to(intensity, self.devices)):
            selected = at_level(0, "dig", device, range(self.digits))
            lit_steps = selected @ at_level(1, "seg", device, range(8)).T
            segments = picture[device, :, None] >> np.arange(8) & 1
            duty = min(2 * level + 2, 30) if self.bench.board.chip == "max7221" else 2 * level + 1
            assert (lit_steps == segments * duty).all(), device
