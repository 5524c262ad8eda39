"""Runs the tests of stand-ins and hosts twice: with direct calls, and on public triggers.

The second path is the one that every cocotb after 2.1 gets.
"""

import pytest

ON_BOTH_PATHS = ("test_device", "test_host")
# These are slow, and are about what the model makes of edges, however those reach it.
ON_ONE_PATH = ("test_device_causes", "test_device_layout")


def pytest_generate_tests(metafunc):
    module = metafunc.definition.path.stem
    if module.startswith(ON_BOTH_PATHS) and module not in ON_ONE_PATH:
        # Session scope runs each path's tests together. A change of path restarts the fork server.
        metafunc.parametrize("trigger_path", ["direct", "public"], indirect=True, scope="session")


@pytest.fixture(scope="session")
def trigger_path(request):
    return getattr(request, "param", "direct")


@pytest.fixture(scope="module", autouse=True)
def simulators_take_the_path(trigger_path):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LED_PUBLIC_TRIGGERS", str(int(trigger_path == "public")))
        yield
