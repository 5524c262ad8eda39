"""The TLC5941's bins: MODE against TEST. The TLC5940 has the rest."""

from typing import ClassVar

from harness.coverage import tlc5940
from harness.coverage.collector import part_bins
from ledmodels import TLC5941


class Coverage(tlc5940.Coverage):
    mode_pin, source_pin = "mode", "test"
    watched = ("sout", mode_pin, source_pin)
    groups: ClassVar = {"part": part_bins(TLC5941), "latch": tlc5940.Coverage.groups["latch"]}
    not_repeated = frozenset(tlc5940.Coverage.groups.keys() - groups.keys())
