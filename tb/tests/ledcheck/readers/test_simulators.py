"""Dumps as Icarus, Verilator and GHDL write them, against the edges that the benches spell out."""

import shutil
import subprocess

import pytest

from ledcheck.readers import open_recording
from ledmodels import NS, X, Z
from tests.ledcheck.readers.reading import read, refusal, remarks

VERILOG = """
`timescale 1ns / 1ps
module tb;
  reg clk = 0, level;
  reg [5:2] down = 4'b0001;
  reg [0:1] up = 2'b01;
  real volts = 1.5;
  initial begin
    $dumpfile(`FILE);
    $dumpvars(0, tb);
    #10 clk = 1; level = 1; down = 4'b1000; volts = 2.5;
    #0.25 clk = 0; up = 2'b10;
`ifndef VERILATOR
    #9.75 level = 1'bz; down = 4'bx0z1;
`endif
    #10 clk = 1;
    #5 $finish;
  end
endmodule
"""

PAUSED = """
`timescale 1ns / 1ns
module tb;
  reg clk = 0;
  always #10 clk = !clk;
  initial begin
    $dumpfile(`FILE);
    $dumpvars(0, tb);
    #15 $dumpoff;
    #200 $dumpon;
    #30 $dumpoff;
    #50 $finish;
  end
endmodule
"""

