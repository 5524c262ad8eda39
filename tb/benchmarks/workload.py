"""The stimulus of every simulated benchmark: random greyscale, a frame at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cocotbext.led.chips.as1121 import greyscale_cycle
from ledmodels import CHIPS, NS, US, Chain, Waveform, as1121, as1122

CYCLE_CLOCKS = 4096
CLOCK_PERIOD = {"as1122": 100 * NS, "as1121": 200 * NS}
POWER_UP = US
"""The pins lie idle this long before the first frame."""


@dataclass(frozen=True)
class Workload:
    """`frames` frames for `chain` devices, each with `cycles` PWM cycles.

    An AS1122's frame is sent while the cycles of the one before run. An AS1121's is sent while it
    is blanked. hdl/plain_<chip>.v makes the same edges.
    """

    chip: str
    frames: int
    chain: int = 1
    cycles: int = 1

    def greyscale(self) -> Iterator[NDArray[np.int64]]:
        """Each frame's values. A shorter workload has the first frames of a longer one."""
        rng = np.random.default_rng(1)
        for _ in range(self.frames):
            yield rng.integers(CYCLE_CLOCKS, size=(self.chain, CHIPS[self.chip].channels))

    def bits(self) -> Iterator[NDArray[np.uint8]]:
        """Each frame as it is sent."""
        pack = as1122.pack_greyscale if self.chip == "as1122" else as1121.pack_greyscale
        return map(pack, self.greyscale())

    def waveforms(self) -> Iterator[Waveform]:
        """Each frame, and its cycles. The bits are drawn at once, as they are for plain Verilog."""
        return self._waveforms(list(self.bits()))

    def _waveforms(self, frames: list[NDArray[np.uint8]]) -> Iterator[Waveform]:
        period = CLOCK_PERIOD[self.chip]
        cycle = greyscale_cycle(CYCLE_CLOCKS, period // 2, period // 2)
        timing = as1122.HostTiming() if self.chip == "as1122" else as1121.HostTiming()
        for bits in frames:
            frame = timing.frame(bits)
            if self.chip == "as1122":
                yield frame.wait(self.cycles * CYCLE_CLOCKS * period - frame.now)
            else:
                yield from (frame, *[cycle] * self.cycles)

    def played(self) -> Chain:
        """A golden model that has taken all of it."""
        model = CHIPS[self.chip](self.chain)
        idle = Waveform()
        for pin in model.inputs:
            idle.set(pin.name, int(pin.name == "oen"))
        model.play(idle.wait(POWER_UP))
        for waveform in self.waveforms():
            model.play(waveform)
        return model


def expected_out(model: Chain, times: NDArray[np.int64]) -> list[int]:
    """The value of a chain's `out` at each time."""
    lit = [
        model.trace("out", 0, model.now, device=device, channel=channel).at(times)
        for device in range(model.chain)
        for channel in range(model.channels)
    ]
    rows = np.packbits(np.array(lit, dtype=bool).T, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in rows]
