"""What tells the chips of the family apart."""

from dataclasses import dataclass
from typing import ClassVar


@dataclass(frozen=True, eq=False)
class Part:
    """The figures in which one chip differs from its family."""

    digits: int
    controls: frozenset[int]  # the addresses of the registers that are no digits
    lit_steps: tuple[int, ...]  # of a digit's slot, by intensity
    idle_amps: float
    dout_delay: int
    power_up_digit: int = 0
    dig_off: int = 1
    seg_off: int = 0


class DigitInternals:
    """What the other packages need of a digit driver's model. None of it is public."""

    part: ClassVar[Part]
    """The chip's row."""
