"""A tour of the AS1105, and the picture that `make waves CHIP=as1105` shows."""

from harness.board import board_test
from ledmodels import NS, US
from tests.regression.as1105.steps import (
    DECODE_MODE,
    INTENSITY,
    SCAN_LIMIT,
    SHUTDOWN,
    SIM,
    SYNTH_REAL_TIME,
    WAKE_UP,
)

POINT, DASH = 0x80, 0xA
SCAN = 1250 * US


@board_test(SIM, SYNTH_REAL_TIME)
async def test_showcase(bench):
    """Four digits in code B, scanned at half intensity, then other digits at full intensity."""
    await bench.host.write(DECODE_MODE, 0x0F)
    await bench.host.write(SCAN_LIMIT, 3)
    await bench.host.write(SHUTDOWN, 1)

    for digits, intensity, lit_steps in (([DASH, 3, 2 | POINT, 1], 7, 15), ([4, 5, 6, 7], 15, 31)):
        await bench.host.write_digits(digits)
        await bench.host.write(INTENSITY, intensity)
        await bench.wait(WAKE_UP)
        start = bench.now
        await bench.wait(SCAN)
        # The slack is for the synthesizable chip, whose clock period is whole picoseconds.
        on_time = bench.on_time(start, pin="dig", level=0)
        assert (abs(on_time - SCAN // 4 * lit_steps // 32) < 10 * NS).all()

    # Digit 3 shows a 7: segments A, B and C.
    lit_at = bench.pulses("dig", start, channel=3, level=0)[-1][0]
    segments = [bench.trace("seg", lit_at, channel=bit).levels[0] for bit in range(7, -1, -1)]
    assert segments == [0, 1, 1, 1, 0, 0, 0, 0]
