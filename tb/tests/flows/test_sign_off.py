"""`make sim` from the outside: the merged coverage and the test plan decide a full run."""

import re

import pytest

from harness.coverage import collector_for

BINS = collector_for("as1105").bins()

# Each seed hits every second bin, so only seeds 1 and 2 together leave no hole.
HALVES = """
    import json, os
    from harness.coverage import collector_for

    @sim_test(Build("toy"), seeded=True)
    async def test_half():
        seed = json.loads(os.environ["LED_SIM_JOB"])["seed"]
        record("coverage", ["as1105", collector_for("as1105").bins()[seed % 2 :: 2]])
"""
PLAN = """
    [scan]
    section = "8.7"
    behaviour = "It scans."
    tests = ["regression/as1105/test_toy.py::test_half"]

    [period]
    section = "Table 3"
    behaviour = "It has a period."
    tests = ["models/test_named.py::test_limit"]

    [leakage]
    section = "Table 3"
    behaviour = "It leaks."
    not_modelled = "It is analog."
"""


@pytest.fixture
def planned(project):
    project.write("regression/as1105/test_toy.py", HALVES)
    project.write("../harness/plans/as1105.toml", PLAN)
    project.write("models/test_named.py", "def test_limit(): assert 1 + 1 == 2")
    project.write("models/test_unnamed.py", "def test_slow(): assert False")
    return project


def test_two_workers_and_two_seeds_close_the_coverage(planned):
    run = planned.run("make sim SEEDS=2", PYTEST_XDIST_AUTO_NUM_WORKERS="2")
    assert run.returncode == 0, run.stdout
    assert re.search(rf"^as1105 +{len(BINS)}/{len(BINS)} +100% +2/2 +1$", run.stdout, re.M)
    assert "test_limit" in planned.results()
    assert BINS[0] not in (planned.root / "build/sim.xml").read_text()


def test_a_hole_fails_a_full_run_and_is_named(planned):
    run = planned.run("make sim")
    assert run.returncode != 0
    assert re.findall(r"^as1105: missed (.*)", run.stdout, re.M) == BINS[::2]


def test_a_failed_test_adds_no_coverage(planned):
    planned.write("regression/as1105/test_toy.py", HALVES + "        assert seed == 1\n")
    run = planned.run("make sim SEEDS=2")
    assert re.findall(r"^as1105: missed (.*)", run.stdout, re.M) == BINS[::2]
    assert "plan item [scan] has no passing test" in run.stdout


@pytest.mark.parametrize(
    ("path", "text", "message"),
    [
        ("models/test_named.py", "def test_renamed(): pass", "test_limit, which does not exist"),
        (
            "models/test_named.py",
            "import pytest\ndef test_limit(): pytest.skip()",
            "[period] has no passing test",
        ),
        ("../harness/plans/as1105.toml", "[scan", "as1105.toml is not valid TOML"),
        ("regression/as1122/test_new.py", "def test_new(): pass", "as1122.toml is missing"),
    ],
    ids=["renamed", "skipped", "unreadable", "no-plan"],
)
def test_a_gap_in_the_plan_fails_a_run_in_which_no_test_failed(planned, path, text, message):
    planned.write(path, text)
    run = planned.run("make sim SEEDS=2")
    assert run.returncode != 0
    assert message in run.stdout
    assert not re.search(r"\d+ failed", run.stdout)


@pytest.mark.parametrize("selection", ["CHIP=as1105", "TEST=half", "SHARD=1/1"])
def test_a_partial_run_only_reports(planned, selection):
    run = planned.run(f"make sim {selection}")
    assert run.returncode == 0, run.stdout
    assert re.search(rf"^as1105 +{len(BINS) // 2}/{len(BINS)} ", run.stdout, re.M)
    assert (f"as1105: missed {BINS[0]}" in run.stdout) == (selection != "TEST=half")
    assert "plan item" not in run.stdout
