"""Frames spelt out bit by bit, and measurements at the pins. Nothing here asks the model."""

from dataclasses import replace

import numpy as np

from ledmodels import NS, US
from tests.regression.common import bits_of

CLOCK = 100 * NS
CYCLE = 4096
"""In PWM clocks, as are the pulses that `lit` returns."""
PWM_PERIODS = {"min": 125_000, "typ": 100_000, "max": 83_333}  # 8, 10 and 12 MHz
STAGGER = 25 * NS
CHANNELS = 12

# Datasheet figure 23, with bit 3 at 0: outputs on.
DOT_CORRECTION, GREYSCALE, COMMAND = 0b1100_0001, 0b1100_0010, 0b1100_0100
OFF = 0b0000_1000
SECTION = {DOT_CORRECTION: 72, GREYSCALE: 144, COMMAND: 8}

# Datasheet figure 32.
OEN, ONE_CYCLE, THERMAL_SHUTDOWN, OPEN_TEST, READ_SID = 1, 2, 4, 8, 16

# Datasheet figure 34.
WARNING, ERROR, POR = 1 << 12, 1 << 13, 1 << 14


def bits(width, *words):
    """Words of `width` bits in wire order, top bit first."""
    return bits_of(words, width)


def telling_patterns(width):
    """A few words in which every two bits take all four pairs of values."""
    index = np.arange(width)
    rows = [index >> bit & 1 for bit in range((width - 1).bit_length())]
    return np.array([np.ones_like(index), *rows, *(1 - row for row in rows), np.zeros_like(index)])


def words(pattern, width):
    """Bits in wire order as numbers."""
    return (np.reshape(pattern, (-1, width)) @ (1 << np.arange(width))[::-1]).tolist()


def edges(bench, pin, level, start=0, **line):
    """When a pin went to `level`, after `start`."""
    trace = bench.trace(pin, start, **line)
    return trace.times[1:][trace.levels[1:] == level].tolist()


def last_latch(bench):
    """When device 0 latches the frame that was sent last."""
    return edges(bench, "clki", 0)[-1] + bench.board.about.latch


async def wait_to_latch_at(bench, time, clocks):
    """Wait until a frame of that many clocks, sent at once, latches at `time`."""
    timing = bench.host.timing
    to_last_fall = timing.setup + clocks * (timing.high + timing.low) - timing.low
    await bench.wait_until(time - bench.board.about.latch - to_last_fall)


def paused(timing, frame, after, low):
    """A frame whose CLKI stays low for `low` after that many clocks."""
    return replace(timing, gap=low).frame(frame[:after]).append(timing.frame(frame[after:]))


def switched(bench, frame_start):
    """When the on/off bit of the frame that began at `frame_start` acts in device 0."""
    eighth_clock = edges(bench, "clki", 1, frame_start)[7]
    return eighth_clock + bench.board.about.clock + bench.board.about.crossing


def set_faults(bench, device=0, **faults):
    """Set fault inputs, and return when they act."""
    bench.set_faults(device, **faults)
    return bench.now + bench.board.about.crossing


async def lit(bench, origin, clocks):
    """Each channel's pulses in the `clocks` PWM clocks from `origin`, less its output delay.

    It waits for as long as it needs, and to a whole microsecond.
    """
    starts = [origin + bench.board.about.light + STAGGER * channel for channel in range(CHANNELS)]
    duration = round(clocks * CLOCK)
    await bench.wait_until(max(bench.now, -(-(starts[-1] + duration) // US) * US))
    return [
        [
            ((rise - start) / CLOCK, (fall - start) / CLOCK)
            for rise, fall in bench.pulses("out", start, start + duration, channel=channel)
        ]
        for channel, start in enumerate(starts)
    ]


def on_all(*pulses):
    """What `lit` returns if every channel has these pulses."""
    return [list(pulses)] * CHANNELS


DARK = on_all()


def on_clocks(pulses):
    """Each channel's total, from what `lit` returns."""
    return [sum(fall - rise for rise, fall in channel) for channel in pulses]


async def exchange(bench, sent):
    """Send one burst, and return what the far end's SDO held before each clock."""
    return (await bench.host.read_bits(bench.host.timing.frame(sent))).tolist()


async def read_words(bench, command=0):
    """Ask every device for its status, and return the words as they arrive."""
    await bench.host.write_command(READ_SID | command)
    return words(await exchange(bench, [0] * 16 * bench.board.chain), 16)


def irq_is_low(bench, **line):
    """Released, IRQ is Z, or 1 on a simulator without Z. The scoreboard knows which."""
    return bench.level("irq", **line) == 0
