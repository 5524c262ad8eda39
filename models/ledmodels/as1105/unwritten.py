"""Follows the registers that have not been written yet."""

from collections.abc import Sequence

from ..core.unknown import Unknowns
from .datasheet import WORD_BITS, Register
from .part import Part
from .registers import FIELDS, Registers, digit_names, register_names


class Unwritten:
    """Is told of each write, and marks the registers that it makes known."""

    def __init__(self, unknowns: Unknowns, part: Part, devices: int) -> None:
        self._unknowns, self._part, self._names = unknowns, part, digit_names(part.digits)
        self.clocks = 0
        """The serial clocks up to the present latch."""
        self.digits = [self._unwritten_digits(device) for device in range(devices)]

    def _unwritten_digits(self, device: int) -> set[int]:
        return {n for n, name in enumerate(self._names) if self._unknowns.unwritten(device, name)}

    def write(self, time: int, device: int, address: int, data: int) -> None:
        if 1 <= address <= self._part.digits:
            if address - 1 not in self.digits[device]:
                return
            names: Sequence[str] = [self._names[address - 1]]
        elif address not in self._part.controls:
            return
        elif address == Register.RESET_AND_CLOCK and data & 2:
            names = register_names(self._part)
        else:
            names = FIELDS[address]
        # With fewer clocks, this device's word was shifted in before the recording began.
        if self.clocks >= WORD_BITS * (device + 1):
            for name in names:
                self._unknowns.write(time, name, [device])
            self.digits[device] = self._unwritten_digits(device)

    def digits_in_doubt(self, registers: Registers, unknown: set[str]) -> list[bool]:
        """Mark the digits whose light rests on an `unknown` register.

        Many drivers never write 0xE or 0xF, so those are taken to be clear.
        """
        if registers.display_test or (registers.shutdown and "shutdown" not in unknown):
            return [False] * len(self._names)
        scanned = len(self._names) if "scan_limit" in unknown else registers.scanned
        if "shutdown" in unknown:
            scanned = max(scanned, registers.last_digit + 1)
        every = not unknown.isdisjoint(("decode_mode", "intensity", "scan_limit", "shutdown"))
        return [n < scanned and (every or name in unknown) for n, name in enumerate(self._names)]
