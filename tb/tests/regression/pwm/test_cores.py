"""The scrambled and the classic PWM core on their own, edge for edge against `ledmodels.pwm`."""

import numpy as np

from harness.sim import record, sim_test
from ledmodels import pwm
from tests.regression.pwm.rig import Rig, size

DEFAULT = size(12, 12, 32)
EXAMPLE = size(3, 3, 1)
OTHERS = (EXAMPLE, size(1, 1, 1), size(5, 6, 32), size(17, 8, 4), size(2, 14, 256))


def worst_error(output, gs):
    """How far the on-time of a cycle that is cut short can be from its fair share.

    The error is linear between two edges, so its extremes lie on edges.
    """
    return np.abs(output.on_time() - gs * output.clocks[:, None] / 4096).max()


def light_errors(output, gs):
    """For a row time of 1 to 4096 clocks, the worst error of an LED, as a share of full light."""
    times = np.arange(1, 4097)
    on_times = [np.interp(times, output.clocks, channel) for channel in output.on_time().T]
    return np.abs(on_times / times - gs[:, None] / 4096).max(axis=0)


@sim_test(size(64, 12, 32))
async def test_all_4096_values(dut, build):
    """Exactly GS lit clocks, and an interrupted cycle under 32 clocks off, against 1024."""
    rig = Rig(dut, build)
    worst = {"scrambled": 0, "classic": 0}
    errors = {name: np.zeros(4096) for name in worst}
    for gs in np.arange(4096).reshape(-1, rig.channels):
        await rig.restart(gs)
        await rig.advance(4095)
        for name, output in zip(worst, rig.check(), strict=True):
            assert (output.on_time()[-1] == gs).all()
            worst[name] = max(worst[name], worst_error(output, gs))
            errors[name] = np.maximum(errors[name], light_errors(output, gs))
    record("worst error of an interrupted cycle, in clocks", worst)
    assert worst == {"scrambled": 31.75, "classic": 1024}

    # The table on the AS1122's page: the row time from which on the error stays within a limit.
    shortest = {
        name: [int(np.flatnonzero(error > limit)[-1]) + 2 for limit in (0.01, 0.02, 0.05, 0.1)]
        for name, error in errors.items()
    }
    record("shortest row time for 1, 2, 5 and 10%, in clocks", shortest)
    assert shortest == {"scrambled": [3169, 1569, 614, 297], "classic": [4056, 4015, 3892, 3687]}


@sim_test(size(64, 12, 32, by_slot=True))
async def test_all_4096_values_a_slot_at_a_time(dut, build):
    """As in as1122_sim: 32 steps for the first slot, and one for each of the other 127."""
    rig = Rig(dut, build)
    clock_of_step = np.append(np.arange(32), np.arange(32, 4097, 32))
    for gs in np.arange(4096).reshape(-1, rig.channels):
        await rig.restart(gs)
        await rig.advance(158)
        scrambled, _, last = rig.outputs()
        assert last.pulses() == [[158, 159]]
        scrambled.clocks = clock_of_step[scrambled.clocks]
        for channel, value in enumerate(gs.tolist()):
            assert scrambled.pulses(channel) == pwm.scrambled_intervals(value).tolist(), value


@sim_test(EXAMPLE)
async def test_datasheet_example(dut, build):
    """Red 4, green 2 and blue 6 of 8. Cut after 4 clocks, only scrambled PWM keeps the colour."""
    rig = Rig(dut, build)
    await rig.restart([4, 2, 6])
    await rig.advance(7)
    scrambled, classic = rig.check()
    assert classic.picture() == ["####....", "##......", "######.."]
    assert scrambled.picture() == [".#.#.#.#", "...#...#", ".###.###"]

    await rig.restart([4, 2, 6])
    await rig.advance(3)
    scrambled, classic = rig.check()
    assert classic.on_time()[-1].tolist() == [4, 2, 4]
    assert scrambled.on_time()[-1].tolist() == [2, 1, 3]


