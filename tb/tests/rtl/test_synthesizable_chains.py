"""Chains of 40 synthesizable chips with a latch pin, which are too slow for `make sim`."""

from harness.board import Board, board_test
from tests.regression.as1105 import test_random as as1105
from tests.regression.as1121.family import traffic


@board_test(
    Board("as1121", chain=40, clk_ref_hz=10_000_000),
    Board("as1112", chain=40, clk_ref_hz=10_000_000),
    seeded=True,
    history=False,
)
async def test_greyscale_chain_of_40(bench):
    """Dot correction and greyscale, on the slowest legal `clk_ref`."""
    await traffic.run_long_chain(bench, [1, 0])


@board_test(Board("as1105", chain=40, digit_rate_hz=78_125, clk_ref_hz=12_500_000), seeded=True)
async def test_as1105_chain_of_40(bench):
    await as1105.run_long_chain(bench)
