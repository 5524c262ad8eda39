"""`sim_test` turns a coroutine into pytest items that each run it in a fresh simulator.

    @sim_test(Build("led_sync", parameters={"WIDTH": 2}), seeded=True)
    async def test_name(dut, build, rng): ...

A test module is imported twice: by pytest, and again inside the simulator (see sim_entry.py).
Keep its top level cheap and the same both times.
"""

import inspect
import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pytest

from harness.builder.build import Build
from harness.paths import ROOT

__all__ = ["ROOT", "Build", "four_state", "record", "sim_test", "waves_on"]

RECORD_FILE = "record.jsonl"


@dataclass(frozen=True)
class SimTest:
    """What `sim_test` was given."""

    body: Callable
    arguments: tuple[str, ...]
    builds: tuple[Build, ...]
    seeded: bool
    timeout_ms: float
    wall_timeout_s: float


def sim_test(*builds, seeded=False, timeout_ms=20, wall_timeout_s=300, needs_xz=False):
    """Run the decorated coroutine once for each build and, if `seeded`, for each seed.

    The coroutine takes, by name, any of `dut`, `build` and `rng` (a numpy Generator). Modules
    come from rtl/ and tb/tests/hdl/ unasked; other `sources` are absolute or start at the
    repository's root. pytest marks work above or below this decorator.

    Args:
        builds: The designs to run it on.
        seeded: `rng` follows SEED and SEEDS. Otherwise it gives the same numbers on every run.
        timeout_ms: The simulated time after which the test fails.
        wall_timeout_s: The real time after which the simulator is taken to have hung.
        needs_xz: Skip it on Verilator, which has no X or Z.
    """
    if not builds or not all(isinstance(build, Build) for build in builds):
        raise TypeError("sim_test needs one or more builds: @sim_test(Build(...), ...)")

    def decorate(body):
        arguments = tuple(inspect.signature(body, follow_wrapped=False).parameters)
        if not inspect.iscoroutinefunction(body) or set(arguments) - {"dut", "build", "rng"}:
            raise TypeError(f"{body.__name__} must be an async def taking only dut, build and rng")

        def test(simulate, sim_case):
            simulate(test.sim_test, *sim_case)

        test.__name__, test.__doc__ = body.__name__, body.__doc__
        test.pytestmark = list(getattr(body, "pytestmark", []))
        test.sim_test = SimTest(body, arguments, builds, seeded, timeout_ms, wall_timeout_s)
        return pytest.mark.needs_xz(test) if needs_xz else test

    return decorate


def record(name, value):
    """Inside a simulation: hand a small JSON value to pytest.

    If the test passes, `(name, value)` joins its report's `user_properties`, which reach the
    main process's `pytest_runtest_logreport` from every worker.
    """
    with Path(RECORD_FILE).open("a") as file:
        print(json.dumps([name, value]), file=file)


def waves_on():
    """Inside a simulation: whether waves are being recorded."""
    return os.environ.get("WAVES") == "1"


def four_state():
    """Inside a simulation: whether signals can be X and Z."""
    return os.environ["LED_FOUR_STATE"] == "1"
