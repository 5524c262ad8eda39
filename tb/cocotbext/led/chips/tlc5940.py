"""The buses, host drivers and stand-ins of the TLC5940 and the TLC5941."""

from typing import ClassVar, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ledmodels import NS, TLC5940, TLC5941, Waveform
from ledmodels.as1121 import HostTiming, Status
from ledmodels.as1121.datasheet import CYCLE_CLOCKS, PIN_NAMES
from ledmodels.as1121.decode import ti_status
from ledmodels.as1121.ti_datasheet import LOD_SETUP, SHIPPED_EEPROM
from ledmodels.core.waveform import renamed

from ..standin.device import DeviceOptions
from ..standin.greyscale import GreyscaleDevice
from .as1121 import AS1121Host, greyscale_cycle
from .bus import LedBus

_GSCLK_PHASE = 100 * NS


class TLC5940Bus(LedBus):
    """A TLC5940's pins."""

    chip = TLC5940


class TLC5941Bus(LedBus):
    """A TLC5941's pins."""

    chip = TLC5941


class _TiHost(AS1121Host):
    """Adds the 193rd clock and TI's way of reading the status to `AS1121Host`."""

    _idle: ClassVar = {"blank": 1, "test": 1}
    _data_out = "sout"
    _extra_clock_due = False

    async def write_greyscale(self, gs: ArrayLike) -> None:
        """Send `gs` as `AS1121Host` does, and then the 193rd clock if one is due."""
        await super().write_greyscale(gs)
        if self._extra_clock_due:
            self._extra_clock_due = False
            await self.write_bits([0], latch=False)

    async def write_dot_correction(self, dc: ArrayLike) -> None:
        """Send `dc` as `AS1121Host` does. The next greyscale frame gets a 193rd clock."""
        await super().write_dot_correction(dc)
        self._extra_clock_due = True

    async def read_status(self, *, cycle: bool = True) -> list[Status]:
        """Read each device's status from SOUT.

        This sends the last `write_greyscale` (all dark, if there was none) twice. An open LED
        shows only while it is lit, so a PWM cycle with a second XLAT pulse runs in between.
        Pass `cycle=False` if something else drives BLANK and GSCLK.
        """
        await self.write_bits(self._greyscale)
        if cycle:
            await self.play(
                renamed(_open_led_test_cycle(self.timing), PIN_NAMES[self.bus.chip.name])
            )
        self._extra_clock_due = False
        frame = self.timing.frame(np.append(0, self._greyscale), chip=self.bus.chip.name)
        return ti_status((await self.read_bits(frame))[1:])


class TLC5940Host(_TiHost):
    """Writes to a chain of TLC5940s and reads it. DCPRG is low until dot correction is written."""

    async def write_dot_correction(self, dc: ArrayLike) -> None:
        """Send `dc` as `AS1121Host` does, and raise DCPRG if it has a signal."""
        await super().write_dot_correction(dc)
        if (wire := self.bus.wires.get("dcprg")) and wire.signal is not None:
            await self.play(Waveform().set("dcprg", 1).wait(self.timing.low))


class TLC5941Host(_TiHost):
    """Writes to a chain of TLC5941s and reads it. Write greyscale first."""


class TLC5940Device(GreyscaleDevice[TLC5940]):
    """Stands in for a chain of TLC5940s, and drives SOUT and XERR.

    Args:
        bus: Your controller's pins.
        eeprom: The stored dot correction: one value, a row for all devices, or a row for each.
        options: The keywords of `Device`, such as `chain`.
    """

    _chip = TLC5940
    _kinds = ("greyscale", "dot-correction")

    def __init__(
        self,
        bus: TLC5940Bus,
        *,
        eeprom: ArrayLike = SHIPPED_EEPROM,
        **options: Unpack[DeviceOptions],
    ) -> None:
        self._model_options = {"eeprom": eeprom}
        super().__init__(bus, **options)


class TLC5941Device(GreyscaleDevice[TLC5941]):
    """Stands in for a chain of TLC5941s, and drives SOUT and XERR. See `Device`."""

    _chip = TLC5941
    _kinds = ("greyscale", "dot-correction")


def _open_led_test_cycle(timing: HostTiming) -> Waveform:
    """Return a PWM cycle with an XLAT pulse in it, which takes the open-LED flags.

    The first GSCLK period is stretched around XLAT, so that even greyscale 1 is still lit.
    """
    waveform = Waveform().set("oen", 0).wait(_GSCLK_PHASE)
    waveform.pulses("gsclk", 1, _GSCLK_PHASE, LOD_SETUP)
    waveform.pulses("ld", 1, timing.latch_high, _GSCLK_PHASE)
    return waveform.append(greyscale_cycle(CYCLE_CLOCKS - 1, _GSCLK_PHASE, _GSCLK_PHASE))
