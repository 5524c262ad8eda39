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


class Shape(NamedTuple):
    """How a frame of one kind is built: `header` bits, and then a `section` for each device."""

    kind: str
    section: int
    chain: int
    header: int = 0

    @property
    def length(self) -> int:
        """The right number of clocks."""
        return self.header + self.section * self.chain
