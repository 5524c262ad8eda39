"""What as1121_controller should send, and what its chips should then show."""

import cocotb
import numpy as np
from cocotb.triggers import ClockCycles, FallingEdge

from ledmodels import NS, US
from ledmodels.as1121 import pack_dot_correction, pack_greyscale
from tests.regression.controllers.rig import Rig

# The shortest legal GSCLK period in clocks, by clock rate in MHz.
GSCLK_OF_5_MHZ = {1: 2, 12: 3, 50: 10, 100: 20}
GSCLK_OF_30_MHZ = {4: 2, 12: 2, 50: 2, 62.5: 3, 100: 4, 500: 17}
TLC_PINS = {"clk": "sclk", "ld": "xlat", "oen": "blank"}


class AS1121Rig(Rig):
    def __init__(self, bench):
        super().__init__(bench, ("open", "short", "temp_warn", "temp_error"))
        self.is_tlc = bench.board.chip.startswith("tlc")
        periods = GSCLK_OF_5_MHZ if bench.board.chip == "as1121" else GSCLK_OF_30_MHZ
        fastest = periods[self.parameters["CLK_HZ"] / 1e6]
        # Equations 5 and 6: a picture takes a PWM cycle, and a frame's worth of serial clocks.
        self.picture_time = max(4096 * fastest * self.clock, 192 * self.devices * self.period)
        self.no_faults = [{"device": device} for device in reversed(range(self.devices))]
        if self.clock < 50 * NS:
            cocotb.start_soon(self._watchdog())

    async def _watchdog(self):
        """Fail early: at 100 MHz, a stuck controller takes half a minute to reach the timeout."""
        await self.bench.wait(20 * self.picture_time)
        raise AssertionError("the test is not over after 20 PWM cycles")

    def pin(self, name):
        """The chip's own name for a pin of the AS1121."""
        return TLC_PINS.get(name, name) if self.is_tlc else name

    def setup_frames(self):
        zeros = [bytes(192 * self.devices)] * (self.bench.board.chip == "tlc5941")
        return [*zeros, pack_dot_correction(self.setup_dot_correction())]

    def new_frames(self):
        """A TLC's spare clock leads the greyscale frame that follows it, and is left out here."""
        size = 192 * self.devices
        return [
            frame._replace(data=frame.data[1:]) if self.is_tlc and frame.bits == size + 1 else frame
            for frame in super().new_frames()
        ]

    async def latches(self, count):
        """Wait until just after that many more latches."""
        await ClockCycles(self.dut.led_ld, count)
        await self.bench.wait(self.clock // 2)  # the rig may delay the pin

    def expect_reports(self, faults, *, cycles=1):
        """Only the AS1112 has short flags, and a thermal warning in its status word."""
        fields = ("led_open", "led_short", "temp_warn", "temp_error")
        hidden = {"temp_warn": 0} if self.bench.board.chip != "as1112" else {}
        reports = [(f["device"], *((f | hidden).get(pin, 0) for pin in fields)) for f in faults]
        assert self.new_reports() == cycles * reports

    def first_reports(self, faults, picture):
        """An ams chip has lit no LED by the first latch. A TLC tests those lit for tsuLOD."""
        on_times = picture * self.picture_time / 4096
        tested = (self.is_tlc & (on_times > 1510 * NS)) @ (1 << np.arange(16))
        return [
            fault | {"led_open": fault["led_open"] & tested[fault["device"]], "led_short": 0}
            for fault in faults
        ]

    def picture(self):
        """None of its LEDs goes off near the instant at which a TLC tests them."""
        values = self.values(12)
        near = abs(values * self.picture_time / 4096 - 1510 * NS) < 500 * NS
        return values + 128 * (near & self.is_tlc)

    def check_serial_clock(self, frame):
        """It never pauses in a frame, though it may after a TLC's spare clock."""
        start, _ = self.bench.pulses(self.pin("clk"), frame.start, frame.time)[-frame.bits]
        self.check_clock(self.pin("clk"), start, frame.time)

    async def check_fresh_start(self, *, light, after_upset=False):
        """From just before the set-up: its frames, a first picture and the reports behind it."""
        self.new_reports()
        is_first = not self.faults
        if is_first:
            self._planted = self.plant_faults()
        picture = self.values(12) | 64  # an LED's test needs light
        await self.stream.send(picture)
        await FallingEdge(self.dut.led_oen)
        await ClockCycles(self.dut.status_valid, self.devices)
        await ClockCycles(self.dut.clk, 2)
        *_, shown = self.expect_setup(pack_greyscale(picture), after_upset=after_upset)
        faults = self._planted
        self.expect_reports(self.first_reports(faults, picture) if is_first else faults)
        assert (self.bench.levels("dc") == self.setup_dot_correction()).all()
        if light or is_first:
            await self.latches(1)
            await self.bench.wait(US)
            self.check_light(picture, shown, *self.expect_frames(pack_greyscale(picture)))

    def check_light(self, picture, shown, following):
        """Between two latches lies one whole cycle, with one pulse for each lit channel."""
        edges = np.array(self.bench.pulses("gsclk", shown.time, following.time))[:, 0]
        # A stretched GSCLK rounds each edge down to a clock, however long the blank before it was.
        clocks = np.arange(4096) * (self.picture_time // self.clock) // 4096
        assert (edges - edges[0]).tolist() == (clocks * self.clock).tolist()
        for (device, channel), value in np.ndenumerate(picture):
            pulses = self.bench.pulses("out", shown.time, device=device, channel=channel)
            # The outputs lag by up to 480 ns, so a pulse may reach into the next cycle.
            lit = [off - on for on, off in pulses if edges[0] <= on < following.time]
            assert lit == ([edges[value] - edges[0]] if value else []), (device, channel)

    async def come_to_rest(self):
        """Hold the reset until the cycle is over, and the last latch."""
        self.dut.rst.value = 1
        await ClockCycles(self.dut.clk, 8)
        while self.dut.led_oen.value == 0:
            await self.latches(1)
            await ClockCycles(self.dut.clk, 8)
        await self.bench.wait(2 * US + 12 * self.clock)

    async def stop(self):
        """End in reset, which leaves no frame half sent. Every latch was made in a blank."""
        await self.come_to_rest()
        for rise, fall in self.bench.pulses(self.pin("ld")):
            blank = self.bench.trace(
                self.pin("oen"), rise - 1, rise + 1 if self.is_tlc else fall + 1
            )
            assert blank.levels.tolist() == [1]
        self.finish()
