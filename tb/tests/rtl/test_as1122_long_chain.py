"""Forty AS1122s, with what is too slow for `make sim`: a greyscale frame is 5768 clocks."""

from dataclasses import replace

from ledmodels import US
from tests.regression.as1122.boards import LONG, SYNTH_B
from tests.regression.as1122.probes import ONE_CYCLE, PWM_PERIODS
from tests.regression.as1122.traffic import Traffic
from tests.support.board import board_test


@board_test(LONG, seeded=True)
async def test_light_on_all_480_channels(bench):
    """One cycle, on each device's own oscillator."""
    gs = bench.rng.integers(0, 4096, bench.shape)
    await bench.host.write_command(ONE_CYCLE)
    await bench.host.write_greyscale(gs)
    await bench.wait(520 * US)
    periods = [[PWM_PERIODS[corner]] for corner in LONG.corner]
    assert (bench.on_time() == gs * periods).all()


@board_test(replace(SYNTH_B, chain=40), seeded=True, history=False)
async def test_40_synthesizable_chips(bench):
    await Traffic(bench).run(0, {"command": 1, "read_status": 1})
