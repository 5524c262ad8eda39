"""The two ends of the scan rate's range in table 3."""

from ledmodels import NS, SECOND, US
from tests.regression.as1105.steps import DIGIT_0, light_up, slots, write
from tests.support.board import Board, board_test


@board_test(*(Board("as1105", digit_rate_hz=4 * hz, about=hz) for hz in (500, 1300)))
async def test_slowest_and_fastest_scan(bench):
    """Even at 500 Hz, data that has just missed its digit is shown within tDSPD, 2.25 ms."""
    scan = SECOND // bench.board.about
    await light_up(bench, [1, 2, 3, 4])
    await bench.wait(20 * US)
    written = bench.now
    await write(bench, DIGIT_0, 0x7E)
    await bench.wait(scan)
    before, after = (lit for lit in slots(bench, 0) if lit.digit == 0)
    assert abs(after.start - before.start - scan) < NS
    assert (before.segments, after.segments) == (1, 0x7E)
    assert after.start - written < 2250 * US
