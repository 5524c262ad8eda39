"""What checking costs on Icarus: against other benches, and on long chains."""

from dataclasses import replace
from functools import partial

from benchmarks.side_by_side import side_by_side
from benchmarks.simulations import measure
from benchmarks.table import Side, Table
from benchmarks.workload import Workload

# Each is two seconds or so on the board, and spans more than one of the scoreboard's batches.
_USUAL_RUNS = (Workload("as1122", frames=160), Workload("as1121", frames=80))
# Slower benches run the first frames only, so that all take about as long.
_SHARE_OF_FRAMES = {"plain": 1, "board": 1, "scoreboard": 1 / 2, "usual": 1 / 16}
# A frame for 40 AS1122s takes nearly three of their cycles to send.
_CHAIN_RUNS = (Workload("as1122", frames=1, cycles=3), Workload("as1121", frames=2))
_RUNS = 2

_NAMES = {
    "plain": "plain Verilog",
    "board": "board",
    "scoreboard": "`Scoreboard`",
    "usual": "usual cocotb bench",
}


def _sides(jobs: list[tuple[str, Workload]], runs: int) -> list[Side]:
    """Return the cost of one frame on one device, for each bench and workload."""
    costs = side_by_side([partial(measure, *job) for job in jobs], runs)
    return [
        Side(
            f"{workload.chain} {workload.chip.upper()}, {_NAMES[bench]}",
            1000 * cost.seconds / workload.frames / workload.chain,
        )
        for (bench, workload), cost in zip(jobs, costs, strict=True)
    ]


def _against_other_benches() -> None:
    table = Table("Checking, for each frame and PWM cycle")
    for workload in _USUAL_RUNS:
        jobs = [
            (bench, replace(workload, frames=round(workload.frames * share)))
            for bench, share in _SHARE_OF_FRAMES.items()
        ]
        plain, board, scoreboard, usual = _sides(jobs, _RUNS)
        for side in (board, scoreboard):
            table.slower(side, plain)
            table.faster(side, usual)


def _long_chains() -> None:
    table = Table("Chains, for each frame and device")
    for workload in _CHAIN_RUNS:
        table.slower(*_sides([("plain", replace(workload, chain=n)) for n in (40, 4)], runs=1))


def main() -> None:
    _against_other_benches()
    _long_chains()
