"""as1105_controller, from its stream to the light of a chain of as1105_sim or a sibling."""

import numpy as np
from cocotb.triggers import ClockCycles

from harness.board import board_test
from ledmodels import US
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
from tests.regression.controllers.as1105 import DIGITS, FAST_SCAN, STEP, AS1105Rig
from tests.regression.controllers.rig import covering, rig_board

SMALL = rig_board("as1105", 12, 3, 6, period=2, DECODE_MODE=0b0110, INTENSITY=9, **FAST_SCAN)
SMALL_MAX = rig_board("max7221", 4, 3, 2, period=2, DECODE_MODE=0x96, MAX_SCAN_LIMIT=5, **FAST_SCAN)


@board_test(
    *covering(
        rig_board("as1105", 100, 1, 10, period=10, **FAST_SCAN),
        rig_board("as1105", 50, 3, 10, period=6, **FAST_SCAN),  # 5 would be high for only 40 ns
        rig_board("as1105", 12, 9, 6, period=2, **FAST_SCAN),
    ),
    rig_board("max7219", 12, 3, 6, period=2, **FAST_SCAN),
    rig_board("max7221", 60, 1, 10, period=6, **FAST_SCAN),
    seeded=True,
)
async def test_light_equals_picture(bench):
    """From power-up, with no reset: every register is set in the dark, then come the pictures."""
    rig = AS1105Rig(bench)
    pictures = [rig.picture() for _ in range(1 if rig.brief else 2)]
    await rig.stream.send(pictures[0])
    for picture in pictures[1:]:
        rig.stream.queue(picture)  # with no stall, or the source would set the pace
    await rig.stream.drain_without_stalls()
    await rig.settle()

    setup = rig.setup_frames()
    rows = rig.expect_frames(*setup, *(row for p in pictures for row in rig.picture_frames(p)))
    woken = rows[len(setup) - 1].time + WAKE_UP
    await rig.rest(max(woken - bench.now, 0) + STEP)
    assert not bench.on_time(0, woken, pin="seg").any()
    unbroken = 1 if bench.board.chip == "max7221" else rig.digits
    rig.check_clock("clk", rows[-unbroken].start, rows[-1].time)
    latches = [rows[-1 - rig.digits].time, rows[-1].time]
    assert latches[1] - latches[0] == rig.picture_time
    rig.check_refresh(latches, rig.digits * 16 * rig.devices * rig.period)
    await rig.check_light(pictures[-1], intensity=7)
    rig.finish()


@board_test(SMALL, SMALL_MAX, seeded=True)
async def test_stream(bench):
    """Each device gets its own register values, and wrong frames never reach the wire."""
    rig = AS1105Rig(bench)
    await rig.check_hold(bench.dut.tready)
    await rig.started()
    assert bench.dut.led_load.value == 1, "LOAD rests high"
    await rig.stream.send_wrong_frames(rig.digits * rig.devices, DIGITS, INTENSITY)
    await rig.stream.send_wrong_frames(rig.devices, INTENSITY, DECODE_MODE)
    await rig.stream.send_refused([DIGITS] * rig.devices)
    await rig.stream.send_refused([SHUTDOWN] * rig.digits * rig.devices)
    for address in (1, 2, 3, 4, *UNLISTED, RESET_AND_CLOCK):
        await rig.stream.send_refused([address] * rig.devices)
        await rig.stream.send_refused([address] * rig.digits * rig.devices)
    await rig.rest(WAKE_UP + 32 * rig.digits * STEP)
    rig.expect_frames()
    assert not bench.on_time(pin="seg").any()

    picture = rig.picture()
    await rig.stream.send_at_full_rate(picture)
    expected = rig.picture_frames(picture)
    for address in bench.rng.permutation(2 * [DECODE_MODE, INTENSITY, SHUTDOWN, DISPLAY_TEST]):
        values = bench.rng.integers(256, size=rig.devices)
        limits = bench.rng.integers(rig.digits, size=rig.devices)
        picture = rig.picture()
        rig.stream.queue(values, int(address))
        rig.stream.queue(picture)
        rig.stream.queue(limits, SCAN_LIMIT, bits=(rig.digits - 1).bit_length())
        expected += [rig.row(address, values), *rig.picture_frames(picture)]
        expected += [rig.row(SCAN_LIMIT, limits)]
    intensities = [0, 15, 6]
    settings = {DECODE_MODE: 0, SCAN_LIMIT: rig.digits - 1, DISPLAY_TEST: 0, SHUTDOWN: 1}
    settings[INTENSITY] = intensities
    for address, values in settings.items():
        rig.stream.queue(np.broadcast_to(values, rig.devices), address)
        expected.append(rig.row(address, values))
    await rig.stream.drain()
    await rig.settle()
    rig.expect_frames(*expected)
    await rig.rest(WAKE_UP)
    await rig.check_light(picture, intensities)
    rig.finish()


@board_test(SMALL, seeded=True)
async def test_reset(bench):
    """Whenever it comes, the picture on the wire is finished, and all that waited is forgotten."""
    rig, dut = await AS1105Rig(bench).started(), bench.dut
    setup = rig.setup_frames()

    for bit in (1, 48, int(bench.rng.integers(49, 170))):
        picture = rig.picture()
        rig.stream.queue(picture)
        rig.stream.queue(rig.picture())
        await ClockCycles(dut.led_clk, bit)
        await rig.reset()
        await rig.settle()
        rig.expect_frames(*rig.picture_frames(picture), *setup)

    # On each clock from a frame's last beat to its start: it goes out whole, or not at all.
    for delay in range(4):
        rig.stream.queue(picture)
        await rig.reset_after_last_beat(delay, rig.picture_frames(picture), hold=50 * US)
        await rig.settle()
        rig.expect_frames(*setup)

    # In the set-up itself, which would otherwise be left in shutdown.
    await rig.reset()
    await ClockCycles(dut.led_clk, 100)
    await rig.reset()
    await rig.stream.send(np.zeros(rig.devices, int), DECODE_MODE)
    await rig.stream.send(picture)
    await rig.settle()
    rig.expect_frames(*setup, *setup, rig.row(DECODE_MODE, 0), *rig.picture_frames(picture))
    await rig.rest(WAKE_UP)
    await rig.check_light(picture, intensity=9)
    rig.finish()
