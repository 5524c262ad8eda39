"""Identifiers, lengths, bit order, and the latch on silence."""

from dataclasses import replace

from harness.board import board_test
from ledmodels import NS, US, Waveform
from tests.regression.as1122.boards import SINGLES
from tests.regression.as1122.probes import (
    COMMAND,
    CYCLE,
    DARK,
    DOT_CORRECTION,
    GREYSCALE,
    OEN,
    OFF,
    SECTION,
    bits,
    edges,
    exchange,
    last_latch,
    lit,
    on_all,
    on_clocks,
    paused,
    telling_patterns,
    words,
)


@board_test(*SINGLES)
async def test_dot_correction_frame(bench):
    """0xC1 and 72 bits: OUT11 first, top bit first. Every bit is told from every other."""
    await bench.host.write_bits(bits(8, 0xC1) + bits(6, 63, 32, 1, 0, 0, 0, 0, 0, 0, 0, 21, 42))
    assert bench.levels("dc").tolist() == [[42, 21, 0, 0, 0, 0, 0, 0, 0, 1, 32, 63]]

    for pattern in telling_patterns(72):
        await bench.host.write_bits([*bits(8, 0xC9), *pattern])
        assert bench.levels("dc").tolist() == [words(pattern, 6)[::-1]]


@board_test(*SINGLES)
async def test_greyscale_frame(bench):
    """0xC2 and 144 bits: OUT11 first, top bit first. Dot correction stays as it is."""
    await bench.host.write_dot_correction(42)
    await bench.host.write_bits(bits(8, 0xC2) + bits(12, *(1 << bit for bit in range(12))))
    pulses = await lit(bench, last_latch(bench), CYCLE)
    assert on_clocks(pulses) == [2048, 1024, 512, 256, 128, 64, 32, 16, 8, 4, 2, 1]
    assert (bench.levels("dc") == 42).all()


@board_test(*SINGLES, expect=["identifier"])
async def test_other_identifiers_are_ignored(bench):
    """All 250 of them: no register changes, the outputs stay off, and SDO repeats SDI."""
    await bench.host.write_greyscale(4095, outputs_on=False)
    await bench.host.write_dot_correction(21, outputs_on=False)
    bench.host.timing = replace(bench.host.timing, gap=2_850 * NS)
    start = bench.now

    others = set(range(256)) - {0xC1, 0xC9, 0xC2, 0xCA, 0xC4, 0xCC}
    # A recognised identifier would put the input register on SDO in place of the two bits.
    frames = [[*bits(8, identifier), 1, 1] for identifier in sorted(others)]
    # Near misses get a whole data section. An identifier later in a burst is only data.
    frames += [bits(8, 0x41) + [1] * 72, bits(8, 0xC3) + [0] * 144, bits(8, 0xC5, 0x10)]
    frames += [[0, *bits(8, COMMAND, 0)], bits(8, 0, COMMAND, 0), bits(8, 0xC0, COMMAND, 0)]
    wave = Waveform()
    for frame in frames:
        wave.append(bench.host.timing.frame(frame))
    await bench.host.play(wave)

    sent, repeated = (bench.trace(pin, start - 1).pairs()[1:] for pin in ("sdi", "sdo"))
    assert repeated == [(time + bench.board.about.clock, level) for time, level in sent]
    assert not bench.on_time().any()
    assert (bench.levels("dc") == 21).all()

    await bench.host.write_greyscale(4095)
    await bench.host.write_bits(bits(8, 0xCB, 0x01))
    assert (await lit(bench, last_latch(bench), 10)) == on_all((0, 10))


