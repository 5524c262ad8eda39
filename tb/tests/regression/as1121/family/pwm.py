"""The greyscale counter, OEN, the output delays and power-down."""

import numpy as np

from ledmodels import NS, US, Waveform
from tests.regression.common import drive, findings, ref_period, rises
from tests.regression.shared import every_variant, family_test

from .parts import OUTPUTS, part_of
from .steps import (
    SETTLE,
    assert_lag,
    frame_of,
    lit_clocks,
    lit_now,
    set_dc,
    set_gs,
    shift,
    tick,
    waiting_ones,
    xerr,
)


def _pulses(bench, start, device=0):
    """The starts and the ends of the one pulse on each output."""
    found = [bench.pulses("out", start, device=device, channel=n) for n in OUTPUTS]
    assert [len(pulses) for pulses in found] == [1] * 16
    return np.array(found)[:, 0].T


@family_test()
async def test_pwm_cycle(bench):
    """Lit from edge 1 to edge GS + 1, and dark from the end of the cycle until OEN pulses."""
    gs = np.array([1, 2, 3, 20, 31, 32, 255, 256, 1000, 2047, 2048, 2049, 3072, 4093, 4094, 4095])
    period = part_of(bench.board).gsclk
    await drive(bench, oen=0)
    await set_gs(bench, gs)
    await set_dc(bench, 1)
    assert not (await lit_now(bench)).any()

    first_edge = bench.now
    await tick(bench, 4096 + 40)
    assert not (await lit_now(bench)).any()
    starts, ends = _pulses(bench, first_edge - 1)
    assert_lag(bench, starts, first_edge)
    assert (ends - starts == gs * period).all()

    # Not even the largest value lights an output behind the counter's end.
    await set_gs(bench, 4095)
    await set_dc(bench, 63)
    start = bench.now
    await tick(bench, 40)
    await drive(bench, SETTLE, oen=1)
    assert not bench.on_time(start).any()

    await set_gs(bench, OUTPUTS % 2 * 5)
    assert (await lit_clocks(bench, 10) == OUTPUTS % 2 * 5).all()
    assert findings(bench) == []


@family_test()
async def test_every_greyscale_bit(bench):
    """Each bit of each channel is seen at 0 and at 1, at the fastest GSCLK or near it."""
    period = {"as1121": 100 * NS, "as1112": 40 * NS}[bench.board.chip]
    for gs in (OUTPUTS % 2 * 4095, bench.rng.integers(1, 4095, size=16)):
        for values in (gs, 4095 - gs):
            await set_gs(bench, values)
            assert (await lit_clocks(bench, 4096, period) == values).all()

    # Short cycles are cheap: every channel takes each of the low bits alone.
    for turn in range(8):
        await set_gs(bench, values := 1 << (OUTPUTS + turn) % 8)
        assert (await lit_clocks(bench, 130, period) == values).all()

    # The AS1121's table gives 5 MHz, and its feature list 10 MHz.
    assert set(findings(bench)) == ({"clock-too-fast"} if bench.board.chip == "as1121" else set())


@family_test()
async def test_oen_blanks_and_resets(bench):
    """OEN high turns the outputs off at once, resets the counter and holds it."""
    await set_gs(bench, 40 + OUTPUTS)
    start = bench.now
    await drive(bench, oen=0)
    await tick(bench, 30)
    blanked = bench.now
    await drive(bench, oen=1)
    await tick(bench, 10)
    await bench.wait(SETTLE)
    assert_lag(bench, _pulses(bench, start)[1], blanked)
    assert (await lit_clocks(bench, 60) == 40 + OUTPUTS).all()

    # The top bits of the counter are reset too. A latch that changes nothing is harmless.
    await set_gs(bench, 4094)
    await drive(bench, oen=0)
    await tick(bench, 0xFC0)
    await set_dc(bench, 63)
    await set_gs(bench, 4094)
    await drive(bench, oen=1)
    await set_gs(bench, 40 + OUTPUTS)
    await bench.wait(SETTLE)
    assert (await lit_clocks(bench, 60) == 40 + OUTPUTS).all()
    assert findings(bench) == ["cycle-cut-short"] * 2


