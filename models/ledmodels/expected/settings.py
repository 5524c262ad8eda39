"""The registers that may be expected beside a picture, such as dot correction."""

from collections.abc import Mapping, Sequence
from typing import Any, Final, TypeAlias

import numpy as np

from ..core.words import Values, is_whole

State: TypeAlias = Sequence[Mapping[str, Any]]
"""A model's `state()`: the registers of each device."""

Settings: TypeAlias = Mapping[str, Values]
"""Register values by their keys in `state()`, with a row for each device."""

HIGHEST_SETTING: Final = {
    "dc": 63,
    "outputs_on": 1,
    "command": 255,
    "decode_mode": 255,
    "intensity": 15,
    "scan_limit": 7,
    "shutdown": 1,
    "display_test": 1,
}


def checked_setting(place: str, name: str, given: Any, state: State) -> Values:
    """Return a setting's values for every device. `place` tells an error where the user gave it."""
    if name not in (known := [key for key in HIGHEST_SETTING if key in state[0]]):
        raise ValueError(f"{place}, as the chip has no {name!r}: give {' or '.join(known)}")
    values, each = np.asarray(given, dtype=object).ravel(), np.size(state[0][name])
    if len(values) not in (1, len(state) * each):
        raise ValueError(
            f"{place}, which has {len(values)} values for {name}: give one for the whole chain, "
            f"or {each} for each of its {len(state)} devices"
        )
    for value in values:
        if not is_whole(value, top := HIGHEST_SETTING[name]):
            raise ValueError(f"{place}, whose {name} is {value!r}: give whole numbers in 0..{top}")
    return np.resize(values.astype(np.int64), (len(state), each))
