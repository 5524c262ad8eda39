"""A pytest process that stays up, and runs tests of the regression on one mutant after another."""

import json
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from flows.errors import FlowError
from flows.mutate.netlist import MARKER, Mutant, Netlist
from harness.builder.runner import failures_in
from harness.child_environment import child_environment
from harness.paths import REGRESSION, ROOT

Outcome = Literal["passed", "failed", "broken"]


@dataclass(frozen=True)
class Run:
    """One test on one netlist.

    Attributes:
        outcome: "failed" is the test's own verdict. A build failure, a crash or a hang is "broken".
        modules: The netlist modules that were in the simulation.
    """

    outcome: Outcome
    seconds: float
    message: str
    modules: list[str]


class Worker:
    """One such process, with a folder of its own.

    Attributes:
        tests: For the id of each test that suits mutants, a digest of its code.
    """

    def __init__(self, folder: Path) -> None:
        self._folder, self._overlay = folder, folder / "overlay"
        shutil.rmtree(folder, ignore_errors=True)
        self._overlay.mkdir(parents=True)
        command = [sys.executable, "-m", "pytest", "-q", "-p", "harness.plugins.mutate_server"]
        command += [str(REGRESSION), f"--overlay={self._overlay}", f"--build-dir={folder}"]
        self._socket, theirs = socket.socketpair()
        environment = {**child_environment(), "LED_MUTATE_SOCKET": str(theirs.fileno())}
        with theirs, (folder / "pytest.log").open("w") as log:
            self._process = subprocess.Popen(
                command,
                cwd=ROOT,
                env=environment,
                stdout=log,
                stderr=log,
                pass_fds=[theirs.fileno()],
            )
        self._channel = self._socket.makefile("rw")
        self.tests: dict[str, str] = self._receive()

    def load(self, netlist: Netlist, mutant: Mutant | None = None) -> None:
        """Put the netlist, or one mutant of it, in the RTL's place."""
        for stale in (self._overlay, self._folder / "compiled"):
            shutil.rmtree(stale, ignore_errors=True)
        shutil.copytree(netlist.overlay, self._overlay)
        if mutant:
            shutil.copy(mutant.file, self._overlay / f"{mutant.module}.v")

    def run(self, test: str) -> Run:
        """Run the test with this id on what is loaded."""
        shutil.rmtree(self._folder / "runs", ignore_errors=True)  # an old verdict must not count
        start = time.monotonic()
        with suppress(BrokenPipeError):  # _receive says why
            print(json.dumps(test), file=self._channel, flush=True)
        reply = self._receive()
        log = Path(reply["log"])
        output = log.read_text(errors="replace") if log.exists() else ""
        outcome = "passed" if reply["passed"] else failure_kind(log.parent, reply["message"])
        modules = sorted(set(re.findall(rf"{MARKER}(\w+)", output)))
        return Run(outcome, time.monotonic() - start, reply["message"], modules)

    def close(self) -> None:
        """End the process."""
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(10)
        self._process.kill()

    def _receive(self) -> Any:
        if line := self._channel.readline():
            return json.loads(line)
        raise FlowError(f"pytest stopped; see {self._folder / 'pytest.log'}")


def failure_kind(run_folder: Path, message: str) -> Outcome:
    """Tell a test that failed from a simulation that never came to a verdict."""
    if 'CHECK is "fatal", so the first error ends the run' in message:
        return "failed"  # a Verilog chip's own verdict, which stops the simulator
    failures = "\n".join(failures_in(run_folder / "results.xml"))
    no_verdict = r"SimFailure|no cocotb test ran|cut short$|^the simulator (hung|was|exited)"
    broken = not failures or re.search(no_verdict, f"{failures}\n{message}", re.M)
    return "broken" if broken else "failed"
