"""Plays traffic into Verilog chips, and reads back their light and their registers."""

import hashlib
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cocotbext.led.verilog import rtl_folders, with_dependencies
from harness.board.player import script
from harness.builder.build import Build
from harness.builder.runner import Runner
from harness.panel.traffic import Integers, Panel, Traffic
from harness.paths import BUILD, HARNESS

LIBRARY = (Path(__file__).with_name("hdl"), HARNESS / "hdl", *rtl_folders())
DESIGNS = BUILD / "cache" / "verdicts"
SETTINGS = ("outputs_on", "decode_mode", "intensity", "scan_limit", "shutdown", "display_test")

_TIMEOUT_S = 600


@dataclass(frozen=True, eq=False)
class History:
    """From `times[n]` on, the signal is `states[n]`. The first time is 0."""

    times: Integers
    states: NDArray[Any]

    def at(self, times: ArrayLike) -> NDArray[Any]:
        return np.asarray(self.states[self.times.searchsorted(times, "right") - 1])

    def integral(self, starts: ArrayLike, ends: ArrayLike) -> Integers:
        """Return the state summed over the picoseconds of each window."""
        return self._integral_until(ends) - self._integral_until(starts)

    def _integral_until(self, times: ArrayLike) -> Integers:
        last = self.times.searchsorted(times, "right") - 1
        since = np.asarray(times) - self.times[last]
        return np.asarray(self._totals[last] + (since * self.states[last].T).T)

    @cached_property
    def _totals(self) -> Integers:
        """The integral up to each change."""
        totals = np.zeros(self.states.shape, np.int64)
        np.cumsum((np.diff(self.times) * self.states[:-1].T).T, axis=0, out=totals[1:])
        return totals


@dataclass(frozen=True, eq=False)
class Observed:
    """What the Verilog did in one run.

    Attributes:
        lit: Indexed [row, device, LED]. A digit chip's LED is 8 x digit + segment.
        values: The greyscale or digit registers, indexed [device, channel or digit].
        settings: "dc" and the names in `SETTINGS`, each with a row for every device.
    """

    lit: History
    values: History
    settings: dict[str, History]


def rig_for(panel: Panel) -> Build:
    """Return the design with the panel's chips in it."""
    parameters: dict[str, int | str] = {
        "CHIP": panel.chip,
        "CHAIN": panel.chain,
        "LANES": panel.lanes,
        "VALUES": panel.values,
        "ROWS": panel.rows,
        "ROW_CODING": panel.row_coding or "",
        "ROW_LINES": max(panel.row_lines, 1),
        "ROW_ENABLE": int(panel.row_enable),
        "ROW_OFF_PS": panel.row_off_time,
    }
    return Build("traffic_rig", parameters=parameters)


def player_files(traffic: Traffic) -> dict[str, bytes]:
    """Return the files from which traffic_pins.v plays the traffic, by name."""
    return {
        f"{pin}.play": script(trace, clock=pin.endswith("clk"))  # type: ignore[no-untyped-call]
        for pin, trace in traffic.edges.items()
    }


def observe(panel: Panel, traffic: Traffic, kept: Path | None = None) -> Observed:
    """Simulate the run. Its logs are `kept` in that folder, for as long as the Verilog stays."""
    files = player_files(traffic)
    if kept is None:
        logs = _simulate(panel, files, traffic.end)
    else:
        recipe = repr((panel, traffic.end, _verilog_digest())).encode() + b"".join(files.values())
        file = kept / f"{hashlib.sha256(recipe).hexdigest()[:20]}.npz"
        if not file.exists():
            kept.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=kept, delete=False) as partial:
                np.savez_compressed(
                    partial, allow_pickle=False, **_simulate(panel, files, traffic.end)
                )
            Path(partial.name).replace(file)
        with np.load(file) as stored:
            logs = dict(stored)

    def history(name: str, width: int, *shape: int) -> History:
        times, bits = logs[f"{name}_times"], logs[name]
        numbers = (
            bits if width == 1 else bits.reshape(len(bits), -1, width) @ (1 << np.arange(width))
        )
        return History(times, numbers.reshape(len(times), *shape, -1))

    every = history("settings", 8, panel.devices)
    settings = {
        name: History(every.times, every.states[..., [n]]) for n, name in enumerate(SETTINGS)
    }
    return Observed(
        lit=history("lit", 1, panel.rows, panel.devices),
        values=history("values", 8 if panel.digits else 12, panel.devices),
        settings={**settings, "dc": history("dc", 6, panel.devices)},
    )


@cache
def _verilog_digest() -> str:
    files = with_dependencies([LIBRARY[0] / "traffic_rig.v"], LIBRARY)
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


@cache
def _compiled(panel: Panel) -> Path:
    return Runner(DESIGNS, LIBRARY).compile(rig_for(panel)) / "sim.vvp"


def _simulate(panel: Panel, files: dict[str, bytes], end: int) -> dict[str, NDArray[Any]]:
    """Return each log's times, and its bits from the lowest up."""
    logs: dict[str, NDArray[Any]] = {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, content in files.items():
            (folder / file).write_bytes(content)
        command = ["vvp", "-n", str(_compiled(panel)), f"+END={end}"]
        subprocess.run(command, cwd=folder, timeout=_TIMEOUT_S, check=True, capture_output=True)
        for log in folder.glob("*.log"):
            words = log.read_bytes().split()
            times = np.array(words[::2]).astype(np.int64)
            letters = np.frombuffer(b"".join(words[1::2]), np.uint8).reshape(len(times), -1)
            bits = letters[:, ::-1] == ord("1")
            is_change = np.append(True, (bits[1:] != bits[:-1]).any(axis=1))
            logs[f"{log.stem}_times"], logs[log.stem] = times[is_change], bits[is_change]
    return logs
