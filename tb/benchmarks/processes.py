"""Measures what a process costs, from outside it or from inside a simulator."""

import json
import os
import resource
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from pathlib import Path

from benchmarks.side_by_side import Cost
from benchmarks.table import WrongResult

TIMEOUT_S = 900


def measure_process(command: Sequence[str | Path], output: Path) -> Cost:
    """Run a command in the folder of `output`, which takes what it prints. It must exit with 0."""
    with output.open("wb") as file:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=file, cwd=output.parent)
        watchdog = threading.Timer(TIMEOUT_S, process.kill)
        watchdog.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        finally:
            watchdog.cancel()
        wall_seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise WrongResult(f"{' '.join(map(str, command))} exited with {process.returncode}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6, wall_seconds)


def leave_cost(seconds: float) -> None:
    """Inside a simulator: hand these CPU seconds and the peak memory to `run_cocotb`."""
    Path("result.json").write_text(json.dumps([seconds, _peak_megabytes()]))


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # Linux's ru_maxrss would include the peak of the process that started us
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
