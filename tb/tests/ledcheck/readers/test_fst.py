"""FST dumps of a whole design, against the VCD of the same simulation."""

import tracemalloc

import pytest

from ledcheck.readers import fst_values, limits, open_recording
from ledcheck.readers.lz import unpack_fastlz, unpack_lz4
from tests.ledcheck.readers.reading import read, refusal
from tests.ledcheck.readers.test_simulators import icarus, needs, run

pytestmark = needs("iverilog")

# Each $dumpflush ends a block. The twins' entries are stored once, and `late` misses some blocks.
DESIGN = """
`timescale 1ns / 1ps
module leaf (input clk, output reg twin = 0);
  always @(posedge clk) twin <= !twin;
endmodule
module tb;
  reg clk = 0, noise, late = 0;
  reg [10:0] count = 0;
  reg [66:0] wide;
  real volts;
  event done;
  leaf a (clk, ), b (clk, ), c (clk, );
  always #5 clk = !clk;
  always @(posedge clk) count <= count + 1;
  always #({$random} % 4000 * 0.003) noise = count[4:2] ? $random : count[0] ? 1'bz : 1'bx;
  always #170 begin wide = {$random, $random, count[0] ? 3'b1zx : 3'b010}; volts = count; end
  initial begin
    $dumpfile(`FILE);
    $dumpvars(0, tb);
    repeat (3) #3001 $dumpflush;
    #LENGTH late = 1;
    #1 $finish;
  end
endmodule
"""


def design(folder, kind, nanoseconds=3000):
    (folder / kind).mkdir()
    return icarus(folder / kind, DESIGN.replace("LENGTH", str(nanoseconds)), kind)


def everything(path):
    recording = open_recording(path)
    choices = [(signal, bit) for signal in recording.signals for bit in signal.indices or [None]]
    traces = zip(choices, recording.read(choices), strict=True)
    return recording.end, {(s.full_name, bit): trace.pairs() for (s, bit), trace in traces}


@pytest.mark.parametrize("kind", ["fst", "fst-space", "fst-speed"])
def test_it_gives_what_the_vcd_gives(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(fst_values, "PIECE_BYTES", 101)
    assert everything(design(tmp_path, kind)) == everything(design(tmp_path, "vcd"))


@needs("vcd2fst")
@pytest.mark.parametrize("packing", ["--fourpack", "--fastpack"])
def test_long_entries_in_lz4_and_fastlz(packing, tmp_path):
    vcd = design(tmp_path, "vcd", 500_000)  # From 64 KiB on, FastLZ uses its second level.
    run(tmp_path, "vcd2fst", packing, vcd, "a.fst")
    only = ["noise", "wide", "clk"]
    assert read(tmp_path / "a.fst", only=only)[1] == read(vcd, only=only)[1]


def test_far_and_overlapping_copies():
    literals = bytes(range(32))
    far = b"\x3f" + literals + b"\xe0" + b"\xff" * 32 + b"\x07\x00" + b"\x3f\xff\x00\x10"
    assert unpack_fastlz(far, 10_000) == literals + b"\x1f" * 8176 + b"\0\1\2"
    assert unpack_lz4(b"\x2fab\x02\x00\x01\x10c", 100) == b"ab" * 11 + b"c"
    with pytest.raises(ValueError, match="before the start"):
        unpack_lz4(b"\x10a\x02\x00\x10c", 100)


def test_a_limit_counts_the_changes_of_a_whole_vector(tmp_path):
    recording = open_recording(design(tmp_path, "fst"))
    count = next(signal for signal in recording.signals if signal.name == "count")
    ((trace, cut),) = recording.read_pieces([(count, 10)], [500])
    assert (trace.pairs(), cut) == ([(0, 0)], 4_994_999)  # in the second block


def test_memory_does_not_follow_a_clock_that_is_not_wanted(tmp_path, monkeypatch):
    monkeypatch.setattr(fst_values, "PIECE_BYTES", 2**12)
    recording = open_recording(design(tmp_path, "fst", 1_000_000))
    late = next(signal for signal in recording.signals if signal.name == "late")
    tracemalloc.start()
    try:
        recording.read([(late, None)])
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 8 * 200_000  # which the clock's time stamps alone would take


def test_the_limit_on_edges(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_EDGES", 1000)
    assert "more than 1,000 edges" in refusal(design(tmp_path, "fst"), only=["clk"])
