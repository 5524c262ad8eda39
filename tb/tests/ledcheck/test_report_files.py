"""A report never costs the user a file, and never leaves an earlier run's verdict standing."""

import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from ledcheck import cli
from ledcheck.reports import gtkw
from tests.ledcheck import traffic

FLAGS = ["--html", "--gtkw", "--junit"]


@pytest.fixture
def check(dump, command):
    path = dump(traffic.legal("as1105")[0])
    return lambda *flags: command(path, "--chip=as1105", *flags)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize("flag", FLAGS)
@pytest.mark.parametrize("text", [b"$date today $end\n", b"module top;\n", b"<svg/>", b"\0\1"])
def test_a_file_of_another_kind_is_kept(flag, text, check, tmp_path):
    (tmp_path / "mine").write_bytes(text)
    before = contents(tmp_path)
    assert "would destroy a file that is not" in check(flag, tmp_path / "mine").refusal()
    check(flag, tmp_path / "mine", "--no-such-flag").refusal()
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("flag", "text"),
    [
        ("--html", "<!-- saved -->\n<HTML>"),
        ("--gtkw", "[*]\n[*] GTKWave Analyzer"),
        ("--junit", '<?xml version="1.0"?><testsuites/>'),
        ("--junit", ""),
    ],
)
def test_a_file_of_its_own_kind_is_replaced_through_a_link(flag, text, check, tmp_path):
    old, link = tmp_path / "old", tmp_path / "link"
    old.write_text(text)
    old.chmod(0o640)
    link.symlink_to(old)
    assert [check(flag, link).code for _ in range(2)] == [0, 0]
    assert link.is_symlink() and old.read_text() != text and old.stat().st_mode & 0o777 == 0o640
    assert contents(tmp_path).keys() <= {"dump.vcd", "old", "link", "link.vcd"}


def test_the_view_steps_aside_for_a_users_vcd(check, dump, tmp_path):
    mine = dump(traffic.faulty(), "my.vcd")
    before = mine.read_bytes()
    assert check("--gtkw", tmp_path / "my").code == 0
    assert "my.decoded.vcd" in (tmp_path / "my").read_text()
    second = dump(traffic.faulty(), "my.decoded.vcd")
    assert "my.decoded.vcd would destroy" in check("--gtkw", tmp_path / "my").refusal()
    assert mine.read_bytes() == second.read_bytes() == before


@pytest.mark.parametrize(("error", "code"), [(KeyboardInterrupt, 130), (OSError(28, "Full"), 2)])
def test_a_view_is_whole_or_absent_and_follows_the_verdict(
    error, code, check, tmp_path, monkeypatch
):
    check("--gtkw", tmp_path / "view")
    before = contents(tmp_path)

    def write_half(file, *_):
        file.write(b"$timescale")
        raise error

    monkeypatch.setattr(gtkw, "write_overlay", write_half)
    outcome = check("--gtkw", tmp_path / "view")
    assert (outcome.code, outcome.out[:4]) == (code, "PASS")
    assert contents(tmp_path) == before


def junit_error(path):
    (case,) = ElementTree.parse(path).iter("testcase")
    assert case.find("error").text == case.find("error").get("message")
    return case.find("error").text


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        (["--no-such-flag"], "unrecognized arguments"),
        (["--chain=many"], "--chain"),
        (["--pin=clk=a", "--pin=clk=b"], "two signals"),
        (["--html", "."], "cannot be written"),
    ],
)
def test_a_bad_flag_replaces_an_earlier_pass(flags, reason, check, tmp_path):
    assert check("--junit", tmp_path / "j").code == 0
    assert reason in check(*flags, "--junit", tmp_path / "j").refusal()
    assert reason in junit_error(tmp_path / "j")


@pytest.mark.parametrize(
    ("error", "reason"),
    [(KeyboardInterrupt, "interrupted"), (MemoryError, "memory"), (KeyError, "Internal error")],
)
def test_a_check_that_stops_replaces_an_earlier_pass(error, reason, check, tmp_path, monkeypatch):
    check("--junit", tmp_path / "j")
    monkeypatch.setattr(cli, "run_check", raising(error))
    check("--junit", tmp_path / "j")
    assert reason in junit_error(tmp_path / "j")


def test_a_check_that_is_killed_leaves_no_earlier_pass(check, tmp_path, monkeypatch):
    check("--junit", tmp_path / "j")
    monkeypatch.setattr(cli, "run_check", raising(SystemExit))  # which the command does not catch
    with pytest.raises(SystemExit):
        check("--junit", tmp_path / "j")
    assert "did not finish" in junit_error(tmp_path / "j")


@pytest.mark.skipif(os.name != "posix", reason="this system has no /dev/stderr")
def test_a_report_can_go_to_a_stream(dump, tmp_path):
    args = [dump(traffic.legal("as1105")[0]), "--chip=as1105", "--junit=/dev/stderr"]
    with (tmp_path / "log").open("w") as log:
        subprocess.run([sys.executable, "-m", "ledcheck", *args], stderr=log, timeout=60)
    assert ElementTree.parse(tmp_path / "log").find("testsuite").get("errors") == "0"
