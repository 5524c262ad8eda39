"""A tour of the TLC5940, and the picture that `make waves CHIP=tlc5940` shows."""

from harness.board import Board, board_test
from tests.regression.as1121.family.showcase import tour


@board_test(Board("tlc5940"))
async def test_showcase(bench):
    await tour(bench, led_open=1 << 3)
