"""`make waves`: which test it records, what it starts, and what real GTKWave makes of it."""

import re
import subprocess
import sys

import pytest

from flows.waves.view import write_view
from harness.gtkwave import needs_gtkwave, traces_in
from harness.nested import plain_environment
from harness.paths import ROOT
from ledmodels import CHIPS

TESTS = """
    @sim_test(Build("toy"))
    async def test_passes():
        await Timer(5, "ns")

    @sim_test(Build("toy", parameters={"VALUE": 2}))
    async def test_fails():
        await Timer(5, "ns")
        raise ValueError("planted")
"""


def test_with_no_display_it_prints_the_command(project):
    project.write("regression/red/test_showcase.py", TESTS)
    run = project.run("make waves CHIP=red")
    assert run.returncode == 0, run.stdout
    assert "2 tests match" in run.stdout
    save_file = (
        project.root / re.search(r"no display.*\n +gtkwave (.*test_passes.*)", run.stdout)[1]
    )
    assert "toy.value[7:0]" in save_file.read_text()


def test_a_failed_test_still_opens_in_gtkwave(project, tmp_path):
    project.write("regression/red/test_toy.py", TESTS)
    (tmp_path / "gtkwave").write_text('#!/bin/sh\ntest -f "$1" && echo "mock opened $1"\n')
    (tmp_path / "gtkwave").chmod(0o755)
    run = project.run('PATH="$MOCKS:$PATH" make waves TEST=fails', MOCKS=str(tmp_path), DISPLAY="x")
    assert run.returncode != 0
    assert re.search(r"planted(?s:.*)mock opened .*test_fails.*waves\.gtkw", run.stdout)


def test_no_match_is_an_error(project):
    project.write("regression/red/test_toy.py", TESTS)
    run = project.run("make waves TEST=absent")
    assert run.returncode != 0
    assert "error: no simulation ran" in run.stdout


@needs_gtkwave
@pytest.mark.parametrize("chip", sorted(CHIPS))
def test_gtkwave_finds_every_pin_and_led(chip, showcases):
    (dump,) = showcases.glob(f"runs/icarus/regression-{chip}-*/waves.fst")
    traces = traces_in(write_view(dump))

    model = CHIPS[chip]
    lights = ["DIG0", "DIG3", "SEG_A", "SEG_DP"] if model.family == "as1105" else []
    lights = lights or [f"OUT{channel}" for channel in range(model.channels)]
    for name in [pin.name.upper() for pin in model.inputs] + lights:
        assert traces[name] in ("0", "1", *["z"] * (chip == "max7221")), name
    assert "requested" not in traces, "the players' insides are no part of the picture"
    assert re.search(r"[a-z]{4}", traces["frame"])
    assert re.search(r"(gs|digits) \d+ \d+", traces["registers"])


@pytest.fixture(scope="module")
def showcases(tmp_path_factory):
    """A build folder with the waves of each chip's showcase."""
    folder = tmp_path_factory.mktemp("showcases")
    tests = [
        f"tb/tests/regression/{chip}/test_showcase.py::test_showcase[{chip}]" for chip in CHIPS
    ]
    command = [sys.executable, "-m", "pytest", "--waves", f"--build-dir={folder}", *tests]
    subprocess.run(command, cwd=ROOT, env=plain_environment(), check=True, timeout=300)
    return folder
