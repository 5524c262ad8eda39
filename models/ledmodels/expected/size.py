"""How many values a picture has, and how large they may be."""

from typing import NamedTuple


class PictureSize(NamedTuple):
    """A picture holds the values of one latch, or of a whole scan of `rows` latches."""

    rows: int
    devices: int
    per_device: int
    highest_value: int

    @property
    def counts(self) -> tuple[int, int]:
        """The number of values in one latch, and in a whole scan."""
        latch = self.devices * self.per_device
        return latch, self.rows * latch

    def __str__(self) -> str:
        latch, scan = self.counts
        text = (
            f"for a chain of {self.devices} each takes {latch} values, "
            f"{self.per_device} for each device"
        )
        return text if self.rows == 1 else f"{text}, or {scan} for a scan of {self.rows} rows"
