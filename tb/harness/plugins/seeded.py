"""The pytest plugin that lets a test with no cocotb coroutine follow SEED and SEEDS."""

import numpy as np
import pytest

from harness.plugins.sim import repeat_command


def pytest_generate_tests(metafunc):
    if "run_seed" in metafunc.fixturenames:
        option = metafunc.config.option
        seeds = range(option.seed, option.seed + option.seeds)
        metafunc.parametrize("run_seed", seeds, ids="seed{}".format)


@pytest.fixture
def seeded_rng(request, run_seed):
    """A numpy generator, whose numbers depend on the seed and on the test's name."""
    return np.random.default_rng([run_seed, *request.node.name.encode()])


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.failed and "run_seed" in getattr(item, "fixturenames", ()):
        report.sections.append(("repeat", repeat_command(item, item.callspec.params["run_seed"])))
    return report
