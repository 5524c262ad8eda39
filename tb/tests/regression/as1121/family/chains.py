"""Cascaded devices."""

from itertools import product

from tests.regression.common import drive

from .diagnostics import led_bits
from .parts import OUTPUTS, family_test, pairs
from .steps import flash, frame_of, lit_clocks, set_dc, set_gs, shift, status_ones, xerr


@family_test(pairs)
async def test_chain_order(bench):
    """The farthest device's data goes in first, and its status comes out first."""
    near, far = OUTPUTS + 1, OUTPUTS + 21
    await shift(bench, frame_of(far, 12) + frame_of(near, 12))
    await shift(bench, frame_of(near, 6) + frame_of(far, 6), mode=1)
    assert (await lit_clocks(bench, 40) == [near, far]).all()
    assert (bench.levels("dc") == [far, near]).all()

    await set_dc(bench, 0)
    bench.set_faults(0, led_open=0x0001)
    bench.set_faults(1, led_open=0x0600, temp_error=1)
    await flash(bench)
    assert await status_ones(bench) == [led_bits(0x0001), led_bits(0x0600) | {175}]


@family_test(pairs)
async def test_xerr_wired_or(bench):
    """The shared XERR line is low while any device pulls it."""
    await set_gs(bench, 1)
    for fault, oen, mode in (("temp_error", 1, 0), ("temp_warn", 1, 1), ("led_open", 0, 0)):
        for faulty in product((1, 0), repeat=2):
            for device, level in enumerate(faulty):
                bench.set_faults(device, **{fault: level})
            await flash(bench)
            await drive(bench, oen=oen, mode=mode)
            assert [xerr(bench, device) for device in (0, 1)] == [1 - level for level in faulty]
            assert xerr(bench) == (not any(faulty))
