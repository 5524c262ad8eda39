"""One AS1122's registers and flags, and what they do to the outputs."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..core.timeline import Timeline
from ..core.trace import LONG_AGO, NEVER, Z
from ..core.words import DC_BITS, GS_BITS, Values, fields, number
from .datasheet import CHANNELS
from .frames import Command, Status
from .light import Light

REGISTERS = {"greyscale": "gs", "dot-correction": "dc", "command": "command"}
"""The register that each kind of frame writes."""

_CLEARED: Values = np.zeros(CHANNELS, dtype=np.int64)
# Every frame asks for these on every device, and a plain int is ten times as quick as a flag.
_OUTPUTS_OFF, _ONE_CYCLE = Command.OUTPUTS_OFF.value, Command.ONE_CYCLE.value


class Registers:
    """One device's registers. Every method takes the time at which its cause acts, in order."""

    def __init__(self, light: Light, on_write: Callable[[int, str], object]) -> None:
        self.light, self._on_write = light, on_write
        self.gs = Timeline(_CLEARED)
        self.dc = Timeline(_CLEARED)
        self.command = Timeline(0)
        self.irq = Timeline(Z)
        self.in_reset = False
        self.switched_on = Timeline(False)
        self._open_flags = 0
        self._por = True
        self._faults = {"led_open": 0, "temp_warn": 0, "temp_error": 0}

    @property
    def status(self) -> Status:
        faults = self._faults
        return Status(
            self._open_flags, bool(faults["temp_warn"]), bool(faults["temp_error"]), self._por
        )

    @property
    def outputs_on(self) -> bool:
        return self.switched_on.latest and not self.command.latest & _OUTPUTS_OFF

    def state_at(self, time: int) -> dict[str, Any]:
        command = self.command.at(time)
        return {
            "gs": self.gs.at(time).tolist(),
            "dc": self.dc.at(time).tolist(),
            "command": command,
            "outputs_on": self.switched_on.at(time) and not command & _OUTPUTS_OFF,
        }

    def switch(self, time: int, on: bool) -> None:
        """Turn the outputs on or off, as identifier bit 3 does."""
        if on != self.switched_on.latest and not self.in_reset:
            self.switched_on.add(time, on)
            self._restart_or_stop(time)

    def latch(self, time: int, kind: str, bits: bytes) -> None:
        self._on_write(time, REGISTERS[kind])
        if kind == "dot-correction":
            self.dc.add(time, fields(bits, DC_BITS))
        elif kind == "greyscale":
            self.gs.add(time, fields(bits, GS_BITS))
            self._restart_or_stop(time)
        else:
            self._obey(time, number(bits))

    def _obey(self, time: int, command: int) -> None:
        changed = command ^ self.command.latest
        self.command.add(time, command)
        if changed & _OUTPUTS_OFF or changed & ~command & _ONE_CYCLE:
            self._restart_or_stop(time)
        elif changed & _ONE_CYCLE:
            self.light.finish_cycle(time)
        if command & Command.OPEN_TEST:
            self._open_flags = self._faults["led_open"]
        self._follow_flags(time)

    def finish_read(self, time: int) -> None:
        self._por = False
        self.command.add(time, self.command.latest & ~Command.READ_STATUS.value)

    def set_faults(self, time: int, faults: Mapping[str, int]) -> None:
        self._faults.update(faults)
        self._follow_flags(time)

    def set_reset(self, time: int, high: bool) -> None:
        self.in_reset = high
        if high:
            for name in REGISTERS.values():
                self._on_write(time, name)
            self.gs.add(time, _CLEARED)
            self.dc.add(time, _CLEARED)
            self.command.add(time, 0)
            self.switched_on.add(time, False)
            self._open_flags, self._por = 0, True
            self.light.stop(time)
        self._follow_flags(time)

    def _restart_or_stop(self, time: int) -> None:
        if self.outputs_on:
            self.light.restart(time, self.gs.latest, once=bool(self.command.latest & _ONE_CYCLE))
        else:
            self.light.stop(time)

    def _follow_flags(self, time: int) -> None:
        status = self.status
        guarded = bool(self.command.latest & Command.THERMAL_SHUTDOWN)
        self.light.blank(time, guarded and status.temp_error)
        alarm = status.led_open or status.temp_warn or status.temp_error
        self.irq.add(time, 0 if alarm and not self.in_reset else Z)

    def last_change(self) -> int:
        """When a register that bears on the light last took a new value."""
        changes = (
            time
            for line in (self.gs, self.dc, self.switched_on)
            for time, old, new in line.between(LONG_AGO, NEVER)
            if not np.array_equal(old, new)
        )
        off_bit = self.command.between(LONG_AGO, NEVER)
        return max(
            [0, *changes, *(time for time, old, new in off_bit if (old ^ new) & _OUTPUTS_OFF)]
        )

    def forget(self, before: int) -> None:
        for line in (self.gs, self.switched_on, self.dc, self.command, self.irq, self.light.shown):
            line.forget(before)
