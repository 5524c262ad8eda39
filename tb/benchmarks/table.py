"""The table that `make bench` prints, a row at a time."""

from typing import NamedTuple


class WrongResult(Exception):
    """A side did not do its work correctly, so its time means nothing."""


class Side(NamedTuple):
    """One side of a comparison, and what it cost."""

    name: str
    cost: float
    unit: str = "ms"

    def __str__(self) -> str:
        return f"{self.name} | {self.cost:,.{1 if self.cost < 100 else 0}f} {self.unit}"


class Table:
    """Prints comparisons as a Markdown table."""

    def __init__(self, title: str) -> None:
        print(f"\n{title}\n\n| Work | Cost | Against | Cost | Ratio |\n{'|---' * 5}|")

    def slower(self, work: Side, against: Side) -> None:
        """Add a row that says how many times as much `work` costs."""
        print(f"| {work} | {against} | {work.cost / against.cost:.2f}x |", flush=True)

    def faster(self, work: Side, against: Side) -> None:
        """Add a row that says how many times as fast `work` is."""
        print(f"| {work} | {against} | {against.cost / work.cost:.1f}x as fast |", flush=True)
