"""`make sim` from the outside: its exit status, its report, and what each variable selects."""

import re

import pytest

from flows.errors import FlowError
from flows.pytest_run import pytest_arguments
from harness.paths import REGRESSION

PASSING = """
    @sim_test(Build("toy"))
    async def test_value(dut):
        await Timer(1, "ns")
        assert dut.value.value == 1

    @sim_test(Build("toy"), seeded=True)
    async def test_random(rng):
        record("drawn", int(rng.integers(2**62)))
"""


def drawn(case):
    return case.find(".//property[@name='drawn']").get("value")


def test_a_pass_on_two_workers_ends_with_a_summary_and_a_report(project):
    project.write("regression/red/test_toy.py", PASSING)
    run = project.run("make sim", PYTEST_XDIST_AUTO_NUM_WORKERS="2")
    assert run.returncode == 0, run.stdout
    assert "[100%]" in run.stdout
    assert re.search(r"^red +2 +0 +0 ", run.stdout, re.M)
    assert set(project.results()) == {"test_value[toy]", "test_random[toy-seed1]"}


def test_an_edit_is_never_hidden_by_the_last_build(project):
    project.write("regression/red/test_toy.py", PASSING)
    assert project.run("make sim").returncode == 0
    project.write("hdl/toy.v", "module toy; wire [7:0] value = 2; endmodule")
    run = project.run("make sim")
    assert run.returncode != 0
    assert "assert dut.value.value == 1" in run.stdout


def test_the_printed_command_repeats_a_random_failure(project):
    project.write(
        "regression/red/test_toy.py",
        """
        @sim_test(Build("toy", label="it's $HOME"), seeded=True)
        async def test_random(rng):
            raise ValueError(f"drew {rng.integers(2**62)}")
        """,
    )
    first = project.run("make sim SEED=41 SEEDS=2", CI="true")
    assert first.returncode != 0
    draws = re.findall(r"^ValueError: drew (\d+)", first.stdout, re.M)
    commands = re.findall(r"^repeat: (.*)", first.stdout, re.M)
    assert len(set(draws)) == len(commands) == 2
    again = project.run(commands[1])
    assert again.returncode != 0
    assert re.findall(r"^ValueError: drew (\d+)", again.stdout, re.M) == draws[1:]


@pytest.mark.parametrize(
    ("verilog", "body", "message"),
    [
        ("module toy; wire; endmodule", "pass", "toy does not compile"),
        ("module toy; endmodule", "import os; os.kill(os.getpid(), 9)", "killed by SIGKILL"),
        ("module toy; endmodule", "not Python", "NameError"),
        ("module toy; endmodule", "(", "SyntaxError"),
    ],
    ids=["compile-error", "crash", "exception", "broken-test-file"],
)
def test_whatever_goes_wrong_exits_non_zero(project, verilog, body, message):
    project.write("hdl/toy.v", verilog)
    project.write(
        "regression/red/test_toy.py", f'@sim_test(Build("toy"))\nasync def test_it(): {body}\n'
    )
    run = project.run("make sim")
    assert run.returncode != 0
    assert message in run.stdout


@pytest.mark.parametrize("selection", ["TEST='$(shell touch ran) `touch ran`'", "SHARD=3/3"])
def test_an_empty_selection_exits_non_zero(project, selection):
    project.write("regression/red/test_toy.py", PASSING)
    run = project.run(f"make sim {selection}", PYTEST_XDIST_AUTO_NUM_WORKERS="1")
    assert run.returncode != 0
    assert "no test is selected" in run.stdout
    assert not (project.root / "ran").exists()


def test_chip_and_test_narrow_the_run(project):
    project.write("regression/red/test_toy.py", PASSING)
    project.write("regression/blue/test_toy.py", PASSING.replace("test_", "test_blue_"))
    assert project.run("make sim CHIP=BLUE TEST=value").returncode == 0
    assert list(project.results()) == ["test_blue_value[toy]"]


def test_shards_share_out_every_seed_exactly_once(project):
    project.write("regression/red/test_toy.py", PASSING)
    shards = []
    for shard in ("1/2", "2/2"):
        assert project.run(f"make sim TEST=random SEED=7 SEEDS=5 SHARD={shard}").returncode == 0
        shards.append(project.results())
    assert [len(shard) for shard in shards] == [3, 2]
    cases = shards[0] | shards[1]
    assert set(cases) == {f"test_random[toy-seed{seed}]" for seed in range(7, 12)}
    assert len(set(map(drawn, cases.values()))) == 5


def test_a_bad_value_stops_make_without_a_traceback(project):
    project.write("regression/red/test_toy.py", PASSING)
    run = project.run("make sim CHIP=green")
    assert run.returncode != 0
    assert run.stdout.startswith("error: CHIP=green is unknown: choose from red\n")


@pytest.mark.parametrize(
    "setting",
    [
        *("SEED=-1", "SEED=1.5", "SEEDS=0", "SEEDS=many"),
        *("SHARD=0/2", "SHARD=3/2", "SHARD=2", "SHARD=1/0"),
        *("SIM=questa", "WAVES=yes", "COVERAGE=1", "CHIP=../led"),
    ],
)
def test_a_bad_value_is_named(setting):
    name, value = setting.split("=")
    with pytest.raises(FlowError, match=f"^{re.escape(setting)} (must|is|needs)"):
        pytest_arguments(REGRESSION, {name: value})
