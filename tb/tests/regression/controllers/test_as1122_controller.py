"""as1122_controller, from its stream to the light of a chain of as1122_sim."""

import itertools

import numpy as np
from cocotb.triggers import ClockCycles, RisingEdge

from harness.board import board_test
from ledmodels import NS, US
from ledmodels.as1122 import pack_dot_correction, pack_greyscale
from tests.regression.controllers.as1122 import SLOWEST_CYCLE, AS1122Rig
from tests.regression.controllers.rig import covering, rig_board
from tests.regression.controllers.stream import DOT_CORRECTION, GREYSCALE, strobe

SMALL = rig_board("as1122", 12, 3, 5, period=3, corner=("min", "max", "typ"), DOT_CORRECTION=42)


@board_test(
    *covering(
        rig_board("as1122", 100, 1, 5, period=20, corner="min"),
        rig_board("as1122", 50, 3, 5, period=10, corner="typ"),
        rig_board("as1122", 12, 9, 4, period=3, corner="max"),  # long enough to slow its reads
        corners=("min", "typ", "max"),
    ),
    rig_board("as1122", 50, 1, 1, period=50, corner="max"),
    seeded=True,
)
async def test_light_equals_picture(bench):
    """From power-up, with no reset: a dark set-up, a report of each device, then the picture."""
    rig = AS1122Rig(bench)
    faults = rig.plant_faults()
    pictures = [rig.values(12) for _ in range(1 if rig.brief else 3)]
    for picture in pictures:
        rig.stream.queue(picture, GREYSCALE, bits=12)
    await rig.stream.drain()
    await rig.settle()

    first, later = rig.first_picture_frames(pictures[0]), map(pack_greyscale, pictures[1:])
    frames = rig.expect_frames(*rig.setup_frames(), *first, *later)
    read, shown = frames[2:4]
    rig.expect_reports(faults, power_on=1)
    assert not bench.on_time(0, shown.time).any()
    assert (bench.levels("dc") == 63).all()
    rig.check_wire(*frames)
    # A picture waits no longer behind another picture than the first did behind the read.
    rig.check_pictures_rate(*((read, shown) if rig.brief else frames[-2:]))
    await rig.check_light(pictures[-1])
    rig.finish()


@board_test(SMALL, seeded=True)
async def test_stream(bench):
    """Frames go out whole and in order at the wire's rate, and wrong ones never do."""
    rig = AS1122Rig(bench)
    await rig.check_hold(bench.dut.tready, then=2850 * NS)  # tCAPT ends any earlier frame
    await rig.started()
    assert (bench.levels("dc") == 42).all()

    dots, pictures = rig.values(6), [rig.values(12) for _ in range(3)]
    rig.stream.queue(dots, DOT_CORRECTION, bits=6)
    for picture in pictures:
        rig.stream.queue(picture, GREYSCALE, bits=12)
    await rig.stream.drain()
    await rig.settle()
    frames = rig.expect_frames(
        pack_dot_correction(dots, outputs_on=False),
        *rig.first_picture_frames(pictures[0]),
        *map(pack_greyscale, pictures[1:]),
    )
    rig.check_wire(*frames)
    rig.check_pictures_rate(*frames[-2:])

    await rig.stream.send_wrong_frames(12 * rig.devices, GREYSCALE, DOT_CORRECTION)
    await rig.stream.send_wrong_frames(12 * rig.devices, DOT_CORRECTION, GREYSCALE)
    await rig.settle()
    rig.expect_frames()

    dots = rig.values(6)
    picture = rig.values(12) * (dots > 0)  # the checker warns of a lit channel with no current
    rig.stream.queue(dots, DOT_CORRECTION, bits=6)
    await rig.stream.send(picture, GREYSCALE, bits=12)
    await rig.settle()
    rig.expect_frames(pack_dot_correction(dots), pack_greyscale(picture))
    assert (bench.levels("dc") == dots).all()
    await rig.check_light(picture)
    assert rig.new_reports() == []
    rig.finish()


