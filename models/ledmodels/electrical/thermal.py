"""Power dissipation and junction temperature."""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from ..core.light import FULL_DC
from ..core.ratings import AMBIENT, Range
from .chips import model_of, ratings_of, sinks_of
from .current import channel_current


class RatingWarning(UserWarning):
    """A result lies outside what the datasheet allows."""


def dissipation(
    chip: str,
    *,
    vcc: float,
    supply_amps: float,
    output_volts: ArrayLike,
    max_amps: float,
    dc: ArrayLike = FULL_DC,
    duty: ArrayLike = 1,
) -> float:
    """Return the watts in one greyscale chip.

    Args:
        chip: Its name, such as "as1121".
        vcc, supply_amps: Its own supply voltage and current.
        output_volts: The voltage on a lit output: one value for all, or one for each.
        max_amps: IMAX.
        dc, duty: The dot correction, and the share of time lit. Each is one value or one for each
            output.
    """
    ratings, sinks, channels = ratings_of(chip), sinks_of(chip), model_of(chip).channels
    ratings.supply.check(vcc)
    ratings.current.check(max_amps)
    if ratings.low_supply and vcc < (least_vcc := ratings.low_supply[0]):
        ratings.low_supply[1].check(max_amps, f"more needs a VCC of {least_vcc:g} V")
    _not_negative("supply_amps", supply_amps)
    for name, values in (("output_volts", output_volts), ("dc", dc), ("duty", duty)):
        if np.shape(values) not in ((), (channels,)):
            raise ValueError(f"{name} has shape {np.shape(values)}: give one value, or {channels}")
    volts, shares = (np.broadcast_to(values, channels) for values in (output_volts, duty))
    for volt, share in zip(volts.tolist(), shares.tolist(), strict=True):
        sinks.output_volts.check(volt)
        Range("dPWM", 0, 1, "of the time").check(share)
    return float(vcc * supply_amps + (volts * channel_current(max_amps, dc) * shares).sum())


def junction_temperature(chip: str, watts: float, ambient: float) -> float:
    """The temperature of the die that dissipates `watts`, in air at `ambient` degrees.

    Above the rating of `chip` it comes with a `RatingWarning`.
    """
    ratings = ratings_of(chip)
    celsius = AMBIENT.check(ambient) + _not_negative("watts", watts) * ratings.thermal_resistance
    if celsius not in ratings.junction:
        message = f"{ratings.junction.complaint(celsius)}: lower the current or the LED supply"
        warnings.warn(message, RatingWarning, stacklevel=2)
    return celsius


def max_ambient(chip: str, watts: float) -> float:
    """Return the ambient temperature at which `watts` bring the die of `chip` to its rating.

    The datasheet's 85 C limit on the ambient holds too.
    """
    ratings = ratings_of(chip)
    return ratings.junction.most - _not_negative("watts", watts) * ratings.thermal_resistance


def _not_negative(name: str, value: float) -> float:
    if not 0 <= value < math.inf:
        raise ValueError(f"{name} is {value!r}: give a number, 0 or more")
    return value
