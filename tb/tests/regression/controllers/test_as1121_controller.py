"""as1121_controller, from its stream to the light of a chain of as1121_sim or a sibling."""

import itertools

from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge

from harness.board import board_test
from ledmodels import US
from ledmodels.as1121 import pack_dot_correction, pack_greyscale
from tests.regression.controllers.as1121 import AS1121Rig
from tests.regression.controllers.rig import covering, rig_board
from tests.regression.controllers.stream import DOT_CORRECTION, GREYSCALE

# Its frames outlast the fastest PWM cycle, so GSCLK is stretched to 2.11 clocks.
SMALL = rig_board("as1112", 12, 3, 0.8, period=15, DOT_CORRECTION=42)
SMALL_TI = rig_board("tlc5941", 12, 2, 6, period=2, DOT_CORRECTION=42)


@board_test(
    *covering(
        rig_board("as1121", 100, 1, 30, period=4),
        rig_board("as1121", 50, 3, 25, period=2),
        rig_board("as1121", 12, 1, 6, period=2),
    ),
    rig_board("as1112", 100, 3, 30, period=4),
    rig_board("tlc5940", 100, 1, 30, period=5),  # SOUT gets 48 ns
    seeded=True,
)
async def test_light_equals_picture(bench):
    """From power-up, with no reset: dark until the picture is in, then light and reports."""
    rig = AS1121Rig(bench)
    faults = rig.plant_faults()
    picture = rig.picture()
    await rig.stream.send(picture, GREYSCALE, bits=12)
    await FallingEdge(bench.dut.led_oen)
    await rig.latches(1)
    await rig.stop()

    bits = pack_greyscale(picture)
    *_, shown, again = rig.expect_frames(*rig.setup_frames(), bits, bits)
    assert not bench.on_time(0, shown.time).any()
    assert (bench.levels("dc") == 63).all()
    rig.check_serial_clock(again)
    rig.check_light(picture, shown, again)
    rig.check_refresh([shown.time, again.time], rig.picture_time)
    rig.expect_reports(rig.first_reports(faults, picture))


@board_test(SMALL, SMALL_TI, seeded=True)
async def test_stream(bench):
    """Each frame gets one cycle, in order. Wrong frames and dot correction leave the picture."""
    rig = AS1121Rig(bench)
    await rig.check_hold(bench.dut.tready if rig.is_tlc else bench.dut.led_mode)
    await rig.latches(len(rig.setup_frames()))
    await rig.stream.send_wrong_frames(16 * rig.devices, GREYSCALE, DOT_CORRECTION)
    await bench.wait(10 * US)
    *_, setup = rig.expect_frames(*rig.setup_frames())
    rig.check_serial_clock(setup)
    assert len(bench.trace(rig.pin("clk"), setup.time)) == 1
    assert (bench.levels("dc") == 42).all()

    early_dots, dots = rig.values(6), rig.values(6)
    pictures = [rig.values(12) for _ in range(2)]
    pictures[-1] *= dots > 0  # the checker warns of a lit channel with no current
    rig.stream.queue(early_dots, DOT_CORRECTION, bits=6)
    for picture in pictures:
        rig.stream.queue(picture, GREYSCALE, bits=12)
    await rig.stream.send(dots, DOT_CORRECTION, bits=6)
    await rig.latches(1)
    await rig.stream.send_wrong_frames(16 * rig.devices, DOT_CORRECTION, GREYSCALE)
    await rig.stop()

    last = pack_greyscale(pictures[-1])
    _, *frames = rig.expect_frames(
        pack_dot_correction(early_dots),
        *map(pack_greyscale, pictures),
        pack_dot_correction(dots),
        last,
    )
    assert not bench.on_time(0, frames[0].time).any()
    assert (bench.levels("dc") == dots).all()
    for picture, pair in zip([*pictures, pictures[-1]], itertools.pairwise(frames), strict=True):
        rig.check_light(picture, *pair)
    rig.check_refresh([frame.time for frame in frames], rig.picture_time)
    blanks = bench.pulses(rig.pin("oen"), frames[0].time + US, frames[-2].time + US)
    assert {fall - rise for rise, fall in blanks} == {(2 if rig.is_tlc else 5) * rig.clock}
    # Only a greyscale frame that follows another brings status words back.
    rig.expect_reports(rig.no_faults)


