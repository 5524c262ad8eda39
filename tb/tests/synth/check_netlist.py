"""The directed tests really run on the netlist: one wrong cell in it makes them fail."""

import re
import subprocess
import sys

from flows.synth.mapping import synthesize
from flows.synth.netlist import directed_tests, write_overlay
from harness.sim import ROOT


def test_a_wrong_flip_flop_in_the_netlist_is_caught(tmp_path):
    ([design], tests), *_ = directed_tests("as1105")
    write_overlay("as1105", [synthesize(design)], tmp_path / "overlay")
    netlist = tmp_path / "overlay" / "as1105.v"
    # DOUT's flip-flop is the only one on a falling edge.
    planted, count = re.subn(r"(?m)^  SB_DFFN ", "  SB_DFF ", netlist.read_text())
    assert count == 1
    netlist.write_text(planted)

    options = ["-x", f"--overlay={netlist.parent}", f"--build-dir={tmp_path}"]
    command = [sys.executable, "-m", "pytest", *tests, *options]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=900)
    assert done.returncode == 1
    assert "on device 0, pin dout" in done.stdout or "on the chain, pin dout" in done.stdout
