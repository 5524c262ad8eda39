"""TI's two chips, which differ in what the pin next to IREF does."""

from collections.abc import Mapping
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..core.frame import Frame
from ..core.pins import PinBatch
from ..core.trace import LONG_AGO
from ..core.words import DC_BITS, Values, checked
from . import ti_datasheet
from .datasheet import CHANNELS, PIN_NAMES
from .ti_model import Events, TiFamily


class TLC5940(TiFamily):
    """A chain of TLC5940s. `dc` is the dot correction that DCPRG selects.

    `eeprom` is one value for every channel, 16 for every device, or a row for each device.
    """

    name = "tlc5940"
    traits = TiFamily.traits | {"eeprom"}
    pin_names = PIN_NAMES[name]
    inputs = ti_datasheet.TLC5940_INPUTS
    limits = ti_datasheet.TLC5940_LIMITS
    ratings = ti_datasheet.TLC5940_RATINGS
    _parts: ClassVar = {"": ti_datasheet.TLC5940_PART}

    def __init__(
        self,
        chain: int = 1,
        *,
        variant: str = "",
        eeprom: ArrayLike = ti_datasheet.SHIPPED_EEPROM,
        clk_ref_hz: int = 0,
        sample_period: int = 0,
        from_power_up: bool = True,
    ) -> None:
        super().__init__(
            chain,
            variant=variant,
            clk_ref_hz=clk_ref_hz,
            sample_period=sample_period,
            from_power_up=from_power_up,
        )
        self._eeprom = _eeprom_table(eeprom, self.chain)
        self._dcprg_given, self._unknowns.bypass_is_presumed = False, True
        self._unused_since: int | None = None
        self._replace_dot_correction(LONG_AGO, self._eeprom)
        self.light_rules.changed_at = 0

    def _state_at(self, time: int) -> list[dict[str, Any]]:
        source = "eeprom" if self._dc.at(time) is self._eeprom else "register"
        return [device | {"dc_from": source} for device in super()._state_at(time)]

    def _control_events(self, batch: Mapping[str, PinBatch]) -> Events:
        dcprg, early = batch["dcprg"], int(bool(self._sample_period))
        # A pin that starts low makes no change, and must still count as given from then on.
        levels = dcprg.known.pairs()
        if len(dcprg.raw) and not self._dcprg_given:
            levels.insert(0, (int(dcprg.raw.times[0]), dcprg.before))
        events = [(time - early, partial(self._set_dcprg, time, level)) for time, level in levels]
        return sorted([*super()._control_events(batch), *events], key=lambda event: event[0])

    def _set_dcprg(self, time: int, level: int) -> None:
        self._dcprg_given, self._unknowns.bypass_is_presumed = True, False
        if level:
            self._unused_since = None
        self._replace_dot_correction(time, None if level else self._eeprom)

    def _write_dot_correction(self, time: int, values: Values, bits: bytes) -> None:
        if not self._dcprg_given:  # a board whose host writes the register is wired to use it
            self._dc_instead = None
        super()._write_dot_correction(time, values, bits)
        self._unused_since = time if (values != self._dc.latest).any() else None

    def _end_of_run(self) -> None:
        super()._end_of_run()
        if not self._dcprg_given:
            self._report.assume("DCPRG not given")
        if self._unused_since is not None:
            self._report(
                "dc-unused",
                self._unused_since,
                "Dot correction was latched, and DCPRG stayed low to the end of the run. The "
                "outputs use the EEPROM's values instead. Raise DCPRG, or tie it to VCC.",
                known_at=self.now,
                pin="dcprg",
            )


class TLC5941(TiFamily):
    """A chain of TLC5941s."""

    name = "tlc5941"
    traits = TiFamily.traits | {"test-pin", "greyscale-first"}
    pin_names = PIN_NAMES[name]
    inputs = ti_datasheet.TLC5941_INPUTS
    limits = ti_datasheet.TLC5941_LIMITS
    ratings = ti_datasheet.TLC5941_RATINGS
    _parts: ClassVar = {"": ti_datasheet.TLC5941_PART}
    _first_frame: Frame | None = None

    def _latch(self, time: int) -> None:
        super()._latch(time)
        if self.frames[-1].bits and not self._first_frame:
            self._first_frame = self.frames[-1]
            if self._opening.from_power_up:
                self._check_order(self._first_frame)

    def _end_of_run(self) -> None:
        super()._end_of_run()
        # Only the whole of a capture tells whether it saw the start.
        if self._first_frame and not (self._opening.from_power_up or self._opening.missed_start()):
            self._check_order(self._first_frame, known_at=self.now)

    def _check_order(self, first: Frame, known_at: int | None = None) -> None:
        if first.kind == "dot-correction":
            self._report(
                "write-order",
                first.time,
                "Dot correction was written before any greyscale. The TLC5941 may then lose the "
                "first greyscale bit, the top bit of OUT15. Write greyscale first.",
                known_at=known_at,
                pin="mode",
            )

    def _set_test(self, time: int, level: int) -> None:
        full = np.full_like(self._dc_register, (1 << DC_BITS) - 1)
        self._replace_dot_correction(time, None if level else full)
        if not level:
            self._report(
                "test-pin",
                time,
                "TEST is 0, and the TLC5941's dot correction works only with it at 1. Tie it to "
                "VCC." + self._report.assume("TEST low"),
                pin="test",
                measured=0,
                limit=1,
            )


def _eeprom_table(values: ArrayLike, chain: int) -> Values:
    rows = np.full(CHANNELS, values) if np.isscalar(values) else values
    table = checked(rows, "eeprom", CHANNELS, DC_BITS)
    if len(table) not in (1, chain):
        raise ValueError(
            f"eeprom has {len(table)} rows, and the chain has {chain}: give one for each device, "
            "or one for all"
        )
    return np.broadcast_to(table, (chain, CHANNELS))