@board_test(
    SMALL,
    rig_board("as1121", 12, 1, 6, period=2),
    SMALL_TI,
    seeded=True,
)
async def test_faults_of_a_still_picture(bench):
    """What one cycle finds is reported during the next. A TLC looks at the start of that one."""
    rig = AS1121Rig(bench)
    await rig.latches(len(rig.setup_frames()))
    await rig.stream.send_at_full_rate(rig.values(12) | 64)  # an LED's test needs light
    await FallingEdge(bench.dut.led_oen)
    known = rig.no_faults
    for _ in range(3):
        if rig.is_tlc:
            await FallingEdge(bench.dut.led_ld)
            await bench.wait(US)
        faults = rig.plant_faults()
        await rig.latches(1)
        rig.expect_reports(known)
        known = faults
    await rig.stop()


@board_test(SMALL, SMALL_TI, seeded=True)
async def test_reset(bench):
    """The frame and the cycle are finished, then all is dark until there is a new picture."""
    rig, dut = AS1121Rig(bench), bench.dut
    setup_length, clock_pin = len(rig.setup_frames()), rig.pin("clk")
    await rig.latches(setup_length)
    rig.expect_frames(*rig.setup_frames())

    async def expect_setup(*before):
        await rig.latches(setup_length)
        await bench.wait(20 * US)
        frames = rig.expect_frames(*before, *rig.setup_frames())
        assert not bench.on_time(frames[-1].start + US).any()
        assert len(bench.trace(clock_pin, frames[-1].time)) == 1, "a frame outlived the reset"
        assert len(bench.trace("gsclk", frames[-1].start)) == 1
        return frames

    # In mid-cycle, with a picture or dot correction on the wire and a further frame waiting.
    for dest, bits, pack, waiting in (
        (GREYSCALE, 12, pack_greyscale, GREYSCALE),
        (GREYSCALE, 12, pack_greyscale, DOT_CORRECTION),
        (DOT_CORRECTION, 6, pack_dot_correction, GREYSCALE),
    ):
        picture, values = rig.values(12), rig.values(bits)
        rig.stream.queue(picture)
        rig.stream.queue(values, dest)
        rig.stream.queue(rig.values(12), waiting)
        await rig.latches(1)
        await ClockCycles(dut.led_clk, int(bench.rng.integers(1, 96 * rig.devices)))
        await rig.reset()
        await rig.latches(1)
        shown, finished, *_ = await expect_setup(pack_greyscale(picture), pack(values))
        rig.check_light(picture, shown, finished)

    # Held from the very latch of a picture: that picture is never lit, and the wire stays silent.
    rig.stream.queue(picture)
    # A TLC lights on the clock after its latch, so it gets the reset at the frame's last bit.
    await (ClockCycles(dut.led_clk, 192 * rig.devices) if rig.is_tlc else RisingEdge(dut.led_ld))
    start = bench.now + rig.period
    await rig.reset(hold=50 * US)
    assert len(bench.pulses(clock_pin, start)) == rig.is_tlc  # its spare clock
    await expect_setup(pack_greyscale(picture))
    assert not bench.on_time(start).any()

    # In the set-up itself.
    await rig.reset()
    await ClockCycles(dut.led_clk, 100)
    await rig.reset()
    await rig.latches(1)
    await expect_setup(rig.setup_frames()[0])

    # The same, with a picture offered at once. It must wait, and not be lost.
    await rig.reset()
    await ClockCycles(dut.led_clk, 100)
    await rig.reset()
    rig.stream.queue(picture)
    await rig.latches(4)  # the same on a TLC, which has a frame more but starts a cycle sooner
    await rig.stop()
    setup, bits = rig.setup_frames(), pack_greyscale(picture)
    first, *_, shown, again = rig.expect_frames(setup[0], *setup, bits, bits)
    assert not bench.on_time(first.start, shown.time).any()
    rig.check_light(picture, shown, again)
