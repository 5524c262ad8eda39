"""Finds LEDs that go on and off at a rate that the eye follows. Bit n of a mask is LED n."""

from collections.abc import Callable
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.trace import LONG_AGO, MS, SECOND

DARK_SPELL: Final = MS
"""An LED that is dark for less has not gone off, to the eye. Twice as long always counts."""

_SHORTEST, _LONGEST = SECOND // 80, SECOND // 10
# Scrolling text also turns LEDs on and off. A period in which the picture moved counts a third.
_STILL, _MOVED, _ENOUGH = 3, 1, 9


class _Rhythm(NamedTuple):
    """LEDs that last came on together, into `picture`, and have kept the same beat so far."""

    leds: int
    onset: int
    picture: int
    period: int
    score: int
    since: int = 0
    """The LEDs that have come on after them."""


def mask_of(lit: NDArray[np.bool_]) -> int:
    """LEDs as a mask, in the array's order."""
    return int.from_bytes(np.packbits(lit, bitorder="little").tobytes(), "little")


class Flicker:
    """Calls `found(time, led, period)`. Calls come in time order."""

    def __init__(self, found: Callable[[int, int, int], None]) -> None:
        self._found = found
        self._rhythms: list[_Rhythm] = []
        self._tick = LONG_AGO
        self._lit = self._in_tick = self._in_last_tick = 0

    def show(self, time: int, lit: int) -> None:
        """From now on these LEDs are lit, by a PWM or a scan that is too fast to see."""
        tick = time // DARK_SPELL
        if tick != self._tick:
            self._in_last_tick = self._in_tick if tick == self._tick + 1 else self._lit
            self._tick, self._in_tick = tick, self._lit
        recent = self._in_tick | self._in_last_tick
        self._lit = lit
        self._in_tick |= lit
        if lit & ~recent:
            self.come_on(time, lit & ~recent, lit, moved=bool(recent & ~lit))

    def come_on(self, time: int, leds: int, picture: int, moved: bool) -> None:
        """`leds` end a dark spell, and `picture` is now lit. `moved`: they take others' place."""
        rhythms, fresh = [], leds
        for rhythm in self._rhythms:
            period = time - rhythm.onset
            if period > _LONGEST:
                continue
            again = rhythm.leds & leds
            if again != rhythm.leds:
                rhythms.append(_Rhythm(rhythm.leds & ~leds, *rhythm[1:-1], rhythm.since | leds))
            if again and period >= _SHORTEST:
                passed = moved or rhythm.since & ~picture  # others have come and gone meanwhile
                score = _MOVED if passed and picture != rhythm.picture else _STILL
                if 4 * abs(period - rhythm.period) <= period:
                    score += rhythm.score
                if score >= _ENOUGH:
                    self._found(time, (again & -again).bit_length() - 1, period)
                rhythms.append(_Rhythm(again, time, picture, period, score))
                fresh &= ~again
        self._rhythms = [*rhythms, _Rhythm(fresh, time, picture, 0, 0)] if fresh else rhythms
