"""What the outputs show: at power-up, after their delays, and with which dot correction."""

import numpy as np

from ledmodels import NS
from tests.regression.as1121.family.parts import OUTPUTS
from tests.regression.as1121.family.steps import (
    SETTLE,
    assert_lag,
    exchange,
    lit_clocks,
    set_dc,
    set_gs,
    tick,
    xerr,
)
from tests.regression.common import drive, findings
from tests.regression.shared import family_test

from .boards import EEPROM, both, tlc5940


@family_test(both)
async def test_power_up(bench):
    """The undefined registers show their placeholders, and the input register is empty."""
    assert (bench.levels("dc") == 0x15).all()
    assert not bench.levels("out").any()
    assert xerr(bench) == 1
    assert (await lit_clocks(bench, 0x558) == 0x555).all()
    assert not any(await exchange(bench, [1] * 192, latch=False))


@family_test(both)
async def test_output_delay(bench):
    """Both edges lag by tpd1 or tpd3, and n x td. BLANK low for 200 ns still lights them all."""
    await set_gs(bench, 4095)
    start = bench.now
    await drive(bench, 12 * NS, blank=0)
    await tick(bench, 4)
    blanked = bench.now
    await drive(bench, SETTLE, blank=1)
    pulses = np.array([bench.pulses("out", start, channel=n) for n in OUTPUTS])
    assert pulses.shape == (16, 1, 2)
    assert_lag(bench, pulses[:, 0, 0], start + 12 * NS)
    assert_lag(bench, pulses[:, 0, 1], blanked)


@family_test(both, waive="test-pin")
async def test_dot_correction_source(bench):
    """DCPRG low selects the EEPROM. On a TLC5941, TEST low gives 63, and is an error."""
    pin, otherwise = ("dcprg", EEPROM) if tlc5940(bench.board) else ("test", 63)
    await drive(bench, **{pin: 0})
    await set_gs(bench, 3)
    await set_dc(bench, 42)
    assert (bench.levels("dc") == otherwise).all()
    assert (await lit_clocks(bench, 5) == 3).all()
    await drive(bench, **{pin: 1})
    assert (bench.levels("dc") == 42).all()
    assert findings(bench, "error") == ([] if tlc5940(bench.board) else ["test-pin"])


@family_test(
    lambda board: not tlc5940(board) and not board.clk_ref_hz,
    fault=("sim/tlc5941_chain.v", ".test(test), .led_open", ".test(1'b1), .led_open"),
    mismatch=r"device 0, pin dc\[0\]: expected 63, got 21",
    waive="test-pin",
)
async def test_catches_an_ignored_test_pin(bench):
    await drive(bench, test=0)
