"""Whole dumps of the project's controllers and chips, with no flag but `--chip`."""

import subprocess

import pytest

from harness.paths import ROOT, TESTS

BENCH = TESTS / "hdl" / "dumped_bench.v"
RTL = ROOT / "rtl"


@pytest.fixture
def simulate(tmp_path):
    def run(chip, *options, **parameters):
        parameters["CHIP"] = f'"{chip.upper()}"'
        flags = [f"-Pdumped_bench.{name}={value}" for name, value in parameters.items()]
        sources = ["-s", "dumped_bench", BENCH, *RTL.rglob("*.v")]
        for step in (["iverilog", *flags, *sources], ["vvp", "-n", "a.out", *options]):
            subprocess.run(step, cwd=tmp_path, check=True, capture_output=True, timeout=300)
        return tmp_path / "bench.vcd"

    return run


@pytest.mark.parametrize(
    ("chip", "values", "run_ns"), [("as1122", 24, 400_000), ("as1121", 32, 2_000_000)]
)
def test_the_picture_and_the_open_led(chip, values, run_ns, simulate, command):
    path = simulate(chip, VALUES=values, RUN_NS=run_ns)
    outcome = command(path, "--chip", chip, "--json")
    near, far = outcome.json["devices"]
    assert outcome.code == 0
    assert near["gs"] + far["gs"] == [100 * (n + 1) for n in range(values)]
    assert [word["led_open"] for word in outcome.json["status"][-1]["devices"]] == [0, 1 << 2]
    assert "device 1: led open OUT2" in command(path, "--chip", chip).out


@pytest.mark.parametrize("kind", ["-vcd", "-fst"])
def test_digits_on_wires_with_meaningless_names(kind, simulate, command):
    outcome = command(simulate("as1105", kind, VALUES=8, STEP=1), "--chip", "as1105", "--json")
    assert (outcome.code, outcome.json["findings"]) == (0, [])
    assert [device["digits"] for device in outcome.json["devices"]] == [[1, 2, 3, 4], [5, 6, 7, 8]]
