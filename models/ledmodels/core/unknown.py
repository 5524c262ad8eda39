"""Tracks the registers whose value nobody can know."""

from collections.abc import Collection, Iterable
from typing import Any

from .timeline import Timeline
from .trace import NEVER


class Unknowns:
    """Knows from when each register of each device has a known value.

    Until it is written, a register is unknown if it powers up undefined, or if the recording began
    after power-up. The model goes on with a placeholder in it.
    """

    def __init__(
        self, from_power_up: bool, chain: int, names: Iterable[str], undefined: Collection[str]
    ) -> None:
        self.from_power_up, self._undefined = from_power_up, undefined
        doubtful = [name for name in names if name in undefined or not from_power_up]
        self._known_from = [dict.fromkeys(doubtful, NEVER) for _ in range(chain)]
        self._bypassed: Timeline[Collection[str]] = Timeline(())
        self.bypass_is_presumed = False
        """The bypass is only assumed from power-up, so it counts only if the recording saw that."""

    def bypass(self, time: int, names: Collection[str]) -> None:
        """From `time` on, the chip does not use these registers, as when it uses its EEPROM."""
        # Once every register is written it makes no difference, and the history need not grow.
        if names != self._bypassed.latest and any(NEVER in r.values() for r in self._known_from):
            self._bypassed.add(time, names)

    def write(self, time: int, name: str, devices: Iterable[int] | None = None) -> bool:
        """Note a write, by default to every device. Returns whether it is the first to any."""
        first = False
        for device in range(len(self._known_from)) if devices is None else devices:
            if self._known_from[device].get(name) == NEVER:
                self._known_from[device][name], first = time, True
        return first

    def unwritten(self, device: int, name: str) -> bool:
        """Return whether a register is unknown and has not been written yet."""
        return self._known_from[device].get(name) == NEVER

    def names(self, at: int = NEVER - 1) -> list[list[str]]:
        """Each device's unknown registers, by default after the last write."""
        mid_run, bypassed = not self.from_power_up, self._bypassed.at(at)
        if mid_run and self.bypass_is_presumed:
            bypassed = ()
        return [
            [
                name
                for name, time in row.items()
                if time > at and name not in bypassed and (mid_run or name in self._undefined)
            ]
            for row in self._known_from
        ]

    def marked(self, devices: Iterable[dict[str, Any]], at: int) -> list[dict[str, Any]]:
        """Return each device's state, with the key "unknown" added if it has such registers."""
        return [
            state | {"unknown": names} if names else state
            for state, names in zip(devices, self.names(at), strict=True)
        ]