@board_test(rig_board("as1122", 4, 1, 2, period=2, corner="min", FINISH_CYCLE=1), seeded=True)
async def test_finish_cycle(bench):
    """However fast pictures come, the slowest chip shows each for a cycle, and for no longer."""
    rig = await AS1122Rig(bench).started()
    pictures = [rig.values(12) for _ in range(3)]
    for picture in pictures:
        rig.stream.queue(picture)
    await rig.stream.drain_without_stalls()
    await bench.wait(2 * SLOWEST_CYCLE + 10 * US)
    first, later = rig.first_picture_frames(pictures[0]), map(pack_greyscale, pictures[1:])
    _, *frames = rig.expect_frames(*first, *later)
    for picture, (shown, following) in zip(pictures, itertools.pairwise(frames), strict=False):
        assert 0 <= following.time - shown.time - SLOWEST_CYCLE <= 4 * rig.clock
        # The outputs lag by up to 275 ns.
        rig.check_cycle(picture, shown.time + 300 * NS)
    rig.finish()


@board_test(SMALL, seeded=True)
async def test_commands_and_status(bench):
    rig, dut = await AS1122Rig(bench).started(), bench.dut
    picture = rig.values(12)
    await rig.stream.send_at_full_rate(picture)
    await rig.settle()
    rig.expect_frames(*rig.first_picture_frames(picture))

    for command in (1, 2, 4, 0):
        dut.command.value = command
        await rig.settle()
        rig.expect_frames(rig.command_frame(command))
        assert rig.new_reports() == []
        start = bench.now
        faults = rig.plant_faults()
        await strobe(dut.clk, dut.status_request)
        await rig.settle()
        rig.check_wire(*rig.expect_frames(*rig.read_frames(command)))
        rig.expect_reports(faults)
        if command & 1:
            assert not bench.on_time(start).any()
    await rig.check_light(picture)

    # A request that is held high takes turns with the stream.
    pictures = [rig.values(12) for _ in range(2)]
    dut.status_request.value = 1
    await RisingEdge(dut.led_clki)
    for picture in pictures:
        rig.stream.queue(picture)
    await rig.stream.drain_without_stalls()
    await ClockCycles(dut.led_clki, 2 * len(pack_greyscale(picture)) - 100)
    dut.status_request.value = 0
    await rig.settle()
    turns = [bits for p in pictures for bits in (*rig.read_frames(), pack_greyscale(p))]
    rig.expect_frames(*turns, *rig.read_frames())
    rig.expect_reports(faults, reads=3)
    rig.finish()


@board_test(SMALL, seeded=True)
async def test_reset(bench):
    """Whenever it comes, the frame on the wire is finished, and all that waited is forgotten."""
    rig, dut = await AS1122Rig(bench).started(), bench.dut
    setup = rig.setup_frames()

    async def expect_setup(*before):
        await rig.settle()
        *_, dots, _, _ = rig.expect_frames(*before, *setup)
        assert not bench.on_time(dots.start + 4 * US).any()

    # In mid-frame, with the next picture waiting: while lit, and then while still dark.
    await rig.show_first_picture()
    for lit, bit in ((True, bench.rng.integers(9, 441)), (False, bench.rng.integers(1, 9))):
        picture = rig.values(12)
        rig.stream.queue(picture)
        rig.stream.queue(rig.values(12))
        await ClockCycles(dut.led_clki, int(bit))
        await rig.reset()
        await expect_setup(pack_greyscale(picture, outputs_on=lit))

    # On each clock from a frame's last beat to its start: it goes out whole, or not at all.
    dots = rig.values(6)
    whole = [pack_dot_correction(dots, outputs_on=False)]
    for delay in range(3):
        rig.stream.queue(dots, DOT_CORRECTION)
        await rig.reset_after_last_beat(delay, whole, hold=70 * US)
        await expect_setup()

    # In the set-up itself, and between a read command and its read.
    await rig.reset()
    for bit, finished in ((200, 1), (240, 3)):
        await ClockCycles(dut.led_clki, bit)
        await rig.reset(hold=40 * US)
        rig.expect_frames(*setup[:finished])
    await expect_setup()

    # In a frame that is already too long and has changed its tdest.
    rig.stream.queue(np.zeros(100, int), [GREYSCALE] + [DOT_CORRECTION] * 99)
    await ClockCycles(dut.clk, 60)
    await rig.reset()
    await rig.check_light(await rig.show_first_picture(*setup))
    rig.finish()


@board_test(SMALL)
async def test_a_reset_of_one_clock_is_not_lost(bench):
    rig = AS1122Rig(bench)
    await ClockCycles(bench.dut.led_clki, 20)
    await rig.reset()
    await rig.settle()
    rig.expect_frames(rig.setup_frames()[0], *rig.setup_frames())

    await rig.reset_on_last_beat()
    await rig.settle()
    rig.expect_frames(*rig.setup_frames())
    rig.finish()
