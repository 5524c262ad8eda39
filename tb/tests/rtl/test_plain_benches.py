"""The Verilog in benches that have no cocotb, on Icarus."""

import re
import subprocess
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

import pytest

from cocotbext.led.verilog import rtl_folders
from ledmodels import NS, US


def run_bench(source, folder, *options):
    """Return the lines that a bench prints."""
    library = [f"-y{path}" for path in rtl_folders()]
    compiled = folder / "bench.vvp"
    subprocess.run(["iverilog", *options, *library, "-o", compiled, source], check=True)
    return subprocess.check_output(["vvp", "-n", compiled], text=True, timeout=120).splitlines()


@pytest.mark.parametrize(
    ("language", "timescale", "one_ns", "start_ns"),
    [
        ("2005", "1ns/1ns", "1.0", "100"),
        ("2012", "1us/1ns", "0.001", "100"),
        ("2005", "1ps/1ps", "1000.0", "1e12"),
        # Edges that fall between two picoseconds.
        ("2005", "1ns/1fs", "1.0", "1000.0005"),
        ("2012", "1ns/100fs", "1.0", "20.8335"),
    ],
)
def test_chips_at_any_timescale(tmp_path, language, timescale, one_ns, start_ns):
    macros = [f"-DTIMESCALE={timescale}", f"-DNS={one_ns}", f"-DSTART_NS={start_ns}"]
    source = Path(__file__).with_name("plain_bench.v")
    printed = "\n".join(run_bench(source, tmp_path, f"-g{language}", *macros))
    assert not re.search("open_oen|rose to [xz]", printed), printed
    # An open DCPRG selects the EEPROM, and an open TEST the register, which nothing has written.
    assert "at power-up: 9 21 zzzzzzzz zzzzzzzz" in printed
    pulses = defaultdict(list)
    for name, length in re.findall(r"(\w+) fell after (\d+)", printed):
        pulses[name].append(int(length))

    # A value of 100 is 4 clocks and three blocks, the last of which runs into the next 4.
    assert pulses == {
        "as1122": [clocks * 83_333 for clocks in (4, 32, 32, 36)],
        "as1121": [7 * 200 * NS],
        "as1112": [7 * 200 * NS],
        "as1105": [100 * US * 31 // 32] * 4,
        "tlc5940": [7 * 200 * NS],
        "tlc5941": [7 * 200 * NS],
        "max7219": [100 * US * 31 // 32] * 4,
        "max7221": [100 * US * 15 // 16] * 4,
        "unlatched": [10 * 200 * NS],
        "irq": [500 * NS],
        "xerr": [500 * NS],
    }


# For each controller: the outputs to compare, its documented defaults, and other values.
CONTROLLERS = {
    "as1122": (
        ("led_clki", "led_sdi", "status_device"),
        {"CLK_HZ": 100_000_000, "SERIAL_HZ": 5_000_000, "DEVICES": 1, "DOT_CORRECTION": 63},
        {"DEVICES": 3, "DOT_CORRECTION": 20},
    ),
    "as1121": (
        ("led_clk", "led_sdi", "led_ld", "status_device"),
        {"CLK_HZ": 100_000_000, "SERIAL_HZ": 30_000_000, "DEVICES": 1, "DOT_CORRECTION": 63},
        {"SERIAL_HZ": 25_000_000, "GSCLK_HZ": 1_000_000, "DEVICES": 3, "DOT_CORRECTION": 20},
    ),
    "as1105": (
        ("led_clk", "led_din", "led_load"),
        {"CLK_HZ": 100_000_000, "SERIAL_HZ": 10_000_000, "DEVICES": 1}
        | {"DECODE_MODE": 0, "INTENSITY": 7, "SCAN_LIMIT": 3},
        {"DEVICES": 3, "DECODE_MODE": 15, "INTENSITY": 9, "SCAN_LIMIT": 1},
    ),
}
IDLE_INPUTS = {
    "as1122": ", .led_sdo(1'b0), .command(3'd0), .status_request(1'b0)",
    "as1121": ", .led_sdo(1'b0)",
    "as1105": "",
}


def setup_at_the_pins(chip, parameters, folder):
    """Each change of a controller's pins in the first 20 us, with `parameters` as Verilog text."""
    overrides = ", ".join(f".{name}({text})" for name, text in parameters.items())
    pins = ", ".join(f"dut.{pin}" for pin in CONTROLLERS[chip][0])
    source = folder / "bench.v"
    source.write_text(f"""`timescale 1ns / 1ps
        module bench;
          reg clk = 0;
          always #5 clk = !clk;
          {chip}_controller {overrides and f"#({overrides})"} dut (
              .clk(clk), .rst(1'b0), .s_axis_tvalid(1'b0){IDLE_INPUTS[chip]});
          wire [15:0] pins = {{{pins}}};
          initial $monitor("%0t %b", $time, pins);
          initial #20_000 $finish(0);
        endmodule""")
    changes = run_bench(source, folder, "-g2005")
    assert len(changes) > 100
    assert "x" not in "".join(changes)
    return changes


@pytest.mark.parametrize("chip", CONTROLLERS)
def test_controller_has_the_documented_defaults(chip, tmp_path):
    _, defaults, _ = CONTROLLERS[chip]
    assert setup_at_the_pins(chip, {}, tmp_path) == setup_at_the_pins(chip, defaults, tmp_path)


@pytest.mark.parametrize("chip", CONTROLLERS)
@pytest.mark.parametrize(
    "literal", [lambda n: f"{n.bit_length()}'d{n}", lambda n: f"{n}.0"], ids=["sized", "real"]
)
def test_controller_takes_any_form_of_number(chip, literal, tmp_path):
    """Such as `.DECODE_MODE(4'b1111)` and `.CLK_HZ(100e6)`."""
    _, defaults, others = CONTROLLERS[chip]
    plain = defaults | others
    written = {name: literal(value) for name, value in plain.items()}
    assert setup_at_the_pins(chip, written, tmp_path) == setup_at_the_pins(chip, plain, tmp_path)


@pytest.mark.parametrize(("gsclk_hz", "period_ns"), [(1_000_000, 1000), (3_000_000, 340)])
def test_gsclk_is_as_fast_as_gsclk_hz_allows(gsclk_hz, period_ns, tmp_path):
    source = tmp_path / "bench.v"
    source.write_text(f"""`timescale 1ns / 1ps
        module bench;
          reg clk = 0;
          reg [3:0] beat = 0;
          always #5 clk = !clk;
          as1121_controller #(.GSCLK_HZ({gsclk_hz})) dut (
              .clk(clk), .rst(1'b0), .s_axis_tdata(16'd0), .s_axis_tdest(1'b0),
              .s_axis_tlast(&beat), .s_axis_tvalid(1'b1), .led_sdo(1'b0));
          always @(posedge clk) if (dut.s_axis_tready) beat <= beat + 1;
          always @(posedge dut.led_gsclk) $display("%0d", $time);
          initial #40_000 $finish(0);
        endmodule""")
    rises = list(map(int, run_bench(source, tmp_path, "-g2005")))
    assert {later - earlier for earlier, later in pairwise(rises)} == {period_ns}


def test_the_as1122_still_runs_where_a_real_has_no_picoseconds_left(tmp_path):
    macros = ["-DTIMESCALE=1ns/1ps", "-DNS=1.0", "-DSTART_NS=2e13"]  # over five hours
    printed = "\n".join(run_bench(Path(__file__).with_name("plain_bench.v"), tmp_path, *macros))
    assert printed.count("as1122 fell") == 4
