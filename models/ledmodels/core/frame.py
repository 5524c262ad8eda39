"""What a host sends for one latch."""

from typing import NamedTuple


class Frame(NamedTuple):
    """The bits that a host sent for one latch. Times are picoseconds.

    Attributes:
        time: When the frame was latched.
        start: When its first clock came.
        kind: "greyscale" or "dot-correction". An AS1122 also has "command", "status" and "ignored",
            and a digit chip has only "write".
        data: The bits in wire order, one to a byte.
    """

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
