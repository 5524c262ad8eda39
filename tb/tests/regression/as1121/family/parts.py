"""The family's boards, and each part's figures: from the datasheets, not from the model."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from harness.board import Board, board_test
from ledmodels import NS
from tests.regression.common import MHZ, planted

OUTPUTS = np.arange(16)


@dataclass(frozen=True)
class Part:
    """One ordering code. Times are picoseconds.

    Attributes:
        delays: From OUT0 to each output.
        propagation: From GSCLK or OEN to OUT0, on the `_sim` module.
        gsclk: The period in directed tests: legal, and a whole number of `clk_ref` periods.
        fastest_gsclk: The shortest period that is no error.
        test_level: What TEST must be tied to, if there is such a pin.
    """

    delays: np.ndarray
    propagation: int = 0
    gsclk: int = 200 * NS
    fastest_gsclk: int = 100 * NS
    has_pd: bool = True
    test_level: int | None = None


_AS1112 = {"propagation": 30 * NS, "gsclk": 40 * NS, "fastest_gsclk": 33 * NS}
_PARTS = {
    "as1121": Part(OUTPUTS // 4 * 25 * NS),
    "as1121B": Part(OUTPUTS * 0),
    "as1112": Part(OUTPUTS * 30 * NS, **_AS1112, test_level=0),
    "as1112B": Part(OUTPUTS * 30 * NS, **_AS1112, has_pd=False, test_level=1),
    "as1112C": Part(OUTPUTS * 0, **_AS1112, has_pd=False, test_level=1),
}

# Each board costs a Verilator build, so the B parts double as the chains of two.
BOARDS = {
    "as1121": (
        Board("as1121"),
        Board("as1121", clk_ref_hz=50 * MHZ),
        Board("as1121", variant="B", chain=2),
        Board("as1121", variant="B", chain=2, clk_ref_hz=20 * MHZ),
        Board("as1121", chain=3),
        Board("as1121", chain=40),
    ),
    "as1112": (
        Board("as1112"),
        Board("as1112", clk_ref_hz=100 * MHZ),
        Board("as1112", variant="B", chain=2),
        Board("as1112", variant="B", chain=2, clk_ref_hz=100 * MHZ),
        Board("as1112", variant="C"),
        Board("as1112", variant="C", clk_ref_hz=100 * MHZ),
        Board("as1112", chain=3),
        Board("as1112", chain=40),
    ),
}


def part_of(board):
    return _PARTS[board.chip + (board.variant or "")]


def plain(board):
    """One plain part, as `_sim` and as the synthesizable module."""
    return board.chain == 1 and not board.variant


def every_variant(board):
    return board.chain <= 2


def pairs(board):
    return board.chain == 2


def synthesizable(board):
    return board.clk_ref_hz != 0


@dataclass(frozen=True)
class FamilyTest:
    """A test body that still has to be given a chip. `fault` has the arguments of `planted`."""

    body: Callable
    runs_on: Callable[[Board], bool]
    fault: tuple[str, str, str] | None
    options: dict

    def on(self, chip):
        """The pytest function for that chip."""
        boards = filter(self.runs_on, BOARDS[chip])
        if self.fault:
            boards = (planted(board, *self.fault) for board in boards)
        return board_test(*boards, **self.options)(self.body)


def family_test(runs_on=plain, *, fault=None, **options):
    """`board_test` for both chips, on those of their boards that `runs_on` accepts."""
    return lambda body: FamilyTest(body, runs_on, fault, options)
