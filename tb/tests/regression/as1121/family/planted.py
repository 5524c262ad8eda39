"""Faults planted in the RTL. These tests assert nothing themselves: the scoreboard has to."""

from tests.regression.shared import family_test, pairs, plain, synthesizable

from .parts import OUTPUTS
from .steps import lit_clocks, set_gs, status_ones

CORE, SERIAL = "as1121/as1121_core.v", "as1121/as1121_serial.v"


@family_test(
    lambda board: plain(board) and synthesizable(board),
    fault=(CORE, ".gs(pwm_gs)", ".gs(pwm_gs + (192'd1 << 5 * 12))"),
    mismatch=r"device 0, pin out\[5\]: expected 0, got 1 \(missing edge.* (200|40)(\.0+)? ns later",
)
async def test_catches_on_time_one_clock_long(bench):
    await set_gs(bench, 20)
    await lit_clocks(bench, 30)


@family_test(
    lambda board: plain(board) and not synthesizable(board),
    fault=(CORE, "? pwm_lit :", "? {pwm_lit[15:4], pwm_lit[2], pwm_lit[3], pwm_lit[1:0]} :"),
    mismatch=r"device 0, pin out\[[23]\]: .*\nLast frame: .* greyscale",
)
async def test_catches_swapped_channels(bench):
    await set_gs(bench, OUTPUTS)
    await lit_clocks(bench, 20)


@family_test(
    lambda board: pairs(board) and not synthesizable(board),
    fault=(SERIAL, "assign sdo = mode ?", "assign sdo = 1'b1 ? 1'b0 : mode ?"),
    mismatch=r"pin sdo: expected 1, got 0 \(missing edge\)",
)
async def test_catches_stuck_sdo(bench):
    await status_ones(bench)
