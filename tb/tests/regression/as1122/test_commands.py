"""The identifier's on/off bit, and command bits 0 to 2. Bits 3 and 4 are in test_status.py."""

from harness.board import board_test
from ledmodels import NS, US
from tests.regression.as1122.boards import SIM, SINGLES
from tests.regression.as1122.probes import (
    CLOCK,
    COMMAND,
    CYCLE,
    DARK,
    DOT_CORRECTION,
    GREYSCALE,
    OEN,
    OFF,
    ONE_CYCLE,
    OPEN_TEST,
    READ_SID,
    SECTION,
    THERMAL_SHUTDOWN,
    bits,
    exchange,
    last_latch,
    lit,
    on_all,
    set_faults,
    switched,
    wait_to_latch_at,
    words,
)

FULL = 4095
FULL_BEGINS = on_all((0, 31), (32, 50))
"""The first 50 clocks of FULL. Only a restart gives this gap."""


async def around(bench, time):
    """The light from one clock before `time` to one after."""
    return await lit(bench, time - CLOCK, 2)


GOES_OFF, COMES_ON, STAYS_ON = on_all((0, 1)), on_all((1, 2)), on_all((0, 2))


@board_test(*SINGLES)
async def test_identifier_bit_3_switches_the_outputs(bench):
    """In all three identifiers, on the 8th clock. Turning on restarts the cycle."""
    await bench.host.write_greyscale(FULL)
    await bench.wait(5 * US)
    for identifier, section in SECTION.items():
        data = [int(identifier != COMMAND)] * section
        start = bench.now
        await bench.host.write_bits(bits(8, identifier | OFF) + data)
        off = switched(bench, start)
        assert await around(bench, off) == GOES_OFF

        start = bench.now
        await bench.host.write_bits(bits(8, identifier) + data)
        on = switched(bench, start)
        assert await lit(bench, off, (on - off) / CLOCK) == DARK
        assert await lit(bench, on, 50) == FULL_BEGINS
        await bench.wait(5 * US)


@board_test(*SINGLES, expect=["frame-short"])
async def test_identifier_bit_3_acts_in_a_frame_of_the_wrong_length(bench):
    await bench.host.write_greyscale(FULL, outputs_on=False)
    start = bench.now
    await bench.host.write_bits(bits(8, GREYSCALE))
    assert await lit(bench, switched(bench, start), 50) == FULL_BEGINS

    await bench.host.write_bits(bits(8, DOT_CORRECTION | OFF)[:7])
    assert await around(bench, last_latch(bench)) == STAYS_ON
    start = bench.now
    await bench.host.write_bits([*bits(8, DOT_CORRECTION | OFF), 1, 1, 1])
    assert await around(bench, switched(bench, start)) == GOES_OFF


@board_test(*SINGLES)
async def test_command_bit_0_switches_the_outputs(bench):
    """The outputs are on only while OEN and identifier bit 3 are both 0."""
    await bench.host.write_greyscale(FULL)
    await bench.host.write_command(OEN)
    off = last_latch(bench)
    assert await around(bench, off) == GOES_OFF

    await bench.host.write_greyscale(FULL)
    await bench.host.write_command(OEN, outputs_on=False)
    await bench.host.write_command(0, outputs_on=False)
    await bench.host.write_command(OEN, outputs_on=False)
    await bench.host.write_command(0)
    on = last_latch(bench)
    assert await lit(bench, off, (on - off) / CLOCK) == DARK
    assert await lit(bench, on, 50) == FULL_BEGINS


@board_test(*SINGLES)
async def test_one_cycle_lets_the_running_cycle_finish(bench):
    """Setting it again or writing dot correction gives no more. Clearing it restarts."""
    await bench.host.write_greyscale(FULL)
    origin = last_latch(bench)
    await bench.host.write_command(ONE_CYCLE)
    await bench.wait(CYCLE * CLOCK)
    await bench.host.write_command(ONE_CYCLE)
    await bench.host.write_dot_correction(63)
    assert await lit(bench, origin, CYCLE + 500) == on_all((0, 31), (32, 4096))

    await bench.host.write_command(0)
    pulses = await lit(bench, last_latch(bench), CYCLE + 10)
    assert pulses == on_all((0, 31), (32, 4096 + 10))


