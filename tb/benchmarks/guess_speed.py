"""What it costs `ledcheck` to find the pins in a whole design's dump, against being told them."""

import json
import multiprocessing
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.processes import measure_process
from benchmarks.side_by_side import Cost
from benchmarks.table import Side, Table, WrongResult
from harness.paths import BUILD
from harness.recordings import write_vcd
from ledmodels import MS, NS, US, Trace, Waveform, as1105

_DURATION = 30 * MS
_INNER_SIGNALS = ("data", "en", "load", "sel", "din", *(f"state{n}" for n in range(35)))
_PORTS = {
    "usual names": {"clk": "spi_sck", "din": "spi_mosi", "load": "spi_cs"},
    "terse names": {"clk": "p1", "din": "p2", "load": "p3"},
}


def _square(period: int) -> Trace:
    times = np.arange(0, _DURATION, period // 2)
    return Trace(times, (np.arange(len(times)) % 2).astype(np.int8))


def _write_dumps(folder: Path, style: str) -> list[Path]:
    """A MAX7219's traffic beside a 100 MHz clock, with forty busy signals further in."""
    timing = as1105.HostTiming(100 * NS, 100 * NS, 100 * NS, 200 * NS, 100 * NS, 20 * US)
    wave = Waveform().set("clk", 0).set("din", 0).set("load", 0).wait(US)
    writes = [(0x9, 0), (0xA, 7), (0xB, 7), (0xF, 0), (0xC, 1)]
    for write in writes + [(digit, 17 * digit) for digit in range(1, 9)] * 150:
        wave.append(timing.frame(as1105.pack_writes([write])))
    signals = {_PORTS[style][pin]: trace for pin, trace in wave.edges().items()}
    signals["clk"] = _square(10 * NS)
    for number, name in enumerate(_INNER_SIGNALS):
        signals[f"dut.{name}"] = _square((30 + 7 * number) * 20 * NS)
    paths = [write_vcd(folder / "design.vcd", signals, tick=NS)]
    if shutil.which("vcd2fst"):
        paths.append(folder / "design.fst")
        subprocess.run(["vcd2fst", *paths], check=True, capture_output=True, timeout=600)
    return paths


def _check(path: Path, ports: dict[str, str], *, told: bool) -> Cost:
    flags = [f"--pin={pin}=tb.{name}" for pin, name in ports.items() if told]
    command = [sys.executable, "-m", "ledcheck", str(path), "--chip", "max7219", "--json", *flags]
    cost = measure_process(command, output := path.with_name("report.json"))
    if json.loads(output.read_bytes())["pins"] != {p: f"tb.{name}" for p, name in ports.items()}:
        raise WrongResult(f"ledcheck took the wrong pins in {path.name}")
    return cost


def main() -> None:
    BUILD.mkdir(exist_ok=True)
    table = Table("Finding the pins beside a 100 MHz clock")
    for style, ports in _PORTS.items():
        with tempfile.TemporaryDirectory(dir=BUILD) as folder:
            # Another process writes the files, since a child's peak memory includes its parent's.
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                paths = pool.submit(_write_dumps, Path(folder), style).result()
            for path in paths:
                turns = [[_check(path, ports, told=t) for t in (False, True)] for _ in range(3)]
                names = (f"{path.suffix[1:].upper()}, {style}", "with every --pin")
                sides = list(zip(names, zip(*turns, strict=True), strict=True))
                table.slower(*(Side(n, 1000 * median(c.seconds for c in cs)) for n, cs in sides))
                table.slower(*(Side(n, max(c.megabytes for c in cs), "MB") for n, cs in sides))
