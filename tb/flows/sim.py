"""``make sim`` and ``make test``: checks the make variables and turns them into a pytest run."""

import os
import re
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from xml.etree import ElementTree

from flows.environment import BUILD, ROOT
from flows.errors import FlowError, run_flow
from flows.line_coverage import report_line_coverage
from flows.programs import require_program

TESTS = ROOT / "tb" / "tests"
REGRESSION = TESTS / "regression"
VARIABLES = ("CHIP", "TEST", "SEED", "SEEDS", "SHARD", "SIM", "WAVES", "COVERAGE")


def chips() -> list[str]:
    """Return what CHIP may be: the regression's folders."""
    return sorted({file.parent.name for file in REGRESSION.glob("*/test_*.py")})


def pytest_arguments(target: str, variables: Mapping[str, str]) -> list[str]:
    """Return pytest's arguments for ``make <target>``, or raise `FlowError` on a bad value."""
    chip, test, seed, seeds, shard, sim, waves, coverage = (
        variables.get(name, "").strip() for name in VARIABLES
    )
    folder = REGRESSION if target == "sim" else TESTS
    if chip:
        if chip.lower() not in chips():
            raise FlowError(f"CHIP={chip} is unknown: choose from {', '.join(chips())}")
        folder = REGRESSION / chip.lower()
    arguments = [str(folder)]
    if test:
        arguments.append(f"--select={test}")
    if seed:
        arguments.append(f"--seed={_whole_number('SEED', seed, least=0)}")
    if seeds:
        arguments.append(f"--seeds={_whole_number('SEEDS', seeds, least=1)}")
    if shard:
        parts = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", shard)
        if not parts or not 1 <= int(parts[1]) <= int(parts[2]):
            raise FlowError(f"SHARD={shard} must be i/n with i from 1 to n, as in SHARD=2/4")
        arguments += ["--shard", parts[1], parts[2]]
    if sim:
        if sim.lower() not in ("icarus", "verilator"):
            raise FlowError(f"SIM={sim} is unknown: choose from icarus, verilator")
        arguments.append(f"--sim={sim.lower()}")
    if _switch("WAVES", waves):
        arguments.append("--waves")
    if _switch("COVERAGE", coverage):
        if sim.lower() != "verilator":
            raise FlowError("COVERAGE=1 needs SIM=verilator: Icarus measures no line coverage")
        arguments.append("--line-coverage")
    return arguments


def planned_model_tests() -> list[Path]:
    """Return the files in tb/tests/models that a test plan names."""
    plans = "".join(plan.read_text() for plan in TESTS.glob("plan/*.toml"))
    files = sorted(TESTS.glob("models/test_*.py"))
    return [file for file in files if f"models/{file.name}::" in plans]


def run_pytest(arguments: list[str]) -> int:
    """Run pytest with the tools that `arguments` need, and return its status."""
    if "--sim=verilator" in arguments:
        from flows.verilator import require_fst_headers, require_verilator  # slow to import

        require_program("c++")
        require_verilator()
        if "--waves" in arguments:
            require_fst_headers()
    # Tests start make and cocotb themselves, which must not inherit this run's variables.
    hidden = (*VARIABLES, "MAKEFLAGS", "MAKELEVEL", "MFLAGS", "PYTHONDONTWRITEBYTECODE")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    environment.setdefault("PYTHONPYCACHEPREFIX", str(BUILD / "cache" / "python"))
    environment.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Where CI is set, pytest would print each failure in full a second time, in its summary.
    command = [sys.executable, "-m", "pytest", "--quiet", "--force-short-summary", *arguments]
    return subprocess.run(command, cwd=ROOT, env=environment, check=False).returncode


def run_folders(report: Path) -> list[Path]:
    """Return the folder of each simulation in a JUnit report that recorded waves or coverage."""
    if not report.exists():
        return []
    properties = ElementTree.parse(report).iterfind(".//property[@name='run_folder']")
    return [Path(found.attrib["value"]) for found in properties]


def _whole_number(name: str, text: str, least: int) -> int:
    if not re.fullmatch(r"[0-9]{1,30}", text) or int(text) < least:
        raise FlowError(f"{name}={text} must be a whole number, {least} or more")
    return int(text)


def _switch(name: str, text: str) -> bool:
    if text not in ("", "0", "1"):
        raise FlowError(f"{name}={text} must be 0 or 1")
    return text == "1"


def main() -> int:
    """Run the target that the command line names, on all cores."""
    target = sys.argv[1]
    arguments = pytest_arguments(target, os.environ)
    report = BUILD / f"{target}.xml"
    report.unlink(missing_ok=True)
    cores = ["--numprocesses=auto", "--dist=worksteal"]
    whole = not any(os.environ.get(name, "").strip() for name in ("CHIP", "TEST", "SHARD"))
    if whole and target == "sim":
        arguments += map(str, planned_model_tests())
    sign_off = whole and "--sim=verilator" not in arguments  # it skips tests that the plans name
    summaries = ["-rfEs", "--folder-summary", "--sign-off" if sign_off else "--coverage-summary"]
    status = run_pytest([*arguments, *cores, f"--junitxml={report}", *summaries])
    if "--line-coverage" in arguments and (folders := run_folders(report)):
        complete = report_line_coverage(folders)
        status = status or int(whole and not complete)
    return status


if __name__ == "__main__":
    run_flow(main)
