"""A tour of the AS1112, and the picture that `make waves CHIP=as1112` shows."""

import numpy as np

from ledmodels import NS, US
from tests.support.board import Board, board_test

HALF_CLOCK = 20 * NS


@board_test(Board("as1112"), Board("as1112", clk_ref_hz=100_000_000))
async def test_showcase(bench):
    """Dot correction, a ramp, the ramp reversed, and a status read that finds two bad LEDs."""
    dc = np.arange(3, 64, 4)
    ramp = np.linspace(0, 4095, 16, dtype=int)

    await bench.host.write_dot_correction(dc)
    assert (bench.levels("dc") == dc).all()

    for gs in (ramp, ramp[::-1]):
        await bench.host.write_greyscale(gs)
        start = bench.now
        await bench.host.run_cycle(high=HALF_CLOCK, low=HALF_CLOCK)
        await bench.wait(US)
        assert (bench.on_time(start) == gs * 2 * HALF_CLOCK).all()
        bench.set_faults(led_open=1 << 3, led_short=1 << 7)

    (status,) = await bench.host.read_status()
    assert (status.led_open, status.led_short) == (1 << 3, 1 << 7)
    assert list(status.dc) == list(dc)
