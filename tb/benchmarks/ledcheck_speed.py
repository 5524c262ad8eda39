"""Times the whole `ledcheck` process on long recordings, beside sigrok-cli's MAX7219 decoder."""

import json
import multiprocessing
import re
import shutil
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

from benchmarks.ledcheck_traffic import PANEL_DEVICES, Panel, Traffic, write_panel, write_traffic
from benchmarks.processes import measure_process
from benchmarks.side_by_side import Cost
from benchmarks.table import Side, Table, WrongResult
from harness.paths import BUILD

_SHORT, _LONG = 2_000_000, 20_000_000  # edges


def _ledcheck(path: Path, traffic: Traffic) -> Cost:
    """With `--json`, ledcheck lists every frame, as sigrok-cli does."""
    output = path.with_name("ledcheck.json")
    command = [sys.executable, "-m", "ledcheck", str(path), "--chip", "as1105", "--json"]
    cost = measure_process(command, output)
    # Each frame is cut down to its length as it is parsed: a child's peak includes its parent's.
    report = json.loads(output.read_bytes(), object_hook=lambda entry: entry.get("bits", entry))
    found = report["frames"], report["devices"][0]["digits"], report["findings"]
    if found != ([16] * traffic.frames, traffic.digits, []):
        raise WrongResult(f"ledcheck misread {path.name}")
    return cost


def _sigrok(path: Path, traffic: Traffic) -> Cost:
    output = path.with_name("sigrok.txt")
    decoders = ["-P", "spi:clk=clk:mosi=din:cs=load,max7219", "-A", "max7219"]
    kind = ["-I", "vcd"] if path.suffix == ".vcd" else []
    cost = measure_process(["sigrok-cli", "-i", path, *kind, *decoders], output)
    lines = output.read_text().splitlines()
    digits = [int(value, 16) for value in re.findall(r"Digit \d: (\w+)", "\n".join(lines[-4:]))]
    if (len(lines), digits) != (traffic.frames, traffic.digits):
        raise WrongResult(f"sigrok-cli misread {path.name}")
    return cost


def _ledcheck_with_page(panel: Panel) -> Cost:
    output, page = panel.file.with_suffix(".txt"), panel.file.with_suffix(".html")
    command = [sys.executable, "-m", "ledcheck", str(panel.file), "--chip", panel.chip]
    cost = measure_process([*command, "--html", page], output)
    shown = re.findall(r"% GS +(\d+)", output.read_text())
    if sorted(map(int, shown)) != sorted(panel.gs) or not page.stat().st_size:
        raise WrongResult(f"ledcheck misread {panel.file.name}")
    return cost


def _compare_format(table: Table, kind: str, short: Traffic, long: Traffic) -> None:
    """These rows go by the wall clock, since CPU time would count each of sigrok-cli's threads."""
    runs = [_ledcheck(short.files[kind], short) for _ in range(3)]
    name = f"{kind}, {short.edges:,} edges"
    ours = Side(name, 1000 * median(cost.wall_seconds for cost in runs))
    if shutil.which("sigrok-cli"):
        theirs = _sigrok(short.files[kind], short)
        table.faster(ours, Side("sigrok-cli", 1000 * theirs.wall_seconds))
    large, large_name = _ledcheck(long.files[kind], long), f"{kind}, {long.edges:,} edges"
    table.slower(Side(large_name, 1000 * large.wall_seconds), ours)
    table.slower(Side(large_name, large.megabytes, "MB"), Side(name, runs[0].megabytes, "MB"))


def _compare_panel(table: Table, panel: Panel, digits: Traffic) -> None:
    """The two sides take turns, so that a drift in the machine's speed hits both."""
    turns = [
        (_ledcheck_with_page(panel).seconds, _ledcheck(digits.files["VCD"], digits).seconds)
        for _ in range(3)
    ]
    ours, other = (1000 * median(seconds) for seconds in zip(*turns, strict=True))
    name = f"VCD, {PANEL_DEVICES} {panel.chip.upper()}s, --html"
    table.slower(Side(name, ours), Side("the AS1105's VCD", other))


def main() -> None:
    BUILD.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=BUILD) as name:
        # Another process writes the files, so that this one stays small.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            short, long = pool.map(write_traffic, [Path(name)] * 2, [_SHORT, _LONG])
            chips = ["as1122", "as1121"]
            panels = list(pool.map(write_panel, [Path(name)] * 2, chips, [_SHORT] * 2))
        table = Table("ledcheck")
        for kind in short.files:
            _compare_format(table, kind, short, long)
        for panel in panels:
            _compare_panel(table, panel, short)
