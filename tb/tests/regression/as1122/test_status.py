"""The status word, the open test and IRQ."""

from dataclasses import replace

from harness.board import board_test
from ledmodels import NS, US
from tests.regression.as1122.boards import SINGLES
from tests.regression.as1122.probes import (
    COMMAND,
    DOT_CORRECTION,
    ERROR,
    OFF,
    OPEN_TEST,
    POR,
    READ_SID,
    WARNING,
    bits,
    exchange,
    irq_is_low,
    last_latch,
    lit,
    on_all,
    read_words,
    set_faults,
    telling_patterns,
    words,
)


@board_test(*SINGLES)
async def test_por_flag_until_the_first_read(bench):
    """Bit 14. Other frames leave it, and it does not pull IRQ."""
    await bench.host.write_dot_correction(1)
    await bench.host.write_command(OPEN_TEST)
    assert not irq_is_low(bench)
    assert await read_words(bench) == [0x4000]
    assert await read_words(bench) == [0x0000]


@board_test(*SINGLES)
async def test_status_word_layout(bench):
    """Open LEDs in bits 11:0, the warning in 12, the error in 13, and 0 in 15."""
    bench.set_faults(led_open=0x801, temp_error=1)
    await bench.host.write_command(READ_SID | OPEN_TEST)
    assert await exchange(bench, [0] * 16) == [0, 1, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]

    for word in words(telling_patterns(14), 14):
        bench.set_faults(led_open=word & 0xFFF, temp_warn=word >> 12 & 1, temp_error=word >> 13)
        assert await read_words(bench, OPEN_TEST) == [word]


@board_test(*SINGLES)
async def test_open_flags_hold_until_the_next_test(bench):
    bench.set_faults(led_open=0xA5A)
    await bench.host.write_dot_correction(63)  # its last byte would be a command with bit 3
    assert await read_words(bench) == [POR]

    await bench.host.write_command(OPEN_TEST)
    bench.set_faults(led_open=0x5A5)
    await bench.host.write_greyscale(4095)
    assert await read_words(bench) == [0xA5A]
    assert irq_is_low(bench)
    assert await read_words(bench, OPEN_TEST) == [0x5A5]
    bench.set_faults(led_open=0)
    assert await read_words(bench) == [0x5A5]
    assert await read_words(bench, OPEN_TEST) == [0]


@board_test(*SINGLES)
async def test_status_is_taken_at_the_latch(bench):
    """A fault that acts 25 ns ahead of it counts. One at that very instant, or later, does not."""
    await read_words(bench)
    lags, hurried = bench.board.about, replace(bench.host.timing, gap=US)
    for early, word in ((25 * NS, ERROR | WARNING | 0xFFF), (0, 0)):
        bench.set_faults(led_open=0, temp_warn=0, temp_error=0)
        await bench.host.play(hurried.frame(bits(8, COMMAND, READ_SID | OPEN_TEST)))
        await bench.wait_until(last_latch(bench) - lags.crossing - early)
        bench.set_faults(led_open=0xFFF, temp_warn=1, temp_error=1)
        await bench.wait(2 * US)
        assert words(await exchange(bench, [0] * 16), 16) == [word]

    await bench.host.write_command(READ_SID)
    bench.set_faults(temp_warn=0, temp_error=0)
    assert words(await exchange(bench, [0] * 16), 16) == [ERROR | WARNING]


@board_test(*SINGLES, expect=["frame-long"])
async def test_a_read_has_no_identifier_and_latches_nothing(bench):
    """Bit 15 is on SDO from the command's latch, and SDI comes out behind the status word."""
    await bench.host.write_greyscale(4095)
    origin = last_latch(bench)
    await bench.host.write_command(READ_SID)
    await bench.host.play(bench.host.timing.frame([]).set("sdi", 1).wait(US))
    assert bench.level("sdo") == 0

    frame = bits(8, DOT_CORRECTION | OFF) + bench.rng.integers(0, 2, 72).tolist()
    assert await exchange(bench, frame) == (bits(16, POR) + frame)[:80]
    assert not bench.levels("dc").any()
    assert await lit(bench, origin, 400) == on_all((0, 31), (32, 400))


@board_test(*SINGLES, expect=["frame-short"])
async def test_a_burst_of_any_length_ends_the_read(bench):
    """The request waits for its first clock. Afterwards the chip takes frames again."""
    await bench.host.write_command(READ_SID)
    await bench.wait(20 * US)
    assert await exchange(bench, [1, 1]) == [0, 1]
    await bench.host.write_dot_correction(7)
    assert (bench.levels("dc") == 7).all()
    assert await read_words(bench) == [0]


@board_test(*SINGLES)
async def test_irq_follows_the_temperature(bench):
    """With no command, and for as long as either flag is set."""
    expected = []
    for flag in ("temp_warn", "temp_error"):
        pulled = set_faults(bench, **{flag: 1})
        await bench.wait(US)
        expected.append((pulled, set_faults(bench, **{flag: 0})))
        await bench.wait(US)
    assert bench.pulses("irq", level=0) == expected

    bench.set_faults(temp_warn=1, temp_error=1)
    await read_words(bench)
    assert irq_is_low(bench)


@board_test(*SINGLES)
async def test_irq_for_each_open_led(bench):
    """From the open test that finds it to the one that does not."""
    expected = []
    for channel in range(12):
        bench.set_faults(led_open=1 << channel)
        await bench.host.write_command(OPEN_TEST)
        found = last_latch(bench)
        bench.set_faults(led_open=0)
        await bench.host.write_command(OPEN_TEST)
        expected.append((found, last_latch(bench)))
    assert bench.pulses("irq", level=0) == expected
