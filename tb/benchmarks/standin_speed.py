"""What a stand-in adds to the simulation of a controller that never rests."""

from functools import partial

from benchmarks.side_by_side import side_by_side
from benchmarks.simulations import run_cocotb
from benchmarks.table import Side, Table
from harness.builder.build import Build

# The chip, the chain's length, and the simulated milliseconds.
_WORKLOADS = (("as1121", 4, 3), ("as1122", 4, 3))
_BENCHES = ("controller alone", "without SDO", "with SDO")


def against_the_controller_alone() -> None:
    """Two rows for each workload: listening only, and driving SDO too."""
    table = Table("Stand-ins, for each simulated millisecond")
    for chip, chain, milliseconds in _WORKLOADS:
        build = Build("busy_controller", parameters={"CHIP": chip, "DEVICES": chain})
        jobs = [
            partial(
                run_cocotb, build, "benchmarks.standin_benches", [chip, chain, bench, milliseconds]
            )
            for bench in _BENCHES
        ]
        alone, *attached = (
            Side(f"{chain} {chip.upper()}, {bench}", 1000 * cost.seconds / milliseconds)
            for bench, cost in zip(_BENCHES, side_by_side(jobs, runs=2), strict=True)
        )
        for side in attached:
            table.slower(side, alone, at_most=1.5)
