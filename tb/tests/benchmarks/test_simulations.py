"""Each side of `make bench` accepts the real chip and refuses a wrong one. Nothing is timed."""

from dataclasses import replace

import pytest

from benchmarks import simulations
from benchmarks.table import WrongResult
from benchmarks.workload import Workload
from harness.sim import ROOT

# OUT0 is inverted, which even the plain bench's few samples must see.
FAULTS = {
    "as1122": ("as1122_device_sim.v", ".d(steady_light[n])", ".d(steady_light[n] ^ (n == 0))"),
    "as1121": ("as1121_device_sim.v", ".d(lit[g*", ".d((g == 0) ^ lit[g*"),
}


@pytest.mark.parametrize("chip", FAULTS)
@pytest.mark.parametrize("bench", ["plain", "board", "scoreboard", "usual"])
def test_a_time_is_only_given_for_a_right_result(bench, chip, tmp_path, monkeypatch):
    monkeypatch.setattr(simulations, "_FOLDER", tmp_path / "run")
    workload = Workload(chip, frames=1)
    simulations.measure(bench, workload)

    name, old, new = FAULTS[chip]
    (tmp_path / name).write_text((ROOT / "rtl/sim" / name).read_text().replace(old, new))
    runner = simulations._RUNNER
    faulty = replace(runner, cache=tmp_path / "compiled", library=[tmp_path, *runner.library])
    monkeypatch.setattr(simulations, "_RUNNER", faulty)
    with pytest.raises(WrongResult, match=r"outputs differ|pin out\[0\]|out is wrong"):
        simulations.measure(bench, workload)
