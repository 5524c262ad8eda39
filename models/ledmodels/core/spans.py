"""Stretches of time in which the light can be held against the values: whole cycles, mostly."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .trace import LONG_AGO, Times
from .words import Values


class Tally(NamedTuple):
    """Counts the edges that make the PWM, on a chip whose host supplies them."""

    blanks: int = 0
    counted: int = 0
    """Rising clocks that stepped the PWM counter."""
    surplus: int = 0
    """Rising clocks that came after the counter had run out."""
    blanked: int = 0
    """Rising clocks that came while the outputs were blanked."""

    def since(self, earlier: "Tally") -> "Tally":
        return Tally(*(now - then for now, then in zip(self, earlier, strict=True)))

    @property
    def clocks(self) -> int:
        return self.counted + self.surplus + self.blanked


class Span(NamedTuple):
    """A PWM cycle, several cycles or scans in which nothing changes, or the piece of one."""

    start: int
    end: int
    cycles: int
    """The number of whole cycles, which is 0 for a piece."""
    running: int
    """For how long the PWM ran. A value's on-time is a share of this."""
    closed: bool
    """Whether the host ended it. Otherwise the next span carries the same cycles on."""
    steady: bool
    """Whether the values and the switches held throughout, and into a restart at the end."""
    values: Values | None = None
    """The greyscale registers at its start. A digit chip has none."""
    enabled: NDArray[np.bool_] | bool = True
    """The LEDs that have current, and whose outputs are switched on."""
    clock: int = 0
    """The length of a PWM clock."""
    slack: int = 0
    """By how long an on-time may miss its value."""
    clocks: int | None = None
    """The rising clocks of a cycle that the host made."""
    blanked_clocks: int = 0
    """The rising clocks in the blank ahead of that cycle."""
    blank: int = 0
    """The time from the end of the cycle before to the start of this one."""
    tally: Tally = Tally()
    """The counts at its end."""

    def has_values(self, values: Values | None) -> bool:
        return not (self.values is None or values is None) and bool((self.values == values).all())


class Stretch(NamedTuple):
    """The times of a span, and the changes at its end as a slice of those that were given."""

    start: int
    end: int
    cycles: int
    changes: slice


def cut_at_changes(
    changes: Times, since: int, until: int, *, cycle: int, burst: int, final: bool
) -> tuple[list[Stretch], int]:
    """Cut the time of a chip that repeats its own cycles into whole cycles and pieces.

    Cycles count from the last change. A piece runs on to the end of a `burst` of changes. So that
    the cuts do not depend on when this is called, the last piece waits for the `final` call.
    Return the stretches, and the time to go on from.
    """
    if since == LONG_AGO:  # The chips are dark from power-up until the first change.
        since = min([until - 1, *changes[:1].tolist()])
    stretches, first = [], int(changes.searchsorted(since, "right"))
    while since < until:
        change = min(int(changes[first]), until) if first < len(changes) else until
        if cycles := (change - since) // cycle:
            stretches.append(Stretch(since, since + cycles * cycle, cycles, slice(0)))
            since += cycles * cycle
        if change + burst >= until and not final:
            break
        after = int(changes.searchsorted(min(change + burst, until - 1), "right"))
        end = int(changes[after - 1]) if after > first else until
        stretches.append(Stretch(since, end, 0, slice(first, after)))
        since, first = end, after
    return stretches, since
