"""Seeded random writes to every register of the AS1105, at every speed and phase of the scan."""

import numpy as np

from harness.board import board_test
from ledmodels import NS, US, Waveform
from ledmodels.as1105 import HostTiming
from tests.regression.as1105.steps import (
    BOTH,
    DIGIT_0,
    DISPLAY_TEST,
    INTENSITY,
    LONG_CHAIN,
    PAIRS,
    RESET_AND_CLOCK,
    SHUTDOWN,
    WAKE_UP,
    frame,
    light_up,
    step_of,
    write_each,
)
from tests.regression.common import bits_of, findings, ref_period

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
    """With `abuse`, frames have any length, and some are never latched."""
    rng, traffic = bench.rng, Waveform()
    for number in range(frames):
        bits = bits_of([random_word(rng) for _ in range(bench.board.chain)], 16)
        latch = True
        if abuse and rng.random() < 0.4:
            length = rng.choice([0, 1, len(bits) - 1, len(bits) + 1, rng.integers(2 * len(bits))])
            bits, latch = (bits * 2)[:length], rng.random() < 0.8
        timing = random_timing(bench, slow=number == frames // 2)
        traffic.append(frame(bench, bits, timing, latch)).wait(random_pause(bench))
        if bench.board.chip == "max7221" and latch and rng.random() < 0.5:
            # Another chip's turn on the bus.
            for bit in rng.integers(2, size=rng.integers(1, 20)).tolist():
                traffic.set("din", bit).wait(GRID).pulses("clk", 1, GRID, 0)
            traffic.wait(GRID * int(rng.integers(2)))
    await bench.host.play(traffic)


@board_test(*BOTH, *PAIRS, seeded=True, history=False, timeout_ms=200, waive="frame-short")
async def test_random_traffic(bench):
    """Legal traffic is no error. Then abuse, from which a host can recover."""
    await light_up(bench)
    await run_traffic(bench, 60)
    assert findings(bench, "error") == []
    await run_traffic(bench, 60, abuse=True)

    digits = bench.rng.integers(256, size=4)
    await write_each(bench, [(RESET_AND_CLOCK, 2), (RESET_AND_CLOCK, 0)])
    await light_up(bench, digits)
    await bench.wait(4 * 32 * step_of(bench))
    assert (bench.model.segments == digits).all()


@board_test(LONG_CHAIN, seeded=True)
async def test_random_chain_of_40(bench):
    await run_long_chain(bench)


async def run_long_chain(bench):
    """Each of 40 devices gets words of its own, at 10 MHz."""
    digit, intensity = bench.rng.integers(256, size=40), bench.rng.integers(16, size=40)
    await bench.host.write(SHUTDOWN, 1)
    await bench.host.write(DIGIT_0, digit)
    await bench.host.write(INTENSITY, intensity)
    await bench.wait(WAKE_UP)
    start, step = bench.now, step_of(bench)
    await bench.wait(32 * step)
    lit = digit[:, None] >> np.arange(8) & 1
    assert (bench.on_time(start, pin="seg") == lit * (2 * intensity[:, None] + 1) * step).all()
