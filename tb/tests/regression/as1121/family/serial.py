"""The serial port, the two modes and the latch."""

import numpy as np

from ledmodels import NS, US, Waveform, Z
from ledmodels.as1121 import HostTiming
from tests.regression.common import drive, findings, rises
from tests.regression.shared import family_test, plain, synthesizable

from .parts import OUTPUTS, part_of
from .steps import (
    clock_in,
    exchange,
    frame_of,
    lit_clocks,
    lit_now,
    set_dc,
    set_gs,
    shift,
    tick,
    xerr,
)

RAMP = OUTPUTS + 1


@family_test()
async def test_power_up(bench):
    """Dot correction 63, greyscale 4095, an empty shift register, and no error."""
    assert (bench.levels("dc") == 63).all()
    assert not bench.levels("out").any()
    assert (await lit_clocks(bench, 4096) == 4095).all()
    assert findings(bench) == ["lit-before-data"]
    assert xerr(bench) == 1
    assert await exchange(bench, [1] * 192) == [0] * 192


@family_test(expect="mode-change")
async def test_shift_register(bench):
    """SDI comes out 192 or 96 clocks later, tPD0 after rising CLK. MODE only moves the tap."""
    for mode, length in ((0, 192), (1, 96)):
        bits = bench.rng.integers(2, size=length).tolist()
        inverse = [1 - bit for bit in bits]
        await shift(bench, bits, mode=mode, latch=False)
        start = bench.now
        assert await exchange(bench, inverse, mode=mode, latch=False) == bits
        assert await exchange(bench, bits, mode=mode, latch=False) == inverse
        delay = 0 if bench.board.clk_ref_hz else 15 * NS
        assert set(bench.trace("sdo", start).times[1:] - delay) <= set(rises(bench, "clk", start))

    # All 192 bits shift in dot correction mode too, and its latch leaves them there.
    await shift(bench, [], mode=1)
    assert await exchange(bench, [0] * 192) == inverse + bits


@family_test()
async def test_dot_correction(bench):
    """96 bits, OUT15's MSB first. Each bit reaches its own place, and greyscale is kept."""
    await set_gs(bench, RAMP)
    await shift(bench, [1, 0, 0, 0, 0, 0] + [0] * 84 + [0, 0, 0, 0, 1, 1], mode=1)
    assert bench.levels("dc").tolist() == [[3] + [0] * 14 + [32]]

    # Each bit of the register spells its own number over these frames.
    frames = [np.arange(96) >> place & 1 ^ level for place in range(7) for level in (0, 1)]
    start = bench.now
    for bits in frames:
        await shift(bench, bits, mode=1)
    latches = np.array(rises(bench, "ld", start))
    shown = np.transpose([bench.trace("dc", start, channel=n).at(latches) for n in OUTPUTS])
    assert [frame_of(values, 6) for values in shown] == np.array(frames).tolist()
    assert (await lit_clocks(bench, 20) == RAMP).all()


@family_test()
async def test_latch_on_rising_edge(bench):
    """Only the rising edge of LD loads a register: not the clocks, its level or its fall."""
    await set_gs(bench, 0)
    await shift(bench, frame_of(RAMP, 6), mode=1, latch=False)
    assert (bench.levels("dc") == 63).all()
    latched = bench.now
    await drive(bench, ld=1)
    assert bench.trace("dc", latched - 1, channel=4).pairs() == [(latched - 1, 63), (latched, 5)]

    await clock_in(bench, [1] * 6)
    await drive(bench, ld=0)
    assert (bench.levels("dc") == RAMP).all()
    await set_dc(bench, RAMP)

    await shift(bench, frame_of(RAMP, 12), latch=False)
    assert not (await lit_clocks(bench, 20)).any()
    await drive(bench, ld=1)
    await clock_in(bench, [1] * 6)
    await drive(bench, ld=0)
    assert (await lit_clocks(bench, 20) == RAMP).all()
    assert (bench.levels("dc") == RAMP).all()


