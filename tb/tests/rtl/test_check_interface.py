"""What a plain bench gets from `CHECK` and the instance `check`."""

import re
import subprocess
from functools import partial

import numpy as np
import pytest

from cocotbext.led.verilog import module_sources
from harness.builder.simulators import find_verilator
from ledmodels import CHIPS, MS, NS, US, X
from tests.regression.checks.plain import (
    SHOW_ALL,
    VERDICT,
    PlainBench,
    chain,
    connect,
    input_pins,
    rules,
)
from tests.regression.checks.traffic import Host, faults_of, random_traffic
from tests.regression.common import bits_of

COUNTS = '#2 $display("counts %0d %0d %0d", leds.check.errors, leds.check.warnings, {});'


@pytest.fixture
def plain_bench(tmp_path):
    return partial(PlainBench, "icarus", tmp_path)


def run_alone(folder, modules, body):
    """Return what a bench of this Verilog prints. It must end with a status of 0."""
    source, compiled = folder / "bench.v", folder / "bench.vvp"
    source.write_text(f"`timescale 1ns / 1ps\nmodule bench;\n{body}\nendmodule\n")
    command = ["iverilog", "-g2005", "-o", compiled, *module_sources(modules), source]
    subprocess.run(command, check=True, timeout=60)
    done = subprocess.run(["vvp", "-n", compiled], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout
    return done.stdout


def five_short_frames_and_a_long_one():
    host = Host("max7219", 1).shift([0] * 17).latch()
    for _ in range(5):
        host.shift([0] * 15).latch()
    return host


def test_report_prints_three_of_a_rule_and_counts_on(plain_bench):
    host, ending = five_short_frames_and_a_long_one(), COUNTS.format('leds.check.count("hold")')
    output = plain_bench("max7219", chain("max7219"), ending=ending).play(host.changes, host.now)
    assert rules(output) == ["warning frame-long", *["error frame-short"] * 3]
    assert "counts 5 1 0" in output.text
    assert output.status == 0


def test_warnings_do_not_use_up_the_lines_of_a_rules_errors(plain_bench):
    host = Host("as1121", 1)
    for bits in (200, 200, 200, 200, 256):  # the last has a 16-bit word for each value
        host.shift([0] * bits).latch()
    output = plain_bench("as1121", chain("as1121")).play(host.changes, host.now)
    assert rules(output) == [*["warning frame-long"] * 3, "error frame-long"]


def test_fatal_passes_a_warning_and_ends_at_the_first_error(plain_bench):
    host, board = five_short_frames_and_a_long_one(), chain("max7219", '.CHECK("fatal")')
    output = plain_bench("max7219", board, ending=COUNTS.format(0)).play(host.changes, host.now)
    assert rules(output) == ["warning frame-long", "error frame-short"]
    assert "counts" not in output.text
    assert output.status != 0


def test_a_waived_rule_is_only_counted(plain_bench):
    host = five_short_frames_and_a_long_one()
    output = plain_bench(
        "max7219",
        chain("max7219", '.CHECK("fatal")'),
        setup='leds.check.waive("frame-short"); leds.check.waive("never-lit");',
        ending=COUNTS.format('leds.check.count("frame-short")') + VERDICT,
    ).play(host.changes, host.now)
    assert (rules(output), output.status) == (["warning frame-long"], 0)
    assert "counts 0 1 5" in output.text
    assert re.search(r"^PASS .*frame-short x 5 \(waived\)", output.text, re.M)


def test_off_says_that_it_checked_nothing(plain_bench):
    host, board = five_short_frames_and_a_long_one(), chain("max7219", '.CHECK("off")')
    output = plain_bench("max7219", board, ending=VERDICT).play(host.changes, host.now)
    assert (rules(output), output.status) == ([], 0)
    assert "NOT CHECKED" in output.text
    assert "PASS" not in output.text


@pytest.mark.parametrize(
    ("check", "statement", "message"),
    [
        ("report", 'leds.check.waive("frame_short");', 'no rule "frame_short". Choose from: setup'),
        ("report", "$display(leds.check.light(1, 0));", "has devices 0 to 0"),
        ("report", "$display(leds.check.greyscale(0, 0));", "has no such register"),
        ("off", "$display(leds.check.on_time(0, 0));", "keeps no registers or light"),
        ("off", '$display(leds.check.count("hold"));', "keeps no"),
    ],
)
def test_a_question_with_no_answer_ends_the_run(check, statement, message, plain_bench):
    bench = plain_bench("max7219", chain("max7219", f'.CHECK("{check}")'), ending=statement)
    output = bench.play([], US)
    assert message in output.text
    assert output.status != 0


@pytest.mark.parametrize(
    ("chip", "bits", "query", "value"),
    [
        ("as1122", bits_of([0xC4, 0x06, 0x05], 8), "command(1)", 0x06),
        ("tlc5940", bits_of(range(32), 12), "greyscale(1, 2)", 13),
        ("max7221", bits_of([0x0A09, 0x0A03], 16), "register(1, 10)", 9),
    ],
)
def test_the_registers_of_synthesizable_chips(chip, bits, query, value, plain_bench):
    host = Host(chip, 2).shift(bits).latch()
    board = chain(chip, ".DEVICES(2), .CLK_REF_HZ(50_000_000)")
    bench = plain_bench(chip, board, ending=f'$display("read %0d", leds.check.{query});')
    assert f"read {value}\n" in bench.play(host.changes, host.now).text


@pytest.mark.parametrize(
    ("chip", "bits", "expected"),
    [
        ("as1122", bits_of(0xC1, 8) + [0] * 72 * 3, []),
        ("as1122", bits_of(0xC1, 8) + [0] * 71, ["error frame-short"]),
        ("as1122", bits_of(0xC1, 8) + [0] * 145, ["error frame-long"]),
        ("as1105", [0] * 48, []),
        ("as1105", [0] * 15, ["error frame-short"]),
        ("as1105", [0] * 40, ["warning frame-long"]),
    ],
)
def test_a_lone_chip_takes_the_lengths_of_any_chain(chip, bits, expected, plain_bench):
    host = Host(chip, 1).shift(bits).latch()
    bench = plain_bench(chip, f"{chip}_sim leds ({connect(chip)});")
    assert rules(bench.play(host.changes, host.now)) == expected


@pytest.mark.parametrize(
    ("chip", "bits", "finding"),
    [
        ("as1122", bits_of(0xC2, 8) + [1] * 144, "error never-lit"),  # no dot correction
        ("tlc5940", [1] * 192, "error never-lit"),  # no PWM cycle
        ("max7219", bits_of(0x01FF, 16), "error never-lit"),  # in shutdown
        ("max7219", bits_of(0x0C01, 16), "warning never-lit"),  # still waking up
        ("as1121", [], "error never-lit"),
        ("as1121", [0] * 192, "warning never-lit"),
    ],
)
def test_a_board_that_never_lit(chip, bits, finding, plain_bench):
    host = Host(chip, 1)
    if bits:
        host.shift(bits).latch()
    bench = plain_bench(chip, chain(chip, '.CHECK("fatal")'), ending=VERDICT)
    output = bench.play(host.changes, host.now + 100 * US)
    assert rules(output) == [finding]
    assert "Every LED was dark" in output.text
    assert (output.status != 0) == finding.startswith("error")


def test_an_as1122_whose_outputs_stay_off_never_lit_once_it_has_had_the_time(plain_bench):
    host = Host("as1122", 1).shift(bits_of(0xC9, 8) + [1] * 72).latch()
    host.shift(bits_of(0xCA, 8) + [1] * 144).latch()
    bench = plain_bench("as1122", chain("as1122"), ending=VERDICT)
    assert rules(bench.play(host.changes, host.now + 500 * US)) == ["warning never-lit"]
    assert rules(bench.play(host.changes, host.now + 1100 * US)) == ["error never-lit"]


@pytest.mark.parametrize(
    ("clocks", "expected"), [(8191, []), (8192, ["error cycle-not-restarted"])]
)
def test_blank_tied_low(clocks, expected, plain_bench):
    host = Host("tlc5940", 1).shift(bits_of([5] * 16, 12)).latch().cycle(clocks)
    bench = plain_bench("tlc5940", chain("tlc5940", blank="1'b0"), ending=VERDICT)
    assert rules(bench.play(host.changes, host.now)) == expected


@pytest.mark.parametrize(("pin", "severity"), [("clk", "warning"), ("load", "error")])
def test_a_first_edge_from_x(pin, severity, plain_bench):
    host = Host("max7219", 1).shift([0] * 16).latch()
    changes = [(time, name, X if (time, name) == (0, pin) else v) for time, name, v in host.changes]
    output = plain_bench("max7219", chain("max7219")).play(changes, host.now)
    assert rules(output) == [f"{severity} unknown-level"]


def test_a_chain_keeps_no_idle_simulation_alive(tmp_path):
    """A bench with no `$finish` ends when its events do, even with CLKI left high in a frame."""
    body = """reg clki = 0;
        initial repeat (5) #100 clki = !clki;
        as1122_chain leds (.clki(clki), .sdi(1'b0));"""
    assert run_alone(tmp_path, ["as1122_chain"], body) == ""


@pytest.mark.parametrize("corner", ["min", "typ", "max"])
def test_a_stall_fails_at_every_corner_even_where_the_chip_survives_it(corner, plain_bench):
    bits = bits_of(0xC1, 8) + [1] * 72
    host = Host("as1122", 1).shift(bits[:40]).wait(1200 * NS).shift(bits[40:]).latch()
    ending = '$display("read %0d", leds.check.dot_correction(0, 11));'
    bench = plain_bench("as1122", chain("as1122", f'.CORNER("{corner}")'), ending=ending)
    output = bench.play(host.changes, host.now)
    assert "read 63" in output.text
    assert rules(output) == ["error clock-gap"]
    assert "CLKI was low for 1.32 us after bit 40 of 80 (tLOW: at most 1 us)" in output.text


def test_the_picture_of_a_digit_chip(plain_bench):
    host = Host("as1105", 1).wake_up()
    for word in (0x0903, 0x0182, 0x0207):
        host.shift(bits_of(word, 16)).latch()
    bench = plain_bench("as1105", chain("as1105"), on_mark="leds.check.mark;", ending=VERDICT)
    text = bench.play(host.changes, 2250 * US, mark=MS).text
    assert "  DIG0  @ @ @ . @ @ . @\n  DIG1  . @ @ @ . . . .\n  DIG2  . . . . . . . .\n" in text
    assert "           _   _  \n            |  _| \n            | |_ .\n" in text
    assert "lit for 0.8% of the time" in text  # 1/32 of a quarter


@pytest.mark.parametrize("pin", ["sclk", "sin", "xlat", "blank", "gsclk"])
def test_a_pin_that_is_left_open_fails(pin, plain_bench):
    host = Host("tlc5940", 1).shift(bits_of([5] * 16, 12)).latch().cycle()
    bench = plain_bench("tlc5940", chain("tlc5940", **{pin: ""}), ending=VERDICT)
    output = bench.play(host.changes, host.now)
    assert re.search(rf"^error  unknown-level .*: {pin.upper()} ", output.text, re.M), output.text
    assert "\nFAIL " in output.text


def test_unknown_levels_before_a_reset_and_open_optional_pins_pass(plain_bench):
    host = Host("as1112", 1).shift(bits_of([5] * 16, 12)).latch().cycle()
    changes = [(0, pin, X) for pin in input_pins("as1112")]
    changes += [(time + US, pin, level) for time, pin, level in host.changes]
    bench = plain_bench("as1112", chain("as1112", mode="", pd="", test=""), ending=VERDICT)
    assert "0 errors, 0 warnings" in bench.play(changes, host.now + 2 * US).text


@pytest.mark.parametrize(("chip", "variant"), [("as1112", ""), ("as1112", "B"), ("tlc5941", None)])
def test_the_test_pin(chip, variant, plain_bench):
    host = Host(chip, 1).set("test", variant != "").wait(US).set("test", variant == "")
    host.changes = [change for change in host.changes if change[0] or change[1] != "test"]
    host.changes.append((0, "test", int(variant != "")))
    board = chain(chip, "" if variant is None else f'.VARIANT("{variant}")')
    findings = plain_bench(chip, board).play(host.changes, host.now + US).findings()
    assert [found for found, _ in findings] == [(host.now, "error", "test-pin")]


@pytest.mark.parametrize("pin", ["clk", "ld", "gsclk"])
def test_a_pulse_of_no_width_is_a_warning(pin, plain_bench):
    """The Verilog chip takes it, and a dump would not show it."""
    host = Host("as1121", 1).shift([0] * 192).latch()
    board = "reg early = 0, next = 0; always @(early) next <= early; wire glitch = early && !next;"
    board += chain("as1121", **{pin: f"{pin} | glitch"})
    bench = plain_bench("as1121", board, on_mark="early = 1;")
    output = bench.play(host.changes, host.now, mark=US)
    assert rules(output) == ["warning pulse-width"]
    assert f"{pin.upper()} has had a pulse of no width" in output.text


@pytest.mark.parametrize("chip", ["as1122", "as1121", "as1112", "tlc5940", "tlc5941"])
def test_led_display_passes_with_fatal(chip, tmp_path):
    names = Host(chip, 1).pins
    wires = {"clock": "clk", "data": "sdi", "latch": "ld", "mode": "mode", "blank": "oen"}
    ports = [f".{names[role]}(display.led_{wires[role]})" for role in wires if role in names]
    ports += [".gsclk(display.led_gsclk)"] * ("gsclk" in names) + [".dcprg(1'b1)"] * ("40" in chip)
    printed = run_alone(
        tmp_path,
        ["led_display", f"{chip}_chain"],
        f"""reg clk = 0;
        reg [5:0] beat = 0;
        wire last = beat == {4 * CHIPS[chip].channels - 1};
        always #25 clk = !clk;
        always @(posedge clk) if (display.s_axis_tready) beat <= last ? 0 : beat + 1;
        led_display #(.CHIP("{chip.upper()}"), .CLK_HZ(20_000_000), .DEVICES(2), .ROWS(2),
                      .GREYSCALE_BITS(8)) display (
            .clk(clk), .rst(1'b0), .write_enable(1'b0), .swap(1'b0), .send_dot_correction(1'b0),
            .s_axis_tdata({{beat, 2'b11}}), .s_axis_tdest(1'b0), .s_axis_tlast(last),
            .s_axis_tvalid(1'b1), .status_enable(1'b1), .led_sdo(1'b0));
        {chip}_chain #(.DEVICES(2), .CHECK("fatal")) leds ({", ".join(ports)});
        initial #500_000 begin {VERDICT} $finish; end
        """,
    )
    assert "\nPASS  bench.leds: 0 errors, 0 warnings\n" in printed


def test_verilator_prints_what_icarus_does(tmp_path):
    """`make sim SIM=verilator CHIP=checks` does this for every chip, and takes minutes."""
    if not find_verilator():
        pytest.skip("Verilator is not installed; `make lint` installs it")
    rng, chip = np.random.default_rng(1), "tlc5940"
    host = random_traffic(chip, 1, rng, frames=30, faults=faults_of(chip), four_state=False)
    reports = []
    for simulator in ("icarus", "verilator"):
        bench = PlainBench(simulator, tmp_path, chip, chain(chip), setup=SHOW_ALL, ending=VERDICT)
        text = bench.play(host.changes, host.now, rng=rng).text.replace("TOP.", "")
        reports.append(sorted(text[: text.index("For causes")].splitlines()))
    assert len(reports[0]) > 8
    assert reports[0] == reports[1]
