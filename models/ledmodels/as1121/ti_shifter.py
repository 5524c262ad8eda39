"""The input registers of a chain of TLC5940s or TLC5941s."""

from ..core.trace import Times
from .datasheet import KINDS, SECTION_BITS
from .shifter import Shifter
from .ti_datasheet import SOUT_AFTER_SCLK

_FULL = SECTION_BITS["greyscale"]


class TiShifter(Shifter):
    """Dot correction uses the half next to SOUT, and the status word enters with a clock."""

    delays = (SOUT_AFTER_SCLK, SOUT_AFTER_SCLK)

    @property
    def path(self) -> bytes:
        section = SECTION_BITS[self.kind]
        starts = range(0, len(self._registers), _FULL)
        return b"".join(self._registers[start : start + section] for start in starts)

    def shift(self, times: Times, bits: bytes) -> None:
        if self.waiting_status:
            self._take_status(int(times[0]), bits[:1])
            times, bits = times[1:], bits[1:]
        if bits:
            super().shift(times, bits)

    def load_status(self, time: int, words: bytes) -> None:
        self.waiting_status = words

    def _take_status(self, time: int, bit: bytes) -> None:
        """Load the status words in place of a shift. Each device still takes its SIN bit."""
        section = SECTION_BITS[self.kind]
        inputs = self._registers[_FULL::_FULL] + bit
        self._set_path(
            b"".join(
                self.waiting_status[row * _FULL : row * _FULL + section - 1] + inputs[row : row + 1]
                for row in range(self._chain)
            )
        )
        self.waiting_status = b""
        self._set_sdo(time, self._registers[::_FULL])

    def _move(self, stream: bytes, count: int) -> None:
        self._set_path(stream[count:])

    def _set_path(self, path: bytes) -> None:
        section = SECTION_BITS[self.kind]
        self._registers = b"".join(
            path[row * section : (row + 1) * section]
            + self._registers[row * _FULL + section : (row + 1) * _FULL]
            for row in range(self._chain)
        )

    def set_mode(self, time: int, mode: int) -> None:
        self.kind = KINDS[mode]
