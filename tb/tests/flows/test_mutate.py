"""make mutate: what counts as a kill, as equivalent, and as already done."""

from dataclasses import replace

import pytest

from flows.errors import FlowError
from flows.mutate.campaign import Campaign
from flows.mutate.equivalence import ATTEMPTS, is_equivalent
from flows.mutate.netlist import Netlist
from flows.mutate.targets import Target
from flows.mutate.worker import Run, failure_kind

pytest.importorskip("pyosys", reason="make mutate installs it")

SYNC = Target("led_sync", ("toy/",), {"WIDTH": 2}, one_clock=True)
TESTS = {f"tb/tests/regression/toy/test_toy.py::test_{name}": "code" for name in "abc"}
FIRST, SECOND, THIRD = TESTS


class ScriptedWorker:
    """Gives each test the outcome that it is told to."""

    def __init__(self, outcomes=()):
        self.outcomes, self.ran = dict(outcomes), []

    def load(self, netlist, mutant=None):
        pass

    def run(self, test):
        self.ran.append(test)
        return Run(self.outcomes.get(test, "passed"), 1.0, "why", ["led_sync_netlist0"])


@pytest.fixture
def netlist(tmp_path):
    return Netlist(SYNC, tmp_path)


@pytest.fixture
def mutant(netlist):
    return next(m for m in netlist.mutants(1, 20) if "-mode inv " in m.command and ".Q[" in m.name)


def campaign(netlist, tests=TESTS):
    result = Campaign(netlist, tests)
    for test in tests:
        result.check_unmutated(ScriptedWorker(), test)
    return result


def test_a_seed_decides_the_mutants(netlist, tmp_path):
    def names(netlist, seed):
        return [mutant.name for mutant in netlist.mutants(seed, 8)]

    assert names(netlist, 1) == names(Netlist(SYNC, tmp_path / "again"), 1) != names(netlist, 2)


def test_only_an_unchanged_design_is_equivalent(netlist, mutant):
    unchanged = replace(mutant, command="mutate -mode none", file=mutant.file.with_stem("none"))
    assert is_equivalent(netlist, unchanged, ATTEMPTS["module proof"])
    assert is_equivalent(netlist, unchanged, ATTEMPTS["design proof"])
    assert not any(is_equivalent(netlist, mutant, attempt) for attempt in ATTEMPTS.values())


def test_no_proof_sets_aside_a_wrong_read_or_write_of_a_memory(tmp_path):
    """The miter leaves memories out, and lets the two designs share registers."""
    netlist = Netlist(Target("led_frame_buffer", (), one_clock=True), tmp_path)
    first = netlist.mutants(1, 1)[0]
    for port in ("RD_ADDR", "RD_DATA", "WR_ADDR", "WR_DATA"):
        module = "led_frame_buffer_netlist0"
        command = f"mutate -mode inv -module {module} -cell memory -port {port} -portbit 0"
        wrong = replace(first, command=command, module=module, file=first.file.with_stem(port))
        assert not is_equivalent(netlist, wrong, ATTEMPTS["design proof with own registers"]), port
    unchanged = replace(first, command="mutate -mode none")
    assert is_equivalent(netlist, unchanged, ATTEMPTS["design proof with own registers"])


def test_the_first_failure_kills_and_is_not_run_again(netlist, mutant):
    worker = ScriptedWorker({SECOND: "failed"})
    for _ in range(2):
        assert campaign(netlist).judge(worker, mutant) == "killed"
        assert worker.ran == [FIRST, SECOND]
    # Once that test is edited, its kill no longer counts.
    edited = campaign(netlist, {**TESTS, SECOND: "other code"})
    assert edited.judge(ScriptedWorker(), mutant) == "survived"


def test_a_crash_is_no_kill(netlist, mutant):
    assert campaign(netlist).judge(ScriptedWorker({FIRST: "broken"}), mutant) == "broken"


def test_the_unmutated_netlist_must_pass(netlist):
    with pytest.raises(FlowError, match="fails on the unmutated netlist"):
        Campaign(netlist, TESTS).check_unmutated(ScriptedWorker({FIRST: "failed"}), FIRST)


@pytest.mark.parametrize(
    ("failure", "message", "kind"),
    [
        ("AssertionError: Mismatch", "AssertionError: Mismatch", "failed"),
        (
            "SimFailure",
            'FATAL: x.v:1: CHECK is "fatal", so the first error ends the run.',
            "failed",
        ),
        (None, "toy does not compile", "broken"),
        (None, "the simulator hung: killed after 300 s", "broken"),
        ("SimFailure: it ended early", "SimFailure: it ended early", "broken"),
        ("AssertionError", "AssertionError\nthe simulator was killed by SIGSEGV", "broken"),
    ],
)
def test_only_a_verdict_of_the_test_is_a_failure(tmp_path, failure, message, kind):
    if failure:
        case = f"<testcase><failure>{failure}</failure></testcase>"
        (tmp_path / "results.xml").write_text(f"<testsuites>{case}</testsuites>")
    assert failure_kind(tmp_path, message) == kind
