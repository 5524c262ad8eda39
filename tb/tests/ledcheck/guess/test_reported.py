"""Every guess that a verdict rests on is reported, and no more of the file is read than needed."""

import shlex
from xml.etree import ElementTree

import pytest

import ledcheck
from harness import waveforms
from harness.recordings import write_vcd
from ledcheck.readers import limits
from ledmodels import NS, US, Waveform
from ledmodels.core.waveform import renamed
from tests.ledcheck import traffic

WAVE, _ = traffic.legal("max7219", 2)
SIGNALS = {{"clk": "sck"}.get(pin, pin): trace for pin, trace in WAVE.edges().items()}


def test_guesses_are_in_the_first_line_the_json_and_the_junit_file(tmp_path, command):
    path, junit = write_vcd(tmp_path / "a.vcd", SIGNALS), tmp_path / "junit.xml"
    first_line = command(path, "--chip", "max7219", "--junit", junit).out.splitlines()[0]
    assert first_line.endswith("guessed: CLK = tb.sck, chain of 2")
    properties = ElementTree.parse(junit).iterfind("testsuite/properties/property")
    assert [entry.get("name") for entry in properties] == ["guess.clk", "guess.chain"]

    guesses = command(path, "--chip", "max7219", "--json").json["guesses"]
    flags = shlex.split(" ".join(guess["flags"] for guess in guesses))
    assert flags == ["--pin", "clk=tb.sck", "--chain", "2"]
    assert "guess" not in command(path, "--chip", "max7219", *flags).out.lower()


@pytest.mark.parametrize("count", [6, 14])
def test_every_reading_of_equal_sense_is_offered(count, tmp_path, command):
    signals = {
        f"bus{n}_{pin}": trace.shifted(n * 7 * US)
        for n in range(count)
        for pin, trace in (traffic.faulty() if n == 5 else WAVE).edges().items()
    }
    message = command(write_vcd(tmp_path / "a.vcd", signals), "--chip", "as1105").refusal()
    assert all(f"--pin clk=tb.bus{n}_clk" in message for n in range(count))


def test_every_chip_select_on_a_shared_bus_is_offered(tmp_path, command):
    wave = Waveform()
    for n in range(7):
        wave.append(renamed(traffic.faulty() if n == 6 else WAVE, {"load": f"cs{n}"}))
    signals = {name: trace.window(0, wave.now, 0) for name, trace in wave.edges().items()}
    message = command(write_vcd(tmp_path / "a.vcd", signals), "--chip", "as1105").refusal()
    assert all(f"--pin load=tb.cs{n}" in message for n in range(7))


@pytest.mark.parametrize("clock", ["sck", "wire7"])
def test_a_system_clock_does_not_count_to_the_limit_on_edges(clock, tmp_path, monkeypatch):
    signals = {clock if name == "sck" else name: trace for name, trace in SIGNALS.items()}
    signals["clk"] = traffic.free_clock(NS // 2, WAVE.now)
    monkeypatch.setattr(limits, "MAX_EDGES", len(signals["clk"]) - 1)
    assert ledcheck.check(write_vcd(tmp_path / "a.vcd", signals), "max7219").passed


@pytest.mark.parametrize("name", ["gclk", "dut.data", "dut.load", "mode"])
def test_no_busy_signal_with_a_pins_name_is_read_whole(name, tmp_path, monkeypatch):
    wave, _ = traffic.legal("tlc5940")
    signals = {f"led_{pin}": trace for pin, trace in wave.edges().items()}
    signals[name] = traffic.free_clock(NS, wave.now)
    monkeypatch.setattr(limits, "MAX_EDGES", len(signals[name]) - 1)
    assert ledcheck.check(write_vcd(tmp_path / "a.vcd", signals), "tlc5940").passed


def test_the_exact_name_is_the_pin_however_late_it_first_moves(tmp_path):
    wave = waveforms.joined(*[waveforms.as1121_frames(gs=0)] * 60, waveforms.as1121_frames(gs=9))
    rival = waveforms.joined(*[waveforms.as1121_frames(gs=0x5A5)] * 61).edges()["sdi"]
    path = write_vcd(tmp_path / "a.vcd", wave.edges() | {"data": rival}, end=wave.now)
    assert ledcheck.check(path, "as1121").pins["sdi"] == "tb.sdi"
