"""What as1121_controller should send, and what its chips should then show."""

import cocotb
import numpy as np
from cocotb.triggers import ClockCycles

from ledmodels import US
from ledmodels.as1121 import pack_dot_correction
from tests.regression.controllers.rig import Rig

# The shortest legal GSCLK period in clocks, by chip and by clock rate in MHz.
FASTEST_GSCLK = {
    "as1121": {1: 2, 12: 3, 50: 10, 100: 20},
    "as1112": {12: 2, 50: 2, 62.5: 3, 100: 4, 500: 17},
}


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
        # A stretched GSCLK rounds each edge down to a clock, however long the blank before it was.
        clocks = np.arange(4096) * (self.cycle // self.clock) // 4096
        assert (edges - edges[0]).tolist() == (clocks * self.clock).tolist()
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
