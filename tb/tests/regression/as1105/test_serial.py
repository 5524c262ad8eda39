"""The AS1105's serial port, alone and in a cascade."""

from itertools import pairwise

import numpy as np

from harness.board import board_test
from ledmodels import NS, Waveform
from ledmodels.as1105 import HostTiming
from tests.regression.as1105.steps import (
    BOTH,
    INTENSITY,
    NO_OP,
    PAIRS,
    SIM,
    TRIO,
    UNLISTED,
    light_up,
    send,
    showing,
    watch,
    write_each,
)
from tests.regression.common import bits_of, drive, findings

DIGITS = [0x11, 0x22, 0x44, 0x88]


@board_test(*BOTH)
async def test_dout(bench):
    """A bit taken on a rising edge is on DOUT after the 16th falling edge, within tDO."""
    start = bench.now
    await bench.host.write_bits([1] + [0] * 17, latch=False)
    falls = [fall for _, fall in bench.pulses("clk", start)]
    delay = 0 if bench.board.clk_ref_hz else 25 * NS
    assert bench.pulses("dout") == [(falls[15] + delay, falls[16] + delay)]

    # So the next device takes it 16 clocks after this one. LOAD leaves the register as it is.
    words = [bits_of(word, 16) for word in (0xA0C5, 0x503A, 0xF0FF, 0x0000)]
    await bench.host.write_bits(words[0])
    for sent, following in pairwise(words):
        assert (await bench.host.read_bits(bench.host.timing.frame(following))).tolist() == sent


@board_test(*BOTH)
async def test_word_format(bench):
    """D15:D12 mean nothing. The no-op and the unlisted addresses change nothing."""
    await light_up(bench)
    await send(bench, 0x1111)
    await send(bench, 0x2222)
    await send(bench, 0x4344)
    await send(bench, 0x8488)
    assert await watch(bench) == showing(DIGITS)

    for data in (0xFF, 0x00):
        await write_each(bench, [(address, data) for address in (NO_OP, *UNLISTED)])
        assert await watch(bench) == showing(DIGITS)
    assert findings(bench) == ["unknown-register"] * 10


@board_test(*BOTH, expect=("frame-long", "frame-short", "empty-latch"), timeout_ms=40)
async def test_load(bench):
    """Rising LOAD takes the last 16 bits, however many came, and whatever LOAD was meanwhile."""
    await light_up(bench, DIGITS)
    await bench.host.write_bits(bits_of(0x0101, 16), latch=False)
    assert await watch(bench) == showing(DIGITS)
    await drive(bench, load=1)
    assert await watch(bench) == showing([0x01, 0x22, 0x44, 0x88])

    # LOAD is still high: the bits shift, and wait for its next rising edge.
    clocks = Waveform()
    for bit in bits_of(0x0202, 16):
        clocks.set("din", bit).wait(50 * NS).pulses("clk", 1, 50 * NS, 0)
    await bench.host.play(clocks.wait(100 * NS).set("load", 0).wait(100 * NS))
    assert await watch(bench) == showing([0x01, 0x22, 0x44, 0x88])
    await bench.host.write_bits([])
    assert await watch(bench) == showing([0x01, 0x02, 0x44, 0x88])

    await send(bench, 0x01FF, 0x0304)
    assert await watch(bench) == showing([0x01, 0x02, 0x04, 0x88])

    # The last word's data, 0x04, becomes the address. A second latch repeats the write.
    await bench.host.write_bits(bits_of(0x5A, 8))
    for _ in range(3):
        await bench.host.write_bits([])
    assert await watch(bench) == showing([0x01, 0x02, 0x04, 0x5A])


@board_test(*PAIRS)
async def test_timing_limits(bench):
    """10 MHz with no pause: LOAD rises with the last clock or 50 ns before the next one."""
    await light_up(bench)
    zero_hold, least_setup = 100 * NS, 25 * NS
    for setup, latch_setup in ((zero_hold, 0), (least_setup, 50 * NS), (least_setup, 0)):
        timing = HostTiming(setup=setup, latch_setup=latch_setup, latch_high=50 * NS, gap=0)
        digits = bench.rng.integers(1, 256, size=4).tolist()
        words = [(1 + digit) << 8 | data for digit, data in enumerate(digits)]
        bits = [bits_of([word] * bench.board.chain, 16) for word in words]
        stream = timing.frame([bit for frame in bits for bit in frame], latch=False)
        # Frames follow one another on an unbroken clock.
        frame_time = 16 * bench.board.chain * 100 * NS
        latches = Waveform().wait(max(setup, 50 * NS) + frame_time - 100 * NS + latch_setup)
        latches.pulses("load", 4, 50 * NS, frame_time - 50 * NS)
        stream.now = 0
        await bench.host.play(stream.append(latches))
        assert await watch(bench, bench.board.chain - 1) == showing(digits)
    assert findings(bench) == []
    assert {margin.slack for margin in bench.model.margins()} == {0}


@board_test(*PAIRS, expect="frame-short")
async def test_cascade(bench):
    """The first word goes to the farthest device. No-ops pad a write to one of them."""
    await light_up(bench, DIGITS)
    await send(bench, 0x0155, 0x0000)
    await send(bench, 0x0000, INTENSITY << 8 | 2)
    await send(bench, 0x0266, 0x0377)
    assert await watch(bench, device=0) == showing([0x11, 0x22, 0x77, 0x88], steps=5)
    assert await watch(bench, device=1) == showing([0x55, 0x66, 0x44, 0x88])
    assert findings(bench) == []

    # With no padding, the far device gets the word that the near one had.
    await send(bench, 0x0499)
    assert await watch(bench, device=0) == showing([0x11, 0x22, 0x77, 0x99], steps=5)
    assert await watch(bench, device=1) == showing([0x55, 0x66, 0x77, 0x88])


@board_test(SIM, TRIO, expect=("frame-short", "frame-long", "empty-latch"))
async def test_frame_lengths(bench):
    """Each device latches its part of the last bits, at every length and for every address."""
    chain = bench.board.chain
    whole = 16 * chain
    await write_each(bench, [(address, 0) for address in range(16)])
    await light_up(bench)

    # What the last frame left in the chain fills up a short one.
    digits, held = np.zeros((chain, 4), dtype=int), []
    for length in (whole + 16, whole + 1, whole - 16, 0, whole - 1, whole):
        places, data = (
            bench.rng.integers(4, size=chain + 1),
            bench.rng.integers(256, size=chain + 1),
        )
        bits = bits_of((1 + places) << 8 | data, 16)[whole + 16 - length :]
        await bench.host.write_bits(bits)
        held = (held + bits)[-whole:]
        for device, (address, value) in enumerate(np.packbits(held).reshape(-1, 2)[::-1]):
            digits[device, address % 16 - 1] = value
    for device in range(chain):
        assert await watch(bench, device) == showing(digits[device])


@board_test(*BOTH, expect=("empty-latch",), timeout_ms=40)
async def test_an_empty_latch_brings_back_no_older_write(bench):
    """After an even and after an odd number of latches, as the synthesizable chip has two slots."""
    await light_up(bench, DIGITS)
    for older, newer in ((0x01, 0x02), (0x04, 0x08)):
        await send(bench, 0x0100 | older)
        await send(bench, 0x0100 | newer)
        await bench.host.write_bits([])
        assert await watch(bench) == showing([newer, *DIGITS[1:]])
