"""Real captures of MAX7219 traffic (sigrok-dumps), and each tool's export of one of them."""

import os
from pathlib import Path

import pytest

RECORDINGS = Path(os.environ.get("LED_SHARED_DIR") or os.devnull, "recordings")
pytestmark = pytest.mark.skipif(
    not RECORDINGS.is_dir(), reason="LED_SHARED_DIR does not name a folder with recordings/"
)


@pytest.fixture
def report(command):
    def run(name, *flags):
        outcome = command(RECORDINGS / name, "--chip", "as1105", "--json", *flags)
        assert outcome.err == ""
        return outcome.code, outcome.json

    return run


def bits(result):
    return [frame["bits"] for frame in result["frames"]]


def column(result, register):
    return [device[register] for device in result["devices"]]


def errors(result):
    return [finding["rule"] for finding in result["findings"] if finding["severity"] == "error"]


def test_one_chip(report):
    code, result = report("captures/max7219.sr")
    assert (code, result["chain"], errors(result)) == (1, 1, ["frame-short"])
    assert bits(result) == [0, *[16] * 13, 8, 24, *[16] * 14]
    assert result["pins"].items() >= {"clk": "CLK", "din": "MOSI", "load": "CS#"}.items()
    (device,) = result["devices"]
    assert device["digits"] == [0x05, 0x01, 0x0F, 0x03]
    assert (device["decode_mode"], device["intensity"]) == (0xFF, 4)
    assert not device["shutdown"] and not device["display_test"]


@pytest.mark.parametrize("name", ["captures/max7219_4x_cascaded_chips.sr", "layouts/sigrok.vcd"])
def test_four_chips(name, report):
    code, result = report(name)
    assert (code, result["chain"], errors(result)) == (1, 4, ["frame-short"])
    assert bits(result) == [0, *[64] * 14, 48, 80, *[64] * 3]
    assert column(result, "digits") == [[0] * 4] * 4
    assert column(result, "decode_mode") == [0] * 4
    assert column(result, "intensity") == [7] * 4
    assert column(result, "shutdown") == [False] * 4
    assert column(result, "external_clock") == [False, True, False, True]


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("saleae-logic1", ["--pin=load=Channel 1", "--pin=din=Channel 2", "--pin=clk=Channel 3"]),
        ("saleae-logic1", []),
        ("saleae-logic2", []),
        ("saleae-logic2-iso8601", []),
        ("signaltap", []),
        ("sigrok-default", []),
        ("sigrok-time", []),
        ("vivado-ila", ["--sample-rate", "2MHz"]),
    ],
)
def test_exports(name, flags, report):
    code, result = report(f"layouts/{name}.csv", *flags)
    assert (code, result["chain"], bits(result)) == (0, 4, [0, 64, 64, 64])
    assert column(result, "display_test") == [True] * 4
    assert column(result, "decode_mode") == [0] * 4
    assert column(result, "intensity") == [7] * 4
    assert "never-latched" not in [finding["rule"] for finding in result["findings"]]


def test_an_export_that_needs_a_flag_says_which(command):
    path = RECORDINGS / "layouts" / "vivado-ila.csv"
    assert "--sample-rate" in command(path, "--chip", "as1105").refusal()
