"""Chains of two, and of three at different corners."""

import numpy as np

from harness.board import board_test
from ledmodels import NS, US
from tests.regression.as1122.boards import CORNERS, PAIRS
from tests.regression.as1122.probes import (
    CLOCK,
    COMMAND,
    DOT_CORRECTION,
    GREYSCALE,
    OEN,
    OFF,
    OPEN_TEST,
    POR,
    PWM_PERIODS,
    READ_SID,
    SECTION,
    WARNING,
    bits,
    edges,
    exchange,
    irq_is_low,
    paused,
    read_words,
)


@board_test(*PAIRS)
async def test_chain_takes_one_identifier_and_the_farthest_data_first(bench):
    near, far = list(range(1, 13)), list(range(19, 31))
    await bench.host.write_bits(bits(8, DOT_CORRECTION) + bits(6, *far[::-1], *near[::-1]))
    assert bench.levels("dc").tolist() == [near, far]

    await bench.host.write_bits(bits(8, GREYSCALE) + bits(12, *near[::-1], *far[::-1]))
    await bench.wait(5 * US)
    assert (bench.on_time() / CLOCK).tolist() == [far, near]

    await bench.host.write_bits(bits(8, COMMAND, OEN, 0))
    start = bench.now
    await bench.host.write_greyscale(5)
    await bench.wait(5 * US)
    assert (bench.on_time(start) / CLOCK).tolist() == [[5] * 12, [0] * 12]


@board_test(*PAIRS)
async def test_chain_sees_the_identifier_on_the_same_clock(bench):
    await bench.host.write_greyscale(4095)
    await bench.wait(5 * US)
    start = bench.now
    await bench.host.write_bits(bits(8, COMMAND | OFF, 0, 0))
    (near,), (far,) = (edges(bench, "out", 0, start, device=device) for device in (0, 1))
    assert far - near == bench.board.about.clock


@board_test(*PAIRS)
async def test_chain_status_comes_farthest_first(bench):
    """IRQ is one wire, which either device can pull."""
    bench.set_faults(0, led_open=0x123)
    bench.set_faults(1, led_open=0xABC, temp_warn=1)
    assert await read_words(bench, OPEN_TEST) == [POR | WARNING | 0xABC, POR | 0x123]

    for near, far in ((0, 1), (1, 0), (0, 0)):
        bench.set_faults(0, led_open=near)
        bench.set_faults(1, led_open=far, temp_warn=0)
        assert await read_words(bench, OPEN_TEST) == [far, near]
        pulling = [irq_is_low(bench, device=device) for device in (0, 1, None)]
        assert pulling == [near, far, near or far]


@board_test(CORNERS)
async def test_irq_from_each_place_in_the_chain(bench):
    for hot in range(3):
        bench.set_faults(hot, temp_warn=1)
        await bench.wait(US)
        assert irq_is_low(bench)
        assert [irq_is_low(bench, device=d) for d in range(3)] == [d == hot for d in range(3)]
        bench.set_faults(hot, temp_warn=0)
        await bench.wait(US)
        assert not irq_is_low(bench)


@board_test(CORNERS, expect=["identifier", "frame-short", "frame-long"])
async def test_bad_frames_in_a_chain(bench):
    """No device takes a bad frame, or a read of the wrong length amiss."""
    for identifier, section in SECTION.items():
        for length in (0, 3 * section - 1, 3 * section + 1):
            await bench.host.write_bits(bits(8, identifier) + [1] * length)
    await bench.host.write_bits(bits(8, 0xC3) + [1] * 3 * 72)
    await bench.host.write_bits([1] * 7)
    assert not bench.levels("dc").any()
    assert not bench.on_time().any()

    for length, flags in ((47, POR), (49, 0), (48, 0)):
        await bench.host.write_command(READ_SID)
        assert await exchange(bench, [1] * length) == [*bits(16, *[flags] * 3), 1][:length]


@board_test(CORNERS, expect=["frame-short", "frame-long"])
async def test_a_frame_for_another_chain_length(bench):
    """One section too many falls out of the far end. With one too few, the far device takes
    what its neighbour held."""
    await bench.host.write_bits(bits(8, DOT_CORRECTION) + bits(6, *np.repeat([4, 3, 2, 1], 12)))
    await bench.host.write_bits(bits(8, DOT_CORRECTION) + bits(6, *np.repeat([6, 5], 12)))
    assert bench.levels("dc")[:, 0].tolist() == [5, 6, 1]

    for values, shown in (([4, 3, 2, 1], [1, 2, 3]), ([6, 5], [5, 6, 1])):
        start = bench.now
        await bench.host.write_bits(bits(8, GREYSCALE) + bits(12, *np.repeat(values, 12)))
        await bench.wait(2 * US)
        assert (bench.on_time(start)[:, 0] == np.multiply(shown, [*PWM_PERIODS.values()])).all()

    for commands, on in (([0, OEN, 0, OEN], [0, 1, 0]), ([0, 0], [1, 1, 0])):
        await bench.host.write_bits(bits(8, COMMAND, *commands))
        start = bench.now
        await bench.wait(520 * US)
        assert (bench.on_time(start)[:, 0] > 0).tolist() == on


@board_test(CORNERS, expect=["clock-gap"], waive=["frame-short"])
async def test_a_pause_splits_a_chain_of_mixed_corners(bench):
    """Each part latches once its own CLKI has been low for exactly its own tCAPT."""
    for low, latched in (
        (1_500 * NS - 2, [0, 0, 0]),
        (1_500 * NS, [1, 0, 0]),
        (1_770 * NS - 2, [1, 0, 0]),  # device 0 gives its clocks 30 ns more low time
        (1_770 * NS, [1, 1, 0]),
        (2_850 * NS - 2, [1, 1, 0]),
        (2_850 * NS, [1, 1, 1]),
    ):
        await bench.host.reset()
        # The stray clock at the end spoils the frame for a part that has not latched.
        frame = bits(8, DOT_CORRECTION) + [1] * (3 * 72 + 1)
        await bench.host.play(paused(bench.host.timing, frame, -1, low))
        assert (bench.levels("dc")[:, 0] // 63).tolist() == latched
