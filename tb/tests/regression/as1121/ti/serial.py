"""The input register's two halves, and the latches behind it."""

import numpy as np

from ledmodels import NS
from tests.regression.as1121.family.parts import OUTPUTS
from tests.regression.as1121.family.steps import (
    clock_in,
    exchange,
    frame_of,
    lit_clocks,
    set_dc,
    set_gs,
    shift,
)
from tests.regression.common import drive, findings, rises
from tests.regression.shared import family_test

from .boards import tlc5940, tlc5940_sim

SERIAL = "as1121/tlc5940_serial.v"
RAMPS = np.array([OUTPUTS + 1, 20 - OUTPUTS])


@family_test(tlc5940, waive=("mode-change", "empty-latch"))
async def test_shift_register(bench):
    """SIN comes out 192 or 96 clocks a device later, tpd0 after rising SCLK."""
    bits = bench.rng.integers(2, size=(2, 2, 96))  # [device, farthest first; half, upper first]
    await shift(bench, bits.ravel(), latch=False)

    # Dot correction mode shifts only the upper halves, and its latch leaves them as they are.
    dc = frame_of(RAMPS, 6)
    assert await exchange(bench, dc, mode=1) == bits[:, 0].ravel().tolist()
    await shift(bench, [], mode=1)
    assert (bench.levels("dc") == RAMPS).all()
    bits[:, 0] = np.reshape(dc, (2, 96))
    assert await exchange(bench, [0] * 384, latch=False) == bits.ravel().tolist()

    delay = 0 if bench.board.clk_ref_hz else 30 * NS
    assert set(bench.trace("sout", 1).times[1:] - delay) <= set(rises(bench, "sclk"))


@family_test(tlc5940, expect="hold", waive="mode-change")
async def test_xlat_is_a_level(bench):
    """A register follows the input register while XLAT is high, and holds from its fall."""
    await set_gs(bench, 0)
    await shift(bench, frame_of(RAMPS, 6), mode=1, latch=False)
    opened = bench.now
    await drive(bench, xlat=1)
    assert bench.trace("dc", opened - 1).pairs() == [(opened - 1, 0x15), (opened, 1)]
    await clock_in(bench, frame_of([9], 6))
    await drive(bench, xlat=0)
    await clock_in(bench, [1] * 6)
    moved = np.append(9, RAMPS.ravel()[:-1]).reshape(2, 16)
    assert (bench.levels("dc") == moved).all()

    await shift(bench, frame_of(RAMPS, 12), latch=False)
    await drive(bench, xlat=1)
    assert (await lit_clocks(bench, 22) == RAMPS).all()
    await clock_in(bench, frame_of([9], 12))
    assert (await lit_clocks(bench, 22) == moved).all()
    await drive(bench, xlat=0)
    await clock_in(bench, [1] * 12)
    assert (await lit_clocks(bench, 22) == moved).all()

    # The mode may not change while XLAT is high. If it does, the register goes back.
    await shift(bench, frame_of(RAMPS, 6), mode=1, latch=False)
    await drive(bench, xlat=1)
    assert (bench.levels("dc") == RAMPS).all()
    await drive(bench, vprg=0)
    await drive(bench, xlat=0)
    assert (bench.levels("dc") == moved).all()


@family_test(tlc5940)
async def test_extra_clock(bench):
    """Frames of 192 and of 193 clocks both arrive, also when dot correction follows at once."""
    await set_gs(bench, 0)
    await set_dc(bench, RAMPS)
    assert (bench.levels("dc") == RAMPS).all()
    for extra, gs in (([], RAMPS), ([1], RAMPS[::-1]), ([], RAMPS)):
        await shift(bench, extra + frame_of(gs, 12))
        assert (await lit_clocks(bench, 22) == gs).all()
    assert set(findings(bench)) <= {"cycle-cut-short"}


@family_test(
    tlc5940_sim,
    fault=(
        SERIAL,
        "{loading ? status : shifted[190:0], sin}",
        "loading ? {status, 1'b0} : {shifted[190:0], sin}",
    ),
    mismatch=r"device 0, pin sout: expected 1, got 0 \(missing edge",
)
async def test_catches_a_status_load_that_drops_sin(bench):
    await set_gs(bench, 0)
    await set_gs(bench, 2048)


@family_test(
    tlc5940_sim,
    fault=(
        SERIAL,
        "assign dc = transparent && mode ? shifted[191:96] : dc_held",
        "assign dc = dc_held",
    ),
    mismatch=r"device 0, pin dc\[0\]: expected 1, got 21 \(missing edge.* 50(\.0+)? ns later",
)
async def test_catches_a_latch_on_the_falling_edge(bench):
    await set_dc(bench, RAMPS)
