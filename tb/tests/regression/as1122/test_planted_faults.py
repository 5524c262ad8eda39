"""Faults planted in the RTL. Each test passes only if the scoreboard names its fault."""

from harness.board import board_test
from ledmodels import US
from tests.regression.as1122.boards import SIM, SYNTH
from tests.regression.common import planted

PWM = "pwm/led_scrambled_pwm.v"
PINS = "sim/as1122_device_sim.v"


@board_test(
    planted(SYNTH, PWM, "(upcoming[REST_BITS-1:0])", "(upcoming[REST_BITS-1:0] - 1'b1)"),
    mismatch=r"pin out\[0\]: expected 0, got 1 \(missing edge; the pin next changes 100 ns later\)"
    r"\.\nLast frame: .* greyscale",
)
async def test_catches_on_time_one_clock_off(bench):
    await bench.host.write_greyscale(20)
    await bench.wait(5 * US)


@board_test(
    planted(SIM, PINS, "steady_light[n]", "steady_light[n == 4 ? 5 : n == 5 ? 4 : n]"),
    mismatch=r"device 0, pin out\[4\]: expected 0, got 1 \(missing edge",
)
async def test_catches_two_channels_swapped(bench):
    await bench.host.write_greyscale(range(12))
    await bench.wait(5 * US)


@board_test(
    planted(SIM, PWM, "begins_cycle ? blocks :", "begins_cycle ? blocks + 1'b1 :"),
    mismatch=r"pin out\[0\]: expected 0, got 1 \(extra edge; the next is due 3\.2 us later\)",
)
async def test_catches_block_in_the_wrong_slot(bench):
    """One slot early. The on-time of the cycle is still right, so only its edges give it away."""
    await bench.host.write_greyscale(32)
    start = bench.now
    await bench.wait(410 * US)
    assert (bench.on_time(start) == 3.2 * US).all()


@board_test(
    planted(SIM, PINS, "own_late ? bit_late :", "own_late ? 1'b0 :"),
    mismatch=r"pin sdo: expected 1, got 0 \(missing edge",
)
async def test_catches_stuck_sdo(bench):
    """It still repeats the identifier, and sticks low only for the data."""
    await bench.host.write_dot_correction(0b010101)
    await bench.host.write_dot_correction(0)


@board_test(
    planted(SIM, PINS, "interrupt ? 1'b0 : 1'bz", "interrupt ? 1'bx : 1'bz"),
    mismatch=r"device 0, pin irq: expected 0, got X",
    needs_xz=True,
)
async def test_catches_x_on_an_output(bench):
    bench.set_faults(temp_warn=1)
    await bench.wait(US)
