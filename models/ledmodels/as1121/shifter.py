"""The input registers of a whole chain, kept as one string of bits in wire order, and each SDO."""

from functools import partial

import numpy as np

from ..core.timeline import PinHistory, Timeline, pin_trace
from ..core.trace import Times, Trace, one_level
from .datasheet import KINDS, SDO_AFTER_CLK, SDO_AFTER_SWITCH, SECTION_BITS

_FULL = SECTION_BITS["greyscale"]
_HALF = SECTION_BITS["dot-correction"]


class Shifter:
    """MODE decides how much of each register lies on the path from SDI to SDO."""

    delays = (SDO_AFTER_CLK, SDO_AFTER_SWITCH)
    waiting_status = b""
    """The status words that the next clock will load, on a chip that needs one for that."""

    def __init__(self, chain: int, delayed: bool) -> None:
        self.kind = KINDS[0]
        self._chain = chain
        self._after_clock, self._after_switch = self.delays if delayed else (0, 0)
        self._registers = bytes(_FULL * chain)
        self._sdo: PinHistory = Timeline(0)

    @property
    def path(self) -> bytes:
        """The bits between the chain's SDI and its SDO: what a latch would take."""
        if self.kind == "greyscale":
            return self._registers
        starts = range(_HALF, len(self._registers), _FULL)
        return b"".join(self._registers[start : start + _HALF] for start in starts)

    def shift(self, times: Times, bits: bytes) -> None:
        stream = self.path + bits
        self._move(stream, len(bits))
        compute_edges = partial(self._shifted_out, times, stream, SECTION_BITS[self.kind])
        self._sdo.add(int(times[0]) + self._after_clock, compute_edges)

    def _move(self, stream: bytes, count: int) -> None:
        if self.kind == "greyscale":
            self._registers = stream[count:]
        else:
            # What leaves a register's lower half also moves into its upper half.
            self._registers = b"".join(
                (
                    self._registers[2 * start : 2 * start + _HALF]
                    + stream[start : start + _HALF + count]
                )[-_FULL:]
                for start in range(0, _HALF * self._chain, _HALF)
            )

    def set_mode(self, time: int, mode: int) -> None:
        self.kind = KINDS[mode]
        self._put_top_bits_on_sdo(time)

    def load_status(self, time: int, words: bytes) -> None:
        self._registers = words
        self._put_top_bits_on_sdo(time)

    def _put_top_bits_on_sdo(self, time: int) -> None:
        self._set_sdo(time, self._registers[_FULL - SECTION_BITS[self.kind] :: _FULL])

    def _set_sdo(self, time: int, tops: bytes) -> None:
        time += self._after_switch
        self._sdo.add(time, lambda device: one_level(time, tops[-1 - device]))

    def _shifted_out(self, times: Times, stream: bytes, section: int, device: int) -> Trace:
        first = (self._chain - 1 - device) * section + 1
        levels = np.frombuffer(stream, dtype=np.int8, count=len(times), offset=first)
        return Trace(times + self._after_clock, levels)

    def sdo(self, device: int, start: int, end: int) -> Trace:
        return pin_trace(self._sdo, start, end, device)

    def forget(self, before: int) -> None:
        self._sdo.forget(before)
