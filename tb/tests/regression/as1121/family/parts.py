"""The family's boards, and each part's figures: from the datasheets, not from the model."""

from dataclasses import dataclass

import numpy as np

from harness.board import Board
from ledmodels import NS
from tests.regression.common import MHZ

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
_TI = Part(OUTPUTS * 20 * NS, 60 * NS, gsclk=48 * NS, fastest_gsclk=34 * NS, has_pd=False)
_PARTS = {
    "as1121": Part(OUTPUTS // 4 * 25 * NS),
    "as1121B": Part(OUTPUTS * 0),
    "as1112": Part(OUTPUTS * 30 * NS, **_AS1112, test_level=0),
    "as1112B": Part(OUTPUTS * 30 * NS, **_AS1112, has_pd=False, test_level=1),
    "as1112C": Part(OUTPUTS * 0, **_AS1112, has_pd=False, test_level=1),
    "tlc5940": _TI,
    "tlc5941": _TI,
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
