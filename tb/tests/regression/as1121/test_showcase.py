"""A tour of the AS1121, and the picture that `make waves CHIP=as1121` shows."""

from harness.board import Board, board_test
from tests.regression.as1121.family.showcase import tour


@board_test(Board("as1121"), Board("as1121", clk_ref_hz=50_000_000))
async def test_showcase(bench):
    await tour(bench, led_open=1 << 3)
