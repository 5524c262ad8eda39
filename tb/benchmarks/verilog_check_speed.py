"""What the Verilog chains' own checks and light meter add to a plain bench on Icarus."""

import subprocess
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.processes import TIMEOUT_S, measure_process
from benchmarks.side_by_side import Cost, side_by_side
from benchmarks.table import Side, Table, WrongResult
from benchmarks.workload import Workload
from cocotbext.led.verilog import module_sources
from ledmodels.as1105 import Register, pack_writes

_HDL = Path(__file__).with_name("hdl")
# For each chip and length of chain, the frames that take about a second.
_FRAMES = {
    "as1122": {1: 100, 4: 20, 40: 1},
    "as1121": {1: 50, 4: 15, 40: 1},
    "max7219": {1: 2000, 4: 400, 40: 24},
}


def _frames(chip: str, devices: int, count: int) -> list[str]:
    """Return each frame's bits as a line of text."""
    if chip == "max7219":
        rng = np.random.default_rng(1)
        setup = (Register.SCAN_LIMIT, 7), (Register.INTENSITY, 7), (Register.SHUTDOWN, 1)
        writes = [[(int(address), data)] * devices for address, data in setup]
        writes += [
            [(1 + n % 8, int(d)) for d in rng.integers(256, size=devices)] for n in range(count)
        ]
        frames = [pack_writes(row) for row in writes]
    else:
        frames = list(Workload(chip, frames=count, chain=devices).bits())
    return ["".join(map(str, bits)) + "\n" for bits in frames]


def _compile(folder: Path, chip: str, devices: int, check: str) -> None:
    top = f"plain_{chip}"
    parameters = {"DEVICES": devices, "CHECK": f'"{check}"'}
    if chip == "as1122":
        parameters["CYCLES"] = 1 + devices // 15  # as many as it takes to send a frame
    command = ["iverilog", "-g2005", "-s", top, "-o", str(folder / "bench.vvp")]
    command += [f"-P{top}.{name}={value}" for name, value in parameters.items()]
    sources = [*module_sources([f"{chip}_chain"]), _HDL / "plain_probe.v", _HDL / f"{top}.v"]
    subprocess.run([*command, *sources], check=True, timeout=TIMEOUT_S)


def _simulate(folder: Path, frames: list[str]) -> Cost:
    """A run of no frames gives the time for loading the design, which is left out."""
    seconds = []
    for lines in ([], frames):
        (folder / "frames.txt").write_text("".join(lines))
        seconds.append(measure_process(["vvp", "-n", "bench.vvp"], folder / "output.txt").seconds)
    return Cost(seconds[1] - seconds[0])


def main() -> None:
    table = Table("The Verilog's checks and light, for each frame")
    for chip, runs in _FRAMES.items():
        for devices, count in runs.items():
            with TemporaryDirectory() as parent:
                folders = {check: Path(parent, check) for check in ("fatal", "off")}
                for check, folder in folders.items():
                    folder.mkdir()
                    _compile(folder, chip, devices, check)
                frames = _frames(chip, devices, count)
                jobs = [partial(_simulate, folder, frames) for folder in folders.values()]
                costs = side_by_side(jobs, runs=2)
                outputs = {(folder / "output.txt").read_text() for folder in folders.values()}
            if len(outputs) != 1 or "probe" not in outputs.pop():
                raise WrongResult(f"{devices} {chip} gave findings, or other light with the checks")
            checked, unchecked = (
                Side(f"{devices} {chip.upper()}, `{check}`", 1000 * cost.seconds / len(frames))
                for check, cost in zip(folders, costs, strict=True)
            )
            table.slower(checked, unchecked)
