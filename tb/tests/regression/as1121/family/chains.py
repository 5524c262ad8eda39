"""Cascaded devices, and frames that do not fit them."""

from itertools import product

import numpy as np

from tests.regression.common import drive
from tests.regression.shared import family_test, pairs, synthesizable

from .diagnostics import led_bits
from .parts import OUTPUTS
from .steps import flash, frame_of, lit_clocks, set_dc, set_gs, shift, status_ones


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


@family_test(lambda board: board.chain == (2 if synthesizable(board) else 3))
async def test_xerr_wired_or(bench):
    """The shared XERR line is low while any device pulls it."""
    devices = range(bench.board.chain)
    await set_gs(bench, 1)
    wanted = {}
    for fault, oen, mode in (("temp_error", 1, 0), ("temp_warn", 1, 1), ("led_open", 0, 0)):
        for faulty in product((1, 0), repeat=len(devices)):
            for device in devices:
                bench.set_faults(device, **{fault: faulty[device]})
            if fault == "led_open":
                await drive(bench, oen=1)
                await flash(bench)
            await drive(bench, oen=oen, mode=mode)
            wanted[bench.now - 1] = [*faulty, any(faulty)]
    times = np.array(list(wanted))
    low = [bench.trace("xerr", device=device).at(times) == 0 for device in (*devices, None)]
    assert np.transpose(low).tolist() == list(wanted.values())


@family_test(
    lambda board: board.chain == (1 if synthesizable(board) else 3) and not board.variant,
    expect=("frame-short", "frame-long", "empty-latch"),
)
async def test_frame_lengths(bench):
    """A latch takes the last bits, with what the registers held before filling a short frame."""
    chain = bench.board.chain

    def lengths(section):
        whole = section * chain
        return whole + section, whole - 1, whole + 1, whole - section, 0, whole

    stream = []
    for length in lengths(96):
        bits = bench.rng.integers(2, size=length).tolist()
        await shift(bench, bits, mode=1)
        stream += bits
        assert frame_of(bench.levels("dc"), 6) == stream[-96 * chain :]

    # With no dot correction and no fault, the status word that fills up greyscale is all zeros.
    await set_dc(bench, 0)
    for length in lengths(192):
        gs = bench.rng.integers(1, 8, size=(chain + 1, 16))
        await shift(bench, frame_of(gs, 12)[192 * (chain + 1) - length :])
        gs[-(-length // 192) :] = 0
        assert (await lit_clocks(bench, 8) == gs[:chain]).all()
