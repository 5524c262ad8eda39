"""A tour of the MAX7219, and the picture that `make waves CHIP=max7219` shows."""

from harness.board import Board, board_test
from tests.regression.as1105.maxim import tour


@board_test(Board("max7219"))
async def test_showcase(bench):
    await tour(bench)
