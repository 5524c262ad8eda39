"""A recording as the parts of a VCD, for the view in GTKWave."""

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple

from numpy.typing import NDArray

from . import limits
from .levels import Ints

if TYPE_CHECKING:
    from .recording import Signal


class Changes(NamedTuple):
    """A stretch of one signal in a VCD: at `ticks[i]` comes the line `lines[picks[i]]`."""

    ticks: Ints
    picks: NDArray[Any]
    lines: Sequence[bytes]


class VcdText(NamedTuple):
    """A recording's signals, ready to be merged with others."""

    tick: int
    """Femtoseconds per time step: a power of ten."""
    declarations: bytes = b""
    """The scopes and variables."""
    values: Iterable[bytes] = ()
    """The time stamps and value changes, in pieces that end anywhere."""
    changes: Sequence[Changes] = ()
    """Value changes that are not in `values`."""
    left_out: frozenset[int] = frozenset()
    """The nets that change too often to be copied."""


def vcd_tick(picoseconds: Fraction) -> int | None:
    """A time step in femtoseconds, if a VCD can have it."""
    femtoseconds = picoseconds * 1000
    return int(femtoseconds) if re.fullmatch("10{0,17}", str(femtoseconds)) else None


def too_busy(signals: Sequence["Signal"], counts: Mapping[int, int]) -> frozenset[int]:
    """The fewest nets to leave out so that the rest fit in a view. `counts` has their changes."""
    # A vector's change takes more memory and time than a scalar's, and more with every bit.
    costs = {s.net: counts[s.net] * (4 + s.width // 16 if s.width > 1 else 1) for s in signals}
    nets = sorted(costs, key=costs.__getitem__)
    totals = zip(nets, accumulate(costs[net] for net in nets), strict=True)
    return frozenset(net for net, total in totals if total > limits.MAX_VIEW_CHANGES)


def declarations(signals: Sequence["Signal"], left_out: frozenset[int]) -> bytes:
    """Declare the signals whose nets are not left out. Net 7 has the identifier code "n7"."""
    lines: list[str] = []
    scope: tuple[str, ...] = ()
    for signal in signals:
        if signal.net in left_out:
            continue
        while scope != signal.scope[: len(scope)]:
            lines.append("$upscope $end")
            scope = scope[:-1]
        lines += [f"$scope module {name} $end" for name in signal.scope[len(scope) :]]
        scope, bits = signal.scope, " [{}:{}]".format(*signal.bits) if signal.bits else ""
        lines.append(f"$var wire {signal.width} n{signal.net} {signal.name}{bits} $end")
    return "\n".join([*lines, *["$upscope $end"] * len(scope)]).encode()
