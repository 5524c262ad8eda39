"""as1121_controller, from its stream to the light of a chain of as1121_sim or as1112_sim."""

import itertools

import cocotb
import numpy as np
from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge

from harness.board import board_test
from ledmodels import US
from ledmodels.as1121 import pack_dot_correction, pack_greyscale
from tests.regression.controllers.rig import Rig, covering, rig_board
from tests.regression.controllers.stream import DOT_CORRECTION, GREYSCALE

# The shortest legal GSCLK period in clocks, by chip and by clock rate in MHz.
FASTEST_GSCLK = {
    "as1121": {1: 2, 12: 3, 50: 10, 100: 20},
    "as1112": {12: 2, 50: 2, 62.5: 3, 100: 4, 500: 17},
}

# Its frames outlast the fastest PWM cycle, so GSCLK is stretched to 2.11 clocks.
SMALL = rig_board("as1112", 12, 3, 0.8, period=15, DOT_CORRECTION=42)


class AS1121Rig(Rig):
    def __init__(self, bench):
        super().__init__(bench, ("open", "short", "temp_warn", "temp_error"))
        fastest = FASTEST_GSCLK[bench.board.chip][self.parameters["CLK_HZ"] / 1e6]
        # Equations 5 and 6: a picture takes a PWM cycle, and a frame's worth of serial clocks.
        self.cycle = max(4096 * fastest * self.clock, 192 * self.devices * self.period)
        self.setup_frame = pack_dot_correction(self.setup_dot_correction())
        self.no_faults = [{"device": device} for device in reversed(range(self.devices))]
        cocotb.start_soon(self._watchdog())

    async def _watchdog(self):
        """At 100 MHz a stuck controller takes half a minute to reach the test's own timeout."""
        await self.bench.wait(20 * self.cycle)
        raise AssertionError("the test is not over after 20 PWM cycles")

    async def latches(self, count):
        """Wait until just after that many more latches."""
        await ClockCycles(self.dut.led_ld, count)
        await self.bench.wait(2)

    def expect_reports(self, faults, *, cycles=1):
        """Only the AS1112 has short flags, and a thermal warning in its status word."""
        fields = ("led_open", "led_short", "temp_warn", "temp_error")
        hidden = {"temp_warn": 0} if self.bench.board.chip == "as1121" else {}
        reports = [(f["device"], *((f | hidden).get(pin, 0) for pin in fields)) for f in faults]
        assert self.new_reports() == cycles * reports

    def check_light(self, picture, shown, following):
        """Between two latches lies one whole cycle, with one pulse for each lit channel."""
        edges = np.array(self.bench.pulses("gsclk", shown.time, following.time))[:, 0]
        ideal = np.arange(4096) * self.cycle / 4096
        assert len(edges) == 4096
        assert np.abs(edges - edges[0] - ideal).max() < self.clock
        for (device, channel), value in np.ndenumerate(picture):
            pulses = self.bench.pulses("out", shown.time, device=device, channel=channel)
            # The outputs lag by up to 480 ns, so a pulse may reach into the next cycle.
            lit = [off - on for on, off in pulses if edges[0] <= on < following.time]
            assert lit == ([edges[value] - edges[0]] if value else []), (device, channel)

    async def stop(self):
        """End in reset, which leaves no frame half sent. Every latch was made in a blank."""
        self.dut.rst.value = 1
        if not self.dut.led_ld.value:
            await self.latches(1)
        await self.bench.wait(2 * US)
        for rise, fall in self.bench.pulses("ld"):
            assert self.bench.trace("oen", rise - 1, fall + 1).levels.tolist() == [1]
        self.finish()


@board_test(
    *covering(
        rig_board("as1121", 100, 1, 30, period=4),
        rig_board("as1121", 50, 3, 25, period=2),
        rig_board("as1121", 12, 40, 6, period=2),
    ),
    rig_board("as1112", 100, 3, 30, period=4),
    seeded=True,
)
async def test_light_equals_picture(bench):
    """From power-up, with no reset: dark until the picture is in, then light and reports."""
    rig = AS1121Rig(bench)
    faults = rig.plant_faults()
    picture = rig.values(12)
    await rig.stream.send(picture, GREYSCALE, bits=12)
    await FallingEdge(bench.dut.led_oen)
    await rig.latches(1)
    await rig.stop()

    bits = pack_greyscale(picture)
    _, shown, again = rig.expect_frames(rig.setup_frame, bits, bits)
    assert not bench.on_time(0, shown.time).any()
    assert (bench.levels("dc") == 63).all()
    rig.check_clock("clk", again.start, again.time)
    rig.check_light(picture, shown, again)
    rig.check_refresh([shown.time, again.time], rig.cycle)
    # No LED had been lit by the first latch, so only the temperatures were known.
    rig.expect_reports([fault | {"led_open": 0, "led_short": 0} for fault in faults])


