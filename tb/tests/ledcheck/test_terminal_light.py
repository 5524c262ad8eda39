"""The light in the terminal's report, with and without `--layout`."""

import re

import numpy as np
import pytest

import ledcheck
from harness import waveforms
from ledcheck.reports.report import Report
from ledcheck.reports.style import Style
from ledcheck.reports.terminal import render
from ledmodels import AS1122, MS, US, Layout

# Red, a quarter of green, off and white, on an "rgb:2x2".
COLOURS = waveforms.as1122_frames(dc=63, gs=[4095, 0, 0, 0, 1024, 0, 0, 0, 0] + [4095] * 3)
COLOURS.wait(MS)


def section(report, heading):
    return [line[4:] for line in report.split(f"{heading}\n")[1].split("\n\n")[0].splitlines()]


def bars(report):
    """Each channel's length of bar and its figure."""
    found = re.findall(r"OUT(\d+) *\|(#*).*?\| +(\S+)", report)
    return {int(channel): (len(bar), figure) for channel, bar, figure in found}


def max7219(*digits, scan_limit=7):
    set_up = [(0x9, 0), (0xA, 15), (0xB, scan_limit), *enumerate(digits, 1), (0xC, 1)]
    return waveforms.as1105_writes(*set_up, chip="max7219").wait(5 * MS)


def test_a_bar_is_the_light_and_not_the_registers(dump, command):
    wave = waveforms.as1121_frames(dc=[63] + [21] * 15, gs=4095)
    for _ in range(3):
        wave.append(waveforms.cycle()).wait(819 * US)  # blanked for half of the time
    shown = bars(command(dump(wave), "--chip", "as1121").out)
    assert (shown[0], shown[1]) == ((10, "50%"), (3, "17%"))


def test_a_dark_board_has_no_bars(dump, command):
    wave = waveforms.as1121_frames(dc=63, gs=4095).pulses("gsclk", 9000, US, US)  # OEN stays high
    report = command(dump(wave), "--chip", "as1121").out
    assert set(bars(report).values()) == {(0, "0%")} and report.count("GS 4095") == 16


@pytest.mark.parametrize(("bits", "word"), [(192, "PASS"), (191, "FAIL")])
def test_the_first_line_says_that_the_light_was_not_checked(bits, word, dump, command):
    wave = waveforms.as1121_frames(gs=4095).append(waveforms.frame("as1121", [1] * bits))
    flags = ["--pin=oen=none", "--pin=gsclk=none", "--layout=mono:4x4"]
    report = command(dump(wave), "--chip", "as1121", *flags).out
    assert report.startswith(f"{word}, light not checked: no OEN or GSCLK; ")
    assert "GS 4095" in report and "|" not in report and "Panel" not in report


@pytest.mark.parametrize(("gs", "start"), [(0, "PASS, light not checked: every"), (1, "PASS  0")])
def test_the_first_line_says_that_no_led_had_to_light(gs, start, dump, command):
    wave = waveforms.as1122_frames(dc=63, gs=gs).wait(MS)
    assert command(dump(wave), "--chip", "as1122").out.startswith(start)


def test_unknown_digits_are_drawn_as_unknown(dump, command):
    report = command(dump(max7219(0x30, scan_limit=1)), "--chip", "max7219").out
    assert report.startswith("PASS, light of 8 LEDs not checked") and "digits 30 ?? ??" in report
    assert [row[30:] for row in section(report, "LEDs at the end")[-2:]] == ["???    |", "????   |"]


def test_a_pipe_gets_the_panel_in_plain_text(dump, command):
    report = command(dump(COLOURS), "--chip", "as1122", "--layout", "rgb:2x2").out
    assert section(report, "Panel at the end")[:2] == ["f00 080", "000 fff"] and report.isascii()
    report = command(dump(COLOURS), "--chip", "as1122", "--layout", "mono:5x2").out
    assert section(report, "Panel at the end")[:2] == ["# . . . +", ". . . . #"]
    assert "Layout     mono:5x2 (leaves out 2 outputs)" in report


@pytest.mark.parametrize(
    ("true_colour", "colours"),
    [
        (True, ["2;255;0;0", "2;0;136;0", "5;236", "2;255;255;255"]),
        (False, ["5;196", "5;28", "5;236", "5;231"]),
    ],
)
def test_a_terminal_gets_the_panel_in_colour(true_colour, colours):
    model = waveforms.played(AS1122(), COLOURS)
    model.finish()
    report = Report(
        title="", model=model, start=0, passed=True, findings=[], layout=Layout("rgb:2x2")
    )
    text = render(report, Style(True, true_colour, blocks=True), list_frames=False, footer=())
    assert re.findall(r";38;([\d;]+)m●", text) == colours


def test_a_module_and_digits_in_either_direction(dump, command):
    path = dump(max7219(0x30, 0, 0, 0, 0, 0, 0, 0x81))

    def drawn(layout):
        report = command(path, "--chip", "max7219", "--layout", layout).out
        return section(report, "Panel at the end")

    assert drawn("fc16")[:8:7] == [". . # # . . . .", "# . . . . . . #"]
    assert drawn("digits")[1:] == [" _" + " " * 35 + "|", "   ." + " " * 33 + "|"]
    assert drawn("digits:ltr")[1].split() == ["|", "_"]


def test_check_gives_the_panel_as_an_image(dump):
    assert ledcheck.check(dump(COLOURS), "as1122").image is None
    image = ledcheck.check(dump(COLOURS), "as1122", layout="rgb:2x2").image
    expected = np.array([[[1, 0, 0], [0, 0.25, 0]], [[0, 0, 0], [1, 1, 1]]])
    assert image == pytest.approx(expected, abs=0.001)


def test_a_layout_that_cannot_be_used_gives_no_verdict(dump, command, tmp_path):
    flags = [dump(COLOURS), "--chip", "as1122", "--layout"]
    assert re.search("48 LEDs.* 12 LEDs.*inferred", command(*flags, "rgb:4x4").refusal())
    assert "no such layout or file" in command(*flags, "rbg4x4").refusal()
    path = tmp_path / "ring.csv"
    path.write_text("x,y,channel\n0,0,0\n")
    assert "would destroy" in command(*flags, path, "--html", path).refusal()
    assert command(*flags, path).code == 0
