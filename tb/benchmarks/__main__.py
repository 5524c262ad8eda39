"""``make bench``: runs the benchmarks in tb/benchmarks, and prints their tables."""

import os
import subprocess
import sys

from benchmarks import model_speed, simulation_speed, standin_speed, verilator_speed
from benchmarks.table import WrongResult
from flows.errors import FlowError, run_flow
from harness.child_environment import FAST_START


def main() -> int:
    """A missed target is marked in its row. Only a wrong result fails."""
    os.environ.update(FAST_START)
    try:
        simulation_speed.against_other_benches()
        simulation_speed.long_chains()
        simulation_speed.long_runs()
        standin_speed.against_the_controller_alone()
        model_speed.against_real_time()
        verilator_speed.from_cold()
    except WrongResult as error:
        raise FlowError(f"wrong result: {error}") from None
    print("\nledcheck\n", flush=True)
    # In a process of its own, whose children do not inherit this one's peak memory.
    return subprocess.run(
        [sys.executable, "-m", "benchmarks.ledcheck_speed"], check=False
    ).returncode


if __name__ == "__main__":
    run_flow(main)
