"""The family's random traffic, within TI's timing table."""

from dataclasses import replace

from ledmodels import NS
from ledmodels.as1121 import HostTiming
from tests.regression.as1121.family.traffic import Pace, Traffic
from tests.regression.shared import family_test

from .boards import both, tlc5940


class TiTraffic(Traffic):
    """tsu1, th1 and th3 count from falling edges."""

    def __init__(self, bench):
        super().__init__(bench)
        self.tied = {"dcprg" if tlc5940(bench.board) else "test": 1}

    def fastest(self):
        high, setup = (int(self.rng.choice(limits)) * NS for limits in ((16, 18), (5, 31)))
        serial = HostTiming(high, 34 * NS - high, setup, high + 10 * NS, 20 * NS, gap=10 * NS)
        return Pace(serial, high, 34 * NS - high, 10 * NS, longest_cycle=100)

    def middling(self):
        pace = super().middling()
        serial = pace.serial
        later = {"latch_setup": serial.latch_setup + serial.high, "gap": serial.gap + serial.high}
        return replace(pace, serial=replace(serial, **later))


@family_test(
    both,
    seeded=True,
    history=False,
    waive=("setup", "frame-short", "empty-latch", "mode-change", "test-pin"),
)
async def test_random_traffic(bench):
    """Legal traffic, then abuse, then recovery. Only tsu5 is broken: GSCLK runs out of step."""
    traffic = TiTraffic(bench)

    def errors():
        return {found.symbol for found in bench.model.findings if found.severity == "error"}

    await traffic.run(traffic.fastest(), [0, *traffic.modes(3)])
    if not bench.board.clk_ref_hz:  # a synthesizable chip costs by the simulated time
        await traffic.run(traffic.middling(), traffic.modes(2))
    traffic.assert_arrived()
    assert errors() <= {"tsu5"}

    await traffic.run(traffic.fastest(), traffic.modes(6), abuse=True)
    await traffic.run(traffic.fastest(), traffic.modes(2))
    traffic.assert_arrived()
