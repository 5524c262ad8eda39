"""Random traffic for a chain of AS1122s.

The scoreboard holds the RTL to the model. The steps here hold the model to what the host meant.
"""

from dataclasses import replace

import cocotb
import numpy as np

from ledmodels import NS, US, Waveform
from ledmodels.as1122 import HostTiming, Status
from tests.regression.as1122.probes import (
    COMMAND,
    OFF,
    READ_SID,
    SECTION,
    bits,
    paused,
)

GS_CORNERS = (0, 1, 31, 32, 33, 63, 2047, 2048, 4063, 4064, 4094, 4095)
FASTEST = HostTiming(high=100 * NS, low=100 * NS, setup=12 * NS)
SLOWEST = HostTiming(high=500 * NS, low=500 * NS, setup=988 * NS)

PROTOCOL_ERRORS = (
    "identifier",
    "frame-short",
    "frame-long",
    "clock-gap",
    "chain-gap",
    "mixed-readback",
    "never-latched",
)
"""The rules that bad frames may break. The setup, hold and clock limits still apply."""


class Traffic:
    """`run` calls the other public coroutines by name. Each leaves the chain ready for the next."""

    def __init__(self, bench):
        self.bench, self.host, self.rng = bench, bench.host, bench.rng
        self.chain = bench.board.chain

    async def run(self, duration, weights):
        """Each step of `weights` once, then more by weight. Faults come and go all the while."""
        end, steps = self.bench.now + duration, list(weights)
        faults = cocotb.start_soon(self._change_faults())
        for step in self.rng.permutation(steps):
            await getattr(self, step)()
        chances = np.array(list(weights.values())) / sum(weights.values())
        while self.bench.now < end:
            await getattr(self, self.rng.choice(steps, p=chances))()
        faults.cancel()

    def _time(self, least, most):
        """An even number of picoseconds, often right on a limit."""
        inside = 2 * int(self.rng.integers(least // 2, most // 2 + 1))
        return int(self.rng.choice([least, most, inside, inside]))

    def _chance(self, probability):
        return bool(self.rng.random() < probability)

    async def _change_faults(self):
        while True:
            await self.bench.wait(self._time(100 * NS, 60 * US))
            pin = self.rng.choice(["led_open", "temp_warn", "temp_error"])
            value = self.rng.integers(4096) if pin == "led_open" else 1
            device = int(self.rng.integers(self.chain))
            self.bench.set_faults(device, **{str(pin): int(value) * self._chance(0.5)})

    async def change_timing(self):
        """Any legal clock, mostly a fast one, since a slow one spends the test's time."""
        period = self._time(200 * NS, US if self._chance(0.2) else 300 * NS)
        high = self._time(20 * NS, period - 20 * NS)
        self.host.timing = HostTiming(
            high=high, low=period - high, setup=self._time(12 * NS, period - 12 * NS)
        )

    async def greyscale(self):
        shape = self.bench.shape
        gs = self.rng.integers(0, 4096, shape)
        gs = np.where(self.rng.random(shape) < 0.3, self.rng.choice(GS_CORNERS, shape), gs)
        await self.host.write_greyscale(gs, outputs_on=self._chance(0.9))
        await self._settle()
        assert (self.bench.model.gs == gs).all()

    async def dot_correction(self):
        dc = self.rng.integers(0, 64, self.bench.shape)
        await self.host.write_dot_correction(dc, outputs_on=self._chance(0.9))
        await self._settle()
        assert (self.bench.model.dc == dc).all()

    async def command(self):
        commands = self.rng.integers(0, 16, self.chain) & ~(self.rng.random(self.chain) < 0.7)
        commands |= self.rng.integers(0, 8, self.chain) << 5 if self._chance(0.1) else 0
        await self.host.write_command(commands, outputs_on=self._chance(0.9))
        await self._settle()
        assert (self.bench.model.command == commands).all()

    async def read_status(self):
        """The temperatures change under the read, but the open flags and POR hold still."""
        open_test = self._chance(0.5)
        before = self.bench.model.status
        read = await self.host.read_status(open_test=open_test)
        await self._settle()
        after = self.bench.model.status
        assert [replace(status, temp_warn=False, temp_error=False) for status in read] == [
            Status(led_open=new.led_open, por=old.por)
            for old, new in zip(before, after, strict=True)
        ]

    async def _settle(self):
        """A frame's gap is counted to the next one's first clock, so a long setup eats into it."""
        await self.bench.wait(self.host.timing.setup)

    async def idle(self):
        await self.bench.wait(self._time(2, 50 * US))

    async def whole_cycle(self):
        """At any corner."""
        await self.bench.wait(self._time(512 * US, 530 * US))

    async def reset(self):
        await self.host.reset(self._time(100 * NS, 5 * US))

    def _frame(self, sections=None):
        identifier = int(self.rng.choice(list(SECTION), p=[0.3, 0.2, 0.5]))
        data = self.rng.integers(0, 2, (sections or self.chain, SECTION[identifier]))
        if identifier == COMMAND:
            data[:, 3] = 0  # no read
        return bits(8, identifier | OFF * self._chance(0.1)) + data.ravel().tolist()

    async def wrong_length(self):
        frame = self._frame(self.chain + 1)
        section = (len(frame) - 8) // (self.chain + 1)
        right = len(frame) - section
        anywhere = self.rng.integers(1, len(frame))
        length = self.rng.choice([right - 1, right + 1, right - section, len(frame), 8, anywhere])
        await self._send_bad(self.host.timing.frame(frame[:length]))

    async def wrong_identifier(self):
        frame = self._frame()
        frame[self.rng.choice([0, 1, 2, 3, 5, 6, 7])] ^= 1
        await self._send_bad(self.host.timing.frame(frame))

    async def pause_in_frame(self):
        """Around tCAPT, where some corners latch and others do not."""
        frame, timing = self._frame(), self.host.timing
        after, low = self.rng.integers(1, len(frame)), self._time(1_100 * NS, 3_100 * NS)
        if self.bench.board.clk_ref_hz:
            # Near tCAPT it may go either way, and a later device's low phase is nearly the period.
            short = timing.high <= 500 * NS and self._chance(0.5)
            low = 1_600 * NS - timing.high if short else 2_200 * NS
        await self._send_bad(paused(timing, frame, after, low))

    async def bad_read(self):
        """Only some devices are asked, or the burst has the wrong length."""
        asked = self.rng.random(self.chain) < self.rng.choice([0.5, 1])
        await self.host.write_command(asked * READ_SID)
        burst = self.rng.integers(0, 2, self.rng.integers(1, 16 * self.chain + 20))
        await self._send_bad(self.host.timing.frame(burst))

    async def reset_in_frame(self):
        frame = self.host.timing.frame(self._frame())
        pulse = Waveform().wait(self._time(2, frame.now // 2 * 2)).set("rst", 1)
        pulse.wait(self._time(100 * NS, 3 * US)).set("rst", 0).wait(US)
        resetting = cocotb.start_soon(self.host.play(pulse))
        await self.host.play(frame)
        await resetting
        await self._send_bad(Waveform())

    async def _send_bad(self, wave):
        """Garbage can ask for a read, so a stray clock follows to end one."""
        await self.host.play(wave)
        await self._settle()
        if (self.bench.model.command & READ_SID).any():
            await self.host.write_bits([0])
            await self._settle()
