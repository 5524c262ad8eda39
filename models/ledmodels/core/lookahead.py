"""What a model can promise about the traffic to come, so that it need not be fed every edge.

A stand-in in a running simulation must answer at once, and a feed costs as much as a hundred
buffered edges. The promises hold for edges that keep to the timing table and are never X or Z.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .trace import NEVER


class Echo(NamedTuple):
    """The chain as a plain shift register: what its last device puts out for each serial clock.

    When the clock goes to `edge`, `pin` takes `bits[n]` after `delay`, where n counts the rising
    edges from now on. Those `under_way` have been fed, have yet to arrive, and count first.
    `regenerated` is the pin, delay and high time of a clock output.

    With no `bits`, `pin` has no register ahead of it, and follows the data input after `delay`.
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
    """When to feed the model next, so that no finding and no output change comes late.

    A pin's edges can wait until it has risen `rises[pin]` times; those of any other pin cannot.
    Nothing can wait past `deadline`, nor for more than `pause` after the serial clock last rose.
    """

    rises: Mapping[str, int]
    deadline: int = NEVER
    pause: int | None = None
    echo: Echo | None = None
