"""The AS1105's power-up, shutdown, display test, reset and external clock."""

from harness.board import board_test
from ledmodels import NS, US
from tests.regression.as1105.steps import (
    BOTH,
    DECODE_MODE,
    DISPLAY_TEST,
    INTENSITY,
    NO_OP,
    RESET_AND_CLOCK,
    SCAN_LIMIT,
    SHUTDOWN,
    WAKE_UP,
    is_dark,
    light_up,
    showing,
    slots,
    step_of,
    watch,
    write,
    write_digits,
)
from tests.regression.common import drive, findings, ref_period, rises

DIGITS = [0x12, 0x34, 0x56, 0x78]
ALL_LIT = showing([0xFF] * 4, steps=31)


async def assert_defaults(bench):
    """Shutdown, and behind it one digit at the least intensity, with no data and no decoding."""
    start = bench.now
    await bench.wait(WAKE_UP + 20 * US)
    assert is_dark(bench, start)
    await write(bench, SHUTDOWN, 1)
    await bench.wait(WAKE_UP)
    assert await watch(bench) == {0: (0x00, 1)}
    await write(bench, SCAN_LIMIT, 3)
    assert await watch(bench) == showing([0x00] * 4)


@board_test(*BOTH)
async def test_power_up(bench):
    await assert_defaults(bench)


@board_test(*BOTH)
async def test_shutdown(bench):
    """Dark at once, with the data kept and writable. Waking takes 250 us and starts at digit 0."""
    await write(bench, INTENSITY, 15)
    await light_up(bench, DIGITS)
    await bench.wait(40 * step_of(bench))
    await write(bench, SHUTDOWN, 0xFE)
    await bench.wait(US)
    dark_since = bench.now
    await write(bench, 0x4, 0x9A)

    # A wake-up that is called off does not shorten the next one, nor does a repeat lengthen it.
    await write(bench, SHUTDOWN, 0x01)
    await bench.wait(200 * US)
    await write(bench, SHUTDOWN, 0x00)
    await write(bench, SHUTDOWN, 0xFF)
    woken = rises(bench, "load")[-1]
    await write(bench, SHUTDOWN, 0x01)
    await bench.wait_until(woken + WAKE_UP)
    assert is_dark(bench, dark_since)

    assert await watch(bench) == showing([0x12, 0x34, 0x56, 0x9A], steps=31)
    first = slots(bench, dark_since)[0]
    assert (first.digit, first.steps) == (0, 31)
    assert 0 < first.start - woken - WAKE_UP <= (4 * ref_period(bench) or NS)


@board_test(*BOTH)
async def test_display_test(bench):
    """Everything is lit at 31/32, also in shutdown, and the other registers are kept."""
    await write(bench, DISPLAY_TEST, 0x01)
    assert await watch(bench) == ALL_LIT
    await write(bench, DISPLAY_TEST, 0xFE)
    assert await watch(bench) == {}

    await write(bench, DISPLAY_TEST, 0xFF)
    await write(bench, NO_OP, 0)
    await write(bench, DECODE_MODE, 0x02)
    await write(bench, INTENSITY, 4)
    await light_up(bench, DIGITS)
    await write(bench, SCAN_LIMIT, 1)
    assert await watch(bench) == ALL_LIT
    await write(bench, DISPLAY_TEST, 0x00)
    await bench.wait(32 * step_of(bench))
    assert await watch(bench) == showing([0x12, 0x33], steps=9)


@board_test(*BOTH)
async def test_reset(bench):
    """Writes to the other registers are lost until bit 1 of 0xE is cleared."""

    async def set_every_bit():
        await write_digits(bench, [0xFF] * 4)
        for address in (NO_OP, DECODE_MODE, INTENSITY, SCAN_LIMIT, SHUTDOWN, DISPLAY_TEST):
            await write(bench, address, 0xFF)

    await set_every_bit()
    await write(bench, RESET_AND_CLOCK, 0xFC)
    await write(bench, DISPLAY_TEST, 0)
    await write(bench, RESET_AND_CLOCK, 0x00)
    await bench.wait(WAKE_UP)
    assert await watch(bench) == showing([0x80] * 4, steps=31)

    await write(bench, DISPLAY_TEST, 1)
    await write(bench, RESET_AND_CLOCK, 0x02)
    await set_every_bit()
    assert await watch(bench) == {}
    await write(bench, RESET_AND_CLOCK, 0x00)
    await assert_defaults(bench)


@board_test(*BOTH, expect="external-clock")
async def test_external_clock(bench):
    """With bit 0 of 0xE set, each rising CLK is one step. The bit outlasts a reset."""
    await write(bench, RESET_AND_CLOCK, 0x03)
    await write(bench, RESET_AND_CLOCK, 0x01)
    await write(bench, INTENSITY, 3)
    await light_up(bench, DIGITS)
    await bench.wait(64 * step_of(bench))
    assert bench.levels("dig").tolist() == [[0, 1, 1, 1]]

    start = bench.now
    # Any frame will do for its 16 clocks, so these repeat what the registers hold.
    await write_digits(bench, DIGITS)
    repeats = {DECODE_MODE: 0, INTENSITY: 3, SCAN_LIMIT: 3, SHUTDOWN: 1, DISPLAY_TEST: 0}
    for address, data in {**repeats, NO_OP: 0, RESET_AND_CLOCK: 1}.items():
        await write(bench, address, data)
    await bench.wait(US)
    clocks, seen = rises(bench, "clk", start), slots(bench, start)
    assert [lit[1:3] for lit in seen] == [(1, 0x34), (2, 0x56), (3, 0x78), (0, 0x12), (1, 0x34)]
    for number, lit in enumerate(seen, 1):
        end = lit.start + round(lit.steps * step_of(bench))
        for edge, clock in ((lit.start, 32 * number), (end, 32 * number + 7)):
            assert 0 <= edge - clocks[clock - 1] <= 4 * ref_period(bench)

    # These 16 clocks reach step 0 of digit 2, from which the oscillator goes on.
    await write(bench, RESET_AND_CLOCK, 0x00)
    resumed = rises(bench, "load")[-1]
    assert await watch(bench) == showing(DIGITS, steps=7)
    first = slots(bench, resumed + US)[0]
    assert first.digit == 3
    assert 0 < first.start - resumed - 32 * step_of(bench) <= (4 * ref_period(bench) or NS)
    assert findings(bench) == ["external-clock"]


@board_test(*BOTH)
async def test_external_step_at_the_instant_of_waking(bench):
    """That clock comes too early to count, so the scan still starts with step 0."""
    await write(bench, RESET_AND_CLOCK, 0x01)
    await write(bench, SHUTDOWN, 1)
    await bench.wait_until(rises(bench, "load")[-1] + WAKE_UP + (0 if ref_period(bench) else NS))
    for digits in ([0, 1, 1, 1], [1, 1, 1, 1]):
        await drive(bench, clk=1)
        await drive(bench, US, clk=0)
        assert bench.levels("dig").tolist() == [digits]
