"""Runs a workload on Icarus under one of the benches, and returns what it cost."""

import json
import re
from dataclasses import asdict, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.processes import TIMEOUT_S, measure_process
from benchmarks.side_by_side import Cost
from benchmarks.table import WrongResult
from benchmarks.workload import Workload, expected_out
from harness.builder.build import Build
from harness.builder.runner import Runner
from harness.builder.simulators import SimulationError
from harness.panel.rig import LIBRARY
from harness.paths import BUILD, HDL, ROOT

_FOLDER = BUILD / "bench"
_RUNNER = Runner(
    cache=BUILD / "compiled",
    library=[*LIBRARY, *HDL, ROOT / "tb" / "benchmarks" / "hdl"],
)


def measure(bench: str, workload: Workload) -> Cost:
    """Return the cost of a run, from the first simulated instant to the last check.

    `bench` is "plain", or the name of a function in benches.py.
    """
    if bench == "plain":
        return _plain(workload)
    build = Build(f"{workload.chip}_sim")
    if bench == "board":
        build = Build(f"{workload.chip}_board", parameters={"DEVICES": workload.chain})
    elif (bench, workload.chip) == ("usual", "as1122"):
        build = Build("usual_as1122")
    return run_cocotb(build, "benchmarks.benches", [bench, asdict(workload)])


def run_cocotb(build: Build, module: str, job: list[object]) -> Cost:
    """Run a cocotb module, which reads `job` from LED_BENCH_JOB and ends with `leave_cost`."""
    environment = {
        "LED_BENCH_JOB": json.dumps(job),
        "LED_FOUR_STATE": "1",
        "COCOTB_REWRITE_ASSERTION_FILES": "",
    }
    with _run_folder() as parent:
        folder = Path(parent, "run")
        try:
            _RUNNER.run(build, module, folder, seed=1, timeout_s=TIMEOUT_S, environment=environment)
        except SimulationError as error:
            raise WrongResult(f"{job} failed: {error}") from None
        return Cost(*json.loads((folder / "result.json").read_text()))


def _run_folder() -> TemporaryDirectory[str]:
    _FOLDER.mkdir(parents=True, exist_ok=True)
    return TemporaryDirectory(dir=_FOLDER)


def _plain(workload: Workload) -> Cost:
    """A run of no frames gives the time for loading the design, which the others leave out too."""
    loading, _ = _run_plain(replace(workload, frames=0))
    seconds, output = _run_plain(workload)
    probes = re.findall(r"^probe (\d+) (\w+)$", output, re.M)
    times = np.array([int(time) for time, _ in probes], dtype=np.int64)
    model = workload.played()
    digits = workload.chain * model.channels // 4
    expected = [f"{value:0{digits}x}" for value in expected_out(model, times)]
    ran_to_the_end = len(probes) and len(probes) == model.now // times[0]
    if not ran_to_the_end or expected != [value for _, value in probes]:
        raise WrongResult(f"the plain bench's outputs differ from the model's on {workload}")
    return Cost(seconds - loading)


def _run_plain(workload: Workload) -> tuple[float, str]:
    parameters = {"DEVICES": workload.chain, "CYCLES": workload.cycles}
    design = _RUNNER.compile(Build(f"plain_{workload.chip}", parameters=parameters)) / "sim.vvp"
    lines = ((bits + ord("0")).tobytes() + b"\n" for bits in workload.bits())
    with _run_folder() as folder:
        Path(folder, "frames.txt").write_bytes(b"".join(lines))
        output = Path(folder, "output.txt")
        return measure_process(["vvp", "-n", design], output).seconds, output.read_text()
