"""What as1122_controller should send, and what its chips should then show."""

import itertools

import numpy as np
from cocotb.triggers import RisingEdge

from ledmodels import NS
from ledmodels.as1122 import pack_command, pack_dot_correction, pack_greyscale
from tests.regression.as1122.probes import OPEN_TEST, PWM_PERIODS, READ_SID
from tests.regression.controllers.rig import Rig

SLOWEST_CYCLE = 4096 * PWM_PERIODS["min"]


class AS1122Rig(Rig):
    def __init__(self, bench):
        super().__init__(bench, ("open", "temp_warn", "temp_error", "power_on"))
        self.picture_time = (
            (8 + 144 * self.devices - 1) * self.period + self.period // 2 + 2850 * NS
        )

    def command_frame(self, command, outputs_on=True):
        return pack_command([command] * self.devices, outputs_on=outputs_on)

    def read_frames(self, command=0, outputs_on=True):
        request = self.command_frame(command | OPEN_TEST | READ_SID, outputs_on)
        return [request, bytes(16 * self.devices)]

    def first_picture_frames(self, picture):
        return [pack_greyscale(picture, outputs_on=False), self.command_frame(0)]

    def setup_frames(self, command=0):
        return [
            pack_dot_correction(self.setup_dot_correction(), outputs_on=False),
            *self.read_frames(command, outputs_on=False),
        ]

    async def started(self, command=0):
        await RisingEdge(self.dut.led_clki)
        await self.settle()
        self.expect_frames(*self.setup_frames(command))
        assert self.new_reports() == [(d, 0, 0, 0, 1) for d in reversed(range(self.devices))]
        return self

    async def check_fresh_start(self, *, light, after_upset=False):
        """From just before the set-up: its frames, its reports and a first picture."""
        self.new_reports()
        self.new_frames()  # a gap keeps whatever an upset sent apart from the set-up
        power_on = not self.faults
        faults, picture = self.plant_faults(), self.picture()
        await self.stream.send(picture)
        await self.settle()
        self.expect_setup(*self.first_picture_frames(picture))
        self.expect_reports(faults, power_on=power_on)
        assert (self.bench.levels("dc") == self.setup_dot_correction()).all()
        if light:
            await self.check_light(picture)

    async def show_first_picture(self, *before):
        """Send a picture to dark chips. They latch `before` first."""
        picture = self.values(12)
        await self.stream.send(picture)
        await self.settle()
        self.expect_frames(*before, *self.first_picture_frames(picture))
        return picture

    def expect_reports(self, faults, *, power_on=0, reads=1):
        fields = ("device", "led_open", "temp_warn", "temp_error")
        expected = reads * [(*map(f.get, fields), power_on) for f in faults]
        assert self.new_reports() == expected, "wrong reports"

    def check_wire(self, *frames):
        """Frames that were waiting follow each other as closely as the slowest far end allows.

        Its clock is up to 8 ns a device late, then high for 130 ns. After that come 2.85 us of
        tCAPT between frames, and 70 ns for SDO and the board between status bits.
        """
        far_end = (8 * self.devices + 130) * NS
        read_period = max(self.period, self.round_up(far_end + 70 * NS))
        for frame in frames:
            is_read = not any(frame.data)
            self.check_clock("clki", frame.start, frame.time, read_period if is_read else None)
        for frame, following in itertools.pairwise(frames):
            (_, fall), (rise, _) = self.bench.pulses("clki", frame.start)[frame.bits - 1 :][:2]
            slack = rise - fall - self.round_up(far_end + 2850 * NS)
            assert 0 <= slack <= read_period + 3 * self.clock, following

    def check_pictures_rate(self, *frames):
        self.check_refresh([frame.time for frame in frames], self.picture_time)

    def round_up(self, time):
        """To whole clocks of the controller."""
        return -(-time // self.clock) * self.clock

    async def check_light(self, picture):
        start = self.bench.now
        await self.rest(4096 * max(map(PWM_PERIODS.get, self.bench.board.corners())))
        self.check_cycle(picture, start)

    def check_cycle(self, picture, start):
        """Any one cycle's worth of time holds exactly each channel's value in PWM clocks."""
        clocks = [PWM_PERIODS[corner] for corner in self.bench.board.corners()]
        for (device, channel), value in np.ndenumerate(picture):
            clock = clocks[device]
            window = start, start + 4096 * clock
            pulses = self.bench.pulses("out", *window, device=device, channel=channel)
            assert sum(off - on for on, off in pulses) == value * clock, (device, channel)
