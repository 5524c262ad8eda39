"""Light: the share of time that an LED is on, times its dot correction."""

from collections.abc import Callable
from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .timeline import Timeline
from .trace import MS, Times
from .words import DC_BITS, GS_BITS, Values

Shares: TypeAlias = NDArray[np.float64]

FULL_DC: Final = (1 << DC_BITS) - 1
FULL_CYCLE: Final = 1 << GS_BITS
"""The clocks of a whole PWM cycle."""
VISIBLE_TIME: Final = 20 * MS
"""The eye takes the mean over about this long."""


def dimmed(on_times: Callable[[Times], Values], dc: Timeline[Values], cuts: Times) -> Shares:
    """Weight the on-time between each two `cuts` by the dot correction that was in force."""
    spans = list(dc.spans(int(cuts[0]), int(cuts[-1])))
    changes = np.array([since for since, _, _ in spans])
    fine = np.union1d(cuts, changes)
    currents = np.array([values for _, _, values in spans]) / FULL_DC
    pieces = on_times(fine) * currents[changes.searchsorted(fine[:-1], "right") - 1]
    return np.asarray(np.add.reduceat(pieces, fine.searchsorted(cuts[:-1]), axis=0))


def is_on_or_off(values: Values) -> bool:
    """Whether a picture uses no grey, so that it looks the same in a cycle of any length."""
    return bool(((values == 0) | (values == FULL_CYCLE - 1)).all())


def last_visible_window(starts: Times, changed: int, end: int) -> tuple[int, int]:
    """Choose the window over which to take the light at the `end` of a run.

    It is the last `VISIBLE_TIME`, or the time since the picture `changed` if that is shorter.
    While cycles repeat from `starts`, it is cut to whole cycles, and has at least the last one.
    """
    periods = np.diff(starts[-8:])
    if not len(periods) or end - starts[-1] > 2 * periods.max():
        return min(max(changed, end - VISIBLE_TIME), end), max(end, changed + 1)
    if end - starts[-1] >= 0.98 * periods[-1]:  # The last cycle lacks only its blank.
        starts = np.append(starts, min(end, starts[-1] + periods[-1]))
    first = starts.searchsorted(max(changed, starts[-1] - VISIBLE_TIME))
    return int(starts[min(int(first), len(starts) - 2)]), int(starts[-1])
