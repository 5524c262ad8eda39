"""The current that a model's LEDs draw over time."""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..chain import Chain
from ..core.light import FULL_DC
from ..core.ratings import positive
from ..core.trace import Times, Trace


class Steps(NamedTuple):
    """From `times[i]` on, in picoseconds, the current is `amps[i]`."""

    times: Times
    amps: NDArray[np.float64]


def mean_current(model: Chain, start: int, end: int, max_amps: float) -> NDArray[np.float64]:
    """Return each LED's mean current over a window.

    Args:
        model: A golden model that has been fed.
        start, end: The window, in picoseconds.
        max_amps: IMAX, or a digit driver's ISEG.
    """
    model.ratings.current.check(positive("max_amps", max_amps))
    return model.light(start, end) * max_amps


def supply_current(model: Chain, start: int, end: int, max_amps: float) -> Steps:
    """Return the total of a chain's LED currents at `start`, and each change before `end`.

    `model` and `max_amps` are as for `mean_current`.
    """
    model.ratings.current.check(positive("max_amps", max_amps))
    if model.ratings.sinks:
        pairs = zip(*(_traces(model, pin, start, end) for pin in ("out", "dc")), strict=True)
        loads, unit = [_product(*pair) for pair in pairs], max_amps / FULL_DC
    else:
        pins = _traces(model, "seg", start, end)  # an idle segment may be Z
        loads, unit = [Trace(pin.times, pin.levels.clip(0)) for pin in pins], max_amps
    times, index = np.unique(np.concatenate([load.times for load in loads]), return_inverse=True)
    rises = np.concatenate([np.diff(load.levels, prepend=0) for load in loads])
    steps = np.bincount(index, weights=rises)
    changed = steps != 0
    changed[0] = True
    return Steps(times[changed], steps.cumsum()[changed] * unit)


def _traces(model: Chain, pin: str, start: int, end: int) -> list[Trace]:
    lines = product(range(model.chain), range(model.channels))
    return [model.trace(pin, start, end, device=d, channel=c) for d, c in lines]


def _product(lit: Trace, dc: Trace) -> Trace:
    times = np.union1d(lit.times, dc.times)
    return Trace(times, lit.at(times) * dc.at(times))
