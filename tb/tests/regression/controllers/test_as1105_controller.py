"""as1105_controller, from its stream to the light of a chain of as1105_sim."""

import numpy as np
from cocotb.triggers import ClockCycles, RisingEdge

from harness.board import board_test
from ledmodels import SECOND, US
from ledmodels.as1105 import pack_writes
from tests.regression.as1105.steps import (
    DECODE_MODE,
    DISPLAY_TEST,
    INTENSITY,
    RESET_AND_CLOCK,
    SCAN_LIMIT,
    SHUTDOWN,
    UNLISTED,
    WAKE_UP,
)
from tests.regression.controllers.rig import Rig, covering, rig_board

DIGITS = 0  # the tdest of a picture; that of a register is its address

FAST_SCAN = {"DIGIT_RATE_HZ": 50_000}  # to keep the tests short
STEP = SECOND // 50_000 // 32
SMALL = rig_board("as1105", 12, 3, 6, period=2, DECODE_MODE=0b0110, INTENSITY=9, **FAST_SCAN)


class AS1105Rig(Rig):
    def row(self, address, values):
        return pack_writes([(address, int(v)) for v in np.broadcast_to(values, self.devices)])

    def picture_rows(self, picture):
        return [self.row(1 + digit, picture[:, digit]) for digit in range(4)]

    def setup_rows(self):
        decode = self.parameters.get("DECODE_MODE", 0)
        writes = [(SHUTDOWN, 0), (DISPLAY_TEST, 0), (RESET_AND_CLOCK, 0), (DECODE_MODE, decode)]
        writes += [(INTENSITY, self.parameters.get("INTENSITY", 7))]
        writes += [(SCAN_LIMIT, self.parameters.get("SCAN_LIMIT", 3))]
        writes += [(1 + digit, 0x0F if decode >> digit & 1 else 0) for digit in range(4)]
        return [self.row(*write) for write in (*writes, (SHUTDOWN, 1))]

    async def started(self):
        await RisingEdge(self.dut.led_clk)
        await self.settle()
        self.expect_frames(*self.setup_rows())
        return self

    async def check_light(self, picture, intensity):
        """In one scan, each segment of the picture is lit for 2i + 1 steps, and no other is."""
        start = self.bench.now
        await self.bench.wait(128 * STEP)
        steps = start + STEP * np.arange(128)

        def sampled(pin, device, channels):
            lines = ({"device": device, "channel": channel} for channel in range(channels))
            return np.array([self.bench.trace(pin, start, **line).at(steps) for line in lines], int)

        for device, level in enumerate(np.broadcast_to(intensity, self.devices)):
            lit_steps = (1 - sampled("dig", device, 4)) @ sampled("seg", device, 8).T
            segments = picture[device, :, None] >> np.arange(8) & 1
            assert (lit_steps == segments * (2 * level + 1)).all(), device


@board_test(
    *covering(
        rig_board("as1105", 100, 1, 10, period=10, **FAST_SCAN),
        rig_board("as1105", 50, 3, 10, period=6, **FAST_SCAN),  # 5 would be high for only 40 ns
        rig_board("as1105", 12, 40, 6, period=2, **FAST_SCAN),
    ),
    seeded=True,
)
async def test_light_equals_picture(bench):
    """From power-up, with no reset: every register is set in the dark, then come the pictures."""
    rig = AS1105Rig(bench)
    pictures = [rig.values(8, 4) for _ in range(1 if rig.brief else 2)]
    await rig.stream.send(pictures[0])
    for picture in pictures[1:]:
        rig.stream.queue(picture)  # with no stall, or the source would set the pace
    await rig.stream.drain_without_stalls()
    await rig.settle()

    setup = rig.setup_rows()
    rows = rig.expect_frames(*setup, *(row for p in pictures for row in rig.picture_rows(p)))
    woken = rows[len(setup) - 1].time + WAKE_UP
    await bench.wait_until(max(woken, bench.now) + STEP)
    assert not bench.on_time(0, woken, pin="seg").any()
    rig.check_clock("clk", rows[-4].start, rows[-1].time)
    rig.check_refresh([rows[-5].time, rows[-1].time], 4 * 16 * rig.devices * rig.period)
    await rig.check_light(pictures[-1], intensity=7)
    rig.finish()


