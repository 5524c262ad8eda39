"""The MAX7221's bins: its duty cycles, and CS against CLK. The MAX7219 has the rest."""

from typing import ClassVar

from harness.coverage import as1105
from harness.coverage.collector import cross, part_bins
from ledmodels import MAX7221

EDGES = ("falls", "rises")
CS_STATES = ("CS low", "CS rising", "CS falling", "CS high")


class Coverage(as1105.Coverage):
    watched = ("cs", "clk")
    groups: ClassVar = {
        "part": part_bins(MAX7221),
        "intensity": cross(range(16)),
        "display test": as1105.digit_groups(MAX7221)["display test"],
        # A rise as CS falls breaks tCSS.
        "CLK": cross(EDGES, CS_STATES, without=lambda *bin: bin == ("rises", "CS falling")),
        "CS": cross(EDGES, ("CLK low", "CLK high")),
    }
    not_repeated = frozenset(as1105.Coverage.groups.keys() - groups.keys())

    def sample(self, frames):
        super().sample(frames)
        for edge, before, after in self._around("clk", "cs"):
            self.hit("CLK", edge, CS_STATES[2 * before + after])
        for edge, before, _ in self._around("cs", "clk"):
            self.hit("CS", edge, ("CLK low", "CLK high")[before])

    def _around(self, pin, other):
        """Each kind of edge of `pin`, with the levels of `other` before and after it."""
        edges, levels = self.changes(pin).between(1, self.end), self.trace(other)
        columns = (edges.levels, levels.at(edges.times - 1), levels.at(edges.times))
        kinds = set(zip(*(column.tolist() for column in columns), strict=True))
        return [(EDGES[edge], *rest) for edge, *rest in kinds]
