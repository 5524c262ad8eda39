"""What the stand-ins of the greyscale chips share: their registers and their faults."""

from functools import cached_property
from typing import Literal, TypeVar, Unpack

import numpy as np
from numpy.typing import NDArray

from ledmodels import AS1122
from ledmodels.as1121.datasheet import PIN_NAMES
from ledmodels.as1121.model import Family
from ledmodels.electrical import temperature_faults

from ..chips.bus import LedBus
from ..simulator.time import now
from .device import Device, DeviceOptions

Model = TypeVar("Model", bound=AS1122 | Family)

_LED_STATES = ("open", "shorted", "good")


class GreyscaleDevice(Device[Model]):
    """A stand-in for greyscale chips. Its arrays are indexed [device, channel]."""

    def __init__(self, bus: LedBus, **options: Unpack[DeviceOptions]) -> None:
        super().__init__(bus, **options)
        pair = [PIN_NAMES.get(self._chip.name, {}).get(pin, pin) for pin in ("oen", "gsclk")]
        connected, absent = sorted(pair, key=lambda pin: pin not in bus.wires)
        if connected in bus.wires and absent not in bus.wires:
            self._log.warning(
                f"{connected.upper()} is connected but {absent.upper()} is not, so it is taken as "
                f'low, and the light may be wrong. Name it, as in {absent}="my_signal", or tie it '
                f"off with {absent}=0."
            )

    @property
    def gs(self) -> NDArray[np.int64]:
        """The greyscale registers."""
        return self.model.gs

    @property
    def dc(self) -> NDArray[np.int64]:
        """The dot correction registers."""
        return self.model.dc

    def set_led(self, device: int, channel: int, state: Literal["open", "shorted", "good"]) -> None:
        """Break or mend one LED, from now on.

        Args:
            device: 0 is nearest the controller.
            channel: The n of OUTn.
            state: "open", "good" or "shorted". Only the AS1112 can detect a short.
        """
        model = self._model
        if state not in _LED_STATES:
            raise ValueError(
                f"state is {state!r}. Choose from {', '.join(map(repr, _LED_STATES))}."
            )
        if not isinstance(channel, int | np.integer) or not 0 <= channel < model.channels:
            raise ValueError(f"channel is {channel!r}. Give 0 to {model.channels - 1}.")
        states = self._led_states[model.device_index(device)]
        states[int(channel)] = state
        masks = {
            fault: sum(1 << led for led, has in states.items() if has == cause)
            for fault, cause in (("led_open", "open"), ("led_short", "shorted"))
            if fault in model.fault_inputs
        }
        self._set_faults(device, masks)

    def set_temperature(self, device: int, celsius: float) -> None:
        """Put the die of one `device` at `celsius` degrees, from now on."""
        self._set_faults(device, temperature_faults(celsius, chip=self._chip.name))

    @cached_property
    def _led_states(self) -> list[dict[int, str]]:
        return [{} for _ in range(self._model.device_count)]

    def _set_faults(self, device: int, faults: dict[str, int]) -> None:
        self._life.require(now() + 1)
        self._model.set_faults(now(), device, **faults)
        self._live.update()
