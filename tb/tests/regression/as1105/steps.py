"""The AS1105's boards, its datasheet's tables, and how its family's tests read a display."""

from collections import namedtuple

import numpy as np

from harness.board import Board
from ledmodels import SECOND, US, Waveform
from tests.regression.common import bits_of, ref_period

# A synthesizable chip costs by the simulated time, so most tests hurry its scan: a step of 400 ns.
FAST = {"digit_rate_hz": 78_125}
SIM = Board("as1105")
SYNTH = Board("as1105", **FAST, clk_ref_hz=12_500_000)
SYNTH_REAL_TIME = Board("as1105", clk_ref_hz=20_480_000)
BOTH = (SIM, SYNTH)
PAIRS = (Board("as1105", chain=2, **FAST), Board("as1105", chain=2, **FAST, clk_ref_hz=12_500_000))
TRIO = Board("as1105", chain=3, **FAST)
SCAN_CORNERS = [Board("as1105", digit_rate_hz=4 * hz, about=hz) for hz in (500, 1300)]
LONG_CHAIN = Board("as1105", chain=40)

# Table 5
NO_OP, DIGIT_0, DECODE_MODE, INTENSITY, SCAN_LIMIT, SHUTDOWN = 0x0, 0x1, 0x9, 0xA, 0xB, 0xC
RESET_AND_CLOCK, DISPLAY_TEST = 0xE, 0xF
UNLISTED = (0x5, 0x6, 0x7, 0x8, 0xD)
WAKE_UP = 250 * US

Slot = namedtuple("Slot", "start digit segments steps")
"""A lit stretch: its time, the one DIG that is low, SEG as a byte, and its length in steps."""


def digits_of(bench):
    return 4 if bench.board.chip == "as1105" else 8


def step_of(bench):
    """A 32nd of a digit's slot. A synthesizable chip rounds it to whole periods."""
    tick = ref_period(bench) or 1
    return round(SECOND / 32 / (bench.board.digit_rate_hz or 800 * digits_of(bench)) / tick) * tick


def frame(bench, bits, timing=None, latch=True):
    """The bits with the chip's own latch: a pulse of LOAD, or CS low around them."""
    timing = timing or bench.host.timing
    return timing.frame(bits, latch=latch, chip_select=bench.board.chip == "max7221")


async def send(bench, *words):
    """One frame of 16-bit words, spelled out here and not by the model."""
    await bench.host.write_bits(bits_of(words, 16))


async def write_each(bench, writes):
    """A frame for each (address, data), with the same word for every device."""
    frames = Waveform()
    for address, data in writes:
        frames.append(frame(bench, bits_of(address << 8 | data, 16) * bench.board.chain))
    await bench.host.play(frames)


async def write(bench, address, data):
    await write_each(bench, [(address, data)])


async def write_digits(bench, digits):
    await write_each(bench, enumerate(digits, DIGIT_0))


async def light_up(bench, digits=()):
    """Scan every digit, at the power-up intensity and with no decoding."""
    scan_all = (SCAN_LIMIT, digits_of(bench) - 1)
    await write_each(bench, [*enumerate(digits, DIGIT_0), scan_all, (SHUTDOWN, 1)])
    await bench.wait(WAKE_UP)


def slots(bench, start, device=0):
    """The lit stretches that began after `start` and have ended, in order."""
    segments = [bench.trace("seg", start, device=device, channel=bit) for bit in range(8)]
    found = []
    for digit in range(digits_of(bench)):
        for since, until in bench.pulses("dig", start, device=device, channel=digit, level=0):
            if start < since and until < bench.now:
                byte = sum(
                    1 << bit for bit, s in enumerate(segments) if s.at(np.array([since])) == 1
                )
                found.append(Slot(since, digit, byte, (until - since) / step_of(bench)))
    return sorted(found)


async def watch(bench, device=0):
    """What a whole scan shows, as {digit: (segments, lit steps)}."""
    await bench.wait(US)  # a write reaches the pins within four periods of clk_ref
    start = bench.now
    await bench.wait((digits_of(bench) + 1) * 32 * step_of(bench))
    seen = {(slot.digit, (slot.segments, slot.steps)) for slot in slots(bench, start, device)}
    assert len(dict(seen)) == len(seen), f"a digit changed during the scan: {sorted(seen)}"
    return dict(seen)


def showing(segments, steps=1):
    """What `watch` gives for these digits."""
    return {digit: (byte, steps) for digit, byte in enumerate(segments)}


def is_dark(bench, start):
    """Whether no DIG has been low and no SEG high since `start`."""
    return not (
        bench.on_time(start, pin="dig", level=0).any() or bench.on_time(start, pin="seg").any()
    )
