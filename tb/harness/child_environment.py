"""The environment of the Python processes that flows and tests start."""

import os

from harness.paths import BUILD

MAKE_VARIABLES = ("CHIP", "TEST", "SEED", "SEEDS", "SHARD", "SIM", "WAVES", "COVERAGE", "MUTANTS")

# A short simulation is mostly Python starting up: it needs cached byte code, and no idle threads.
FAST_START = {
    "PYTHONDONTWRITEBYTECODE": "",
    "PYTHONPYCACHEPREFIX": os.environ.get("PYTHONPYCACHEPREFIX") or str(BUILD / "cache" / "python"),
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
}


def child_environment() -> dict[str, str]:
    """Return this environment without make's variables, since tests run make and cocotb too."""
    hidden = (*MAKE_VARIABLES, "MAKEFLAGS", "MAKELEVEL", "MFLAGS")
    return {name: value for name, value in os.environ.items() if name not in hidden} | FAST_START
