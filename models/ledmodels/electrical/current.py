"""The current of a greyscale chip's outputs."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.light import FULL_DC
from ..core.ratings import positive
from .chips import ratings_of, sinks_of


def max_current(chip: str, ohms: float) -> float:
    """Return IMAX, an output's current at full dot correction, for `chip` and `ohms` on IREF."""
    sinks = sinks_of(chip)
    amps = sinks.reference_volts * sinks.gain / positive("ohms", ohms)
    return ratings_of(chip).current.check(amps, f"choose another resistor than {ohms:g} Ohm")


def reference_resistor(chip: str, max_amps: float) -> float:
    """Return the ohms on IREF that give `chip` an IMAX of `max_amps`."""
    sinks = sinks_of(chip)
    ratings_of(chip).current.check(positive("max_amps", max_amps))
    return sinks.reference_volts * sinks.gain / max_amps


def channel_current(max_amps: float, dc: ArrayLike) -> NDArray[np.float64]:
    """Return the current of lit outputs, for an IMAX of `max_amps` and dot correction `dc`."""
    values = np.asarray(dc)
    if values.dtype.kind not in "iu" or (values < 0).any() or (values > FULL_DC).any():
        raise ValueError(f"dot correction is {dc!r}: give whole numbers in 0..{FULL_DC}")
    return np.asarray(positive("max_amps", max_amps) * values / FULL_DC)
