"""The controllers at the ends of their parameters' ranges, which `make sim` has no time for."""

from cocotb.triggers import FallingEdge

from harness.board import board_test
from harness.sim import sim_test
from ledmodels import US
from ledmodels.as1121 import pack_greyscale
from tests.regression.controllers import (
    test_as1105_controller,
    test_as1121_controller,
    test_as1122_controller,
    test_led_display,
    test_phases,
)
from tests.regression.controllers.as1105 import FAST_SCAN, AS1105Rig
from tests.regression.controllers.as1121 import AS1121Rig
from tests.regression.controllers.as1122 import AS1122Rig
from tests.regression.controllers.display import display
from tests.regression.controllers.rig import body_of, rig_board


@board_test(
    rig_board("as1122", 12, 40, 4, period=3, corner="max"),
    rig_board("as1121", 12, 40, 6, period=2),
    rig_board("as1105", 12, 40, 6, period=2, **FAST_SCAN),
    seeded=True,
)
async def test_light_on_a_chain_of_40(bench):
    tests = {
        "as1122": test_as1122_controller,
        "as1121": test_as1121_controller,
        "as1105": test_as1105_controller,
    }
    await body_of(tests[bench.board.chip].test_light_equals_picture)(bench)


@board_test(rig_board("max7221", 2, 2, 1, period=2, PHASES=1))
async def test_a_chip_select_in_every_phase(bench):
    await body_of(test_phases.test_as1105)(bench)


@board_test(
    rig_board("as1122", 2, 2, 1, period=2, corner=("min", "max")),
    rig_board("as1122", 10, 2, 5, period=2, corner=("max", "min")),
    rig_board("as1122", 500, 1, 5, period=100, corner="max", DOT_CORRECTION=1),
    seeded=True,
)
async def test_as1122(bench):
    rig = await AS1122Rig(bench).started()
    await rig.check_light(await rig.show_first_picture())
    rig.finish()


@board_test(
    rig_board("as1121", 1, 2, 0.5, period=2),
    rig_board("as1112", 62.5, 2, 30, period=3),
    rig_board("as1112", 500, 1, 30, period=17, DOT_CORRECTION=1),
    rig_board("tlc5940", 62.5, 2, 30, period=3),
    seeded=True,
    timeout_ms=40,
)
async def test_as1121(bench):
    rig = AS1121Rig(bench)
    picture = rig.values(12)
    await rig.stream.send(picture)
    await FallingEdge(bench.dut.led_oen)
    await rig.latches(1)
    await rig.stop()
    _, shown, again = rig.expect_frames(*rig.setup_frames(), *2 * [pack_greyscale(picture)])
    rig.check_serial_clock(again)
    rig.check_light(picture, shown, again)


@board_test(
    rig_board("as1105", 1, 2, 0.5, period=2, DECODE_MODE=15, INTENSITY=0, SCAN_LIMIT=0),
    rig_board("as1105", 20, 2, 10, period=2, SCAN_LIMIT=1),
    rig_board("as1105", 500, 1, 10, period=50, INTENSITY=15, SCAN_LIMIT=2),
    rig_board("max7219", 20, 2, 10, period=2, DECODE_MODE=255, MAX_SCAN_LIMIT=6),
    seeded=True,
)
async def test_as1105(bench):
    rig = await AS1105Rig(bench).started()
    picture = rig.picture()
    await rig.stream.send(picture)
    await bench.wait(10 * US)
    await rig.settle()
    rows = rig.expect_frames(*rig.picture_frames(picture))
    rig.check_clock("clk", rows[0].start, rows[-1].time)
    rig.finish()


@sim_test(
    display("as1112", 4, period=2, LANES=32, ROWS=2, GREYSCALE_BITS=6, VALUE_BITS=12),
    display("tlc5940", 1, period=2, ROWS=32, GREYSCALE_BITS=6, MIN_SCAN_HZ=79),
    display("as1122", 10, period=2, DEVICES=9, ROWS=2, GREYSCALE_BITS=8),
    display("as1112", 500, period=17, gsclk=17, ROWS=2, GREYSCALE_BITS=6),
    seeded=True,
    timeout_ms=60,
)
async def test_a_display(dut, build, rng):
    await test_led_display.test_light_equals_picture.sim_test.body(dut, build, rng)
