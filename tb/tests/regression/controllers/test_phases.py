"""Each input event, for one clock, in each phase of each controller."""

from cocotb.triggers import FallingEdge, RisingEdge

from harness.board import board_test
from harness.coverage.controllers import GOOD_FRAME, TLC_STEPS, WRONG_FRAME
from harness.sim import sim_test
from ledmodels import as1121, as1122
from tests.regression.as1105.steps import INTENSITY
from tests.regression.controllers.as1105 import AS1105Rig
from tests.regression.controllers.as1121 import AS1121Rig
from tests.regression.controllers.as1122 import AS1122Rig
from tests.regression.controllers.display import DisplayRig, display
from tests.regression.controllers.phases import Phases
from tests.regression.controllers.rig import rig_board
from tests.regression.controllers.stream import DOT_CORRECTION, strobe

# The frames up to and with that of the phase. A command or a read waits behind dot correction.
AS1122_KINDS = {
    "idle": [],
    "greyscale": ["greyscale"],
    "choice": ["dot-correction", "command"],
    "command": ["dot-correction", "command"],
    "status": ["dot-correction", "command", "status"],
}


async def meet_as1122(rig, phases, event, phase):
    """Returns the greyscale and dot correction that were sent, and the time of the event."""
    dut, frame = rig.dut, phase.rpartition(", ")[2]
    picture, dots = rig.values(12), rig.values(6) | 1
    sent = []
    if frame == "set-up":
        await rig.reset()
        sent = [rig.setup_frames()[0]]
    elif frame == "greyscale":
        rig.stream.queue(picture)
        sent = [as1122.pack_greyscale(picture)]
    elif frame != "idle":
        rig.stream.queue(dots, DOT_CORRECTION)
        sent = [as1122.pack_dot_correction(dots)]
    if frame == "status":
        await phases.pulse(dut.status_request, "shift, dot correction")
    elif frame in ("gap", "choice", "command"):
        await phases.reach("shift, dot correction")
        dut.command.value = int(dut.command.value) ^ 4

    if event == GOOD_FRAME:
        await phases.good_frame(phase, picture[:, ::-1])
        sent.append(as1122.pack_greyscale(picture[:, ::-1]))
    elif event == WRONG_FRAME:
        await phases.wrong_frame(phase)
    elif event == "new command":
        await phases.reach(phase)
        dut.command.value = int(dut.command.value) ^ 2
    else:
        await phases.pulse(dut.rst if event == "reset" else dut.status_request, phase)
    return sent, rig.bench.now


@board_test(rig_board("as1122", 2, 1, 1, period=2, PHASES=1))
async def test_as1122(bench):
    """No frame, request or command is lost, and a reset lets just the frame on the wire finish."""
    rig, dut = AS1122Rig(bench), bench.dut
    phases = Phases(rig)
    await phases.pulse(dut.status_request, "hold")
    await phases.pulse(dut.rst, "hold")
    dut.command.value = command = 4
    await rig.started(command)

    for event, phase in phases.meetings:
        sent, time = await meet_as1122(rig, phases, event, phase)
        await rig.settle()
        frames, case = rig.new_frames(), (event, phase)
        kinds = [frame.kind for frame in frames]
        assert len(rig.new_reports()) == kinds.count("status"), case
        if event == "reset":
            setup = rig.setup_frames(int(dut.command.value))
            assert [frame.data for frame in frames[-3:]] == [*map(bytes, setup)], case
            assert kinds[:-3] == AS1122_KINDS.get(phase.split(", ")[-1], ["dot-correction"]), case
            sent.append(setup[0])
        data = [f.data[8:] for f in frames if f.kind in ("greyscale", "dot-correction")]
        assert data == [bytes(bits[8:]) for bits in sent], case

        commands = [frame for frame in frames if frame.kind == "command"]
        if commands:
            command = int("".join(map(str, commands[-1].data[-3:])), 2)
        assert command == dut.command.value, case
        reads = [frames[n - 1].start for n, kind in enumerate(kinds) if kind == "status"]
        if event == "status request":
            assert reads and reads[-1] > time, f"a request was lost in {phase}"
        elif event != "reset":
            assert len(reads) == phase.endswith(("set-up", "status")), case
    phases.finish()


@board_test(rig_board("as1105", 2, 2, 1, period=2, PHASES=1))
async def test_as1105(bench):
    """Whatever has begun goes out whole, and a frame or the set-up follows it."""
    rig, dut = AS1105Rig(bench), bench.dut
    phases = Phases(rig)
    await phases.pulse(dut.rst, "hold")
    await rig.started()

    for event, phase in phases.meetings:
        picture, levels = rig.picture(), rig.rng.integers(16, size=rig.devices)
        expected = []
        if phase.endswith("picture"):
            rig.stream.queue(picture)
            expected += rig.picture_frames(picture)
        elif phase != "idle":
            rig.stream.queue(levels, INTENSITY)
            expected.append(rig.row(INTENSITY, levels))
        if phase.endswith("set-up"):
            await phases.pulse(dut.rst, "shift, register")
            expected += rig.setup_frames()

        if event == GOOD_FRAME:
            await phases.good_frame(phase, picture[::-1])
            expected += rig.picture_frames(picture[::-1])
        elif event == WRONG_FRAME:
            await phases.wrong_frame(phase)
        else:
            await phases.pulse(dut.rst, phase)
            expected += rig.setup_frames() if phase != "start, set-up" else []
        await rig.settle()
        rig.expect_frames(*expected)
    phases.finish()


