"""A pytest plugin for `make mutate`: collects once, then runs whichever test it is asked for.

A test takes a fifteenth of the time that it would in a pytest process of its own. The plugin
talks to flows/mutate/worker.py in lines of JSON, on the socket in LED_MUTATE_SOCKET.
"""

import functools
import hashlib
import inspect
import json
import os
import socket

from _pytest.runner import runtestprotocol

from harness.builder.runner import LOG_FILE
from harness.paths import ROOT
from harness.plugins.sim import run_folder

LONGEST_CHAIN = 3  # longer ones take the most time, and run the same logic in each device
BENCH = (
    *(f"{folder}/**/*.py" for folder in ("models", "tb/cocotbext", "tb/harness")),
    *("tb/tests/regression/**/*.py", "tb/*/hdl/*.v", "rtl/sim/*.v"),
)


def pytest_runtestloop(session):
    if session.testsfailed:
        raise session.Interrupted("the regression could not be collected")
    items = {item.nodeid: item for item in session.items if _suits_mutants(item)}
    connection = socket.socket(fileno=int(os.environ.pop("LED_MUTATE_SOCKET")))
    with connection, connection.makefile("rw") as channel:
        print(json.dumps({name: _digest(items[name]) for name in items}), file=channel, flush=True)
        for line in channel:
            print(json.dumps(_run(items[json.loads(line)])), file=channel, flush=True)
    return True


def _suits_mutants(item):
    test = getattr(item.function, "sim_test", None)
    if test is None:
        return False
    build = test.builds[item.callspec.params["sim_case"][0]]
    # A build with sources of its own has a fault planted in it already.
    return not [*build.sources] and build.parameters.get("DEVICES", 1) <= LONGEST_CHAIN


def _digest(item):
    """Changes with the test's own code, and with anything that drives or judges it."""
    body = inspect.getsource(item.function.sim_test.body).encode()
    return hashlib.sha256(_bench_digest() + body).hexdigest()[:8]


@functools.cache
def _bench_digest():
    files = sorted(file for pattern in BENCH for file in ROOT.glob(pattern))
    shared = (file.read_bytes() for file in files if not file.name.startswith("test_"))
    return hashlib.sha256(b"".join(shared)).digest()


def _run(item):
    # With the session as the next item, its fixtures live on, and so does the warm simulator.
    reports = runtestprotocol(item, log=False, nextitem=item.session)
    option = item.config.option
    return {
        "passed": all(report.passed for report in reports),
        "message": "\n".join(report.longreprtext for report in reports if not report.passed),
        "log": str(run_folder(option.build_dir, option.sim, item.nodeid) / LOG_FILE),
    }
