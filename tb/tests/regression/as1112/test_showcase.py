"""A tour of the AS1112, and the picture that `make waves CHIP=as1112` shows."""

from harness.board import Board, board_test
from tests.regression.as1121.family.showcase import tour


@board_test(Board("as1112"), Board("as1112", clk_ref_hz=100_000_000))
async def test_showcase(bench):
    await tour(bench, led_open=1 << 3, led_short=1 << 7)