@board_test(SMALL, seeded=True)
async def test_stream(bench):
    """Each device gets its own register values, and wrong frames never reach the wire."""
    rig = await AS1105Rig(bench).started()
    await rig.stream.send_wrong_frames(4 * rig.devices, DIGITS, INTENSITY)
    await rig.stream.send_wrong_frames(rig.devices, INTENSITY, DECODE_MODE)
    await rig.stream.send_refused([DIGITS] * rig.devices)
    await rig.stream.send_refused([SHUTDOWN] * 4 * rig.devices)
    for address in (1, 2, 3, 4, *UNLISTED, RESET_AND_CLOCK):
        await rig.stream.send_refused([address] * rig.devices)
        await rig.stream.send_refused([address] * 4 * rig.devices)
    await bench.wait(WAKE_UP + 128 * STEP)
    rig.expect_frames()
    assert not bench.on_time(pin="seg").any()

    picture = rig.values(8, 4)
    await rig.stream.send_at_full_rate(picture)
    expected = rig.picture_rows(picture)
    for address in bench.rng.permutation(2 * [DECODE_MODE, INTENSITY, SHUTDOWN, DISPLAY_TEST]):
        values, limits = bench.rng.integers(256, size=rig.devices), bench.rng.integers(4, size=3)
        picture = rig.values(8, 4)
        rig.stream.queue(values, int(address))
        rig.stream.queue(picture)
        rig.stream.queue(limits, SCAN_LIMIT, bits=2)
        expected += [rig.row(address, values), *rig.picture_rows(picture)]
        expected += [rig.row(SCAN_LIMIT, limits)]
    intensities = [0, 15, 6]
    settings = {DECODE_MODE: 0, SCAN_LIMIT: 3, DISPLAY_TEST: 0, SHUTDOWN: 1, INTENSITY: intensities}
    for address, values in settings.items():
        rig.stream.queue(np.broadcast_to(values, rig.devices), address)
        expected.append(rig.row(address, values))
    await rig.stream.drain()
    await rig.settle()
    rig.expect_frames(*expected)
    await bench.wait(WAKE_UP)
    await rig.check_light(picture, intensities)
    rig.finish()


@board_test(SMALL, seeded=True)
async def test_reset(bench):
    """Whenever it comes, the picture on the wire is finished, and all that waited is forgotten."""
    rig, dut = await AS1105Rig(bench).started(), bench.dut
    setup = rig.setup_rows()

    for bit in (1, 48, int(bench.rng.integers(49, 170))):
        picture = rig.values(8, 4)
        rig.stream.queue(picture)
        rig.stream.queue(rig.values(8, 4))
        await ClockCycles(dut.led_clk, bit)
        await rig.reset()
        await rig.settle()
        rig.expect_frames(*rig.picture_rows(picture), *setup)

    # On each clock from a frame's last beat to its start: it goes out whole, or not at all.
    for delay in range(4):
        rig.stream.queue(picture)
        await rig.reset_after_last_beat(delay, rig.picture_rows(picture), hold=50 * US)
        await rig.settle()
        rig.expect_frames(*setup)

    # In the set-up itself, which would otherwise be left in shutdown.
    await rig.reset()
    await ClockCycles(dut.led_clk, 100)
    await rig.reset()
    await rig.stream.send(np.zeros(rig.devices, int), DECODE_MODE)
    await rig.stream.send(picture)
    await rig.settle()
    rig.expect_frames(*setup, *setup, rig.row(DECODE_MODE, 0), *rig.picture_rows(picture))
    await bench.wait(WAKE_UP)
    await rig.check_light(picture, intensity=9)
    rig.finish()
