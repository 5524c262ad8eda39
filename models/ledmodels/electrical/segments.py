"""The segment current and dissipation of the digit drivers, which share their current tables."""

import numpy as np
from numpy.typing import NDArray

from ..as1105.datasheet import (
    LEAST_RSET,
    RSET_OHMS,
    RSET_VOLTS,
    SEGMENT_AMPS_BY_DIGITS,
    SEGMENTS,
    SLOT_STEPS,
)
from ..as1105.model import DigitChain
from ..core.ratings import Range, positive
from .chips import model_of

_TABLE_AMPS = Range("ISEG", min(RSET_OHMS), max(RSET_OHMS), "A")
_TABLE_VOLTS = Range("VLED", RSET_VOLTS[0], RSET_VOLTS[-1], "V")
# Current is nearly inverse to resistance, so the table is interpolated in logarithms.
_LOG_AMPS = np.log(list(RSET_OHMS))


def max_segment_current(digits: int, *, chip: str = "as1105") -> float:
    """Return the most segment current that `chip` allows while it scans that many `digits`."""
    model = _digit_driver(chip)
    if digits not in range(1, model.part.digits + 1):
        raise ValueError(f"digits is {digits!r}: give the number scanned, 1 to {model.part.digits}")
    return SEGMENT_AMPS_BY_DIGITS.get(digits, model.ratings.current.most)


def segment_resistor(
    amps: float, led_volts: float, *, digits: int = 4, chip: str = "as1105"
) -> float:
    """Return the ohms of RSET for a segment current.

    Args:
        amps: The current of one lit segment.
        led_volts: The LEDs' forward voltage.
        digits: How many are scanned. Fewer allow less current.
        chip: A digit chip's name.
    """
    _check_digits(_TABLE_AMPS.check(amps), digits, chip)
    return float(np.exp(np.interp(np.log(amps), _LOG_AMPS, _log_ohms(led_volts))))


def segment_current(
    ohms: float, led_volts: float, *, digits: int = 4, chip: str = "as1105"
) -> float:
    """Return the segment current for an RSET of `ohms`.

    From 9.53 kOhm up to the table's 40 mA row it is 40 mA. `led_volts`, `digits` and `chip` are as
    for `segment_resistor`.
    """
    column = _log_ohms(led_volts)
    Range("RSET", LEAST_RSET, round(float(np.exp(column[0]))), "Ohm").check(ohms)
    amps = float(np.exp(np.interp(np.log(ohms), column[::-1], _LOG_AMPS[::-1])))
    return _check_digits(amps, digits, chip)


def segment_dissipation(
    *,
    vdd: float,
    led_volts: float,
    amps: float,
    segments: int,
    intensity: int = 15,
    chip: str = "as1105",
) -> float:
    """Return the watts in one digit chip.

    Args:
        vdd: The supply voltage.
        led_volts: The LEDs' forward voltage.
        amps: The current of one lit segment.
        segments: How many are lit in each digit.
        intensity: The intensity register's value.
        chip: A digit chip's name.
    """
    model = _digit_driver(chip)
    model.ratings.supply.check(vdd)
    model.ratings.current.check(amps)
    Range("VLED", 0, vdd, "V").check(positive("led_volts", led_volts))
    Range("N", 0, SEGMENTS, "segments").check(segments)
    if intensity not in range(len(model.part.lit_steps)):
        raise ValueError(f"intensity is {intensity!r}: give the register's value, 0..15")
    duty = model.part.lit_steps[int(intensity)] / SLOT_STEPS
    return vdd * model.part.idle_amps + (vdd - led_volts) * duty * amps * segments


def _digit_driver(chip: str) -> type[DigitChain]:
    if not issubclass(model := model_of(chip), DigitChain):
        raise ValueError(f"the {chip.upper()} has no segments: use the greyscale functions for it")
    return model


def _log_ohms(led_volts: float) -> NDArray[np.float64]:
    _TABLE_VOLTS.check(led_volts)
    return np.log([np.interp(led_volts, RSET_VOLTS, row) for row in RSET_OHMS.values()])


def _check_digits(amps: float, digits: int, chip: str) -> float:
    symbol = f"ISEG with {digits} of {_digit_driver(chip).part.digits} digits scanned"
    limit = Range(symbol, 0, max_segment_current(digits, chip=chip), "A")
    return limit.check(amps, "use a larger RSET, or scan more digits")
