"""The TEST pin, which only the AS1112 has."""

from harness.board import board_test
from tests.regression.as1121.family.parts import BOARDS, OUTPUTS, part_of
from tests.regression.as1121.family.steps import lit_now, set_gs, tick
from tests.regression.common import drive, findings
from tests.regression.shared import every_variant


@board_test(*filter(every_variant, BOARDS["as1112"]), expect="test-pin")
async def test_test_pin(bench):
    """GND on the AS1112, and VCC on the B and C. The wrong level only darkens the outputs."""
    right = part_of(bench.board).test_level
    await drive(bench, test=right)
    await set_gs(bench, 4095)
    await drive(bench, oen=0)
    await tick(bench, 4)
    assert (await lit_now(bench)).all()
    assert findings(bench) == []

    await drive(bench, test=1 - right)
    assert not (await lit_now(bench)).any()
    await set_gs(bench, OUTPUTS)
    await tick(bench, 4)
    await drive(bench, test=right)
    assert (await lit_now(bench) == (OUTPUTS >= 8)).all()
    assert findings(bench) == ["test-pin"]
