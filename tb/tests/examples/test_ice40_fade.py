"""The board example's simulation. `make synth` builds its bitstream."""

import shutil
import subprocess
import sys

from harness.sim import ROOT


def make_fade(folder, *targets, edit=lambda source: source):
    """Run make in a copy of the example, with fade.v put through `edit`."""
    shutil.copytree(ROOT / "examples" / "ice40_fade", folder, dirs_exist_ok=True)
    (folder / "fade.v").write_text(edit((folder / "fade.v").read_text()))
    command = ["make", f"PYTHON={sys.executable}", *targets]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=900)


def test_the_simulation_passes(tmp_path):
    done = make_fade(tmp_path, "sim")
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Every LED had the expected light." in done.stdout


def test_a_wrong_pattern_stops_the_build(tmp_path):
    done = make_fade(tmp_path, edit=lambda source: source.replace("7'd5", "7'd6"))
    assert done.returncode != 0
    assert "LED 1 is lit for 36 clocks, not 25" in done.stdout
    assert not (tmp_path / "build" / "fade.json").exists()