@sim_test(DEFAULT)
async def test_scrambled_repeats_and_classic_stops(dut, build):
    rig = Rig(dut, build)
    await rig.restart([20, 100, 4095, 0, 1, 31, 32, 33, 2047, 2048, 4064, 4094])
    await rig.advance(2 * 4096 + 99)
    scrambled, classic = rig.check()
    assert scrambled.pulses(0) == [[0, 20], [4096, 4116], [8192, 8212]]
    assert scrambled.pulses(1)[:4] == [[0, 4], [1344, 1376], [2720, 2752], [4064, 4096 + 4]]
    assert [classic.pulses(n) for n in range(4)] == [[[0, 20]], [[0, 100]], [[0, 4095]], []]


@sim_test(DEFAULT)
async def test_every_remainder_in_the_first_slot(dut, build, rng):
    """On every channel, with any number of blocks behind it."""
    rig = Rig(dut, build)
    for step in range(32):
        remainders = (step + 11 * np.arange(rig.channels)) % 32
        await rig.restart(32 * rng.integers(0, 128, rig.channels) + remainders)
        await rig.advance(69)
        scrambled, _ = rig.check()
        assert [row[:32] for row in scrambled.picture()] == [
            ("#" * remainder).ljust(32, ".") for remainder in remainders
        ]


@sim_test(DEFAULT)
async def test_power_up_is_dark_until_the_first_advance(dut, build):
    """Which begins a cycle, with no restart."""
    rig = Rig(dut, build)
    rig.set_values(np.arange(4095, 0, -350))
    await rig.pause(3)
    assert (dut.scrambled.value, dut.classic.value, dut.last.value) == (0, 0, 1)
    await rig.advance(4096)
    rig.check()


@sim_test(EXAMPLE)
async def test_classic_takes_a_new_value_at_the_next_clock(dut, build):
    rig = Rig(dut, build)
    await rig.restart([7, 1, 2])
    await rig.advance(2)
    rig.set_values([2, 6, 3])
    await rig.advance(8)
    _, classic, _ = rig.outputs()
    assert classic.picture() == ["###........", "#..###.....", "##........."]


@sim_test(EXAMPLE)
async def test_classic_clears_with_no_clock(dut, build):
    rig = Rig(dut, build)
    await rig.restart([7, 7, 7])
    await rig.pause(1)
    assert dut.classic.value == 0b111
    dut.clear.value = 1
    await rig.pause(1)
    assert dut.classic.value == 0
    await rig.advance(3)
    assert dut.classic.value == 0


async def run_with_pauses(rig, rng, clocks):
    """Reach that many clocks since the restart, with `advance` low here and there."""
    # Pauses fall most often where the core's state changes: at the ends of slots and cycles.
    slots = rng.integers(0, clocks // rig.block + 1, 6) * rig.block
    places = np.array([0, rig.block, rig.cycle, *slots])[:, None] + [-1, 0, 1]
    done = 1
    for place in np.unique(np.append(places, clocks).clip(1, clocks)).tolist():
        await rig.advance(place - done)
        await rig.pause(int(rng.integers(1, 4)))
        done = place


@sim_test(DEFAULT, *OTHERS, seeded=True)
async def test_random_values_restarts_and_pauses(dut, build, rng):
    """Cycles that are cut short, by a restart with or without `advance`, and whole ones."""
    rig = Rig(dut, build)
    for number in range(int(np.clip(32_768 // rig.cycle, 2, 16))):
        gs = rng.integers(0, rig.cycle, rig.channels)
        for values, clocks in (
            (gs, rig.cycle + rng.integers(0, 2 * rig.block)),
            (rig.cycle - 1 - gs, rng.integers(1, min(5 * rig.block, rig.cycle) + 1)),
        ):
            await rig.restart(values, advance=number % 2)
            await run_with_pauses(rig, rng, int(clocks))
            rig.check()


@sim_test(*OTHERS[:-1])
async def test_all_values_at_other_sizes(dut, build):
    """Through two cycles. Each channel's value is its neighbour's plus one."""
    rig = Rig(dut, build)
    for first in range(0, rig.cycle, rig.channels):
        gs = (first + np.arange(rig.channels)) % rig.cycle
        await rig.restart(gs)
        await rig.advance(2 * rig.cycle - 1)
        scrambled, classic = rig.check()
        assert (scrambled.on_time()[-1] == 2 * gs).all()
        assert (classic.on_time()[-1] == gs).all()
