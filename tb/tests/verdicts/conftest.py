from contextlib import closing

import pytest

from harness.sim_fork import ForkingLauncher


@pytest.fixture(scope="session")
def launch():
    """Starts the stand-ins' simulations."""
    with closing(ForkingLauncher()) as forking:
        yield forking
