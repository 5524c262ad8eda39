"""pytest's side of `sim_test`: its options, an item for each build and seed, and the launch."""

import json
import os
import re
import shlex
import zlib
from contextlib import closing
from pathlib import Path

import pytest

from cocotbext.led.verilog import rtl_folders
from harness.builder.runner import Runner
from harness.builder.simulators import SIMULATORS, SimulationError, launch_process
from harness.child_environment import FAST_START
from harness.paths import BUILD, HDL, REGRESSION, ROOT, TESTS
from harness.sim import RECORD_FILE, Build
from harness.sim_fork import ForkingLauncher

DEFAULT_SEED = 1
# Verilator writes up to 2 MB of C++ for each device, so a longer chain builds for many minutes.
LONGEST_VERILATOR_CHAIN = 8

SIMULATOR_ENVIRONMENT = {
    **FAST_START,
    "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    "COCOTB_REWRITE_ASSERTION_FILES": "test_*.py */tests/*.py",
    "COCOTB_ANSI_OUTPUT": "0",
}


def pytest_addoption(parser):
    add = parser.getgroup("simulation").addoption
    add("--sim", choices=sorted(SIMULATORS), default="icarus", help="the simulator")
    add("--seed", type=int, default=DEFAULT_SEED, help="the first seed of random tests")
    add("--seeds", type=int, default=1, help="how many seeds each random test gets")
    add("--waves", action="store_true", help="record waves.fst beside each test's log")
    add("--line-coverage", action="store_true", help="on Verilator, record coverage.dat there")
    add("--long-chains", action="store_true", help="on Verilator, build chains of any length")
    add("--no-fork", action="store_true", help="start each run as a plain process")
    add("--build-dir", type=Path, default=BUILD, help="where builds and runs go")
    add(
        "--overlay",
        type=Path,
        action="append",
        default=[],
        help="a folder whose <module>.v files replace those in rtl/, such as netlists or mutants",
    )


def pytest_configure(config):
    config.addinivalue_line("markers", "needs_xz: needs X or Z, so Verilator skips it")
    # cocotb's runner would obey these over its arguments.
    config.option.waves |= os.environ.pop("WAVES", "") == "1"
    os.environ.pop("GUI", None)


def pytest_generate_tests(metafunc):
    test = getattr(metafunc.function, "sim_test", None)
    if test is None:
        return
    option = metafunc.config.option
    seeds = range(option.seed, option.seed + option.seeds) if test.seeded else [DEFAULT_SEED]
    cases = [
        pytest.param((index, seed), id=f"{build}-seed{seed}" if test.seeded else str(build))
        for index, build in enumerate(test.builds)
        for seed in seeds
    ]
    metafunc.parametrize("sim_case", cases)


def pytest_runtest_setup(item):
    simulator = item.config.option.sim
    if item.get_closest_marker("needs_xz") and not SIMULATORS[simulator].four_state:
        pytest.skip(f"{item.name} needs X or Z, which {simulator} does not have")
    test = getattr(item.function, "sim_test", None)
    if test and simulator == "verilator" and not item.config.option.long_chains:
        index, _ = item.callspec.params["sim_case"]
        if test.builds[index].parameters.get("DEVICES", 1) > LONGEST_VERILATOR_CHAIN:
            pytest.skip(f"{item.name} is slow to build on Verilator; --long-chains runs it")


@pytest.fixture(scope="session")
def sim_runner(pytestconfig):
    """The runner that the command line asks for."""
    option = pytestconfig.option
    with closing(ForkingLauncher()) as forking:
        yield Runner(
            cache=option.build_dir.resolve() / "compiled",
            library=[*(path.resolve() for path in option.overlay), *rtl_folders(), *HDL],
            simulator=option.sim,
            waves=option.waves,
            coverage=option.line_coverage,
            launch=launch_process if option.no_fork else forking,
        )


@pytest.fixture
def simulate(request, sim_runner):
    """A function that runs this item's coroutine in a simulator, and fails as it fails."""
    item = request.node

    def run(test, index, seed):
        build = test.builds[index]
        # Not dataclasses.replace: a subclass may have a constructor of its own.
        located = Build(
            build.toplevel,
            [ROOT / source for source in build.sources],
            parameters=build.parameters,
            defines=build.defines,
        )
        folder = run_folder(item.config.option.build_dir, sim_runner.simulator, item.nodeid)
        if sim_runner.waves or sim_runner.coverage:
            # Flows find this run's files through the JUnit report.
            item.user_properties.append(("run_folder", str(folder)))
        base = ROOT / "tb" if item.path.is_relative_to(TESTS) else item.path.parent
        job = {
            "path": str(base),
            "module": ".".join(item.path.relative_to(base).with_suffix("").parts),
            "name": item.originalname,
            "build": index,
            "seed": seed,
        }
        environment = {
            **SIMULATOR_ENVIRONMENT,
            "LED_SIM_JOB": json.dumps(job),
            "LED_FOUR_STATE": str(int(SIMULATORS[sim_runner.simulator].four_state)),
            "WAVES": str(int(sim_runner.waves)),
        }
        try:
            sim_runner.run(
                located,
                "harness.sim_entry",
                folder,
                seed=seed,
                timeout_s=test.wall_timeout_s,
                environment=environment,
            )
        except SimulationError as error:
            lines = [_brief(str(error), test), ""]
            lines += [f"log:    {error.log}"] if error.log else []
            lines += [f"repeat: {repeat_command(item, seed if test.seeded else None)}"]
            raise pytest.fail.Exception("\n".join(lines), pytrace=False) from None
        if (folder / RECORD_FILE).exists():
            records = (folder / RECORD_FILE).read_text().splitlines()
            item.user_properties += [tuple(json.loads(line)) for line in records]

    return run


def run_folder(build_dir, simulator, nodeid):
    """Return the folder for one item's log and waves."""
    name = re.sub(r"[^\w.]+", "-", nodeid.removeprefix("tb/tests/").replace(".py::", "-"))
    # The checksum keeps apart ids that differ only in punctuation, or past the cut.
    unique = f"{name.strip('-')[:150]}-{zlib.crc32(nodeid.encode()):08x}"
    return build_dir.resolve() / "runs" / simulator / unique


def _brief(message, test):
    """Put the error first, then the calls that led to it, without those of the machinery."""
    if message.endswith("SimTimeoutError") and "File " not in message:
        return f"timed out after {test.timeout_ms:g} ms of simulated time"
    frame = re.compile(r'^  File "(.*)", line (\d+), in .*\n(?:    (.*)\n)?(?: +[~^]+\n)?', re.M)
    calls = [
        f"  at {path.removeprefix(f'{ROOT}/')}:{line}: {code}"
        for path, line, code in frame.findall(message)
        if not re.search(r"/cocotb/|/_pytest/|sim_entry\.py", path)
    ]
    lines = frame.sub("", message).replace("Traceback (most recent call last):\n", "").splitlines()
    if len(lines) > 30:
        lines[20:-8] = ["  ..."]
    return "\n".join(lines + calls[-6:])


def repeat_command(item, seed):
    target, folder = (
        ("sim", REGRESSION) if item.path.is_relative_to(REGRESSION) else ("test", TESTS)
    )
    name = item.nodeid.removeprefix(f"{folder.relative_to(ROOT)}/")
    words = ["make", target, f"TEST={shlex.quote(name)}"]
    words += [] if seed is None else [f"SEED={seed}"]
    words += [] if item.config.option.sim == "icarus" else [f"SIM={item.config.option.sim}"]
    return " ".join(words)
