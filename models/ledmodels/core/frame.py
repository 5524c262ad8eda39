"""What a host sends for one latch."""

from typing import NamedTuple


class Frame(NamedTuple):
    """The bits, one to a byte in wire order, between `start` and the latch at `time`."""

    time: int
    start: int
    kind: str
    data: bytes

    @property
    def bits(self) -> int:
        """The number of clocks."""
        return len(self.data)
