"""No test passes on a stand-in, scoreboard or monitor that has stopped, or on a lost failure."""

import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from harness.builder.simulators import SimulationError
from harness.nested import plain_environment
from harness.sim import Build


def problems(results):
    """For each test, what went wrong in it and in which phase."""
    found = {}
    for case in ElementTree.parse(results).iter("testcase"):
        outcomes = (o for o in case if o.tag in ("failure", "error"))
        found.setdefault(case.get("name"), []).extend(
            f"{o.tag}: {o.get('message')}" for o in outcomes
        )
    return found


UNTESTED = {"PRETEND_COCOTB": "2.99.0"}


def run(runner, folder, environment):
    with pytest.raises(SimulationError) as failure:
        bench = Build("as1122_sim"), "tests.led.stopping_bench"
        runner.run(*bench, folder, seed=1, timeout_s=300, environment=environment)
    return str(failure.value)


@pytest.mark.needs_xz
@pytest.mark.parametrize("environment", [{}, UNTESTED], ids=["tested", "untested"])
def test_tests_that_share_a_simulation(environment, sim_runner, tmp_path):
    assert "the simulator exited" not in run(sim_runner, tmp_path / "run", environment)
    found = problems(tmp_path / "run" / "results.xml")
    assert len(found) == 9
    assert {name: p for name, p in found.items() if bool(p) != name.startswith("fails")} == {}
    assert "Expected a finding of clock-gap" in (tmp_path / "run" / "sim.log").read_text()


def test_a_run_fails_even_if_an_untested_cocotb_drops_the_last_check(sim_runner, tmp_path):
    environment = UNTESTED | {"COCOTB_TEST_FILTER": "drops_its_failure"}
    assert "the simulator exited" in run(sim_runner, tmp_path / "run", environment)
    assert problems(tmp_path / "run" / "results.xml") == {"passes_as_cocotb_drops_its_failure": []}


def test_no_private_name_of_cocotb_is_needed_on_import():
    hidden = "simulator.sim_callback, cocotb.handle._GPISetAction"
    code = (
        f"import cocotb.clock, cocotb.simulator; del cocotb.{hidden}; from cocotbext.led import *"
    )
    subprocess.run([sys.executable, "-c", code], check=True, timeout=300)


def test_fixtures_of_cocotb_s_pytest_plugin(tmp_path):
    bench, results = Path(__file__).with_name("fixture_bench.py"), tmp_path / "results.xml"
    (tmp_path / "pytest.ini").write_text("[pytest]\naddopts = -p cocotb_tools._pytest.plugin\n")
    (tmp_path / "test_bench.py").write_text(bench.read_text().replace("__file__", repr(str(bench))))
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "--cocotb-simulator=icarus", f"--junit-xml={results}"],
        cwd=tmp_path,
        env=plain_environment(),
        capture_output=True,
        text=True,
        timeout=300,
    )
    expected = {
        "test_good_traffic": None,
        "test_a_fault": "failure: AssertionError: error  frame-short",
        "test_a_fixture_that_returns": "yield in place of return",
        "test_a_fixture_with_a_stand_in_of_its_own": None,
        "test_a_fault_ahead_of_yield": 'teardown with "AssertionError: error  frame-short',
        "test_the_last_check": 'teardown with "AssertionError: Expected a finding',
        "test_a_callback": "failure: Failed: from a callback",
        "test_one_for_all[a]": None,
        "test_one_for_all[b]": "failure: AssertionError: error  frame-short",
        "test_one_for_all[c]": "failure: AssertionError: error  frame-short",
        "test_one_for_all[d]": None,
    }
    assert done.returncode == 1, done.stdout
    found = problems(results)
    for name, problem in expected.items():
        assert [problem in p for p in found[name]] == [True] if problem else not found[name], name
