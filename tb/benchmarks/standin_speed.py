"""What a stand-in adds to the simulation of a controller that never rests."""

from functools import partial

from benchmarks.side_by_side import Cost, side_by_side
from benchmarks.simulations import run_cocotb
from benchmarks.table import Side, Table
from harness.builder.build import Build

_CHIPS = ("as1121", "as1122")
_DEVICES = 4
_SIMULATED_MS = 3
_BENCHES = ("controller alone", "without SDO", "with SDO")


def _simulate(chip: str, bench: str, milliseconds: int) -> Cost:
    build = Build("busy_controller", parameters={"CHIP": chip, "DEVICES": _DEVICES})
    return run_cocotb(build, "benchmarks.standin_benches", [chip, _DEVICES, bench, milliseconds])


def _against_the_controller_alone() -> None:
    table = Table("Stand-ins, for each simulated millisecond")
    for chip in _CHIPS:
        jobs = [partial(_simulate, chip, bench, _SIMULATED_MS) for bench in _BENCHES]
        alone, *attached = (
            Side(f"{_DEVICES} {chip.upper()}, {bench}", 1000 * cost.seconds / _SIMULATED_MS)
            for bench, cost in zip(_BENCHES, side_by_side(jobs, runs=2), strict=True)
        )
        for side in attached:
            table.slower(side, alone)


def _memory_of_long_runs() -> None:
    table = Table("Stand-ins' peak memory")
    for chip in _CHIPS:
        long, short = (
            Side(f"{chip.upper()}, {ms} ms", _simulate(chip, "without SDO", ms).megabytes, "MB")
            for ms in (100, 20)  # Both are longer than the 10 ms of light that a stand-in keeps.
        )
        table.slower(long, short)


def main() -> None:
    _against_the_controller_alone()
    _memory_of_long_runs()
