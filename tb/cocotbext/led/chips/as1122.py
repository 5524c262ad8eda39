"""The AS1122's bus, host driver and stand-in."""

from collections.abc import Sequence
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ledmodels import AS1122, US, Waveform, as1122
from ledmodels.as1122 import Command, HostTiming, Status
from ledmodels.as1122.datasheet import SECTION_BITS

from ..host.host import Host
from ..standin.device import DeviceOptions
from ..standin.greyscale import GreyscaleDevice
from .bus import LedBus


class AS1122Bus(LedBus):
    """An AS1122's pins. `clki` and `sdi` are required."""

    chip = AS1122


class AS1122Host(Host):
    """Writes to a chain of AS1122s, and reads its status.

    Args:
        bus: The chain's pins.
        chain: The number of devices.
        timing: The clock's times. The attribute may be replaced between frames.

    Example:
        host = AS1122Host(AS1122Bus.from_entity(dut), chain=2)
        await host.write_dot_correction(63)
        await host.write_greyscale(2048)
    """

    _clock_out = "clko"

    def __init__(self, bus: AS1122Bus, *, chain: int = 1, timing: HostTiming | None = None) -> None:
        super().__init__(bus, chain=chain)
        self.timing = timing or HostTiming()
        self._forget_writes()

    async def write_bits(self, bits: ArrayLike) -> None:
        """Send any `bits` as one frame, first bit first."""
        await self.play(self.timing.frame(bits))

    async def write_greyscale(self, gs: ArrayLike, *, outputs_on: bool = True) -> None:
        """Send `gs`, 0 to 4095: one value, a row for all devices, or a row for each.

        Every frame's identifier also turns all outputs on or off, as `outputs_on` says.
        """
        gs = self._per_device("gs", gs, AS1122.channels)
        await self.write_bits(as1122.pack_greyscale(gs, outputs_on=outputs_on))
        self._outputs_on = outputs_on

    async def write_dot_correction(self, dc: ArrayLike, *, outputs_on: bool = True) -> None:
        """Send `dc`, 0 to 63. Its shape and `outputs_on` are as for `write_greyscale`."""
        dc = self._per_device("dc", dc, AS1122.channels)
        await self.write_bits(as1122.pack_dot_correction(dc, outputs_on=outputs_on))
        self._outputs_on = outputs_on

    async def write_command(self, commands: ArrayLike, *, outputs_on: bool = True) -> None:
        """Send `commands`: one `Command` for all devices, or one for each.

        `outputs_on` is as for `write_greyscale`.
        """
        commands = self._per_device("commands", commands)
        await self.write_bits(as1122.pack_command(commands, outputs_on=outputs_on))
        self._commands = commands & ~int(Command.OPEN_TEST | Command.READ_STATUS)
        self._outputs_on = outputs_on

    async def read_status(self, *, open_test: bool = False) -> list[Status]:
        """Read each device's status from SDO. With `open_test`, test the LEDs first.

        The request is a command frame. It repeats the last command bits and `outputs_on` that were
        written, so that it changes nothing else.
        """
        request = Command.READ_STATUS | (Command.OPEN_TEST if open_test else 0)
        await self.write_command(self._commands | int(request), outputs_on=self._outputs_on)
        burst = self.timing.frame(np.zeros(SECTION_BITS["status"] * self.chain, dtype=np.uint8))
        return as1122.unpack_status(await self.read_bits(burst))

    async def reset(self, duration: int = US) -> None:
        """Hold RST high for `duration` picoseconds."""
        await self.play(Waveform().set("rst", 1).wait(duration).set("rst", 0).wait(US))
        self._forget_writes()

    def _forget_writes(self) -> None:
        self._commands = self._per_device("commands", 0)
        self._outputs_on = False


class AS1122Device(GreyscaleDevice[AS1122]):
    """Stands in for a chain of AS1122s, and drives CLKO, SDO and IRQ.

    Args:
        bus: Your controller's pins.
        corner: "min", "typ" or "max": one for all devices, or one for each. It sets the delays and
            the PWM clock. The rules cover every corner, whichever is chosen.
        options: The keywords of `Device`, such as `chain`.
    """

    _chip = AS1122
    _kinds = ("greyscale", "dot-correction", "command", "status", "ignored")

    def __init__(
        self,
        bus: AS1122Bus,
        *,
        corner: str | Sequence[str] = "typ",
        **options: Unpack[DeviceOptions],
    ) -> None:
        self._model_options = {"corner": corner}
        super().__init__(bus, **options)

    @property
    def command(self) -> NDArray[np.int64]:
        """Each device's command register."""
        return self.model.command
