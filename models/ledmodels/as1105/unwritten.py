"""Follows the registers that have not been written yet, and what the display makes of them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..core.trace import NEVER
from ..core.unknown import Unknowns
from ..rules.findings import Reporter
from ..rules.opening import Opening
from ..rules.undefined import VISIBLE, report_undefined_shown
from .datasheet import WORD_BITS, Register
from .display import Display
from .registers import FIELDS, Registers, digit_names, register_names


class _Exposure:
    """For how long one device has scanned unwritten digits."""

    def __init__(self) -> None:
        self.began, self.duration = NEVER, 0
        self.digits: set[int] = set()
        self._since, self._showing = 0, set[int]()

    def show(self, time: int, digits: set[int]) -> None:
        if self._showing and time > self._since:
            self.began = min(self.began, self._since)
            self.duration += time - self._since
            self.digits |= self._showing
        self._since, self._showing = time, digits


class Unwritten:
    """Is told of each write after the display has taken it."""

    def __init__(self, unknowns: Unknowns, displays: Sequence[Display], opening: Opening) -> None:
        self._unknowns, self._displays, self._opening = unknowns, displays, opening
        self._part = displays[0].registers.latest.part
        self._names = digit_names(self._part.digits)
        self._exposures = [_Exposure() for _ in displays]
        self.clocks = 0  # up to the present latch
        self.digits = [self._unwritten_digits(device) for device in range(len(displays))]

    def _unwritten_digits(self, device: int) -> set[int]:
        return {n for n, name in enumerate(self._names) if self._unknowns.unwritten(device, name)}

    def write(self, time: int, device: int, address: int, data: int) -> None:
        if address <= self._part.digits:
            if address - 1 not in self.digits[device]:
                return
            names: Sequence[str] = [self._names[address - 1]]
        elif address not in self._part.controls:
            return
        elif address == Register.RESET_AND_CLOCK and data & 2:
            names = register_names(self._part)
        else:
            names = FIELDS[address]
            self._opening.saw_set_up |= address == Register.SCAN_LIMIT
        if self.clocks >= WORD_BITS * (device + 1):  # or else the word predates the recording
            for name in names:
                self._unknowns.write(time, name, [device])
            self.digits[device] = self._unwritten_digits(device)
        registers = self._displays[device].registers.latest
        scanned = 0 if registers.display_test else registers.scanned
        self._exposures[device].show(time, {n for n in self.digits[device] if n < scanned})

    def digits_in_doubt(self, at: int = NEVER - 1) -> NDArray[np.bool_]:
        """The digits whose light rests on an unknown register, indexed [device, digit]."""
        rows = zip(self._displays, self._unknowns.names(at), strict=True)
        return np.array([self._in_doubt(d.registers.at(at), set(names)) for d, names in rows])

    def _in_doubt(self, registers: Registers, unknown: set[str]) -> list[bool]:
        """Many drivers never write 0xE or 0xF, so those are taken to be clear."""
        if registers.display_test or (registers.shutdown and "shutdown" not in unknown):
            return [False] * len(self._names)
        scanned = len(self._names) if "scan_limit" in unknown else registers.scanned
        if "shutdown" in unknown:
            scanned = max(scanned, registers.last_digit + 1)
        every = not unknown.isdisjoint(("decode_mode", "intensity", "scan_limit", "shutdown"))
        return [n < scanned and (every or name in unknown) for n, name in enumerate(self._names)]

    def finish(self, time: int, report: Reporter) -> None:
        """Only now is it known whether a capture saw the start, and for how long digits showed."""
        if not self._part.power_up_digit or self._opening.missed_start():
            return
        for device, exposure in enumerate(self._exposures):
            exposure.show(time, set())
            if exposure.duration >= VISIBLE:
                digits = ", ".join(map(str, sorted(exposure.digits)))
                report_undefined_shown(
                    report,
                    exposure.began,
                    device=device,
                    what=f"digit{'s' * (len(exposure.digits) > 1)} {digits}",
                    duration=exposure.duration,
                    fix="Write every scanned digit before writing 0x01 to register 0xC.",
                )
                return
