"""The tour that the family's test_showcase.py take."""

import numpy as np

from ledmodels import US

from .parts import part_of


async def tour(bench, **faults):
    """Dot correction, a ramp, the ramp reversed, and a status read that finds these faults."""
    period = part_of(bench.board).gsclk
    dc = np.arange(3, 64, 4)
    ramp = np.linspace(0, 4095, 16, dtype=int)

    await bench.host.write_greyscale(0)  # a TLC5941 wants it first
    await bench.host.write_dot_correction(dc)
    assert (bench.levels("dc") == dc).all()

    for gs in (ramp, ramp[::-1]):
        await bench.host.write_greyscale(gs)
        start = bench.now
        await bench.host.run_cycle(high=period // 2, low=period // 2)
        await bench.wait(US)
        assert (bench.on_time(start) == gs * period).all()
        bench.set_faults(**faults)

    (status,) = await bench.host.read_status()
    assert {name: getattr(status, name) for name in faults} == faults
    assert list(status.dc) == list(dc)
