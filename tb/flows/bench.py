"""``make bench``: runs the benchmarks in tb/bench, and prints their tables."""

import os
import subprocess
import sys

from bench import model_speed, simulation_speed, standin_speed
from bench.table import WrongResult
from flows.environment import BUILD
from flows.errors import FlowError, run_flow


def main() -> int:
    """A missed target is marked in its row. Only a wrong result fails."""
    # As in `make sim`: simulators start from cached byte code, and numpy starts no idle threads.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ.setdefault("PYTHONPYCACHEPREFIX", str(BUILD / "cache" / "python"))
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        usual_costs = simulation_speed.against_other_benches()
        simulation_speed.long_chains()
        simulation_speed.long_runs(usual_costs)
        standin_speed.against_the_controller_alone()
        model_speed.against_real_time()
    except WrongResult as error:
        raise FlowError(f"wrong result: {error}") from None
    print("\nledcheck\n", flush=True)
    # In a process of its own, whose children do not inherit this one's peak memory.
    return subprocess.run([sys.executable, "-m", "bench.ledcheck_speed"], check=False).returncode


if __name__ == "__main__":
    run_flow(main)
