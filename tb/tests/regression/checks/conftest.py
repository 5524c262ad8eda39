"""The plain benches follow SIM, SEED and SEEDS, as the tests in cocotb do."""

from functools import partial

import pytest

from tests.regression.checks.plain import PlainBench


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        option = metafunc.config.option
        seeds = range(option.seed, option.seed + option.seeds)
        metafunc.parametrize("seed", seeds, ids="seed{}".format)


@pytest.fixture
def plain_bench(pytestconfig, tmp_path):
    """`PlainBench`, less its first two arguments."""
    return partial(PlainBench, pytestconfig.option.sim, tmp_path)
