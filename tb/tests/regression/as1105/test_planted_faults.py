"""Faults planted in the RTL. These tests assert nothing themselves: the scoreboard has to."""

from harness.board import board_test
from tests.regression.as1105.steps import DECODE_MODE, SIM, SYNTH, light_up, watch, write
from tests.regression.common import planted

CORE, FONT, SERIAL = (f"as1105/as1105_{name}.v" for name in ("core", "font", "serial"))


@board_test(
    planted(SIM, FONT, "4'h9: glyph = 7'b1111011", "4'h9: glyph = 7'b1110011"),
    mismatch=r"device 0, pin seg\[3\]: expected 1, got 0 \(missing edge",
)
async def test_catches_wrong_font_bit(bench):
    await write(bench, DECODE_MODE, 0x0F)
    await light_up(bench, [7, 8, 9, 0])
    await watch(bench)


@board_test(
    planted(SYNTH, CORE, "slot_step <= last_lit", "slot_step <= last_lit + 5'd1"),
    mismatch=r"device 0, pin dig\[0\]: expected 1, got 0 \(missing edge.* 400(\.0+)? ns later",
)
async def test_catches_on_time_one_step_long(bench):
    await light_up(bench)
    await watch(bench)


@board_test(
    planted(SIM, CORE, "digits[8*digit +: 8]", "digits[8*{digit[0], digit[1]} +: 8]"),
    mismatch=r"device 0, pin seg\[[12]\]: .*\nLast frame: .* shutdown = 0x01",
)
async def test_catches_swapped_digits(bench):
    await light_up(bench, [1, 2, 4, 8])
    await watch(bench)


@board_test(
    planted(SIM, SERIAL, "dout <= shifted[15]", "dout <= 1'b0"),
    mismatch=r"pin dout: expected 1, got 0 \(missing edge\)",
)
async def test_catches_stuck_dout(bench):
    await light_up(bench)