@board_test(*SINGLES, expect=["frame-short", "frame-long"])
async def test_wrong_lengths_are_ignored(bench):
    """Only 80, 152 and 16 clocks latch. The next frame is taken as usual."""
    await bench.host.write_dot_correction(21)
    for identifier, section in SECTION.items():
        for length in (0, section // 2, section - 1, section + 1):
            await bench.host.write_bits(bits(8, identifier) + [1] * length)
    # The length of another kind of frame, and lengths that a counter could take for the right one.
    for identifier, length in ((DOT_CORRECTION, 8), (GREYSCALE, 8), (DOT_CORRECTION, 72 + 128)):
        await bench.host.write_bits(bits(8, identifier) + [1] * length)
    for length in range(1, 8):
        await bench.host.write_bits(bits(8, DOT_CORRECTION)[:length])

    assert bench.trace("dc", channel=0).levels.tolist() == [0, 21]
    assert not bench.on_time().any()
    # Had a command of all ones been taken, this would be a status read with the outputs off.
    await bench.host.write_greyscale(7)
    assert await lit(bench, last_latch(bench), 32) == on_all((0, 7))


@board_test(*SINGLES, expect=["frame-long"])
async def test_any_whole_number_of_sections_is_taken(bench):
    """A device cannot know the chain's length. It keeps the last section."""
    await bench.host.write_bits(bits(8, DOT_CORRECTION) + bits(6, *[1] * 24, *[2] * 12, *[3] * 12))
    assert (bench.levels("dc") == 3).all()
    await bench.host.write_bits(bits(8, DOT_CORRECTION) + bits(6, *[4] * 12, *[5] * 12))
    assert (bench.levels("dc") == 5).all()
    await bench.host.write_bits(bits(8, GREYSCALE) + bits(12, *[30] * 12, *[9] * 12))
    assert await lit(bench, last_latch(bench), 32) == on_all((0, 9))
    for commands, pulses in (([OEN, 0], on_all((0, 9))), ([0] * 39 + [OEN], DARK)):
        await bench.host.write_bits(bits(8, COMMAND, *commands))
        await bench.host.write_greyscale(9)
        assert await lit(bench, last_latch(bench), 32) == pulses


@board_test(*SINGLES)
async def test_latch_follows_the_last_falling_clock(bench):
    """tCAPT is 1.8 us of CLKI low, however long the last clock was high."""
    for value, high in ((63, 100 * NS), (1, 25 * NS), (32, 900 * NS)):
        bench.host.timing = replace(
            bench.host.timing, high=high, low=max(100 * NS, 200 * NS - high)
        )
        await bench.host.write_dot_correction(value)
        (latch,) = edges(bench, "dc", value, channel=11)
        assert latch == last_latch(bench)
        assert abs(latch - edges(bench, "clki", 0)[-1] - 1_800 * NS) < 25 * NS


@board_test(*SINGLES)
async def test_a_pause_of_1_us_keeps_the_frame(bench):
    """tLOW, inside the identifier, right after it, and before the last bit."""
    for value, after in ((1, 3), (2, 8), (3, 79)):
        frame = bits(8, DOT_CORRECTION) + bits(6, *[value] * 12)
        await bench.host.play(paused(bench.host.timing, frame, after, US))
        assert (bench.levels("dc") == value).all()


@board_test(*SINGLES, expect=["clock-gap"])
async def test_a_pause_of_tcapt_ends_the_frame(bench):
    """A typical part rides out 1.65 us. After 1.95 us it has dropped both halves."""
    for value, low in ((5, 1_650 * NS), (6, 1_950 * NS)):
        frame = bits(8, DOT_CORRECTION) + bits(6, *[value] * 12)
        await bench.host.play(paused(bench.host.timing, frame, 40, low))
        assert (bench.levels("dc") == 5).all()


@board_test(*SINGLES, expect=["never-latched"])
async def test_no_latch_while_the_clock_is_high(bench):
    frame = bits(8, DOT_CORRECTION) + [1] * 72
    await bench.host.play(replace(bench.host.timing, gap=100 * NS).frame(frame[:-1]))
    await bench.host.play(Waveform().wait(50 * NS).set("clki", 1).wait(20 * US))
    assert (bench.levels("dc") == 0).all()
    await bench.host.play(Waveform().set("clki", 0).wait(4 * US))
    assert edges(bench, "dc", 63) == [last_latch(bench)]
    await bench.host.play(Waveform().set("clki", 1).wait(4 * US))


@board_test(*SINGLES)
async def test_frames_2850_ns_apart(bench):
    """The shortest gap that the datasheet allows."""
    bench.host.timing = replace(bench.host.timing, gap=2_850 * NS)
    for value in (1, 2, 3):
        await bench.host.write_dot_correction(value)
    assert bench.trace("dc").levels.tolist() == [0, 1, 2, 3]


@board_test(*SINGLES)
async def test_one_input_register_behind_sdo(bench):
    """SDO repeats the identifier, then gives what went in 144, 72 or 8 data clocks earlier."""
    held = [0] * 144
    patterns = telling_patterns(144)[[1, 2, 0, 3, -1, 5, 8]].tolist()
    patterns += bench.rng.integers(0, 2, (3, 144)).tolist()
    kinds = [GREYSCALE] * 5 + [DOT_CORRECTION, GREYSCALE, COMMAND, DOT_CORRECTION, GREYSCALE]
    for identifier, pattern in zip(kinds, patterns, strict=True):
        section = SECTION[identifier]
        data = bits(8, 0x05) if identifier == COMMAND else pattern[:section]
        header = bits(8, identifier | OFF)
        assert await exchange(bench, header + data) == header + held[-section:]
        held = (held + data)[-144:]
