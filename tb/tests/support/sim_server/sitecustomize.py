"""The server of sim_fork.py. Python runs a file of this name as it starts, here inside vvp."""

import gc
import json
import os
import signal
import socket
import sys


def serve(channel):
    """Fork once for each job. Only a child returns, into a vvp that has yet to read its design."""
    import numpy.random  # noqa: F401
    from cocotb.regression import RegressionManager

    import tests.support.sim

    RegressionManager.setup_pytest_assertion_rewriting()
    # Only now, so that their assertions are rewritten. They bring the models and the drivers.
    import tests.support.board
    import tests.support.board_bench  # noqa: F401

    gc.freeze()  # or each child would copy every page that the collector looks at
    print("ready", file=channel, flush=True)
    for line in channel:
        child = os.fork()
        if child == 0:
            channel.close()
            return enter(**json.loads(line))
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), file=channel, flush=True)
    os._exit(0)


def enter(folder, log, environment, timeout_s):
    """Become the process that a plain launch would have made."""
    os.chdir(folder)
    output = os.open(log, os.O_WRONLY | os.O_APPEND)
    os.dup2(output, sys.stdout.fileno())
    os.dup2(output, sys.stderr.fileno())
    os.environ.update(environment, COCOTB_REWRITE_ASSERTION_FILES="")  # done above
    signal.setitimer(signal.ITIMER_REAL, timeout_s)  # ends a hung run even if pytest is gone


if descriptor := os.environ.pop("LED_SIM_SERVER", None):
    try:
        with socket.socket(fileno=int(descriptor)) as connection:
            serve(connection.makefile("rw"))
    except BaseException:
        os._exit(1)  # pytest falls back on a plain launch, whose log shows the error
