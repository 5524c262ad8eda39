"""Light: the share of time that an LED is on, times its dot correction."""

from collections.abc import Callable
from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .timeline import Timeline
from .trace import MS, Times
from .words import DC_BITS, Values

Shares: TypeAlias = NDArray[np.float64]

FULL_DC: Final = (1 << DC_BITS) - 1
GLANCE: Final = 20 * MS
"""The eye takes the mean over about this long."""


def dimmed(on_times: Callable[[Times], Values], dc: Timeline[Values], cuts: Times) -> Shares:
    """The time at full current that gives as much light, in each stretch between `cuts`."""
    spans = list(dc.spans(int(cuts[0]), int(cuts[-1])))
    changes = np.array([since for since, _, _ in spans])
    fine = np.union1d(cuts, changes)
    currents = np.array([values for _, _, values in spans]) / FULL_DC
    pieces = on_times(fine) * currents[changes.searchsorted(fine[:-1], "right") - 1]
    return np.asarray(np.add.reduceat(pieces, fine.searchsorted(cuts[:-1]), axis=0))


def last_glance(starts: Times, changed: int, end: int) -> tuple[int, int]:
    """The last `GLANCE` before `end`, or the time since the picture `changed` if that is shorter.

    While cycles repeat from `starts` it is cut to whole ones, and is never less than the last.
    """
    periods = np.diff(starts[-8:])
    if not len(periods) or end - starts[-1] > 2 * periods.max():
        return min(max(changed, end - GLANCE), end), max(end, changed + 1)
    if end - starts[-1] >= 0.98 * periods[-1]:  # it lacks at most its blank
        starts = np.append(starts, min(end, starts[-1] + periods[-1]))
    first = starts.searchsorted(max(changed, starts[-1] - GLANCE))
    return int(starts[min(int(first), len(starts) - 2)]), int(starts[-1])
