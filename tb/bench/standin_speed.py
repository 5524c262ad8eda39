"""What a stand-in adds to the simulation of a controller that never rests."""

import json

from bench.simulations import _FOLDER, _RUNNER, _TIMEOUT_S
from bench.table import Side, Table, WrongResult
from cocotbext.led._build import Build
from cocotbext.led._simulators import SimulationError

# The chip, the chain's length, and the simulated milliseconds.
_WORKLOADS = (("as1121", 4, 3), ("as1122", 4, 1))


def _cost(chip: str, chain: int, bench: str, milliseconds: int) -> float:
    build = Build("busy_controller", parameters={"CHIP": chip, "DEVICES": chain})
    job = {"LED_BENCH_JOB": json.dumps([chip, chain, bench, milliseconds])}
    folder = _FOLDER.with_name("standin")
    try:
        _RUNNER.run(
            build, "bench.standin_benches", folder, seed=1, timeout_s=_TIMEOUT_S, environment=job
        )
    except SimulationError as error:
        raise WrongResult(f"the {chip} bench ({bench}) failed: {error}") from None
    return 1000 * float(json.loads((folder / "result.json").read_text())) / milliseconds


def against_the_controller_alone() -> None:
    """Two rows for each workload: listening only, and driving SDO too."""
    table = Table("Stand-ins, for each simulated millisecond")
    for chip, chain, milliseconds in _WORKLOADS:
        alone, *attached = (
            Side(f"{chain} {chip.upper()}, {bench}", _cost(chip, chain, bench, milliseconds))
            for bench in ("controller alone", "without SDO", "with SDO")
        )
        for side in attached:
            table.slower(side, alone)
