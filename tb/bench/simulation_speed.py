"""What checking costs on Icarus: against other benches, on long chains and in long runs."""

from dataclasses import replace
from statistics import median

from bench.simulations import Cost, measure
from bench.table import Side, Table
from bench.workload import Workload

# Each is two seconds or so on the board, and spans more than one of the scoreboard's batches.
_USUAL_RUNS = (Workload("as1122", frames=100), Workload("as1121", frames=50))
# These two are slow enough to need only the first frames.
_FEW_FRAMES = {"scoreboard": 20, "usual": 4}
# A frame for 40 AS1122s takes nearly three of their cycles to send.
_CHAIN_RUNS = (Workload("as1122", frames=1, cycles=3), Workload("as1121", frames=2))
_ROUNDS = 3

_NAMES = {
    "plain": "plain Verilog",
    "recorders": "board",
    "scoreboard": "`Scoreboard`",
    "usual": "usual cocotb bench",
}


def _side(bench: str, workload: Workload, cost: Cost, remark: str = "") -> Side:
    """The cost of one frame on one device."""
    name = f"{workload.chip.upper()}, {_NAMES[bench]}{remark}"
    return Side(name, 1000 * cost.seconds / workload.frames / workload.chain)


def against_other_benches() -> dict[Workload, Cost]:
    """Print the first table, and return the board's cost for each usual run."""
    table, on_board = Table("Checking, for each frame and PWM cycle"), {}
    for workload in _USUAL_RUNS:
        # Taking turns spreads a drift in the machine's speed over both.
        rounds = [[measure(b, workload) for b in ("plain", "recorders")] for _ in range(_ROUNDS)]
        plain, on_board[workload] = (
            Cost(*map(median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)
        )
        sides = {
            "plain": _side("plain", workload, plain),
            "recorders": _side("recorders", workload, on_board[workload]),
        }
        for bench, frames in _FEW_FRAMES.items():
            short = replace(workload, frames=frames)
            sides[bench] = _side(bench, short, measure(bench, short))
        for checked in ("recorders", "scoreboard"):
            table.slower(sides[checked], sides["plain"], at_most=1.3)
            table.faster(sides[checked], sides["usual"], at_least=10)
    return on_board


def long_chains() -> None:
    table = Table("Chains, for each frame and device")
    for workload in _CHAIN_RUNS:
        chains = [replace(workload, chain=chain) for chain in (40, 4)]
        bare, checked = (
            [_side(bench, run, measure(bench, run), f", {run.chain} devices") for run in chains]
            for bench in ("plain", "recorders")
        )
        own_ratio = table.slower(bare[0], bare[1])
        table.slower(checked[0], checked[1], at_most=max(1.5, own_ratio))


def long_runs(usual_costs: dict[Workload, Cost]) -> None:
    table = Table("Ten times the simulated time")
    for workload, usual in usual_costs.items():
        longer = replace(workload, frames=10 * workload.frames)
        long = measure("recorders", longer)
        names = (
            f"{workload.chip.upper()}, board, {longer.frames} frames",
            f"{workload.frames} frames",
        )
        table.slower(Side(names[0], long.seconds, "s"), Side(names[1], usual.seconds, "s"), 11)
        table.slower(
            Side(names[0], long.megabytes, "MB"), Side(names[1], usual.megabytes, "MB"), 1.2
        )
