"""What rows and lanes add to the cost of a stand-in and of ledcheck."""

import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import ledcheck
from benchmarks.side_by_side import Cost, side_by_side
from benchmarks.simulations import run_cocotb
from benchmarks.table import Side, Table, WrongResult
from harness.panel.rig import player_files
from harness.panel.scenes import scanning_scene
from harness.panel.traffic import Host, Panel, traffic_of
from harness.panel.wiring import bus_pins, host_for, ledcheck_pins, panel_options
from harness.recordings import write_vcd
from ledmodels import NS

_HOST = Host(half_period=110 * NS, gsclk_half_period=50 * NS)
_PANELS = [Panel(chip, 3, rows=16, row_coding="address") for chip in ("tlc5940", "as1122")]
_LANES = 12
_SCANS_OF_A_PICTURE = 3


class _Workload:
    """The files of a run in which the panel scans random pictures."""

    def __init__(self, parent: Path, panel: Panel, pictures: int) -> None:
        scans = [_SCANS_OF_A_PICTURE] * pictures
        scene = scanning_scene(panel, _HOST, scans, np.random.default_rng(1))
        traffic = traffic_of(panel, _HOST, scene.steps)
        self.panel, self._end, self._last_row = panel, traffic.end, scene.pictures[-1].values[-1]
        self._folder = parent / f"{panel.chip}-{panel.lanes}-{pictures}"
        self._folder.mkdir()
        for name, content in player_files(traffic).items():
            (self._folder / name).write_bytes(content)
        self._dump = write_vcd(self._folder / "pins.vcd", traffic.edges, end=traffic.end)

    def stand_in(self, panel: Panel) -> Cost:
        job = [panel.chip, bus_pins(panel), panel_options(panel), str(self._folder), self._end]
        module = "benchmarks.display_bench"
        return run_cocotb(host_for(self.panel), module, [*job, self._last_row.tolist()])

    def ledcheck(self, panel: Panel) -> Cost:
        pins = ledcheck_pins(panel) | ({} if panel.row_coding else {"row": "none"})
        start = time.process_time()
        result = ledcheck.check(self._dump, panel.chip, pins=pins, **panel_options(panel))
        seconds = time.process_time() - start
        if not result.passed or [d["gs"] for d in result.devices] != self._last_row.tolist():
            raise WrongResult(f"ledcheck does not pass {panel} with its last row's values")
        return Cost(seconds)


def _compare(panel: Panel, one_lane: _Workload, many_lanes: _Workload) -> None:
    """The side without rows has the same traffic, and is not told of the row pins."""
    table = Table(f"{panel.chain} {panel.chip.upper()} in each lane, on {panel.rows} rows")
    unscanned = replace(panel, rows=1, row_coding=None)
    sides = {
        "without rows": (one_lane, unscanned),
        "with rows": (one_lane, panel),
        f"with rows and {_LANES} lanes": (many_lanes, many_lanes.panel),
    }
    for name, check in (("Stand-in", _Workload.stand_in), ("ledcheck", _Workload.ledcheck)):
        costs = side_by_side([partial(check, *side) for side in sides.values()], runs=1)
        bare, rows, lanes = (
            Side(f"{name} {side}", 1000 * cost.seconds)
            for side, cost in zip(sides, costs, strict=True)
        )
        table.slower(rows, bare)
        table.slower(lanes, rows)


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        for panel in _PANELS:
            wide = replace(panel, lanes=_LANES)
            short, long = (_Workload(folder, wide, pictures) for pictures in (1, 4))
            _compare(panel, _Workload(folder, panel, 1), short)
            Table(f"A stand-in's peak memory, with rows and {_LANES} lanes").slower(
                Side("12 scans", long.stand_in(wide).megabytes, "MB"),
                Side("3 scans", short.stand_in(wide).megabytes, "MB"),
            )
