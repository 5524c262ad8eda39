"""Measures `ledcheck` on long chains, on a busy GSCLK, and on the dump of a whole design."""

import json
import multiprocessing
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.processes import TIMEOUT_S, measure_process
from benchmarks.side_by_side import Cost
from benchmarks.table import Side, Table, WrongResult
from harness import waveforms
from harness.paths import BUILD
from harness.recordings import write_vcd
from ledmodels import AS1121, AS1122, MS, NS, SECOND, as1121, as1122

_CHAINS = (400, 1000, 2000, 4000)
_DESIGN = Path(__file__).with_name("hdl") / "clocked_design.v"
_LAST_DIGIT = 76  # what that design writes last in its 100 ms
_GREYSCALE = 2000


def _write_chain(folder: Path, chain: int) -> Path:
    timing, leds = as1122.HostTiming(), np.ones((chain, AS1122.channels), dtype=int)
    wave = waveforms.start("as1122").append(timing.frame(as1122.pack_dot_correction(63 * leds)))
    wave.append(timing.frame(as1122.pack_greyscale(_GREYSCALE * leds))).wait(MS)
    return write_vcd(folder / f"{chain}.vcd", wave.edges(), end=wave.now, tick=NS)


def _write_gsclk(folder: Path) -> Path:
    picture = waveforms.frame("as1121", as1121.pack_greyscale([[_GREYSCALE] * AS1121.channels]))
    wave, cycle = waveforms.start("as1121").append(picture), waveforms.cycle()
    while wave.now < SECOND:
        wave.append(cycle)
    return write_vcd(folder / "gsclk.vcd", wave.edges(), end=wave.now, tick=NS)


def _write_design(folder: Path) -> Path:
    for command in (["iverilog", str(_DESIGN)], ["vvp", "a.out", "-fst"]):
        subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=TIMEOUT_S)
    return folder / "design.dump"


def _ledcheck(path: Path, chip: str, *flags: str) -> Cost:
    output = path.with_name("ledcheck.json")
    command = [sys.executable, "-m", "ledcheck", str(path), "--chip", chip, "--json", *flags]
    cost = measure_process(command, output)
    register, value = ("digits", _LAST_DIGIT) if chip == "max7219" else ("gs", _GREYSCALE)
    if json.loads(output.read_bytes())["devices"][-1][register][0] != value:
        raise WrongResult(f"ledcheck misread {path.name}")
    return cost


def _compare_view(table: Table, name: str, path: Path, chip: str, *flags: str) -> None:
    alone, viewed = _ledcheck(path, chip, *flags), _ledcheck(path, chip, *flags, "--gtkw", "view")
    work, against = f"{name}, --gtkw", "the check alone"
    table.slower(Side(work, 1000 * viewed.seconds), Side(against, 1000 * alone.seconds))
    table.slower(Side(work, viewed.megabytes, "MB"), Side(against, alone.megabytes, "MB"))


def main() -> None:
    BUILD.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=BUILD) as name:
        folder = Path(name)
        # Another process writes the files, so that this one stays small.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            chains = list(pool.map(_write_chain, [folder] * len(_CHAINS), _CHAINS))
            gsclk = pool.submit(_write_gsclk, folder).result()
        table = Table("ledcheck at scale")
        shortest, *longer = (
            Side(f"{chain:,} AS1122s", _ledcheck(path, "as1122").megabytes, "MB")
            for chain, path in zip(_CHAINS, chains, strict=True)
        )
        for side in longer:
            table.slower(side, shortest)
        _compare_view(table, "VCD, 1 s of a 5 MHz GSCLK", gsclk, "as1121")
        design = _write_design(folder)
        _compare_view(table, "FST, 0.1 s at 100 MHz", design, "max7219", "--waive=never-lit")
