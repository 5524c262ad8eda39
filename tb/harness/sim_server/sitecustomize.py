"""The server of sim_fork.py. Python runs a file of this name as it starts, here in a simulator."""

import atexit
import ctypes
import gc
import json
import os
import pkgutil
import signal
import socket
import sys
from contextlib import suppress
from importlib import import_module

# What most tests would import for themselves.
PRELOADED = (
    *("numpy.ma", "numpy.random", "cocotb._init", "pygpi.entry"),
    *("harness.board", "harness.board.bench"),
)


def serve(channel):
    """Fork once for each job. Only a child returns, into a simulator with no design yet."""
    # Only after Python has gone does vvp close a dump, or Verilator write coverage and its status.
    if os.environ["WAVES"] != "1" and os.environ["LED_FOUR_STATE"] == "1":
        atexit.register(leave_at_once)  # registered first, so that it runs last
    from cocotb.regression import RegressionManager

    import harness.sim  # noqa: F401 - pytest and cocotb need no rewriting

    RegressionManager.setup_pytest_assertion_rewriting()
    for module in PRELOADED:
        import_module(module)
    import cocotbext.led

    for name in cocotbext.led.__all__:  # it loads them on first use
        getattr(cocotbext.led, name)
    from harness import coverage

    for module in pkgutil.iter_modules(coverage.__path__, f"{coverage.__name__}."):
        import_module(module.name)
    gc.freeze()  # or each child would copy every page that the collector looks at
    print("ready", file=channel, flush=True)
    for line in channel:
        job = json.loads(line)
        preload_test(job["environment"])
        child = os.fork()
        if child == 0:
            channel.close()
            return enter(**job)
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), file=channel, flush=True)
    os._exit(0)


def preload_test(environment):
    """Import a test's module here, once for all its tests. The child reports what goes wrong."""
    module = json.loads(environment.get("LED_SIM_JOB", "{}")).get("module", "")
    if module.startswith("tests.") and module not in sys.modules:
        with suppress(Exception):
            import_module(module)
        gc.freeze()


def enter(folder, log, environment, timeout_s):
    """Become the process that a plain launch would have made."""
    os.chdir(folder)
    output = os.open(log, os.O_WRONLY | os.O_APPEND)
    os.dup2(output, sys.stdout.fileno())
    os.dup2(output, sys.stderr.fileno())
    os.environ.update(environment, COCOTB_REWRITE_ASSERTION_FILES="")  # done above
    signal.setitimer(signal.ITIMER_REAL, timeout_s)  # ends a hung run even if pytest is gone


def leave_at_once():
    """Skip the interpreter's teardown, which takes as long as a short test."""
    sys.stdout.flush()
    sys.stderr.flush()
    ctypes.CDLL(None).fflush(None)  # what the Verilog wrote
    os._exit(0)


if descriptor := os.environ.pop("LED_SIM_SERVER", None):
    try:
        with socket.socket(fileno=int(descriptor)) as connection:
            serve(connection.makefile("rw"))
    except BaseException:
        os._exit(1)  # pytest falls back on a plain launch, whose log shows the error
