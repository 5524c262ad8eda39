"""Tests that several chips share. Each chip's test_family.py lists them, with its own boards."""

from collections.abc import Callable
from dataclasses import dataclass

from harness.board import Board, board_test
from tests.regression.common import planted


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

    def on(self, boards):
        """The pytest function for a chip's boards."""
        boards = filter(self.runs_on, boards)
        if self.fault:
            boards = (planted(board, *self.fault) for board in boards)
        return board_test(*boards, **self.options)(self.body)


def family_test(runs_on=plain, *, fault=None, **options):
    """`board_test` for several chips, on those of their boards that `runs_on` accepts."""
    return lambda body: FamilyTest(body, runs_on, fault, options)
