"""Holds the registers beside the picture, such as dot correction, against those expected."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..core.picture_table import Settings
from ..core.words import Values
from .findings import Finding

_UNKNOWN = -1


class _Step(NamedTuple):
    number: int
    picture: Values
    settings: Settings


class SettingsCheck:
    """Each picture must at some time stand with its settings, whichever is written first.

    From one such time to the next, a setting has its old value or its new one.
    """

    def __init__(self, pictures: Values, settings: Sequence[Settings]) -> None:
        pairs = enumerate(zip(pictures, settings, strict=True), 1)
        self._steps = [_Step(number, *pair) for number, pair in pairs]
        self._done = 0
        self.unmet: Finding | None = None
        """The finding, should the picture that stands go now."""

    def see(self, time: int, picture: Values, state: Sequence[Mapping[str, Any]]) -> Finding | None:
        """Take the picture and the devices' state after a frame."""
        steps = self._steps
        found = {name: _values(name, state) for name in steps[-1].settings}
        while self._done < len(steps) and np.array_equal(picture, steps[self._done].picture):
            step, ahead = steps[self._done], steps[min(self._done + 1, len(steps) - 1)]
            if unmet := _mismatch(time, "never had its settings", found, step, step):
                # A value that is meant for the next picture would hide the wrong one before it.
                if not self.unmet or _mismatch(time, "", found, ahead, ahead):
                    self.unmet = unmet
                break
            self._done, self.unmet = self._done + 1, None
        else:
            if self.unmet:
                return self.unmet
        if not self._done:
            return None
        old, new = steps[self._done - 1], steps[min(self._done, len(steps) - 1)]
        return _mismatch(time, "was followed by a wrong setting", found, old, new)


def _values(name: str, state: Sequence[Mapping[str, Any]]) -> Values:
    """A row for each device."""
    values = np.array([device[name] for device in state], np.int64).reshape(len(state), -1)
    values[[name in device.get("unknown", ()) for device in state]] = _UNKNOWN
    return values


def _mismatch(time: int, what: str, found: Settings, old: _Step, new: _Step) -> Finding | None:
    """The first value that belongs to neither step."""
    for name, before in old.settings.items():
        values, after = found[name], new.settings[name]
        for device, index in np.argwhere((values != before) & (values != after)).tolist():
            got, *wanted = (int(table[device, index]) for table in (values, before, after))
            channel = f"OUT{index} of " if values.shape[1] > 1 else ""
            verb = "was not seen written, and should be" if got < 0 else f"is {got}, and not"
            return Finding(
                "wrong-picture",
                "error",
                time,
                f"Picture {old.number} {what}: {name} of {channel}device {device} {verb} "
                f"{' or '.join(map(str, dict.fromkeys(wanted)))}.",
                device=device,
                measured=None if got < 0 else got,
                limit=wanted[-1],
            )
    return None