@family_test()
async def test_mid_cycle_update(bench):
    """Each GSCLK edge compares the count with the greyscale that is latched by then."""
    await set_gs(bench, OUTPUTS)
    await drive(bench, oen=0)
    await tick(bench, 8)
    assert (await lit_now(bench) == (OUTPUTS >= 8)).all()

    # The new values wait for the next edge, which can light an output again.
    await set_gs(bench, 15 - OUTPUTS)
    assert (await lit_now(bench) == (OUTPUTS >= 8)).all()
    await tick(bench, 1)
    assert (await lit_now(bench) == (15 - OUTPUTS >= 9)).all()

    # An edge at the very instant of the latch still uses the old values.
    await shift(bench, frame_of(OUTPUTS, 12), latch=False)
    await drive(bench, ld=1, gsclk=1)
    await drive(bench, ld=0, gsclk=0)
    assert (await lit_now(bench) == (15 - OUTPUTS >= 10)).all()
    await tick(bench, 1)
    assert (await lit_now(bench) == (OUTPUTS >= 11)).all()

    await set_dc(bench, 9)
    assert (bench.levels("dc") == 9).all()
    assert (await lit_now(bench) == (OUTPUTS >= 11)).all()
    assert findings(bench) == ["latch-while-lit"] * 3


@family_test(every_variant)
async def test_output_delay(bench):
    """Both edges lag alike. One clock of the fastest GSCLK comes through the delay whole."""
    period = part_of(bench.board).fastest_gsclk
    await set_gs(bench, 1)
    start = bench.now
    await lit_clocks(bench, 2, period)
    for device in range(bench.board.chain):
        starts, ends = _pulses(bench, start, device)
        assert_lag(bench, starts, rises(bench, "gsclk", start)[0])
        assert (abs(ends - starts - period) <= ref_period(bench)).all()

    # Many pulses are under way at once in the AS1112's 450 ns.
    start = bench.now
    burst = Waveform()
    for _ in range(8):
        burst.set("oen", 0).wait(12 * NS).pulses("gsclk", 2, 16 * NS, period - 16 * NS)
        burst.set("oen", 1).wait(20 * NS)
    await bench.host.play(burst.wait(SETTLE))
    assert [len(bench.pulses("out", start, channel=n)) for n in OUTPUTS] == [8] * 16


@family_test(every_variant)
async def test_power_down(bench):
    """PD darkens the outputs and deafens the port. The AS1112B and C have no such pin."""
    has_pd = part_of(bench.board).has_pd
    await set_dc(bench, 0b010101)
    await set_gs(bench, 10 + OUTPUTS)
    await drive(bench, oen=0)
    await tick(bench, 5)
    await drive(bench, US, pd=1)
    assert (bench.levels("out") == (not has_pd)).all()

    # The counter runs on in the dark.
    await tick(bench, 10)
    await drive(bench, pd=0)
    assert (await lit_now(bench) == (10 + OUTPUTS >= 15)).all()
    await drive(bench, oen=1, pd=1)

    # Heat is still reported.
    for device in range(bench.board.chain):
        bench.set_faults(device, **dict.fromkeys(bench.model.fault_inputs, 1))
    await bench.wait(US)
    assert xerr(bench) == 0

    await set_gs(bench, 3)
    await set_dc(bench, 42)
    await drive(bench, pd=0)
    assert (bench.levels("dc") == (0b010101 if has_pd else 42)).all()
    assert (await lit_clocks(bench, 30) == (10 + OUTPUTS if has_pd else 3)).all()

    # The status word of the last latch that was heard is still in the shift register.
    assert not has_pd or await waiting_ones(bench) == [set(range(72, 168, 2))] * bench.board.chain

    # An edge at the very instant that PD changes sees the old level.
    await shift(bench, frame_of(np.full(bench.shape, 7), 6), mode=1, latch=False)
    await drive(bench, ld=1, pd=1)
    assert (bench.levels("dc") == 7).all()
    await drive(bench, ld=0, pd=0)
    await shift(bench, frame_of(np.full(bench.shape, 9), 6), mode=1, latch=False)
    await drive(bench, pd=1)
    await drive(bench, ld=1, pd=0)
    assert (bench.levels("dc") == (7 if has_pd else 9)).all()
