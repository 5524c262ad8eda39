"""Seeded random traffic: frames, PWM cycles, faults, PD and TEST, all at once and out of step."""

from dataclasses import dataclass, replace

import cocotb
import numpy as np

from ledmodels import CHIPS, NS, US, Waveform
from ledmodels.as1121 import HostTiming
from tests.regression.common import findings, ref_period
from tests.regression.shared import every_variant, family_test, synthesizable

from .parts import part_of
from .steps import SETTLE, frame_of, play

GRID = 50 * NS
"""Most times are multiples of this, so that unrelated pins often change in the same instant."""

CORNERS = (0, 1, 2, 2047, 2048, 4094, 4095)


@dataclass(frozen=True)
class Pace:
    """A host's speed, and the most GSCLK pulses that it gives in a cycle."""

    serial: HostTiming
    gsclk_high: int
    gsclk_low: int
    oen_margin: int
    longest_cycle: int


class Traffic:
    """A host that always keeps to the timing table. `sent` has its last values for each MODE."""

    def __init__(self, bench):
        self.bench, self.rng = bench, bench.rng
        self.part = part_of(bench.board)
        # What a synthesizable chip needs to be sure of seeing that an output was dark.
        self.least_dark = 2 * ref_period(bench)
        self.sent = {0: 4095, 1: 63}
        self.tied = {"pd": 0}
        if self.part.test_level is not None:
            self.tied["test"] = self.part.test_level

    def grid(self, least, most):
        return GRID * int(self.rng.integers(least, most + 1))

    def fastest(self):
        high, setup = (int(self.rng.choice(limits)) * NS for limits in ((16, 17), (12, 21)))
        serial = HostTiming(high, 33 * NS - high, setup, 12 * NS, latch_high=20 * NS, gap=0)
        return Pace(serial, high, self.part.fastest_gsclk - high, 12 * NS, longest_cycle=300)

    def middling(self):
        serial = HostTiming(
            GRID, self.grid(1, 2), GRID, self.grid(1, 3), self.grid(1, 4), self.grid(0, 40)
        )
        return Pace(serial, self.grid(1, 3), self.grid(1, 3), GRID, longest_cycle=30)

    def slowest(self):
        """The datasheets have no lower limit. A slow synthesizable chip is dear to simulate."""
        half = 250 * NS if synthesizable(self.bench.board) else 5 * US
        return Pace(HostTiming(*[half] * 6), 2 * half, 3 * half, half, longest_cycle=12)

    async def run(self, pace, modes, *, abuse=False):
        """A frame for each of `modes`, with everything else going on beside them.

        With `abuse`, half the frames are bad, and the `tied` pins change at any time.
        """
        serial = Waveform()
        for mode in modes:
            serial.append(self._frame(pace, mode, abuse))
        duration = serial.now
        if modes[-1] == 0:  # time to show it
            duration += pace.longest_cycle * (pace.gsclk_high + pace.gsclk_low)
        waveforms = [serial, self._cycles(pace, duration)]
        if abuse:
            waveforms += [self._glitches(*pin, duration) for pin in self.tied.items()]
        tasks = [cocotb.start_soon(play(self.bench, waveform)) for waveform in waveforms]
        await self._faults(duration)
        for task in tasks:
            await task
        await self.bench.wait(SETTLE + -self.bench.now % GRID)

    def _values(self, pace, mode):
        rng, shape = self.rng, self.bench.shape
        if mode:
            return rng.integers(64, size=shape)
        # Mostly values that end within a cycle, as only those make edges of their own.
        kinds = [rng.choice(CORNERS, shape), rng.integers(4096, size=shape)]
        kinds += [rng.integers(min(pace.longest_cycle, 4096), size=shape)] * 4
        return np.choose(rng.integers(len(kinds), size=shape), kinds)

    def _frame(self, pace, mode, abuse):
        rng = self.rng
        self.sent[mode] = self._values(pace, mode)
        bits = frame_of(self.sent[mode], 6 if mode else 12)
        bits = rng.integers(2, size=rng.choice([0, 0, 1, 8])).tolist() + bits
        frame = Waveform()
        if abuse and rng.random() < 0.5:
            bits = bits[: rng.choice([0, 1, len(bits) - 1, rng.integers(len(bits))])]
            frame.append(pace.serial.frame(bits, mode=mode, latch=rng.random() < 0.5))
            return frame.append(pace.serial.frame([], mode=int(rng.integers(2))))
        frame.append(pace.serial.frame(bits, mode=mode))
        if not abuse and "pd" in self.tied and rng.random() < 0.3:
            # A nap between frames, with MODE selecting the other XERR row.
            frame.wait(GRID).set("pd", 1).set("mode", 1 - mode)
            frame.wait(self.least_dark + self.grid(1, 40)).set("pd", 0)
        return frame

    def _cycles(self, pace, duration):
        cycles = Waveform()
        while cycles.now < duration:
            clocks = int(self.rng.integers(pace.longest_cycle + 1))
            if pace.longest_cycle > 4096:
                clocks = int(self.rng.choice([4095, 4096, 4097, pace.longest_cycle]))
            cycles.set("oen", 0).wait(pace.oen_margin)
            cycles.pulses("gsclk", clocks, pace.gsclk_high, pace.gsclk_low)
            cycles.set("oen", 1).wait(max(pace.oen_margin, 20 * NS, self.least_dark))
            # Some hosts never stop GSCLK.
            cycles.pulses("gsclk", self.rng.choice([0, 0, 3]), pace.gsclk_high, pace.gsclk_low)
        return cycles

    def _glitches(self, pin, normal, duration):
        glitches = Waveform().set(pin, normal)
        for _ in range(3):
            glitches.wait(self.grid(1, duration // 3 // GRID)).set(pin, 1 - normal)
            glitches.wait(self.least_dark + self.grid(1, duration // 20 // GRID)).set(pin, normal)
        return glitches.wait(GRID)

    async def _faults(self, duration):
        bench, rng, start = self.bench, self.rng, self.bench.now
        widths = CHIPS[bench.board.chip].fault_inputs
        for time in np.unique(rng.integers(1, duration // GRID, size=24)).tolist():
            await bench.wait_until(start + time * GRID)
            pin = rng.choice(list(widths))
            masks = [0, 1 << rng.integers(widths[pin]), rng.integers(1 << widths[pin])]
            device = int(rng.integers(bench.board.chain))
            bench.set_faults(device, **{str(pin): int(rng.choice(masks))})

    def modes(self, count):
        """Mostly greyscale, with both modes among them."""
        return self.rng.permutation([1, 0, *(self.rng.random(count - 2) < 0.25)]).tolist()

    def assert_arrived(self):
        """The registers hold the last frame of each kind."""
        assert (self.bench.model.gs == self.sent[0]).all()
        assert (self.bench.model.dc == self.sent[1]).all()


@family_test(
    every_variant,
    seeded=True,
    history=False,
    timeout_ms=50,
    waive=("frame-short", "empty-latch", "mode-change", "test-pin"),
)
async def test_random_traffic(bench):
    """Legal traffic at every speed is no error. Then abuse, from which a host can recover."""
    traffic = Traffic(bench)
    await traffic.run(traffic.slowest(), [1 if synthesizable(bench.board) else 0])
    await traffic.run(traffic.middling(), traffic.modes(2))
    # Whole cycles would cost a synthesizable chip more than all the rest.
    whole = {} if synthesizable(bench.board) else {"longest_cycle": 4200}
    await traffic.run(replace(traffic.fastest(), **whole), traffic.modes(4))
    traffic.assert_arrived()
    assert findings(bench, "error") == []

    await traffic.run(traffic.middling(), traffic.modes(2), abuse=True)
    await traffic.run(traffic.fastest(), traffic.modes(8 // bench.board.chain), abuse=True)
    await traffic.run(traffic.fastest(), traffic.modes(2))
    traffic.assert_arrived()


async def run_long_chain(bench, modes):
    """CLK at 30 MHz, and a GSCLK that is slow enough not to cost more than the frames do."""
    traffic = Traffic(bench)
    pace = replace(traffic.fastest(), gsclk_high=US, gsclk_low=US, longest_cycle=40)
    await traffic.run(pace, modes)
    traffic.assert_arrived()


@family_test(lambda board: board.chain == 40, seeded=True, history=False)
async def test_random_chain_of_40(bench):
    """The longest chain that the datasheets speak of. tests/rtl has its dot correction."""
    await run_long_chain(bench, [0])
