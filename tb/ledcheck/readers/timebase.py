"""Time units, sample rates, and estimating a sample period from time stamps."""

import math
import re
from dataclasses import dataclass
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

_RATE = re.compile(r"(\d{1,12}(?:[.,]\d{1,12})?(?:e\+?\d\d?)?) *([kmg]?)(?:hz)?", re.I | re.ASCII)
_DURATION = re.compile(r"(\d{1,12}(?:\.\d{1,12})?)? ?([a-z]?s)(?:ec)?", re.ASCII)

# Logic analysers divide a crystal, so their rates are these times a power of ten.
_USUAL_RATES: Final = "1 1.2 1.25 1.5 1.5625 1.6 2 2.4 2.5 3 3.125 3.2 4 4.8 5 6 6.25 6.4 8"
_STAMPS_TO_FIT: Final = 20_000


@dataclass(frozen=True)
class Given:
    """What the user says of a recording's time, in picoseconds."""

    period: Fraction | None = None
    """From --sample-rate."""
    tick: Fraction | None = None
    """From --timescale."""


def duration_of(text: str) -> Fraction | None:
    """The picoseconds in "10 ns" or "us", or None if that is no time."""
    found = _DURATION.fullmatch(text.strip().lower().replace("µ", "u"))
    if not found or found[2] not in UNITS:
        return None
    return Fraction(found[1] or 1) * UNITS[found[2]] or None


def tick_of(timescale: str) -> Fraction:
    """The picoseconds in the user's --timescale."""
    tick = duration_of(timescale)
    if tick is None:
        raise CannotCheck(
            f"--timescale takes the length of one step of the file's times, such as 1ns, "
            f"and not {timescale!r}."
        )
    return tick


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


def dump_tick(stated: Fraction | None, given: Given) -> Fraction:
    """A dump's time step. Whole seconds are refused, as they would meet every minimum time."""
    tick = given.tick or (stated if stated and stated < SECOND else None)
    if tick is None:
        cause = "has no $timescale"
        if stated:
            cause = "counts in whole seconds, as Icarus does without a `timescale 1ns/1ps"
        raise CannotCheck(
            f"There is no time base: the dump {cause}. Give the length of one step, as in "
            "--timescale 1ns, or --sample-rate if the steps are an analyser's samples."
        )
    return tick


def fpga_tick(step: Fraction, stated: Fraction | None, given: Given, tool: str) -> Fraction:
    """The time step of a SignalTap or Gowin export, in which a sample takes `step` steps.

    These tools do not know their clock. They write the period that was typed at export, or count
    samples under whatever unit was selected.
    """
    if given.period:
        return given.period / step
    if given.tick:
        return given.tick
    if stated is None or step == 1 or not UNITS["ns"] < step * stated < UNITS["ms"]:
        raise no_time_base(f"this {tool} export counts samples, whatever unit it names")
    return stated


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
    """Finds the longest sample period that could have given a capture's time stamps.

    The first and the last two are left out: they tell where the export was cut, or where a
    channel's data ran out, and need not lie on a sample.
    """

    def __init__(self) -> None:
        self._first: Ints = np.empty(0, dtype=np.int64)
        self._divisor = 0
        self._held: Ints | None = None

    def add(self, times: Ints) -> None:
        """Take the next time stamps."""
        if not len(times):
            return
        times = times[1:] if self._held is None else np.concatenate([self._held, times])
        times, self._held = times[:-2], times[-2:]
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
