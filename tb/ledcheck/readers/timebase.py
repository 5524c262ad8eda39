"""Time units, sample rates, and the sample period that time stamps betray."""

import math
import re
from fractions import Fraction
from typing import Final

import numpy as np

from ..errors import CannotCheck
from . import limits
from .levels import Ints

SECOND: Final = Fraction(10**12)

UNITS: Final[dict[str, Fraction]] = {
    prefix + "s": SECOND / 1000**power for power, prefix in enumerate(("", *"munpfaz"))
}
"""Picoseconds in each unit."""

_RATE = re.compile(r"(\d{1,12}(?:[.,]\d{1,12})?) *([kmg]?)(?:hz)?", re.IGNORECASE | re.ASCII)

# Logic analysers divide a crystal, so their rates are these times a power of ten.
_USUAL_RATES: Final = "1 1.2 1.25 1.5 1.5625 1.6 2 2.4 2.5 3 3.125 3.2 4 4.8 5 6 6.25 6.4 8"
_STAMPS_TO_FIT: Final = 20_000


def period_of(rate: float) -> Fraction:
    """The sample period in picoseconds at `rate` hertz."""
    if not 1 <= rate <= 1e12:
        raise CannotCheck(
            f"A sample rate of {rate:g} Hz is outside 1 Hz to 1000 GHz. "
            "Give the rate of the capture, as in --sample-rate 24MHz."
        )
    return SECOND / Fraction(rate)


def stated_period(text: str) -> Fraction | None:
    """The period for a rate as sigrok writes it ("1.5 MHz"), or None if it is not one."""
    found = _RATE.fullmatch(" ".join(text.split()).rstrip(",;| "))
    if not found:
        return None
    rate: Fraction = Fraction(found[1].replace(",", ".")) * 1000 ** " kmg".index(
        found[2].lower() or " "
    )
    return SECOND / rate if 1 <= rate <= SECOND else None


def no_time_base(cause: str) -> CannotCheck:
    """The refusal of a capture that counts samples and does not say how fast they came."""
    return CannotCheck(
        f"There is no time base: {cause}. Give the sample rate, as in --sample-rate 100MHz."
    )


def refuse_whole_seconds(tick: Fraction) -> None:
    """Refuse a dump that counts in seconds, in which every minimum time would be met."""
    if tick >= SECOND:
        raise CannotCheck(
            "There is no time base: the dump counts in whole seconds, as Icarus does when the "
            "Verilog sets no unit. Put `timescale 1ns/1ps at the top of the bench."
        )


def too_long() -> CannotCheck:
    """The refusal of a time past `MAX_TIME`."""
    return CannotCheck(
        "The recording has a time beyond 10 days, which is the limit. "
        "Check its time unit, and export times that count from the start of the recording."
    )


def to_picoseconds(ticks: Ints, tick: Fraction) -> Ints:
    """Scale rising counts of `tick` picoseconds each, to the nearest picosecond."""
    if len(ticks) and max(-int(ticks[0]), int(ticks[-1]), 1) * tick > limits.MAX_TIME:
        raise too_long()
    if tick.denominator == 1:
        return ticks * tick.numerator
    if tick.numerator == 1:  # femtoseconds outgrow a float's 53 bits after 9 s
        whole, rest = np.divmod(ticks, tick.denominator)
        return np.asarray(whole + (2 * rest >= tick.denominator), dtype=np.int64)
    fractions: Ints = np.rint(ticks * float(tick % 1)).astype(np.int64)
    return ticks * math.floor(tick) + fractions


class PeriodFinder:
    """Finds the longest sample period that could have given a capture's time stamps."""

    def __init__(self) -> None:
        self._first: Ints = np.empty(0, dtype=np.int64)
        self._divisor = 0

    def add(self, times: Ints) -> None:
        """Take the next time stamps."""
        if not len(times):
            return
        if len(self._first) < _STAMPS_TO_FIT:
            self._first = np.concatenate([self._first, times[:_STAMPS_TO_FIT]])
        offsets = times - self._first[0]
        if not self._divisor or (offsets % self._divisor).any():
            self._divisor = math.gcd(self._divisor, int(np.gcd.reduce(offsets)))

    def period(self) -> int:
        """In picoseconds, rounded up; at least 1."""
        if not 0 < self._divisor <= 1000:
            return max(self._divisor, 1)
        # At 24 MHz the stamps are rounded (42, 83, 125 ns), and their divisor is only the
        # last digit written. Look for a usual rate whose grid they all lie that close to.
        offsets = np.unique(self._first - self._first[0])
        shortest = int(np.diff(offsets).min(initial=limits.MAX_TIME))
        for power in range(4, 10):
            for rate in _USUAL_RATES.split():
                period = 1e12 / float(f"{rate}e{power}")
                if 3 * self._divisor <= period <= shortest + self._divisor:
                    misses = (offsets + period / 2) % period
                    if np.ptp(misses) <= self._divisor + 0.5:
                        return math.ceil(period)
        return self._divisor
