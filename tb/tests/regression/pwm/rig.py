"""Python's side of hdl/pwm_rig.v, and the comparison of both cores with `ledmodels.pwm`."""

from dataclasses import dataclass

import numpy as np

from cocotbext.led.simulator.time import now, sleep
from harness.board.recorder import Recorders
from harness.sim import Build
from ledmodels import NS, pwm

PERIOD = 10 * NS


def size(channels, bits, block, by_slot=False):
    """The rig at one size."""
    parameters = {"CHANNELS": channels, "BITS": bits, "BLOCK": block, "BY_SLOT": int(by_slot)}
    label = f"{channels}x{bits}bit-block{block}" + "-by_slot" * by_slot
    return Build("pwm_rig", parameters=parameters, label=label)


@dataclass
class Output:
    """One output over a stretch of clocks: it holds `levels[i]` from `clocks[i]` to the next."""

    clocks: np.ndarray
    levels: np.ndarray

    def on_time(self):
        """The lit clocks before each of `clocks`, indexed [i, channel]."""
        steps = np.diff(self.clocks)[:, None] * self.levels
        return np.cumsum(np.concatenate([np.zeros_like(steps[:1]), steps]), axis=0)

    def pulses(self, channel=0):
        """A channel's [first clock, end) pairs."""
        changes = np.diff(self.levels[:, channel], prepend=0, append=0)
        return self.clocks[changes != 0].reshape(-1, 2).tolist()

    def picture(self):
        """A string for each channel, with a # for each lit clock."""
        rows = np.repeat(self.levels, np.diff(self.clocks), axis=0).T
        return ["".join(".#"[level] for level in row) for row in rows]


class Rig:
    """Each verb takes whole periods of clk."""

    def __init__(self, dut, build):
        self._dut = dut
        self.channels, self.bits, self.block = (
            build.parameters[name] for name in ("CHANNELS", "BITS", "BLOCK")
        )
        self.cycle = 1 << self.bits
        self._recorders = Recorders()
        self._sources = {n: self._recorders.source(n) for n in ("scrambled", "classic", "last")}
        self._held = {}
        self._steps = []

    def set_values(self, gs):
        self.gs = np.array(gs)
        self._dut.gs.value = sum(int(value) << n * self.bits for n, value in enumerate(gs))

    async def restart(self, gs, advance=True):
        """Begin clock 0 of both cores, and forget all that came before."""
        self.set_values(gs)
        self._dut.clear.value = self._dut.restart.value = 1
        self._dut.advance.value = int(advance)
        self._steps = [np.array([now() + PERIOD // 2])]
        await sleep(NS)
        self._dut.clear.value = 0
        await sleep(PERIOD - NS)
        self._dut.restart.value = 0

    async def advance(self, steps):
        self._dut.advance.value = 1
        self._steps.append(now() + PERIOD // 2 + PERIOD * np.arange(steps))
        await sleep(steps * PERIOD)

    async def pause(self, periods):
        self._dut.advance.value = 0
        await sleep(periods * PERIOD)

    def outputs(self):
        """`scrambled`, `classic` and `last` since the restart. Call it once for each restart.

        Time is counted in steps, and an output that changed anywhere but on one fails.
        """
        self._recorders.flush()
        steps = np.concatenate(self._steps)
        return [self._output(name, steps) for name in self._sources]

    def _output(self, name, steps):
        times, levels = self._sources[name].drain()
        if name in self._held:
            times, levels = np.append(0, times), np.concatenate([self._held[name], levels])
        self._held[name] = levels[-1:]
        first = times.searchsorted(steps[0], "right") - 1
        times, levels = np.maximum(times[first:], steps[0]), levels[first:]
        settled = np.append(times[1:] != times[:-1], True)
        times, levels = times[settled], levels[settled]
        assert levels.min() >= 0, f"{name} was X or Z"
        assert np.isin(times, steps).all(), f"{name} changed with no step, in {times} ps"
        return Output(np.append(steps.searchsorted(times), len(steps)), levels)

    def check_scrambled(self, output):
        clocks = output.clocks[:, None]
        expected = pwm.scrambled_on_time(self.gs, clocks, bits=self.bits, block=self.block)
        self._check("scrambled", output, expected)

    def check_classic(self, output):
        clocks = np.minimum(output.clocks[:, None], self.cycle)  # the core runs only one cycle
        self._check("classic", output, pwm.classic_on_time(self.gs, clocks, bits=self.bits))

    def _check(self, name, output, expected):
        """Equal on-times at each of the RTL's edges leave the model no room for other edges."""
        actual = output.on_time()
        for row, channel in np.argwhere(actual != expected)[:1]:
            raise AssertionError(
                f"{name} PWM, channel {channel}, value {self.gs[channel]}: lit for "
                f"{actual[row, channel]} of the first {output.clocks[row]} clocks, "
                f"expected {expected[row, channel]}"
            )

    def check(self):
        """Hold every edge since the restart against the model. Returns both cores' outputs."""
        scrambled, classic, last = self.outputs()
        self.check_scrambled(scrambled)
        self.check_classic(classic)
        ends = range(self.cycle, last.clocks[-1] + 1, self.cycle)
        assert last.pulses() == [[end - 1, end] for end in ends]
        return scrambled, classic
