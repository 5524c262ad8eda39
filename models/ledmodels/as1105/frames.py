"""The AS1105's frames, as bits and as a waveform."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..core.trace import NS
from ..core.waveform import LatchedTiming, Waveform
from ..core.words import Bits, is_whole, pack, unpack
from .datasheet import WORD_BITS


@dataclass(frozen=True)
class HostTiming(LatchedTiming):
    """A host's timing in picoseconds. The default is 10 MHz.

    Args:
        high, low: The phases of CLK.
        setup: From a change of DIN to the rising clock.
        latch_setup: From the last rising clock to the rise of LOAD.
        latch_high: The width of the LOAD pulse.
        gap: The silence after it.
    """

    high: int = 50 * NS
    low: int = 50 * NS
    setup: int = 50 * NS
    latch_setup: int = 100 * NS
    latch_high: int = 100 * NS
    gap: int = 100 * NS

    def frame(self, bits: ArrayLike, *, latch: bool = True, chip_select: bool = False) -> Waveform:
        """Return the waveform of one frame.

        Args:
            bits: What to shift in on DIN, first bit first.
            latch: Whether a pulse on LOAD follows.
            chip_select: Drive a MAX7221's CS in place of LOAD. It stays high after the frame.
        """
        if not chip_select:
            return self._latched(Waveform(), ("clk", "din", "load"), bits, latch)
        wave = Waveform().set("cs", 0)
        busy = self._shift(wave, "clk", "din", bits, max(self.low, self.setup))
        if latch:
            wave.wait(self.latch_setup).set("cs", 1)
            busy = max(busy - self.latch_setup, self.latch_high)
        return wave.wait(busy + self.gap)


def pack_writes(writes: Iterable[tuple[int, int]]) -> Bits:
    """Return the frame for `writes`: one (address, data) for each device, nearest first."""
    words = []
    for device, write in enumerate(writes):
        if np.shape(write) != (2,):
            raise ValueError(f"the write for device {device} is {write!r}: give (address, data)")
        for what, value, top in zip(("address", "data"), write, (0xF, 0xFF), strict=True):
            if not is_whole(value, top):
                raise ValueError(f"the {what} for device {device} is {value!r}: give 0..{top}")
        words.append(int(write[0]) << 8 | int(write[1]))
    if not words:
        raise ValueError("there are no writes: give one (address, data) for each device")
    return pack(np.array(words), WORD_BITS)


def unpack_writes(bits: ArrayLike) -> list[tuple[int, int]]:
    """Return the (address, data) that a frame's `bits` hold for each device, nearest first."""
    return [split(word) for word in unpack(bits, "the frame", 1, WORD_BITS)[:, 0].tolist()]


def split(word: int) -> tuple[int, int]:
    """Return a word's address and data. The chip ignores its top four bits."""
    return word >> 8 & 0xF, word & 0xFF
