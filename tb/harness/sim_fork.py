"""Starts runs in a fraction of the time, by importing cocotb, pytest and numpy only once.

vvp loads cocotb, and so Python, before it reads the design. One vvp for each pytest process is
held at that point with the imports done (sim_server/sitecustomize.py), and forks for every run.
The child reads its own design, so it shares no simulation state with any other run.
builder/verilator_host.cpp does for Verilator what vvp does for Icarus.
"""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from harness.builder.simulators import launch_process
from harness.builder.verilator_make import DESIGN, HOST

SERVER_FOLDER = Path(__file__).with_name("sim_server")
# These variables are read only after the fork. A change in any other needs a new server.
PER_RUN = (
    "COCOTB_RANDOM_SEED",
    "COCOTB_RESULTS_ATTACHMENTS",
    "COCOTB_RESULTS_FILE",
    "COCOTB_TOPLEVEL",
    "LED_SIM_JOB",
    "PYTEST_CURRENT_TEST",
)


class ForkingLauncher:
    """Replaces `launch_process`, and falls back on it for any command that it cannot fork."""

    def __init__(self):
        self._recipe = self._server = self._channel = None
        self._ready = False

    def __call__(self, command, folder, environment, log, timeout_s):
        # On macOS a fork is not safe once numpy has loaded the system's frameworks.
        if Path(command[0]).name not in ("vvp", HOST) or sys.platform != "linux":
            return launch_process(command, folder, environment, log, timeout_s)
        design = next(word for word in command if word.endswith((".vvp", DESIGN)))
        link = f"./design{Path(design).suffix}"  # in each run's folder: the arguments are fixed
        self._start(
            [link if word == design else word for word in command],
            {name: value for name, value in environment.items() if name not in PER_RUN},
        )
        if not self._ready:
            return launch_process(command, folder, environment, log, timeout_s)

        (folder / link).symlink_to(design)
        job = {
            "folder": str(folder),
            "log": log.name,
            "environment": dict(environment),
            "timeout_s": timeout_s,
        }
        try:
            print(json.dumps(job), file=self._channel, flush=True)
            status = int(self._channel.readline())
        except BaseException:
            self.close()  # a late answer must never be taken for the next run's
            raise
        if status == -signal.SIGALRM:
            raise subprocess.TimeoutExpired(command, timeout_s)
        return status

    def _start(self, command, environment):
        if self._recipe == (command, environment):
            return
        self.close()
        ours, theirs = socket.socketpair()
        path = os.pathsep.join([str(SERVER_FOLDER), environment["PYTHONPATH"]])
        with ours:
            with theirs:
                self._server = subprocess.Popen(
                    command,
                    cwd=SERVER_FOLDER,
                    env={**environment, "PYTHONPATH": path, "LED_SIM_SERVER": str(theirs.fileno())},
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    pass_fds=[theirs.fileno()],
                )
            self._channel = ours.makefile("rw")
        self._recipe = (command, environment)
        self._ready = self._channel.readline() == "ready\n"

    def close(self):
        """End the server, which exits when its channel closes."""
        if self._server is not None:
            with suppress(OSError):
                self._channel.close()
            with suppress(subprocess.TimeoutExpired):
                self._server.wait(5)
            self._server.kill()
        self._recipe = self._server = self._channel = None
        self._ready = False
