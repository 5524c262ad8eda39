"""`--expect` and `--junit`. models/test_pictures.py has the comparison itself."""

from xml.etree import ElementTree

import pytest

import ledcheck
from harness.waveforms import as1122_frames, frame, idle, joined
from ledmodels import MS, RULES
from tests.ledcheck import traffic

RAMP = list(range(100, 1300, 100))
ROW = ",".join(map(str, RAMP))


@pytest.fixture
def ramp(dump):
    return dump(joined(as1122_frames(dc=63, gs=RAMP), as1122_frames(gs=RAMP[::-1]).wait(MS)))


@pytest.fixture
def expect(ramp, tmp_path, command):
    def run(text, *flags, encoding="utf-8"):
        (tmp_path / "meant.csv").write_text(text, encoding=encoding)
        return command(ramp, "--chip=as1122", "--expect", tmp_path / "meant.csv", *flags)

    return run


def test_the_pictures_that_were_meant_pass(expect, ramp):
    assert expect(f"{ROW}\n{ROW}\n{','.join(map(hex, RAMP[::-1]))}\n").code == 0
    assert ledcheck.check(ramp, "as1122", expect=[RAMP, RAMP[::-1]]).passed


def test_a_spreadsheet_may_have_saved_them(expect):
    rows = [["Ramp"], [f"OUT{n}" for n in range(12)], RAMP, [], RAMP[::-1]]
    text = "\r\n".join(";".join(map(str, row)) for row in rows)
    assert expect(text, encoding="utf-16").code == 0


def test_a_mismatch_is_an_error(expect):
    outcome = expect(f"{ROW}\n{ROW.replace('100', '101', 1)}\n", "--json")
    (finding,) = outcome.json["findings"]
    assert (outcome.code, finding["rule"]) == (1, "wrong-picture")
    assert (finding["measured"], finding["limit"]) == (1200, 101)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "no row of numbers"),
        ("1,2,3", "line 1 has 3 values, and for a chain of 1 each takes 12"),
        (f"{ROW}\n{ROW.replace('300', '4096')}", "line 2: value 3 is '4096'"),
        (ROW.replace("00", ".5"), "line 1: value 1 is '1.5'"),
    ],
)
def test_a_file_that_cannot_be_meant(text, complaint, expect):
    assert complaint in expect(text).refusal()


def test_the_expected_pictures_are_never_overwritten(expect, tmp_path):
    assert "destroy" in expect(ROW, "--junit", tmp_path / "meant.csv").refusal()


def outcomes(path):
    suite = ElementTree.parse(path).find("testsuite")
    cases = {case.get("name"): [child.tag for child in case] for case in suite.iter("testcase")}
    assert int(suite.get("tests")) == len(cases)
    assert int(suite.get("failures")) == list(cases.values()).count(["failure"])
    return suite, cases


@pytest.mark.parametrize(("flags", "warning"), [((), "system-out"), (["--strict"], "failure")])
def test_junit_has_a_case_for_each_rule(flags, warning, dump, tmp_path, command):
    name = 'a<b>&"c\x01.vcd'
    path, junit = dump(traffic.faulty(), name), tmp_path / "junit.xml"
    command(path, "--chip=as1105", "--waive=pulse-width", "--junit", junit, *flags)
    suite, cases = outcomes(junit)
    assert suite.get("name") == 'a<b>&"c\\x01.vcd'
    assert cases.keys() == {n for n, rule in RULES.items() if "as1105" in rule.chips} - {
        "no-traffic"
    }
    assert (cases["frame-short"], cases["frame-long"], cases["setup"]) == (
        ["failure"],
        [warning],
        [],
    )
    assert cases["pulse-width"] == cases["wrong-picture"] == ["skipped"]


def test_junit_skips_the_light_that_was_not_checked(dump, tmp_path, command):
    path = dump(joined(idle("clk", "sdi", "ld"), frame("as1121", [0, 1] * 96)))
    assert command(path, "--chip=as1121", "--junit", tmp_path / "j").code == 0
    assert outcomes(tmp_path / "j")[1]["never-lit"] == ["skipped"]


def test_a_refusal_replaces_an_earlier_pass(ramp, tmp_path, command):
    assert command(ramp, "--chip=as1122", "--junit", tmp_path / "j").code == 0
    command(tmp_path / "absent.vcd", "--chip=as1122", "--junit", tmp_path / "j").refusal()
    assert outcomes(tmp_path / "j")[1] == {"recording": ["error"]}