@family_test(expect=("empty-latch", "mode-change"))
async def test_bad_frames(bench):
    """A 193rd clock and a dummy byte do no harm. A second latch and a late MODE do."""
    await shift(bench, [1, *frame_of(RAMP, 12)])
    await shift(bench, [1] * 8 + frame_of(RAMP, 6), mode=1)
    assert (await lit_clocks(bench, 20) == RAMP).all()
    assert (bench.levels("dc") == RAMP).all()
    assert findings(bench) == findings(bench, "warning") == ["frame-long"] * 2

    # A second latch takes the status word, whose bits 167:72 are the dot correction.
    await set_dc(bench, [7, 0] * 8)
    await set_gs(bench, 0)
    await shift(bench, [])
    assert (await lit_clocks(bench, 20)).tolist() == [[0] * 6 + [7] * 8 + [0] * 2]

    await shift(bench, frame_of(RAMP, 6), mode=0, latch=False)
    await shift(bench, [], mode=1)
    assert (bench.levels("dc") == RAMP).all()
    assert findings(bench, "error") == ["empty-latch", "mode-change"]


@family_test()
async def test_timing_limits(bench):
    """Every row of the timing table is met exactly, and the data still arrives."""
    for high, setup in ((16 * NS, 12 * NS), (17 * NS, 21 * NS)):
        timing = HostTiming(high, 33 * NS - high, setup, 12 * NS, latch_high=20 * NS, gap=0)
        values = bench.rng.permutation(RAMP)
        await bench.host.play(timing.frame(frame_of(values, 6), mode=1))
        await bench.host.play(timing.frame(frame_of(values, 12)))
        assert (bench.levels("dc") == values).all()
        assert (await lit_clocks(bench, 20) == values).all()

    # MODE changes 12 ns from LD and CLK on either side, and CLK rises 12 ns after LD.
    await shift(bench, frame_of(RAMP, 12), latch=False)
    await drive(bench, 12 * NS, ld=1)
    await drive(bench, 12 * NS, mode=1)
    await drive(bench, 16 * NS, clk=1, ld=0)
    await drive(bench, clk=0)
    await shift(bench, frame_of(RAMP, 6), mode=1, latch=False)
    await drive(bench, 12 * NS, ld=1)
    await drive(bench, 16 * NS, clk=1)
    await drive(bench, clk=0, ld=0)
    await shift(bench, frame_of(RAMP, 6), mode=1)

    # OEN is high for 20 ns, 12 ns from GSCLK on either side.
    period = part_of(bench.board).fastest_gsclk
    await drive(bench, 12 * NS, oen=0)
    for high in (16 * NS, period - 16 * NS):
        await bench.host.play(Waveform().pulses("gsclk", 10, high, period - high))
    await drive(bench, 12 * NS, gsclk=1)
    await drive(bench, 20 * NS, oen=1)
    await drive(bench, period, oen=0, gsclk=0)
    await tick(bench, 1)
    assert (await lit_now(bench)).all()

    assert findings(bench, "error") == []
    spare = {
        margin.symbol
        for margin in bench.model.margins()
        if margin.slack is None or margin.slack > 0
    }
    # These two need a change of MODE between a frame's clocks and its latch, which is an error.
    assert spare <= {"tSU3", "tH2"}


@family_test(lambda board: plain(board) and not synthesizable(board), needs_xz=True)
async def test_mode_pull_down(bench):
    """An open MODE pin selects greyscale, and the AS1112's open PD pin leaves it running."""
    await drive(bench, US, mode=Z, **({"pd": Z} if bench.board.chip == "as1112" else {}))
    await clock_in(bench, frame_of(RAMP, 12))
    await drive(bench, ld=1)
    assert bench.level("mode") == Z
    assert (await lit_clocks(bench, 20) == RAMP).all()
    assert findings(bench) == []
