"""What the chips of the AS1121's family tell their checkers."""

from typing import Literal, NamedTuple

from ..core.frame import Frame
from ..core.trace import Times
from ..core.words import Values


class Latched(NamedTuple):
    """The latch pin rose. `frame` has every bit that lane 0 took since the latch before."""

    frame: Frame
    mode_changes: list[tuple[int, int]]
    """When MODE changed between two of those bits, or after the last, and after how many."""
    mode_moved: bool
    """Whether MODE changed at all since the latch before."""


class StatusTaken(NamedTuple):
    """The status word took the flags of this instant."""

    time: int
    cycle_start: int | None
    """The first clock of the PWM cycle, if one is known to be lighting the LEDs."""


class LatchIgnored(NamedTuple):
    """The latch pin rose while PD was high, as it had been for `bits` clocks."""

    time: int
    bits: int


class Written(NamedTuple):
    """A register took new values, or the outputs took another source of dot correction."""

    time: int
    register: Literal["gs", "dc"]
    old: Values
    gs: Values
    dc: Values
    counter: int | None
    """The PWM counter, if a latch edge did this in a cycle that is known to be lighting LEDs."""


class Counted(NamedTuple):
    """GSCLK rose at these times with the blank pin low. The PWM counter was at `counter` before."""

    times: Times
    counter: int
    can_light: bool


class Blanked(NamedTuple):
    """The blank pin rose, with the PWM counter at `counter`."""

    time: int
    counter: int
    was_lighting: bool
    gs: Values
