"""Seeded random writes to every register of the AS1105, at every speed and phase of the scan."""

from ledmodels import NS, US, Waveform
from ledmodels.as1105 import HostTiming
from tests.regression.as1105.steps import (
    BOTH,
    DISPLAY_TEST,
    LONG_CHAIN,
    PAIRS,
    RESET_AND_CLOCK,
    SHUTDOWN,
    WAKE_UP,
    step_of,
    write,
)
from tests.regression.common import bits_of, ref_period
from tests.support.board import board_test

GRID = 50 * NS
"""Times are multiples of this, so a write often falls on the very end of a scan step."""

# The chance that a bit is set, where an even one would leave the display dark or frozen.
ODDS = {SHUTDOWN: {0: 0.85}, DISPLAY_TEST: {0: 0.3}, RESET_AND_CLOCK: {0: 0.3, 1: 0.1}}
ADDRESSES = [*range(16), *[SHUTDOWN, RESET_AND_CLOCK] * 2]


def random_word(rng):
    address, data = int(rng.choice(ADDRESSES)), int(rng.integers(256))
    for bit, odds in ODDS.get(address, {}).items():
        data = data & ~(1 << bit) | (rng.random() < odds) << bit
    return int(rng.integers(16)) << 12 | address << 8 | data


def random_timing(bench, *, slow):
    """Each time is on its limit or a little past it. The datasheet has no slowest clock."""
    rng = bench.rng
    high, low, latch_high = (GRID * int(n) for n in rng.choice([1, 1, 1, 2, 3], size=3))
    if slow:
        high = low = US if bench.board.clk_ref_hz else 20 * US
    setup = int(rng.choice([25 * NS, low, high + low]))
    latch_setup = int(rng.choice([0, 0, GRID, high + low]))
    # A synthesizable chip needs two periods between one LOAD and the next.
    return HostTiming(high, low, setup, latch_setup, latch_high, gap=2 * ref_period(bench))


def random_pause(bench):
    """None, part of a slot, a few slots, or about the time to wake up."""
    rng, slot = bench.rng, 32 * step_of(bench)
    spans = [(0, 0), (0, slot // 4), (0, 2 * slot), (WAKE_UP - 4 * US, WAKE_UP + 4 * US)]
    least, most = spans[rng.choice(4, p=[0.4, 0.3, 0.25, 0.05])]
    return GRID * int(rng.integers(least // GRID, most // GRID + 1))


async def run_traffic(bench, frames, *, abuse=False):
    rng = bench.rng
    await write(bench, SHUTDOWN, 1)
    traffic = Waveform().wait(WAKE_UP)
    for number in range(frames):
        bits = bits_of([random_word(rng) for _ in range(bench.board.chain)], 16)
        latch = True
        if abuse and rng.random() < 0.4:
            length = rng.choice([0, 1, len(bits) - 1, len(bits) + 1, rng.integers(2 * len(bits))])
            bits, latch = (bits * 2)[:length], rng.random() < 0.8
        timing = random_timing(bench, slow=number % 40 == 39)
        traffic.append(timing.frame(bits, latch=latch)).wait(random_pause(bench))
    await bench.host.play(traffic)

    # Whatever state that left, a host can get its digits shown.
    digits = rng.integers(256, size=(bench.board.chain, 4))
    await write(bench, RESET_AND_CLOCK, 0)
    await bench.host.write_digits(digits)
    await write(bench, DISPLAY_TEST, 0)
    await write(bench, SHUTDOWN, 1)
    await bench.wait(WAKE_UP + 4 * 32 * step_of(bench))
    assert (bench.model.digits == digits).all()


OPTIONS = {"seeded": True, "history": False, "timeout_ms": 200}


@board_test(*BOTH, *PAIRS, **OPTIONS)
async def test_random_legal_traffic(bench):
    """No rule is waived, so any error finding fails."""
    await run_traffic(bench, 120)


@board_test(*BOTH, *PAIRS, **OPTIONS, waive="frame-short")
async def test_random_abuse(bench):
    """Frames of any length, and bits that are never latched."""
    await run_traffic(bench, 120, abuse=True)


@board_test(LONG_CHAIN, **OPTIONS)
async def test_random_chain_of_40(bench):
    await run_traffic(bench, 6)