async def meet_as1121_in_the_dark(rig, phases, event, phase):
    """Bring one event to a controller that shows no picture, and return it to idle."""
    dut, setup = rig.dut, rig.setup_frames()
    picture, dots = rig.values(12), rig.values(6) | 1
    expected = []
    if phase.endswith("set-up"):
        await rig.reset()
        await phases.pulse(dut.rst, "shift, set-up")
        await phases.reach("choice, set-up")
        begun = setup if event != "reset" else setup[: phase != "choice, set-up"]
        expected += [setup[0], *begun]
    elif phase == "unlatch, dark":
        rig.stream.queue(dots, DOT_CORRECTION)
        expected.append(as1121.pack_dot_correction(dots))
    elif phase != "idle":
        rig.stream.queue(picture)
        expected.append(as1121.pack_greyscale(picture))

    if event == GOOD_FRAME:
        await phases.good_frame(phase, dots, DOT_CORRECTION)
        expected.append(as1121.pack_dot_correction(dots))
    elif event == WRONG_FRAME:
        await phases.wrong_frame(phase)
    else:
        await phases.pulse(dut.rst, phase)
        expected += setup
    if event != "reset" and phase.endswith("dark"):
        await phases.pulse(dut.rst, "shift, lit")
        expected += [*expected[:1] * (event == WRONG_FRAME), *setup]
    await FallingEdge(dut.clk)
    await phases.reach("idle")
    rig.expect_frames(*expected)


@board_test(
    rig_board("as1112", 12, 1, 6, period=2, PHASES=1),
    rig_board("tlc5941", 12, 1, 6, period=2, PHASES=1),
    timeout_ms=30,
)
async def test_as1121(bench):
    """Frames go out in order, and a reset lets the frame and its cycle finish."""
    rig, dut = AS1121Rig(bench), bench.dut
    phases = Phases(rig)
    await phases.pulse(dut.rst, "hold")
    await phases.reach("idle")
    rig.expect_frames(*rig.setup_frames())

    # A PWM cycle is slow to simulate, so the TLC is given only the steps in which it differs.
    steps = (*TLC_STEPS, "choice", "latch") if rig.is_tlc else None
    lit = {"reset": [], GOOD_FRAME: [], WRONG_FRAME: []}
    for event, phase in phases.meetings:
        step, _, frame = phase.partition(", ")
        if step not in steps if steps else step in TLC_STEPS:
            continue
        if frame == "lit":
            lit[event].append(phase)
        else:
            await meet_as1121_in_the_dark(rig, phases, event, phase)

    for phase in lit["reset"]:
        picture, start = rig.values(12), bench.now
        rig.stream.queue(picture)
        await phases.pulse(dut.rst, phase)
        await phases.reach("idle")
        cycles = int(phase != "unlatch, lit")  # that phase is first met before any cycle
        rig.expect_frames(*[as1121.pack_greyscale(picture)] * (1 + cycles), *rig.setup_frames())
        assert len(bench.pulses("gsclk", start)) == 4096 * cycles, phase

    pictures = [rig.values(12)]
    rig.stream.queue(pictures[0])
    for phase in lit[WRONG_FRAME]:
        await phases.wrong_frame(phase)
    for phase in lit[GOOD_FRAME]:
        pictures.append(rig.values(12))
        await phases.good_frame(phase, pictures[-1])
    await RisingEdge(dut.tready)
    await rig.stop()
    shown = dict.fromkeys(frame.data for frame in rig.new_frames())
    assert [*shown] == [bytes(as1121.pack_greyscale(picture)) for picture in pictures]
    phases.finish()


@sim_test(
    *(
        display(chip, 10, period=2, ROWS=2, GREYSCALE_BITS=7, DEAD_TIME_NS=500, PHASES=1)
        for chip in ("as1112", "tlc5941", "as1122")
    ),
    timeout_ms=40,
)
async def test_led_display(dut, build, rng):
    """No picture is lost or torn, and after a reset the rows stay off until there is a new one."""
    rig = DisplayRig(dut, build, rng)
    phases = Phases(rig)
    await phases.pulse(dut.rst, "hold")
    await phases.reach("idle")
    await rig.show(picture := rig.picture())

    # The write port and the stream know nothing of the chips, so they are tried with only one.
    for event, phase in phases.meetings:
        if event != "reset" and rig.chip != "as1112":
            continue
        await rig.until_shown(picture)
        rig.forget_scans()
        expected, new = [(picture, rig.dots)], rig.picture()
        if phase in ("set-up", "idle"):
            await rig.reset()
            expected = []
        elif phase == "dot correction":
            await rig.write(rig.random_dots())
            await strobe(dut.clk, dut.send_dot_correction)

        if event == "reset":
            await phases.reach(phase)
            await rig.reset_now()
            pulses, expected = len(rig.pulses), []
            await phases.reach("idle")
            await rig.wait(rig.frame_time)
            assert (len(rig.pulses), dut.led_row_enable.value) == (pulses, 0), phase
        elif event == WRONG_FRAME:
            await phases.wrong_frame(phase)
        elif event == GOOD_FRAME:
            await phases.good_frame(phase, new)
        elif event == "swap":
            await rig.write(new)
            await phases.pulse(dut.swap, phase)
        else:
            rig.dots = rig.random_dots()
            await rig.write(rig.dots)
            await phases.pulse(dut.send_dot_correction, phase)
            expected += [picture] * bool(expected)

        await rig.until_free()
        if event in ("swap", GOOD_FRAME):
            expected.append(picture := new)
        elif not expected:
            expected.append(picture := new)
            await rig.show(picture)
        await rig.until_shown(picture)
        rig.expect_scans(*expected)
    phases.finish()
