"""Where the outputs take their dot correction from."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..core.light import FULL_DC
from ..core.pins import PinBatch
from ..core.timeline import Timeline
from ..core.trace import LONG_AGO
from ..core.unknown import Unknowns
from ..core.words import DC_BITS, Values, checked
from .datasheet import CHANNELS


class DotCorrection:
    """The ams chips always use the register. Arrays are indexed [device, channel]."""

    def __init__(self, register: Values, unknowns: Unknowns) -> None:
        self.in_use = Timeline(register)
        self.register, self._unknowns = register, unknowns
        self._substitute: Values | None = None

    def write(self, time: int, values: Values) -> None:
        self.register = values
        self._select(time, self._substitute)

    def _select(self, time: int, substitute: Values | None) -> None:
        """From `time` on, the outputs use `substitute`, or the register if that is None."""
        self._substitute = substitute
        self.in_use.add(time, self.register if substitute is None else substitute)
        self._unknowns.bypass(time, () if substitute is None else ("dc",))

    def pin_levels(self, batch: Mapping[str, PinBatch]) -> list[tuple[int, int]]:
        """The changes of the pin that selects the source, on a chip that has one."""
        return []

    def set_pin(self, time: int, level: int) -> None:
        raise NotImplementedError

    def state_at(self, time: int) -> dict[str, str]:
        """What it adds to each device's `state()`."""
        return {}


class FullWhileTestIsLow(DotCorrection):
    """A TLC5941 gives every LED full current while TEST is low."""

    def pin_levels(self, batch: Mapping[str, PinBatch]) -> list[tuple[int, int]]:
        return batch["test"].known.pairs()

    def set_pin(self, time: int, level: int) -> None:
        self._select(time, None if level else np.full_like(self.register, FULL_DC))


class EepromWhileDcprgIsLow(DotCorrection):
    """A TLC5940 uses its EEPROM's values while DCPRG is low."""

    def __init__(self, register: Values, unknowns: Unknowns, eeprom: ArrayLike) -> None:
        super().__init__(register, unknowns)
        self.pin_is_given, unknowns.bypass_is_presumed = False, True
        self.unused_since: int | None = None
        """When the register was written, if DCPRG has been low ever since."""
        self._eeprom = _eeprom_table(eeprom, len(register))
        self._select(LONG_AGO, self._eeprom)

    def write(self, time: int, values: Values) -> None:
        if not self.pin_is_given:  # A board whose host writes the register is wired to use it.
            self._substitute = None
        super().write(time, values)
        self.unused_since = time if (values != self.in_use.latest).any() else None

    def pin_levels(self, batch: Mapping[str, PinBatch]) -> list[tuple[int, int]]:
        pin = batch["dcprg"]
        # A pin that starts low makes no change, and must still count as given from then on.
        is_first = len(pin.raw) and not self.pin_is_given
        return ([(int(pin.raw.times[0]), pin.before)] if is_first else []) + pin.known.pairs()

    def set_pin(self, time: int, level: int) -> None:
        self.pin_is_given, self._unknowns.bypass_is_presumed = True, False
        if level:
            self.unused_since = None
        self._select(time, None if level else self._eeprom)

    def state_at(self, time: int) -> dict[str, str]:
        return {"dc_from": "eeprom" if self.in_use.at(time) is self._eeprom else "register"}


def _eeprom_table(values: ArrayLike, devices: int) -> Values:
    rows = np.full(CHANNELS, values) if np.isscalar(values) else values
    table = checked(rows, "eeprom", CHANNELS, DC_BITS)
    if len(table) not in (1, devices):
        raise ValueError(
            f"eeprom has {len(table)} rows, and the chain has {devices}: give one for each device, "
            "or one for all"
        )
    return np.broadcast_to(table, (devices, CHANNELS))
