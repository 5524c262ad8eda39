"""Turns the make variables into pytest's arguments, and runs it."""

import re
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from xml.etree import ElementTree

from flows.errors import FlowError
from flows.programs import require_program
from flows.variables import switch, whole_number
from harness.child_environment import child_environment
from harness.paths import REGRESSION, ROOT

ALL_CORES = ("--numprocesses=auto", "--dist=worksteal")


def pytest_arguments(folder: Path, variables: Mapping[str, str]) -> list[str]:
    """Return the arguments for the tests in `folder`, or raise `FlowError` on a bad variable."""
    if chip := variables.get("CHIP"):
        chips = sorted({file.parent.name for file in REGRESSION.glob("*/test_*.py")})
        if chip.lower() not in chips:
            raise FlowError(f"CHIP={chip} is unknown: choose from {', '.join(chips)}")
        folder = REGRESSION / chip.lower()
    arguments = [str(folder)]
    if test := variables.get("TEST"):
        arguments.append(f"--select={test}")
    if "SEED" in variables:
        arguments.append(f"--seed={whole_number('SEED', variables['SEED'], least=0)}")
    if "SEEDS" in variables:
        arguments.append(f"--seeds={whole_number('SEEDS', variables['SEEDS'], least=1)}")
    if shard := variables.get("SHARD"):
        parts = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", shard)
        if not parts or not 1 <= int(parts[1]) <= int(parts[2]):
            raise FlowError(f"SHARD={shard} must be i/n with i from 1 to n, as in SHARD=2/4")
        arguments += ["--shard", parts[1], parts[2]]
    if sim := variables.get("SIM"):
        if sim.lower() not in ("icarus", "verilator"):
            raise FlowError(f"SIM={sim} is unknown: choose from icarus, verilator")
        arguments.append(f"--sim={sim.lower()}")
    if switch("WAVES", variables.get("WAVES", "0")):
        arguments.append("--waves")
    if switch("COVERAGE", variables.get("COVERAGE", "0")):
        if "--sim=verilator" not in arguments:
            raise FlowError("COVERAGE=1 needs SIM=verilator: Icarus measures no line coverage")
        arguments.append("--line-coverage")
    return arguments


def run_pytest(arguments: list[str]) -> int:
    """Run pytest with the tools that `arguments` need, and return its status."""
    if "--sim=verilator" in arguments:
        from flows.verilator import require_fst_headers, require_verilator  # slow to import

        require_program("c++")
        require_verilator()
        if "--waves" in arguments:
            require_fst_headers()
    # Where CI is set, pytest would print each failure in full a second time, in its summary.
    command = [sys.executable, "-m", "pytest", "--quiet", "--force-short-summary", *arguments]
    return subprocess.run(command, cwd=ROOT, env=child_environment(), check=False).returncode


def run_folders(report: Path) -> list[Path]:
    """Return the folder of each simulation in a JUnit report that recorded waves or coverage."""
    if not report.exists():
        return []
    properties = ElementTree.parse(report).iterfind(".//property[@name='run_folder']")
    return [Path(found.attrib["value"]) for found in properties]