VHDL = """
library ieee;
use ieee.std_logic_1164.all;
entity tb is end;
architecture bench of tb is
  signal level : std_logic;
  signal down : std_logic_vector(1 downto 0) := "01";
  signal count : integer := 0;
begin
  process
    constant levels : std_logic_vector(1 to 8) := "LH0Z1W0-";
  begin
    for n in levels'range loop
      wait for 10 ns;
      level <= levels(n);
    end loop;
    down <= "HL";
    wait for 10 ns;
    count <= 1;
    wait;
  end process;
end;
"""


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def run(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def icarus(folder, source, kind):
    (folder / "tb.v").write_text(source)
    run(folder, "iverilog", '-DFILE="dump.out"', "-o", "tb.vvp", "tb.v")
    run(folder, "vvp", "-n", "tb.vvp", f"-{kind}")
    return folder / "dump.out"


@needs("iverilog")
@pytest.mark.parametrize("kind", ["vcd", "fst", "fst-space", "fst-speed"])
def test_icarus(kind, tmp_path):
    recording, bits = read(icarus(tmp_path, VERILOG, kind))
    assert (recording.format, remarks(recording)) == (kind[:3].upper(), [])
    assert (recording.start, recording.end, recording.sample_period) == (0, 35 * NS, 0)
    assert {signal.scope for signal in recording.signals} == {("tb",)}
    assert bits == {
        "clk": [(0, 0), (10 * NS, 1), (10_250, 0), (30 * NS, 1)],
        "level": [(0, X), (10 * NS, 1), (20 * NS, Z)],
        "down[5]": [(0, 0), (10 * NS, 1), (20 * NS, X)],
        "down[4]": [(0, 0)],
        "down[3]": [(0, 0), (20 * NS, Z)],
        "down[2]": [(0, 1), (10 * NS, 0), (20 * NS, 1)],
        "up[0]": [(0, 0), (10_250, 1)],
        "up[1]": [(0, 1), (10_250, 0)],
    }


@needs("iverilog")
@pytest.mark.parametrize("kind", ["vcd", "fst"])
def test_of_a_dump_with_pauses_the_busiest_stretch_is_kept(kind, tmp_path):
    recording, bits = read(icarus(tmp_path, PAUSED, kind))
    assert bits["clk"] == [(215 * NS, 1), (220 * NS, 0), (230 * NS, 1), (240 * NS, 0)]
    assert "$dumpoff" in recording.losses[0] and "from 215 ns" in recording.losses[0]


@needs("iverilog")
@pytest.mark.parametrize("kind", ["vcd", "fst"])
def test_a_limit_cuts_a_trace_before_its_next_change(kind, tmp_path):
    recording = open_recording(icarus(tmp_path, VERILOG, kind))
    clk = next(signal for signal in recording.signals if signal.name == "clk")
    ((trace, cut),) = recording.read_pieces([(clk, None)], [2])
    assert (trace.pairs(), cut) == ([(0, 0), (10 * NS, 1)], 10_249)


@needs("iverilog")
@pytest.mark.parametrize("kind", ["vcd", "fst"])
def test_a_bench_with_no_timescale_is_not_judged_in_seconds(kind, tmp_path):
    path = icarus(tmp_path, VERILOG.replace("`timescale 1ns / 1ps", ""), kind)
    assert "`timescale 1ns/1ps" in refusal(path) and "--timescale" in refusal(path)
    recording, bits = read(path, timescale="1 ns")
    assert bits["down[5]"] == [(0, 0), (10 * NS, 1), (20 * NS, X)]
    assert recording.as_vcd().tick == 10**6 and "read as 1 ns" in recording.notes[0]


@pytest.fixture
def ghw_and_pywellen(tmp_path, monkeypatch):
    """Gives a sound GHW, having put these lines of Python in the place of pywellen."""

    def make(source):
        (tmp_path / "tb.vhd").write_text(VHDL)
        run(tmp_path, "ghdl", "-c", "tb.vhd", "-r", "tb", "--wave=dump.ghw")
        (tmp_path / "pywellen.py").write_text(f"import os, sys\n{source}")
        monkeypatch.syspath_prepend(tmp_path)
        return tmp_path / "dump.ghw"

    return make


@needs("ghdl")
def test_what_pywellen_prints_is_no_part_of_its_answer(ghw_and_pywellen, tmp_path):
    path = ghw_and_pywellen(
        f"os.write(1, b'TODO: a remark\\n')\nsys.path.remove({str(tmp_path)!r})\n"
        "del sys.modules['pywellen']\nimport pywellen\n"
    )
    assert read(path, only=["down"])[1]["down[1]"] == [(0, 0), (80 * NS, 1)]


@needs("ghdl")
@pytest.mark.parametrize(
    ("source", "phrase"),
    [
        ("raise ImportError", "needs pywellen"),
        ("raise MemoryError", "not enough memory"),
        ("os.write(2, b'memory allocation of 9 bytes failed')\nos.abort()", "not enough memory"),
        ("os.kill(os.getpid(), 9)", "not enough memory"),
    ],
)
def test_a_failure_of_pywellen_is_not_blamed_on_the_file(source, phrase, ghw_and_pywellen):
    message = refusal(ghw_and_pywellen(source))
    assert phrase in message and "damaged" not in message


@needs("iverilog")
def test_an_fst_that_was_cut_off_is_refused(tmp_path):
    path = icarus(tmp_path, VERILOG, "fst")
    path.write_bytes(path.read_bytes()[:-20])
    assert "cut off" in refusal(path)


@needs("verilator")
@needs("g++")
@pytest.mark.parametrize("flag", ["--trace", "--trace-fst"])
def test_verilator(flag, tmp_path):
    if int(run(tmp_path, "verilator", "--version").split()[1].partition(".")[0]) < 5:
        pytest.skip("Verilator 4 cannot run a bench with delays")
    (tmp_path / "tb.v").write_text(VERILOG)
    # One unoptimised translation unit is the quickest build.
    options = ["--cc", "--main", "--timing", flag, "-Wno-fatal", '-DFILE="dump.out"']
    run(tmp_path, "verilator", *options, "--Mdir", ".", "tb.v")
    root = run(tmp_path, "verilator", "--getenv", "VERILATOR_ROOT").strip()
    writer = "fst" if "fst" in flag else "vcd"
    parts = [f"verilated{part}.cpp" for part in ("", "_threads", "_timing", f"_{writer}_c")]
    parts += [source.name for source in tmp_path.glob("*.cpp")]
    (tmp_path / "all.cc").write_text("".join(f'#include "{part}"\n' for part in parts))
    include = [f"-I{root}/include", f"-I{root}/include/vltstd", "-DVL_TIME_CONTEXT", "-DVM_TRACE"]
    run(tmp_path, "g++", "-std=c++20", "-w", *include, "all.cc", "-o", "tb", "-lz", "-pthread")
    run(tmp_path, "./tb")
    recording, bits = read(tmp_path / "dump.out")
    assert (recording.format, remarks(recording)) == (writer.upper(), [])
    assert bits["clk"] == [(0, 0), (10 * NS, 1), (10_250, 0), (20_250, 1)]
    assert bits["down[5]"] == bits["level"] == [(0, 0), (10 * NS, 1)]
    assert bits["up[1]"] == [(0, 1), (10_250, 0)]


@needs("ghdl")
@pytest.mark.parametrize(("flag", "kind"), [("vcd", "VCD"), ("fst", "FST"), ("wave", "GHW")])
def test_ghdl(flag, kind, tmp_path):
    (tmp_path / "tb.vhd").write_text(VHDL)
    run(tmp_path, "ghdl", "-c", "tb.vhd", "-r", "tb", f"--{flag}=dump.{kind.lower()}")
    recording, bits = read(tmp_path / f"dump.{kind.lower()}", only=["level", "down"])
    assert (recording.format, recording.end) == (kind, 90 * NS)
    assert b" level $end" in recording.as_vcd().declarations
    levels = [X, 0, 1, 0, Z, 1, X, 0, X]  # U, then the bench's list
    assert bits == {
        "level": [(10 * NS * n, level) for n, level in enumerate(levels)],
        "down[1]": [(0, 0), (80 * NS, 1)],
        "down[0]": [(0, 1), (80 * NS, 0)],
    }


@needs("ghdl")
def test_a_sound_ghw_that_cannot_be_read_is_not_called_damaged(tmp_path):
    grid = "type grid is array (0 to 1, 0 to 1) of std_logic;\n  signal pixels : grid;\nbegin"
    (tmp_path / "tb.vhd").write_text(VHDL.replace("begin", grid, 1))
    run(tmp_path, "ghdl", "-c", "tb.vhd", "-r", "tb", "--wave=dump.ghw")
    message = refusal(tmp_path / "dump.ghw")
    assert "several dimensions" in message and "--vcd" in message and "damaged" not in message
