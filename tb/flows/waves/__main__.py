"""Records the test that the make variables name, and shows it."""

import os
import shlex
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

from flows import variables
from flows.errors import FlowError, run_flow
from flows.programs import require_program
from flows.pytest_run import pytest_arguments, run_folders, run_pytest
from flows.waves.view import write_view
from harness.builder.runner import WAVES_FILE
from harness.paths import BUILD, REGRESSION, ROOT, TESTS

DEFAULT_CHIP = "as1122"
SHOWCASE = "test_showcase.py"


def selection(given: Mapping[str, str]) -> list[str]:
    """Return pytest's arguments: what TEST names, or else the showcase of CHIP."""
    chip, test = given.get("CHIP", ""), given.get("TEST", "")
    chosen = {name: given[name] for name in ("SEED", "SIM") if name in given}
    if not test:
        chip = chip or DEFAULT_CHIP
        test = SHOWCASE if (REGRESSION / chip.lower() / SHOWCASE).exists() else ""
    return pytest_arguments(TESTS, {**chosen, "CHIP": chip, "TEST": test, "WAVES": "1"})


def has_display() -> bool:
    """Whether a window could open."""
    return sys.platform == "darwin" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def show(save_file: Path) -> None:
    """Print the command that opens the waves, and run it if there is a display."""
    command = ["gtkwave", str(save_file.relative_to(ROOT))]
    print(f"{'Opening' if has_display() else 'There is no display. Open'} the waves with:")
    print(f"    {shlex.join(command)}", flush=True)
    if has_display():
        require_program("gtkwave")
        if subprocess.run(command, cwd=ROOT, check=False).returncode:
            raise FlowError("GTKWave failed. Put right what it says, and run the command above.")


def main() -> int:
    """Return the test's status. A failed test's waves open too: they are the ones that matter."""
    folder = BUILD / "waves"  # In the usual folder, the next make sim would remove these waves.
    report = folder / "report.xml"
    report.unlink(missing_ok=True)
    options = ["--first-simulation", f"--build-dir={folder}", f"--junitxml={report}"]
    status = run_pytest([*selection(variables.from_environment()), *options])
    folders = run_folders(report)
    if not folders:
        raise FlowError("no simulation ran. TEST is any part of a test's id, such as its name.")
    dump = folders[0] / WAVES_FILE
    if not dump.exists():
        raise FlowError("the test stopped before it recorded any waves: see the failure above.")
    show(write_view(dump))
    return status


if __name__ == "__main__":
    run_flow(main)
