"""Whatever cannot be checked exits 2 with one message that gives the cause and the fix."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from harness.recordings import write_vcd
from ledcheck import cli
from ledmodels import CHIPS
from tests.ledcheck import traffic


@pytest.fixture
def good(dump):
    return dump(traffic.legal("as1105")[0])


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        ("--chip as9999", "as1122, as1121"),
        ("--variant B", "Leave --variant out"),
        ("--chip as1122 --variant C", "Give B"),
        ("--chain 0", "from 1 to"),
        ("--chain 1000000000", "from 1 to"),
        ("--chain two", "--chain"),
        ("--sample-rate fast", "such as 2MHz"),
        ("--sample-rate 0Hz", "outside 1 Hz to 1000 GHz"),
        ("--sample-rate 100", "as in 100MHz"),
        ("--sample-rate 1MHz", "tb.clk changes twice within 200 ns"),
        ("--waive frame-shrot", "did you mean 'frame-short'"),
        ("--pin clk", "PIN=SIGNAL"),
        ("--pin clock=tb.clk", "Use clk, din, load"),
        ("--pin load=tb.laod", "Did you mean --pin load=tb.load"),
        ("--pin load=zzz", "Choose from: tb.clk, tb.din, tb.load"),
        ("--pin load=none", "cannot be left out"),
        ("--pin load=tb.load --pin LOAD=tb.din", "two signals for the same pin"),
        ("--pin clk=low", "CLK never rises (CLK = low"),
        ("--pin load=high", "no data is ever latched"),
        ("--pin load=low --waive never-latched", "no data is ever latched"),
        ("--colour", "--help"),
    ],
)
@pytest.mark.parametrize("form", [[], ["--json"]])
def test_bad_flags(flags, phrase, form, good, command):
    assert phrase in command(good, "--chip", "as1105", *form, *flags.split()).refusal()


def test_no_arguments(command):
    assert "FILE, --chip" in command().refusal()


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        (b"", "empty"),
        (bytes(range(256)) * 8, "VCD"),
        (b"$timescale 1 ns $end\n$scope module tb $end\n$var wire 1 ! cl", "ends before"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"Time [s],Packet ID,MOSI,MISO\n0.1,0,0x0F,0xFF\n0.2,0,0x01,0xFF\n", "decoded"),
        (b"Sample in Buffer,Sample in Window,TRIGGER,clk,din,load\n0,0,1,0,0,0\n", "--sample-rate"),
    ],
)
def test_bad_files(content, phrase, tmp_path, command):
    path = tmp_path / "recording"
    path.write_bytes(content)
    message = command(path, "--chip", "as1105").refusal()
    assert message.startswith(f"ledcheck: {path}: ") and phrase in message.split(": ", 2)[2]


def test_a_missing_file_and_a_folder(tmp_path, command):
    assert "absent.vcd" in command(tmp_path / "absent.vcd", "--chip", "as1105").refusal()
    assert "is a folder" in command(tmp_path, "--chip", "as1105").refusal()


def test_a_missing_pin_lists_the_signals(tmp_path, command):
    edges = traffic.legal("as1105")[0].edges()
    edges["gpio4"] = edges.pop("load").between(0, 1)
    message = command(write_vcd(tmp_path / "a.vcd", edges), "--chip", "as1105").refusal()
    assert "--pin load=SIGNAL" in message and "tb.gpio4" in message


@pytest.mark.parametrize("chip", CHIPS)
def test_idle_pins_are_no_pass(chip, dump, command):
    path = dump(traffic.lead_in(chip))
    assert "no traffic" in command(path, "--chip", chip).refusal()


@pytest.mark.parametrize("flag", ["--html", "--gtkw"])
def test_an_unwritable_report(flag, good, tmp_path, command):
    for target in (tmp_path / "absent" / "report", tmp_path, good / "below"):
        assert "cannot be written" in command(good, "--chip", "as1105", flag, target).refusal()


@pytest.mark.parametrize("flag", ["--html", "--gtkw"])
def test_the_recording_is_never_overwritten(flag, good, tmp_path, command):
    before = good.read_bytes()
    (tmp_path / "soft").symlink_to(good)
    (tmp_path / "hard").hardlink_to(good)
    for target in (good, tmp_path / "soft", tmp_path / "hard"):
        assert "destroy" in command(good, "--chip", "as1105", flag, target).refusal()
    assert good.read_bytes() == before


def test_two_reports_cannot_share_a_file(good, tmp_path, command):
    flags = ["--html", tmp_path / "out", "--gtkw", tmp_path / "out"]
    assert "its own name" in command(good, "--chip", "as1105", *flags).refusal()


def run_process(path, **streams):
    args = [sys.executable, "-m", "ledcheck", path, "--chip", "as1105"]
    return subprocess.run(args, text=True, timeout=60, **streams)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="this system has no /dev/full")
def test_a_report_lost_on_a_full_disk_is_no_pass(good):
    with Path("/dev/full").open("w") as full:
        done = run_process(good, stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2
    assert done.stderr.startswith("ledcheck: The report was cut") and done.stderr.count("\n") == 1


def test_a_reader_that_stops_early_gets_no_pass_and_no_complaint(good):
    reader, writer = os.pipe()
    os.close(reader)
    done = run_process(good, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (2, "")


def test_a_closed_standard_error_is_no_reason_to_refuse(good, command, monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    assert command(good, "--chip", "as1105").code == 0


@pytest.mark.parametrize(("error", "phrase"), [(KeyError, "Internal"), (MemoryError, "memory")])
def test_a_crash_is_no_verdict(error, phrase, good, command, monkeypatch):
    def crash(*args, **options):
        raise error

    monkeypatch.setattr(cli, "run_check", crash)
    outcome = command(good, "--chip", "as1105")
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert phrase in outcome.err


@pytest.mark.parametrize(
    ("name", "nearest"),
    [
        ("MAX7219CNG+", "max7219"),
        ("7221", "max7221"),
        ("max-7219", "max7219"),
        ("mx7221", "max7221"),
        ("as1106", "as1105"),
        ("AS1122B", "as1122"),
        ("ws2812", None),
    ],
)
def test_an_unknown_chip_gets_the_nearest_name(name, nearest, good, command):
    message = command(good, "--chip", name).refusal()
    assert f"nearest name is {nearest}." in message if nearest else "nearest" not in message
