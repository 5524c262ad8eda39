"""Times the whole `ledcheck` process on long recordings, beside sigrok-cli's MAX7219 decoder."""

import json
import multiprocessing
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from benchmarks.ledcheck_traffic import PANEL_DEVICES, Panel, Traffic, write_panel, write_traffic
from benchmarks.table import WrongResult

_FOLDER = Path(__file__).parents[2] / "build" / "bench"
_SHORT, _LONG = 2_000_000, 20_000_000
_LEAST_SPEED_UP = {"VCD": 5, ".sr": 10}
_MOST_GROWTH = 11  # "about ten times" the time, for ten times the edges
_MOST_MEGABYTES = 1500
_MOST_FOR_PANEL = 2  # times the AS1105's VCD
_TIMEOUT = 900


@dataclass(frozen=True, order=True)
class Cost:
    """Of a whole process."""

    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s ({self.cpu_seconds:.2f} s CPU), {self.megabytes:.0f} MB"


def _measure(command: Sequence[str | Path], output: Path) -> Cost:
    with output.open("wb") as file:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=file)
        watchdog = threading.Timer(_TIMEOUT, process.kill)
        watchdog.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        finally:
            watchdog.cancel()
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise WrongResult(f"{' '.join(map(str, command))} exited with {process.returncode}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6)


def _ledcheck(path: Path, traffic: Traffic, runs: int) -> Cost:
    """The median run. With `--json` it lists every frame, as sigrok-cli does."""
    output = path.with_name("ledcheck.json")
    command = [sys.executable, "-m", "ledcheck", str(path), "--chip", "as1105", "--json"]
    costs = sorted(_measure(command, output) for _ in range(runs))
    # Each frame is cut down to its length as it is parsed: a child's peak includes its parent's.
    report = json.loads(output.read_bytes(), object_hook=lambda entry: entry.get("bits", entry))
    found = report["frames"], report["devices"][0]["digits"], report["findings"]
    if found != ([16] * traffic.frames, traffic.digits, []):
        raise WrongResult(f"ledcheck misread {path.name}")
    return costs[runs // 2]


def _sigrok(path: Path, traffic: Traffic) -> Cost:
    output = path.with_name("sigrok.txt")
    decoders = ["-P", "spi:clk=clk:mosi=din:cs=load,max7219", "-A", "max7219"]
    kind = ["-I", "vcd"] if path.suffix == ".vcd" else []
    cost = _measure(["sigrok-cli", "-i", path, *kind, *decoders], output)
    lines = output.read_text().splitlines()
    digits = [int(value, 16) for value in re.findall(r"Digit \d: (\w+)", "\n".join(lines[-4:]))]
    if (len(lines), digits) != (traffic.frames, traffic.digits):
        raise WrongResult(f"sigrok-cli misread {path.name}")
    return cost


def _compare(kind: str, short: Traffic, long: Traffic) -> list[str]:
    """Print a format's two rows, and return the targets that it misses."""
    missed = []
    ours, beside = _ledcheck(short.files[kind], short, runs=3), "not installed | "
    if shutil.which("sigrok-cli"):
        theirs = _sigrok(short.files[kind], short)
        speed_up = theirs.seconds / ours.seconds
        beside = f"{theirs} | {speed_up:.1f} times as fast"
        if speed_up < _LEAST_SPEED_UP[kind]:
            missed.append(f"{kind}: at least {_LEAST_SPEED_UP[kind]} times as fast as sigrok-cli")
    print(f"| {kind} | {short.edges:,} | {ours} | {beside} |", flush=True)
    large = _ledcheck(long.files[kind], long, runs=1)
    growth = large.seconds / ours.seconds
    print(f"| {kind} | {long.edges:,} | {large} | | {growth:.1f} times the row above |", flush=True)
    if growth > _MOST_GROWTH:
        missed.append(f"{kind}: at most {_MOST_GROWTH} times the time for ten times the edges")
    if large.megabytes > _MOST_MEGABYTES:
        missed.append(f"{kind}: under {_MOST_MEGABYTES} MB")
    return missed


def _compare_panel(panel: Panel, digits: Traffic) -> list[str]:
    """Print the row of `--html` on a long chain, taking turns with the AS1105's VCD."""
    output, page = panel.file.with_suffix(".txt"), panel.file.with_suffix(".html")
    command = [sys.executable, "-m", "ledcheck", str(panel.file), "--chip", panel.chip]
    turns = [
        (_measure([*command, "--html", page], output), _ledcheck(digits.files["VCD"], digits, 1))
        for _ in range(3)
    ]
    shown = re.findall(r"% GS +(\d+)", output.read_text())
    if sorted(map(int, shown)) != sorted(panel.gs) or not page.stat().st_size:
        raise WrongResult(f"ledcheck misread {panel.file.name}")
    ours, beside = (sorted(costs)[1] for costs in zip(*turns, strict=True))
    ratio = ours.cpu_seconds / beside.cpu_seconds
    name = f"VCD, {PANEL_DEVICES} {panel.chip.upper()}s, --html"
    print(
        f"| {name} | {panel.edges:,} | {ours} | | {ratio:.1f} times the AS1105's VCD |", flush=True
    )
    missed = ratio > _MOST_FOR_PANEL
    return [f"{name}: at most {_MOST_FOR_PANEL} times the AS1105's VCD"] if missed else []


def main() -> int:
    """Print a table, and the targets that it misses. Return 1 if a result is wrong."""
    _FOLDER.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=_FOLDER) as name:
        # Written by another process, so that this one stays small.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            short, long = pool.map(write_traffic, [Path(name)] * 2, [_SHORT, _LONG])
            chips = ["as1122", "as1121"]
            panels = list(pool.map(write_panel, [Path(name)] * 2, chips, [_SHORT] * 2))
        print("| Format | Edges | ledcheck | sigrok-cli | Ratio |\n|---|---|---|---|---|")
        try:
            missed = [target for kind in short.files for target in _compare(kind, short, long)]
            missed += [target for panel in panels for target in _compare_panel(panel, short)]
        except WrongResult as error:
            print(f"Wrong result: {error}.", file=sys.stderr)
            return 1
    for target in missed:
        print(f"Target missed. {target}.", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main())