@board_test(*SINGLES)
async def test_one_cycle_for_each_restart(bench):
    """New greyscale gives one cycle, and so does turning the outputs on."""
    one_cycle = on_all((0, 1), (4064, 4096))
    await bench.host.write_command(ONE_CYCLE)
    await bench.host.write_greyscale(33)
    assert await lit(bench, last_latch(bench), CYCLE + 40) == one_cycle

    await bench.host.write_command(ONE_CYCLE | OEN)
    await bench.host.write_command(ONE_CYCLE)
    assert await lit(bench, last_latch(bench), CYCLE + 40) == one_cycle

    # Leaving the mode in mid-cycle restarts too.
    await bench.host.write_greyscale(FULL)
    await bench.host.write_command(0)
    assert await lit(bench, last_latch(bench), 50) == FULL_BEGINS


@board_test(*SINGLES)
async def test_one_cycle_latched_as_a_cycle_ends(bench):
    """In the cycle's last 25 ns it stops that cycle. At its very end it finds the next begun."""
    for early, next_cycle in ((25 * NS, DARK), (0, on_all((0, 20)))):
        await bench.host.write_command(0)
        await bench.host.write_greyscale(20)
        end = last_latch(bench) + CYCLE * CLOCK
        await wait_to_latch_at(bench, end - early, 16)
        await bench.host.write_command(ONE_CYCLE)
        assert last_latch(bench) == end - early
        assert await lit(bench, end, 32) == next_cycle


@board_test(*SINGLES)
async def test_overtemperature_leaves_the_outputs_on_by_default(bench):
    await bench.host.write_greyscale(FULL)
    origin = last_latch(bench)
    bench.set_faults(temp_warn=1, temp_error=1)
    assert await lit(bench, origin, 50) == FULL_BEGINS


@board_test(*SINGLES)
async def test_command_bit_2_blanks_the_outputs_while_too_hot(bench):
    """A warning does not. The cycle runs on behind the blanking."""
    await bench.host.write_command(THERMAL_SHUTDOWN)
    await bench.host.write_greyscale(FULL)
    await bench.wait(5 * US)
    assert await around(bench, set_faults(bench, temp_warn=1)) == STAYS_ON
    assert await around(bench, set_faults(bench, temp_error=1)) == GOES_OFF
    cooled = set_faults(bench, temp_error=0)
    assert await around(bench, cooled) == COMES_ON
    assert await lit(bench, cooled, 50) == on_all((0, 50))

    assert await around(bench, set_faults(bench, temp_warn=0, temp_error=1)) == GOES_OFF
    await bench.host.write_command(0)
    assert await lit(bench, last_latch(bench) - CLOCK, 50) == on_all((1, 50))
    await bench.host.write_command(THERMAL_SHUTDOWN)
    assert await around(bench, last_latch(bench)) == GOES_OFF

    await bench.host.write_greyscale(2048)
    origin = last_latch(bench)
    assert await lit(bench, origin, 64) == DARK
    bench.set_faults(temp_error=0)
    assert await lit(bench, origin, 192) == on_all((96, 128), (160, 192))


@board_test(SIM)
async def test_all_32_commands(bench):
    """The five bits act independently. The chip is too hot for half of the commands."""
    for command in range(32):
        hot = command.bit_count() % 2
        await bench.host.reset(100 * NS)
        bench.set_faults(led_open=0x5A5, temp_warn=hot, temp_error=hot)
        await bench.host.write_command(command)
        if command & READ_SID:
            flags = 0x3000 * hot | (0x5A5 if command & OPEN_TEST else 0)
            assert words(await exchange(bench, [0] * 16), 16) == [0x4000 | flags]
        await bench.host.write_greyscale(1)
        start = bench.now - 2 * US
        await bench.wait(CYCLE * CLOCK)
        dark = command & OEN or (hot and command & THERMAL_SHUTDOWN)
        assert len(bench.pulses("out", start)) == (0 if dark else 1 if command & ONE_CYCLE else 2)


@board_test(*SINGLES, expect=["reserved-bits"])
async def test_command_bits_7_to_5_do_nothing(bench):
    bench.set_faults(led_open=0xFFF, temp_error=1)
    await bench.host.write_greyscale(FULL)
    origin = last_latch(bench)
    for command in (0x20, 0x40, 0x80, 0xE0):
        await bench.host.write_command(command)
    await bench.host.write_dot_correction(9)
    assert await lit(bench, origin, 500) == on_all((0, 31), (32, 500))
    assert (bench.levels("dc") == 9).all()
    assert [status.led_open for status in await bench.host.read_status()] == [0]
