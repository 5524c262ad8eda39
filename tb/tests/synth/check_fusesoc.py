"""The FuseSoC core file, as FuseSoC itself reads it."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from harness.sim import ROOT

CORE = ROOT / "cocotbext-led.core"

USER_CORE = """CAPI=2:
name: ::user:0
filesets:
  bench:
    depend: ["::cocotbext-led"]
    files: [bench.v]
    file_type: verilogSource
targets:
  sim: {filesets: [bench], flow: sim, flow_options: {tool: icarus}, toplevel: bench}
  vivado: {filesets: [bench], default_tool: vivado, tools: {vivado: {part: x}}, toplevel: bench}
  flow: {filesets: [bench], flow: vivado, flow_options: {part: x}, toplevel: bench}
  quartus:
    filesets: [bench]
    default_tool: quartus
    tools: {quartus: {family: x, device: x}}
    toplevel: bench
"""

USER_BENCH = """`timescale 1ns/1ps
module bench;
  reg clk = 0;
  wire clki, sdi, sdo;
  wire [71:0] dc;
  always #50 clk = !clk;
  as1122_controller #(.CLK_HZ(10_000_000), .DOT_CORRECTION(21)) controller (
      .clk(clk), .rst(1'b0), .s_axis_tvalid(1'b0), .command(3'd0), .status_request(1'b0),
      .led_clki(clki), .led_sdi(sdi), .led_sdo(sdo));
  as1122_sim chip (.clki(clki), .sdi(sdi), .rst(1'b0), .sdo(sdo), .dc(dc));
  initial #50_000 begin
    $display("dot correction %0d", dc[5:0]);
    $finish;
  end
endmodule
"""


@pytest.fixture
def fusesoc(tmp_path):
    """Runs FuseSoC on a copy of the core and of rtl/, apart from the user's own libraries."""
    shutil.copytree(ROOT / "rtl", tmp_path / "cores" / "rtl")
    shutil.copy(CORE, tmp_path / "cores")
    (tmp_path / "fusesoc.conf").write_text(f"[main]\ncache_root = {tmp_path / 'cache'}\n")

    def run(*arguments):
        command = [Path(sys.executable).with_name("fusesoc"), "--config", "fusesoc.conf"]
        command += ["--cores-root", "cores", "run", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)

    return run


def test_the_core_lists_every_file():
    filesets = yaml.safe_load(CORE.read_text())["filesets"].values()
    listed = (re.search(r"rtl/[^)]*", file)[0] for fileset in filesets for file in fileset["files"])
    assert sorted(listed) == sorted(str(file.relative_to(ROOT)) for file in ROOT.glob("rtl/*/*"))


@pytest.mark.parametrize(("tool", "kind"), [("vivado", "xdc"), ("flow", "xdc"), ("quartus", "sdc")])
def test_a_flag_gives_a_tool_its_constraints(fusesoc, tmp_path, tool, kind):
    (tmp_path / "cores" / "user.core").write_text(USER_CORE)
    (tmp_path / "cores" / "bench.v").write_text(USER_BENCH)
    done = fusesoc("--target", tool, "--flag", "led_pins_as1105", "--setup", "user")
    assert done.returncode == 0, done.stdout + done.stderr
    (description,) = tmp_path.glob("build/**/*.eda.yml")
    files = [Path(file["name"]).name for file in yaml.safe_load(description.read_text())["files"]]
    assert [name for name in files if not name.endswith(".v")] == [f"as1105.{kind}"]


def test_the_core_elaborates(fusesoc):
    done = fusesoc("--target", "elaborate", "--build", "cocotbext-led")
    assert done.returncode == 0, done.stdout + done.stderr


def test_another_core_can_depend_on_it(fusesoc, tmp_path):
    (tmp_path / "cores" / "user.core").write_text(USER_CORE)
    (tmp_path / "cores" / "bench.v").write_text(USER_BENCH)
    without = fusesoc("--target", "sim", "user")
    assert "Unknown module type: as1122_sim" in without.stdout + without.stderr
    done = fusesoc("--target", "sim", "--flag", "led_models", "user")
    assert "dot correction 21" in done.stdout, done.stdout + done.stderr
