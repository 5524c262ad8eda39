"""The rule on LEDs that go on and off at a rate that the eye follows."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.trace import LONG_AGO, MS, SECOND
from ..core.words import Values
from ..display.display import Display, Period
from .light import Advice, LightRule
from .log import Reporter

# To the eye, an LED that is dark for less than this has not gone off.
_SHORTEST_DARK = MS
_SHORTEST_PERIOD, _LONGEST_PERIOD = SECOND // 80, SECOND // 10
# Each period at a steady rate adds to a score. Scrolling text also turns LEDs on and off, so a
# period in which the picture moved counts for less.
_STILL_SCORE, _MOVING_SCORE, _FLICKER_SCORE = 3, 1, 9
_SCAN_FIX = "Scan all the rows more than 80 times a second, with a faster clock or shorter cycles."


class _Rhythm(NamedTuple):
    """LEDs that last came on together, and have kept one rate. Bit n of a mask is LED n."""

    leds: int
    came_on: int
    picture: int
    """All the LEDs that were lit then."""
    period: int
    score: int
    later_leds: int = 0
    """Those that have come on since."""


def _mask_of(lit: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(lit, bitorder="little").tobytes(), "little")


class _Row:
    """The rhythms of one row's LEDs."""

    def __init__(self) -> None:
        self._dark_from: Values | int = LONG_AGO
        self._lit: NDArray[np.bool_] | bool = False
        self._picture = 0
        self._rhythms: list[_Rhythm] = []

    def stay_lit(self, until: int) -> None:
        """The LEDs that were last shown have gone on so."""
        self._dark_from = np.where(self._lit, until, self._dark_from)

    def show(
        self, time: int, lit: NDArray[np.bool_], dark_from: Values | int, shortest_dark: int
    ) -> _Rhythm | None:
        """Take the LEDs that are lit from a time on, and return a rhythm that is now flicker."""
        before, self._picture, self._lit = self._picture, _mask_of(lit), lit
        came_on = _mask_of(lit & (self._dark_from <= time - shortest_dark))
        self._dark_from = np.where(lit, dark_from, self._dark_from)
        if came_on:
            self._follow(time, came_on, replace_others=bool(before & ~self._picture))
        return next((rhythm for rhythm in self._rhythms if rhythm.score >= _FLICKER_SCORE), None)

    def _follow(self, time: int, came_on: int, replace_others: bool) -> None:
        rhythms, fresh, picture = [], came_on, self._picture
        for rhythm in self._rhythms:
            period = time - rhythm.came_on
            if period > _LONGEST_PERIOD:
                continue
            if rest := rhythm.leds & ~came_on:
                rhythms.append(rhythm._replace(leds=rest, later_leds=rhythm.later_leds | came_on))
            if (again := rhythm.leds & came_on) and period >= _SHORTEST_PERIOD:
                others_have_passed = replace_others or rhythm.later_leds & ~picture
                is_moving = others_have_passed and picture != rhythm.picture
                score = _MOVING_SCORE if is_moving else _STILL_SCORE
                if 4 * abs(period - rhythm.period) <= period:
                    score += rhythm.score
                rhythms.append(_Rhythm(again, time, picture, period, score))
                fresh &= ~again
        self._rhythms = [*rhythms, _Rhythm(fresh, time, picture, 0, 0)] if fresh else rhythms


class Flicker(LightRule):
    """Reports the first flicker of a run."""

    def __init__(self, report: Reporter, display: Display, advice: Advice) -> None:
        super().__init__(report, display, advice)
        self._rows: defaultdict[int, _Row] = defaultdict(_Row)
        # A digit that is rewritten all the time may miss one scan by chance, which nobody sees.
        self._shortest_dark = max(_SHORTEST_DARK, 3 * self._chips.cycle_time // 2)
        self._pieces: tuple[int, NDArray[np.bool_]] | None = None
        self._is_reported = False

    def see(self, period: Period) -> None:
        span = period.span
        if self._is_reported or period.row is None or span.clocks == 0:
            return
        start, lit = span.start, period.visible > 0
        if self._chips.cycle_time and not span.cycles:
            # Not every LED has its turn in a piece of a cycle, so pieces are joined into one.
            if self._pieces:
                start, lit = self._pieces[0], self._pieces[1] | lit
            if span.end - start < self._chips.cycle_time:
                self._pieces = start, lit
                return
        row = self._rows[period.row]
        if self._pieces and span.cycles:  # Those pieces are too short to show that any went off.
            row.stay_lit(start)
        self._pieces = None
        if rhythm := row.show(start, lit, period.dark_from, self._shortest_dark):
            self._is_reported = True
            device, led = divmod((rhythm.leds & -rhythm.leds).bit_length() - 1, lit.shape[1])
            is_scanned = bool(self._display.switches)
            self._report(
                "flicker",
                start,
                f"{self._name(device, led)}{f' in row {period.row}' * is_scanned} goes on and off "
                f"at {SECOND / rhythm.period:.3g} Hz, which the eye sees as flicker. "
                f"{_SCAN_FIX if is_scanned else self._advice.flicker} If an animation is meant to "
                "switch it that fast, waive this rule.",
                device=device,
            )
