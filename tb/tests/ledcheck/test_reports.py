"""The terminal report, `--json` and the progress bar."""

import io
import re
import sys

import pytest

from harness.recordings import write_sr
from ledcheck import progress
from ledmodels import NS, as1122
from tests.ledcheck import traffic


class Terminal(io.StringIO):
    encoding = "utf-8"

    def isatty(self):
        return True


@pytest.fixture
def faulty(dump):
    return dump(traffic.faulty())


def test_the_report_of_a_faulty_dump(faulty, command):
    outcome = command(faulty, "--chip", "as1105")
    assert (outcome.code, outcome.err) == (1, "") and outcome.out.isascii()
    assert outcome.out.startswith(
        "FAIL  3 errors and 1 warning in 12 frames; guessed: chain of 1\n"
    )
    assert "CLK = tb.clk, DIN = tb.din, LOAD = tb.load" in outcome.out
    groups = re.findall(r"(?m)^  (error|warning) +(\S+)  (once|\d+ times)", outcome.out)
    assert groups == [
        ("error", "frame-short", "2 times"),
        ("error", "pulse-width", "once"),
        ("warning", "frame-long", "once"),
    ]
    assert re.search(r"tCSW .*>= 50 ns +30 ns +-20 ns .*BROKEN", outcome.out)
    assert re.search(r"(?m)tCP .*>= 100 ns +400 ns +\+300 ns +[\d.]+ us$", outcome.out)
    assert "Refresh rate\n  800 Hz" in outcome.out
    assert outcome.out.splitlines()[-3:] == [
        "     _         _",
        "     _|        _|    |",
        "     _|       |_ .   |",
    ]


def test_bars_show_greyscale_times_dot_correction(dump, command):
    wave = traffic.lead_in("as1122")
    wave.append(traffic.AS1122_TIMING.frame(as1122.pack_dot_correction([63] * 3 + [32] * 9)))
    wave.append(traffic.AS1122_TIMING.frame(as1122.pack_greyscale([4095, 1024, 1, 4095] + [0] * 8)))
    report = command(dump(wave), "--chip", "as1122").out
    bars = dict(re.findall(r"OUT(\d+) *\|(#*)", report))
    assert [len(bars[str(channel)]) for channel in range(5)] == [20, 5, 1, 10, 0]


def test_frames_are_listed_on_request(faulty, command):
    assert "intensity = 0x07" not in command(faulty, "--chip", "as1105").out
    assert "16 bits  intensity = 0x07" in command(faulty, "--chip", "as1105", "--frames").out
    frames = command(faulty, "--chip", "as1105", "--frames", "--json").json["frames"]
    assert frames[1]["description"] == "intensity = 0x07"


def test_a_capture_lists_the_limits_that_it_is_too_coarse_for(tmp_path, command):
    path = write_sr(tmp_path / "a.sr", traffic.legal("as1105")[0].edges(), 10e6)
    report = command(path, "--chip", "as1105").out
    (symbols,) = re.findall(r"too low to check (.*)\.", report)
    assert symbols == "tDS"  # 100 ns is within a sample of its 25 ns
    verdict = report.splitlines()[0]
    assert verdict.startswith("PASS") and "1 timing limit not" in verdict


def test_waivers_and_strict_set_the_exit_code_and_are_shown(faulty, command):
    flags = ["--chip", "as1105", "--waive", "frame-short,pulse-width"]
    outcome = command(faulty, *flags)
    assert outcome.code == 0 and "frame-short (2 findings), pulse-width (1 finding)" in outcome.out
    assert command(faulty, *flags, "--strict").code == 1


@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_terminal_gets_colour_and_a_progress_bar(no_color, faulty, command, monkeypatch):
    out, err = Terminal(), Terminal()
    with monkeypatch.context() as patch:
        patch.setenv("TERM", "xterm")
        patch.setenv("NO_COLOR", no_color)
        patch.setattr(progress, "_QUIET_SECONDS", 0)
        patch.setattr(sys, "stdout", out)
        patch.setattr(sys, "stderr", err)
        command(faulty, "--chip", "as1105")
    assert ("\x1b[" in out.getvalue()) == (not no_color)
    assert re.fullmatch(r"(\r\w+ +\[[# ]+\] +\d+%)+\r +\r", err.getvalue())


def test_a_name_cannot_steer_the_terminal(dump, command):
    report = command(dump(traffic.faulty(), "a\x1b[2J.vcd"), "--chip", "as1105").out
    assert r"a\x1b[2J.vcd" in report and "\x1b" not in report


def test_json(faulty, command, tmp_path):
    outcome = command(faulty, "--chip", "as1105", "--json", "--html", tmp_path / "a.html")
    report, load = outcome.json, traffic.faulty().edges()["load"]
    assert (outcome.code, outcome.err) == (1, "")
    assert report.items() >= {"schema": 1, "passed": False, "chip": "as1105", "chain": 1}.items()
    assert [frame["time_ns"] for frame in report["frames"]] == (load.times[1::2] / NS).tolist()
    assert [frame["bits"] for frame in report["frames"]] == [16] * 4 + [8, 24, 8] + [16] * 5
    assert report["devices"][0]["digits"] == [0x01, 0x82, 0x0F, 0x03]
    assert "LOAD high lasted 30 ns" in report["findings"][-1].pop("message")
    assert report["findings"][-1] == {
        "rule": "pulse-width",
        "severity": "error",
        "time_ns": load.times[16] / NS,
        "device": 0,
        "pin": "load",
        "symbol": "tCSW",
        "measured_ns": 30,
        "limit_ns": 50,
        "measured": None,
        "limit": None,
    }
    counted = {"rule": "frame-short", "measured": 8, "limit": 16, "measured_ns": None}
    assert report["findings"][0].items() >= counted.items()
