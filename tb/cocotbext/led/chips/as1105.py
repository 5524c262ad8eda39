"""The buses, host drivers and stand-ins of the AS1105, MAX7219 and MAX7221."""

from typing import ClassVar, TypeVar, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ledmodels import AS1105, MAX7219, MAX7221, as1105
from ledmodels.as1105 import HostTiming, Register, datasheet, maxim
from ledmodels.as1105.model import DigitChain

from ..host.host import Host
from ..standin.device import Device, DeviceOptions
from .bus import LedBus

Model = TypeVar("Model", bound=DigitChain)

_NO_OP = (Register.NO_OP, 0)


class AS1105Bus(LedBus):
    """An AS1105's pins. `clk`, `din` and `load` are required."""

    chip = AS1105


class MAX7219Bus(LedBus):
    """A MAX7219's pins. `clk`, `din` and `load` are required."""

    chip = MAX7219


class MAX7221Bus(LedBus):
    """A MAX7221's pins. `clk`, `din` and `cs` are required."""

    chip = MAX7221


class DigitHost(Host):
    """Writes to a chain of digit drivers.

    Args:
        bus: The chain's pins.
        chain: The number of devices.
        timing: The clock and latch times. The attribute may be replaced between frames.
    """

    _chip: ClassVar[type[DigitChain]]
    _data_out = "dout"

    def __init__(self, bus: LedBus, *, chain: int = 1, timing: HostTiming | None = None) -> None:
        super().__init__(bus, chain=chain)
        self.timing = timing or HostTiming()

    async def write_bits(self, bits: ArrayLike, *, latch: bool = True) -> None:
        """Shift in any `bits`, first bit first. With `latch`, then raise LOAD or CS."""
        await self.play(self.timing.frame(bits, latch=latch, chip_select=self._chip is MAX7221))

    async def write(self, address: int, data: ArrayLike, *, device: int | None = None) -> None:
        """Write one register.

        Args:
            address: A `Register`, or its number.
            data: One byte for all devices, or one for each.
            device: Write only to this device, and send the others a no-op.
        """
        if device is not None and not 0 <= device < self.chain:
            raise ValueError(f"device is {device}. This chain has 0 to {self.chain - 1}.")
        writes = [
            (address, value) if device in (None, index) else _NO_OP
            for index, value in enumerate(self._per_device("data", data).tolist())
        ]
        await self.write_bits(as1105.pack_writes(writes))

    async def write_digits(self, digits: ArrayLike) -> None:
        """Write `digits`, digit 0 first: one row for all devices, or a row for each."""
        columns = self._per_device("digits", digits, self._chip.part.digits).T.tolist()
        # Packing them all first means that a bad value leaves the display as it was.
        frames = [
            as1105.pack_writes([(address, value) for value in column])
            for address, column in enumerate(columns, start=Register.DIGIT_0)
        ]
        for bits in frames:
            await self.write_bits(bits)


class AS1105Host(DigitHost):
    """Writes to a chain of AS1105s, with four digits each."""

    _chip = AS1105


class MAX7219Host(DigitHost):
    """Writes to a chain of MAX7219s, with eight digits each."""

    _chip = MAX7219


class MAX7221Host(DigitHost):
    """Writes to a chain of MAX7221s, with eight digits each. CS is high between frames."""

    _chip = MAX7221
    _idle: ClassVar = {"cs": 1}


class DigitDevice(Device[Model]):
    """Stands in for a chain of digit drivers, and drives DOUT.

    Brightness is indexed [device, digit, bit of SEG].

    Args:
        bus: Your controller's pins.
        digit_rate_hz: How many digits the chips scan in a second.
        options: The keywords of `Device`, such as `chain`.
    """

    _kinds = ("write",)

    def __init__(
        self,
        bus: LedBus,
        *,
        digit_rate_hz: int = datasheet.DIGIT_RATE_HZ,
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
        """Return what is shown, as in "12.3-".

        Digit 0 of device 0 is the rightmost, or with `digit_0_left` the leftmost.
        """
        return self.model.text(digit_0_left=digit_0_left)


class AS1105Device(DigitDevice[AS1105]):
    """Stands in for a chain of AS1105s. See `DigitDevice`."""

    _chip = AS1105


class _MaximDevice(DigitDevice[Model]):
    def __init__(
        self,
        bus: LedBus,
        *,
        digit_rate_hz: int = maxim.DIGIT_RATE_HZ,
        **options: Unpack[DeviceOptions],
    ) -> None:
        super().__init__(bus, digit_rate_hz=digit_rate_hz, **options)


class MAX7219Device(_MaximDevice[MAX7219]):
    """Stands in for a chain of MAX7219s. See `DigitDevice`."""

    _chip = MAX7219


class MAX7221Device(_MaximDevice[MAX7221]):
    """Stands in for a chain of MAX7221s. See `DigitDevice`."""

    _chip = MAX7221
