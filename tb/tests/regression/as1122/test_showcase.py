"""A tour of the AS1122, and the picture that `make waves CHIP=as1122` shows."""

import numpy as np

from harness.board import board_test
from ledmodels import US
from ledmodels.as1122 import Status
from tests.regression.as1122.boards import SINGLES
from tests.regression.as1122.probes import CLOCK, CYCLE


@board_test(*SINGLES)
async def test_showcase(bench):
    """Dot correction, a ramp, the ramp reversed, and a status read that finds an open LED."""
    dc = np.arange(8, 64, 5)
    ramp = np.linspace(0, 4095, 12, dtype=int)

    await bench.host.write_dot_correction(dc)
    assert (bench.levels("dc") == dc).all()

    for gs in (ramp, ramp[::-1]):
        await bench.host.write_greyscale(gs)
        start = bench.now
        await bench.wait(CYCLE * CLOCK)
        assert (bench.on_time(start) == gs * CLOCK).all()

    bench.set_faults(led_open=1 << 3)
    assert await bench.host.read_status(open_test=True) == [Status(led_open=1 << 3, por=True)]
    assert bench.level("irq") == 0
    await bench.wait(20 * US)
