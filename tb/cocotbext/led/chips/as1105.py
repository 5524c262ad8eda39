"""The AS1105's bus, host driver and stand-in."""

from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ledmodels import AS1105, as1105
from ledmodels.as1105 import HostTiming, Register
from ledmodels.as1105.datasheet import DIGIT_RATE_HZ

from ..host.host import Host
from ..standin.device import Device, DeviceOptions
from .bus import LedBus

_NO_OP = (Register.NO_OP, 0)
_DIGIT_REGISTERS = range(Register.DIGIT_0, Register.DIGIT_3 + 1)


class AS1105Bus(LedBus):
    """An AS1105's pins. `clk`, `din` and `load` are required."""

    chip = AS1105


class AS1105Host(Host):
    """Writes to a chain of AS1105s. `timing` may be replaced between frames."""

    _data_out = "dout"

    def __init__(self, bus: AS1105Bus, *, chain: int = 1, timing: HostTiming | None = None) -> None:
        super().__init__(bus, chain=chain)
        self.timing = timing or HostTiming()

    async def write_bits(self, bits: ArrayLike, *, latch: bool = True) -> None:
        """Shift in any bits, first bit first, and pulse LOAD."""
        await self.play(self.timing.frame(bits, latch=latch))

    async def write(self, address: int, data: ArrayLike, *, device: int | None = None) -> None:
        """Write a register of every device, or of one while the others get a no-op."""
        if device is not None and not 0 <= device < self.chain:
            raise ValueError(f"device is {device}. This chain has 0 to {self.chain - 1}.")
        writes = [
            (address, value) if device in (None, index) else _NO_OP
            for index, value in enumerate(self._per_device("data", data).tolist())
        ]
        await self.write_bits(as1105.pack_writes(writes))

    async def write_digits(self, digits: ArrayLike) -> None:
        """Write each device's four digit registers, digit 0 first."""
        rows = self._per_device("digits", digits, len(_DIGIT_REGISTERS)).tolist()
        # Packing all four first means that a bad value leaves the display as it was.
        frames = [
            as1105.pack_writes([(address, row[digit]) for row in rows])
            for digit, address in enumerate(_DIGIT_REGISTERS)
        ]
        for bits in frames:
            await self.write_bits(bits)


class AS1105Device(Device[AS1105]):
    """Stands in for a chain of AS1105s, and drives DOUT. See `Device`.

    It scans `digit_rate_hz` digits a second. Brightness is indexed [device, digit, bit of SEG].
    """

    _chip = AS1105
    _kinds = ("write",)

    def __init__(
        self,
        bus: AS1105Bus,
        *,
        digit_rate_hz: int = DIGIT_RATE_HZ,
        **options: Unpack[DeviceOptions],
    ) -> None:
        self._model_options = {"digit_rate_hz": digit_rate_hz}
        super().__init__(bus, **options)

    @property
    def digits(self) -> NDArray[np.int64]:
        """The digit registers, indexed [device, digit]."""
        return self.model.digits

    @property
    def segments(self) -> NDArray[np.int64]:
        """What is shown, indexed [device, digit]: DP and A to G from bit 7 down."""
        return self.model.segments

    def text(self, *, digit_0_left: bool = False) -> str:
        """What is shown, as in "12.3-". Digit 0 of device 0 is the rightmost, or the leftmost."""
        return self.model.text(digit_0_left=digit_0_left)
