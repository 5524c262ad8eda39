"""Holds the registers beside the picture, such as dot correction, against those expected."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.words import Values
from ..expected.pictures import ExpectedPictures
from ..expected.settings import Settings, State

_UNKNOWN = -1
_OFF_OR_ONE_CYCLE = 0b11  # These are the bits of an AS1122's command that leave its LEDs dark.


class WrongSetting(NamedTuple):
    message: str
    device: int
    measured: int | None
    limit: int


class SettingsCheck:
    """Each picture must at some time stand with its settings, whichever is written first.

    From one such time to the next, a setting has its old value or its new one.
    """

    def __init__(self, expected: ExpectedPictures) -> None:
        self._expected = expected
        self.reached = 0
        """How many pictures have stood with their settings."""
        self.unmet: WrongSetting | None = None
        """What is wrong if the picture that stands now is replaced, or if the run ends."""

    def see(self, picture: Values, state: State) -> WrongSetting | None:
        """Take the picture and the devices' state after a frame."""
        settings = self._expected.settings
        found, last = {name: _values(name, state) for name in settings[-1]}, len(settings) - 1
        while self.reached <= last and not self._expected.astray(self.reached, picture).any():
            index, ahead = self.reached, min(self.reached + 1, last)
            if unmet := self._mismatch("never had its settings", found, index, index):
                # A value that is meant for the next picture would hide the wrong one before it.
                if not self.unmet or self._mismatch("", found, ahead, ahead):
                    self.unmet = unmet
                break
            self.reached, self.unmet = index + 1, None
        else:
            if self.unmet:
                return self.unmet
        if not self.reached:
            return None
        old, new = self.reached - 1, min(self.reached, last)
        return self._mismatch("was followed by a wrong setting", found, old, new)

    def _mismatch(self, what: str, found: Settings, old: int, new: int) -> WrongSetting | None:
        """Describe the first value that belongs to neither of two pictures."""
        for name, before in self._expected.settings[old].items():
            values, after = found[name], self._expected.settings[new][name]
            for device, index in np.argwhere((values != before) & (values != after)).tolist():
                got, *wanted = (int(table[device, index]) for table in (values, before, after))
                channel = f"OUT{index} of " if values.shape[1] > 1 else ""
                verb = "was not seen written, and should be" if got < 0 else f"is {got}, and not"
                message = (
                    f"Picture {old + 1} {what}: {name} of {channel}device {device} {verb} "
                    f"{' or '.join(map(str, dict.fromkeys(wanted)))}."
                )
                return WrongSetting(message, device, None if got < 0 else got, wanted[-1])
        return None


def _values(name: str, state: State) -> Values:
    """One setting, with a row for each device."""
    values = np.array([device[name] for device in state], np.int64).reshape(len(state), -1)
    values[[name in device.get("unknown", ()) for device in state]] = _UNKNOWN
    return values


def overridden_leds(settings: Settings, leds: int) -> NDArray[np.bool_] | bool:
    """Mark the LEDs that these settings take from the picture, of the `leds` that a device has."""
    overrides: dict[str, Callable[[Values], NDArray[np.bool_]]] = {
        "dc": lambda dc: dc == 0,
        "outputs_on": lambda is_on: is_on == 0,
        "command": lambda command: command & _OFF_OR_ONE_CYCLE > 0,
        "shutdown": lambda is_set: is_set > 0,
        "display_test": lambda is_set: is_set > 0,
        "scan_limit": lambda last_digit: np.arange(leds) // 8 > last_digit,
    }
    masks = (overrides[name](values) for name, values in settings.items() if name in overrides)
    return sum(masks) > 0
