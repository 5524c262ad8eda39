"""What a model can promise about the traffic to come, so that it need not be fed every edge.

A stand-in in a running simulation must answer at once, and a feed costs as much as a hundred
buffered edges. The promises hold for edges that keep to the timing table and are never X or Z.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .trace import NEVER


class Echo(NamedTuple):
    """Lets a stand-in drive the serial output without the model, as a plain shift register.

    Attributes:
        pin: The output.
        edge: The level of the serial clock at which the output moves on.
        delay: From that edge to the change of the output.
        bits: The output after n more rising clocks is `bits[n]`. If there are none, the output
            follows the data input.
        under_way: Rising clocks that were fed but have not reached the last device. They count
            first.
        regenerated: The pin, delay and high time of a clock output, if there is one.
    """

    pin: str
    edge: int
    delay: int
    bits: bytes
    under_way: Sequence[int] = ()
    regenerated: tuple[str, int, int] | None = None

    @property
    def rises(self) -> int:
        """How many more rising edges `bits` has an answer for."""
        return len(self.bits) - 1 - len(self.under_way)


class Lookahead(NamedTuple):
    """Says how long edges may be held back from the model, so that nothing comes late.

    Attributes:
        rises: For each pin whose edges may be held back, how many times it may rise first.
        deadline: The time by which the model must be fed in any case.
        pause: It must also be fed this long after the serial clock last rose.
        echo: How to drive the serial output meanwhile.
    """

    rises: Mapping[str, int]
    deadline: int = NEVER
    pause: int | None = None
    echo: Echo | None = None
