"""Each fault that `make synth` promises to find is planted in a small design, and found.

Files here are named check_*.py so that `make test`, which has no Yosys, does not collect them.
"""

import pytest

from cocotbext.led.verilog import public_modules
from flows.synth.designs import DESIGNS, Design
from flows.synth.ice40 import implement, shortfalls
from flows.synth.mapping import FPGAS, map_to
from flows.synth.tools import SynthesisError
from harness.patch import Patch, patched_texts

COUNTER = "reg [7:0] n = 0; always @(posedge clk) n <= n + a; assign y = n;"
TWO_CLOCKS = "reg [7:0] m, n; always @(posedge clk) m <= a; always @(posedge b[0]) n <= m;"


@pytest.fixture
def design(tmp_path):
    def make(body, clocks=None, **targets):
        source = tmp_path / "planted.v"
        ports = "input clk, input [7:0] a, input [7:0] b, output [7:0] y"
        source.write_text(f"module planted({ports});\n{body}\nendmodule\n")
        return Design("planted", clocks or {"clk": 100}, sources=[source], **targets)

    return make


def problems(design, cache):
    return "\n".join(shortfalls(design, implement(design, cache)))


def test_a_sound_design_passes_and_is_counted(design, tmp_path):
    counter = design(COUNTER, enclosed=True, max_luts=8)
    result = implement(counter, tmp_path)
    assert (result.luts, result.flip_flops, result.rams) == (8, 8, 0)
    assert list(shortfalls(counter, result)) == []


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("reg [7:0] q; always @* if (clk) q = a; assign y = q;", "has a latch"),
        ("wire [7:0] w = a ^ y; assign y = w & b;", "logic loop"),
        ("assign y = a & b; assign y = a | b;", "multiple conflicting drivers"),
        ("assign y = a; assign y = b;", "multiple conflicting drivers"),
        (
            "reg q; always @(posedge clk) q <= a; always @(posedge clk) q <= b; assign y = q;",
            "multiple conflicting drivers",
        ),
        ("wire [7:0] w; assign y = a & w;", "has no driver"),
    ],
)
def test_a_structural_fault_is_refused(design, tmp_path, body, message):
    with pytest.raises(SynthesisError, match=message):
        implement(design(body), tmp_path)


@pytest.mark.parametrize(
    ("body", "targets", "message"),
    [
        # Slow only from port to port, which counts because the ports are enclosed in registers.
        ("assign y = a / b;", {"enclosed": True}, "missed timing: clk reaches"),
        (COUNTER, {"max_luts": 7}, "takes 8 LUT4"),
        (COUNTER, {"clocks": {"clk": 100, "gone": 1}}, "clock gone was not timed"),
        (TWO_CLOCKS + "assign y = n;", {}, "clock b[0] has no target"),
        (
            TWO_CLOCKS + "assign y = n;",
            {"clocks": {"clk": 1, "b[0]": 1}, "crossings": {("clk", "b[0]"): 0.5}},
            "missed timing: clk to b[0]",
        ),
    ],
)
def test_a_missed_target_is_reported(design, tmp_path, body, targets, message):
    assert message in problems(design(body, **targets), tmp_path)


def chain(first):
    """A two-bit bus through `first`, which is a synchroniser or not, and then four more stages."""
    return f"""wire [1:0] q; reg [7:0] n; {first}
        always @(posedge clk) n <= {{n[5:0], q}}; assign y = n[7:6];"""


SYNCHRONISED = chain("led_sync #(2, 1) sync (clk, a[1:0], q);")
_, AMD, *_ = FPGAS


@pytest.mark.parametrize("fpga", FPGAS, ids=lambda fpga: fpga.name)
def test_each_family_passes_a_synchroniser_and_finds_the_faults_beside_it(design, tmp_path, fpga):
    gated = """reg metastable, second;
        always @(posedge clk) {second, metastable} <= {metastable ^ b[1], b[0]};"""
    body = SYNCHRONISED.replace("y = n[7:6]", "y = {second, n[7:6]}")
    assert map_to(fpga, design(gated + body, min_rams=1), tmp_path).faults == [
        "the synchroniser metastable is not two flip-flops with nothing between them",
        "its memory did not become block RAM",
    ]


def test_an_unmarked_synchroniser_becomes_a_shift_register_and_is_found(design, tmp_path):
    (text,) = patched_texts(
        [Patch("rtl/common/led_sync.v", "module led_sync", "module bare")]
    ).values()
    planted = design(SYNCHRONISED.replace("led_sync", "bare"))
    with planted.sources[0].open("a") as source:
        source.write(text.replace('keep = "true", ', ""))
    assert "sync.metastable is not two flip-flops" in map_to(AMD, planted, tmp_path).faults[0]


def test_a_crossing_with_no_synchroniser_is_found(design, tmp_path):
    bare = design(chain("assign q = a;"), clocks={"clk_ref": 1})
    unnamed, shifted = map_to(AMD, bare, tmp_path).faults
    assert "has no synchroniser" in unnamed and "shift-register LUT samples a pin" in shifted


def test_results_are_kept_until_the_source_changes(design, tmp_path):
    def logs():
        return {log: log.stat().st_mtime_ns for log in tmp_path.glob("*/log.txt")}

    implement(design(COUNTER), tmp_path)
    first = logs()
    implement(design(COUNTER), tmp_path)
    assert len(first) == 2 and logs() == first
    assert implement(design(COUNTER.replace("[7:0]", "[3:0]")), tmp_path).flip_flops == 4


def test_every_public_module_is_synthesized():
    assert {design.top for design in DESIGNS} == set(public_modules())
