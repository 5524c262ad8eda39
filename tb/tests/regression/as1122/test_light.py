"""The scrambled PWM at the pins, its restarts, and the output delay."""

import numpy as np

from harness.board import board_test
from ledmodels import NS, US
from tests.regression.as1122.boards import SIM, SIM_B, SINGLES, SYNTH_B, SYNTH_DEFAULT
from tests.regression.as1122.probes import (
    CLOCK,
    CYCLE,
    last_latch,
    lit,
    on_all,
    on_clocks,
    wait_to_latch_at,
)


@board_test(*SINGLES)
async def test_20_clocks_on_and_4076_off(bench):
    """The datasheet's example, at 100 ns a clock, and then the cycle repeats."""
    await bench.host.write_dot_correction(63)
    await bench.host.write_greyscale(20)
    pulses = await lit(bench, last_latch(bench), CYCLE + 32)
    assert pulses == on_all((0, 20), (4096, 4116))
    assert np.diff(bench.trace("out").times[1:4]).tolist() == [20 * 100 * NS, 4076 * 100 * NS]


@board_test(*SINGLES)
async def test_blocks_of_32_with_the_remainder_first(bench):
    await bench.host.write_greyscale([100, 0, 1, 31, 32, 33, 64, 2048, 4064, 4094, 4095, 2080])
    pulses = await lit(bench, last_latch(bench), CYCLE)
    assert pulses[:11] == [
        [(0, 4), (1344, 1376), (2720, 2752), (4064, 4096)],
        [],
        [(0, 1)],
        [(0, 31)],
        [(4064, 4096)],
        [(0, 1), (4064, 4096)],
        [(2016, 2048), (4064, 4096)],
        [(start, start + 32) for start in range(32, 4096, 64)],
        [(32, 4096)],
        [(0, 30), (32, 4096)],
        [(0, 31), (32, 4096)],
    ]
    assert on_clocks(pulses)[11] == 2080


@board_test(*SINGLES)
async def test_every_greyscale_bit_of_every_channel(bench):
    """Each bit as 0 and as 1, for a whole cycle: a value of GS is lit for GS clocks."""
    values = bench.rng.integers(0, 4096, 12)
    for gs in (values, values ^ 0xFFF, values ^ 0x555):
        await bench.host.write_greyscale(gs)
        assert on_clocks(await lit(bench, last_latch(bench), CYCLE)) == gs.tolist()


@board_test(*SINGLES)
async def test_every_remainder_on_every_channel(bench):
    """Each frame cuts the cycle before it short."""
    # The synthesizable module is dear to run. Its eight still set and clear each bit of each.
    for step in range(8 if bench.board.clk_ref_hz else 32):
        remainders = (21 * step + 11 * np.arange(12)) % 32
        await bench.host.write_greyscale(32 * bench.rng.integers(0, 128, 12) + remainders)
        pulses = await lit(bench, last_latch(bench), 32)
        assert pulses == [[(0, remainder)] if remainder else [] for remainder in remainders]


@board_test(SIM)
async def test_greyscale_extremes_on_every_channel(bench):
    """0 never lights. 4095 is dark for one clock, and its neighbours for two and 33."""
    values = np.array([0, 4095, 4094, 4063, 2047, 0, 4095, 1, 4095, 0, 2049, 63])
    for gs in (values, 4095 - values, [0] * 12, [4095] * 12):
        await bench.host.write_greyscale(gs)
        assert on_clocks(await lit(bench, last_latch(bench), CYCLE)) == list(gs)


@board_test(SIM)
async def test_a_latch_in_each_part_of_the_cycle(bench):
    """In the first slot, in each half and in the last slot. Only greyscale restarts it."""
    host = bench.host
    for clock in (20, 1000, 3000, 4080):
        for write, value, clocks in (
            (host.write_dot_correction, 63, 80),
            (host.write_command, 0, 16),
            (host.write_greyscale, 4095, 152),
        ):
            await host.write_greyscale(4095)
            next_cycle = last_latch(bench) + CYCLE * CLOCK
            latch = next_cycle + (clock - CYCLE * (clock > 500)) * CLOCK
            await wait_to_latch_at(bench, latch, clocks)
            await write(value)
            assert last_latch(bench) == latch
            begins = latch if write == host.write_greyscale else next_cycle
            assert await lit(bench, begins, 40) == on_all((0, 31), (32, 40))


@board_test(*SINGLES)
async def test_new_greyscale_restarts_the_cycle(bench):
    """At once, in mid-clock, and also if the values are the same."""
    await bench.host.write_greyscale(4095)
    for delay in (0, 25 * NS, 50 * NS, 75 * NS):
        await bench.wait(delay)
        await bench.host.write_greyscale(2048 + 5)
        assert await lit(bench, last_latch(bench), 100) == on_all((0, 5), (32, 64), (96, 100))


@board_test(*SINGLES)
async def test_other_frames_do_not_restart_the_cycle(bench):
    """Nor does dot correction change an on-time."""
    await bench.host.write_greyscale(2048)
    origin = last_latch(bench)
    await bench.host.write_dot_correction(1)
    await bench.host.write_command(0)
    await bench.host.read_status(open_test=True)
    every_other_slot = [(start, start + 32) for start in range(32, 512, 64)]
    assert await lit(bench, origin, 512) == on_all(*every_other_slot)


async def _first_pulses(bench):
    """Each channel's delay behind OUT0, and its on-time, for a greyscale of 1."""
    await bench.host.write_greyscale(1)
    await bench.wait(US)
    pulses = np.array([bench.pulses("out", channel=channel) for channel in range(12)])[:, 0]
    return (pulses[:, 0] - pulses[0, 0]).tolist(), set(np.diff(pulses).ravel().tolist())


@board_test(*SINGLES)
async def test_output_delay(bench):
    """25 ns from each output to the next, on both edges."""
    assert await _first_pulses(bench) == ([n * 25 * NS for n in range(12)], {CLOCK})


@board_test(SYNTH_DEFAULT)
async def test_output_delay_in_periods_of_clk_ref(bench):
    """At the default 100 MHz, each delay is rounded to 10 ns on its own."""
    delays = [0, 30, 50, 80, 100, 130, 150, 180, 200, 230, 250, 280]
    assert await _first_pulses(bench) == ([delay * NS for delay in delays], {CLOCK})


@board_test(SIM_B, SYNTH_B)
async def test_as1122b_has_no_output_delay(bench):
    clock = 120 * NS if bench.board.clk_ref_hz else CLOCK  # three periods of 25 MHz
    assert await _first_pulses(bench) == ([0] * 12, {clock})