@board_test(SMALL, seeded=True)
async def test_stream(bench):
    """Each frame gets one cycle, in order. Wrong frames and dot correction leave the picture."""
    rig = AS1121Rig(bench)
    await rig.latches(1)
    await rig.stream.send_wrong_frames(16 * rig.devices, GREYSCALE, DOT_CORRECTION)
    await bench.wait(10 * US)
    assert len(bench.trace("clk", rig.expect_frames(rig.setup_frame)[0].time)) == 1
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
    rig.check_refresh([frame.time for frame in frames], rig.cycle)
    # Only a greyscale frame that follows another brings status words back.
    rig.expect_reports(rig.no_faults)


@board_test(SMALL, rig_board("as1121", 12, 1, 6, period=2), seeded=True)
async def test_faults_of_a_still_picture(bench):
    """What a cycle finds is latched at its end, and reported during the next one."""
    rig = AS1121Rig(bench)
    await rig.latches(1)
    await rig.stream.send_at_full_rate(rig.values(12) | 64)  # an LED's test needs 1 us of light
    await FallingEdge(bench.dut.led_oen)
    known = rig.no_faults
    for _ in range(3):
        faults = rig.plant_faults()
        await rig.latches(1)
        rig.expect_reports(known)
        known = faults
    await rig.stop()


@board_test(SMALL, seeded=True)
async def test_reset(bench):
    """The frame and the cycle are finished, then all is dark until there is a new picture."""
    rig, dut = AS1121Rig(bench), bench.dut
    await rig.latches(1)
    rig.expect_frames(rig.setup_frame)

    async def expect_setup(*before):
        await rig.latches(1)
        await bench.wait(20 * US)
        frames = rig.expect_frames(*before, rig.setup_frame)
        assert not bench.on_time(frames[-1].start + US).any()
        assert len(bench.trace("clk", frames[-1].time)) == 1, "a frame outlived the reset"
        assert len(bench.trace("gsclk", frames[-1].start)) == 1
        return frames

    # In mid-cycle, with a picture or dot correction on the wire and a further frame waiting.
    for dest, bits, pack in (
        (GREYSCALE, 12, pack_greyscale),
        (DOT_CORRECTION, 6, pack_dot_correction),
    ):
        picture, values = rig.values(12), rig.values(bits)
        rig.stream.queue(picture)
        rig.stream.queue(values, dest)
        rig.stream.queue(rig.values(12))
        await rig.latches(1)
        await ClockCycles(dut.led_clk, int(bench.rng.integers(1, 96 * rig.devices)))
        await rig.reset()
        await rig.latches(1)
        shown, finished, _ = await expect_setup(pack_greyscale(picture), pack(values))
        rig.check_light(picture, shown, finished)

    # Held from the very latch of a picture: that picture is never lit, and the wire stays silent.
    rig.stream.queue(picture)
    await RisingEdge(dut.led_ld)
    start = bench.now
    await rig.reset(hold=50 * US)
    assert len(bench.trace("clk", start)) == 1
    await expect_setup(pack_greyscale(picture))
    assert not bench.on_time(start).any()

    # In the set-up itself.
    await rig.reset()
    await ClockCycles(dut.led_clk, 100)
    await rig.reset()
    await rig.latches(1)
    await expect_setup(rig.setup_frame)

    await rig.stream.send(picture)
    await rig.latches(2)
    await rig.stop()
    rig.check_light(picture, *rig.expect_frames(*2 * [pack_greyscale(picture)]))


@board_test(SMALL)
async def test_every_cycle_has_the_same_gsclk(bench):
    """A stretched GSCLK rounds each edge down to a clock, however long the blank before it was."""
    rig = AS1121Rig(bench)
    await rig.stream.send(np.zeros(bench.shape, int))
    await FallingEdge(bench.dut.led_oen)
    start = bench.now
    await rig.latches(2)
    await rig.stop()
    edges = np.array(bench.pulses("gsclk", start))[:, 0].reshape(2, 4096)
    clocks = np.arange(4096) * (rig.cycle // rig.clock) // 4096
    assert (edges - edges[:, :1] == clocks * rig.clock).all()


@board_test(SMALL)
async def test_a_slow_serial_clock_keeps_its_period(bench):
    rig = AS1121Rig(bench)
    await rig.latches(1)
    (setup,) = rig.expect_frames(rig.setup_frame)
    rig.check_clock("clk", setup.start, setup.time)
    await rig.stop()
