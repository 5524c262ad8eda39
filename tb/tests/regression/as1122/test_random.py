"""Seeded random traffic, with every edge of every device under the scoreboard."""

from harness.board import board_test
from ledmodels import US
from tests.regression.as1122.boards import (
    CORNERS,
    LONG,
    SIM,
    SIM_B,
    SIM_PAIR,
    SYNTH,
    SYNTH_B,
    SYNTH_PAIR,
)
from tests.regression.as1122.traffic import FASTEST, PROTOCOL_ERRORS, SLOWEST, Traffic

WRITES_AND_READS = {"greyscale": 4, "dot_correction": 2, "command": 5, "read_status": 3}
LEGAL = WRITES_AND_READS | {"change_timing": 3, "idle": 3, "reset": 0.5}
BAD = {
    "wrong_length": 4,
    "wrong_identifier": 2,
    "pause_in_frame": 3,
    "bad_read": 2,
    "reset_in_frame": 1,
}


def duration(board):
    """A synthesizable chip costs its reference clock even while nothing happens."""
    return (400 if board.clk_ref_hz else 1000) * US


@board_test(SIM_B, CORNERS, SYNTH_B, seeded=True, history=False)
async def test_legal_traffic(bench):
    """No rule is waived, so an error finding fails it."""
    traffic = Traffic(bench)
    await traffic.run(duration(bench.board), LEGAL)
    await traffic.run(0, {"whole_cycle": 1})


@board_test(SIM, CORNERS, SYNTH, SYNTH_PAIR, seeded=True, history=False, waive=PROTOCOL_ERRORS)
async def test_bad_frames_among_good_ones(bench):
    """Each good frame must arrive, whatever came before it."""
    await Traffic(bench).run(duration(bench.board), LEGAL | BAD)


@board_test(SIM_PAIR, SYNTH, seeded=True, history=False)
async def test_fastest_and_slowest_clock(bench):
    """5 MHz with the least setup time, and 1 MHz with the least hold time."""
    for timing in (FASTEST, SLOWEST):
        bench.host.timing = timing
        await Traffic(bench).run(0, WRITES_AND_READS)


@board_test(LONG, seeded=True, history=False)
async def test_chain_of_40(bench):
    """Of mixed corners. tests/rtl/test_as1122_long_chain.py adds the frames that take longer."""
    await Traffic(bench).run(0, {"command": 1, "read_status": 1})
