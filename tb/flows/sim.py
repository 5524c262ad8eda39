"""``make sim`` and ``make test``: runs the tests on all cores, and signs off a whole run."""

import sys
from pathlib import Path

from flows import variables
from flows.errors import run_flow
from flows.line_coverage import report_line_coverage
from flows.pytest_run import ALL_CORES, pytest_arguments, run_folders, run_pytest
from harness.paths import BUILD, HARNESS, REGRESSION, TESTS


def _planned_model_tests() -> list[Path]:
    """Return the files in tb/tests/models that a test plan names."""
    plans = "".join(plan.read_text() for plan in HARNESS.glob("plans/*.toml"))
    files = sorted(TESTS.glob("models/test_*.py"))
    return [file for file in files if f"models/{file.name}::" in plans]


def main() -> int:
    """Run the target that the command line names."""
    target, given = sys.argv[1], variables.from_environment()
    arguments = pytest_arguments(REGRESSION if target == "sim" else TESTS, given)
    report = BUILD / f"{target}.xml"
    report.unlink(missing_ok=True)
    whole = given.keys().isdisjoint(("CHIP", "TEST", "SHARD"))
    if whole and target == "sim":
        arguments += map(str, _planned_model_tests())
    sign_off = whole and "--sim=verilator" not in arguments  # it skips tests that the plans name
    summaries = ["-rfEs", "--folder-summary", "--sign-off" if sign_off else "--coverage-summary"]
    status = run_pytest([*arguments, *ALL_CORES, f"--junitxml={report}", *summaries])
    if "--line-coverage" in arguments and (folders := run_folders(report)):
        complete = report_line_coverage(folders)
        status = status or int(whole and not complete)
    return status


if __name__ == "__main__":
    run_flow(main)
