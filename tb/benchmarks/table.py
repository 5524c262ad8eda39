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
    """Markdown, as docs/speed.md has it."""

    def __init__(self, title: str) -> None:
        print(f"\n{title}\n\n| Work | Cost | Against | Cost | Ratio | Target |\n{'|---' * 6}|")

    def slower(self, work: Side, against: Side, at_most: float = 0, goal: float = 0) -> float:
        """Add a row for how many times the other's cost the work takes, and return that."""
        ratio = work.cost / against.cost
        target = f"at most {at_most:.3g}x" if at_most else "none"
        target += f" (goal {goal:g}x)" * bool(goal)
        self._row(work, against, f"{ratio:.2f}x", target, not at_most or ratio <= at_most)
        return ratio

    def faster(self, work: Side, against: Side, at_least: float) -> None:
        """Add a row for how many times as fast as the other the work is."""
        ratio = against.cost / work.cost
        target = f"at least {at_least:g}x"
        self._row(work, against, f"{ratio:.1f}x as fast", target, ratio >= at_least)

    def _row(self, work: Side, against: Side, ratio: str, target: str, met: bool) -> None:
        print(f"| {work} | {against} | {ratio} | {target}{'' if met else ': missed'} |", flush=True)
