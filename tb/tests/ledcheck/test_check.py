"""`ledcheck.check`: results, chain inference, captures and long recordings."""

import subprocess
import sys

import numpy as np
import pytest

import ledcheck
from harness.recordings import write_csv, write_sr, write_vcd
from ledcheck import replay
from ledcheck.guess import reading
from ledmodels import CHIPS, MS, NS, US, Trace, as1105, as1122
from tests.ledcheck import traffic


def rules(result):
    return [finding.rule for finding in result.findings]


def as1105_frames(*lengths):
    wave = traffic.lead_in("as1105")
    for length in lengths:
        wave.append(
            traffic.AS1105_TIMING.frame(np.tile(as1105.pack_writes([(0xA, 7)]), 3)[-length:])
        )
    return wave


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("chain", [1, 3])
def test_legal_traffic_passes_as_a_dump_and_as_captures(chip, chain, tmp_path):
    wave, expected = traffic.legal(chip, chain)
    edges = wave.edges()
    for path in (
        write_vcd(tmp_path / "a.vcd", edges, end=wave.now),
        write_sr(tmp_path / "a.sr", edges, 20e6, end=wave.now),
        write_csv(tmp_path / "a.csv", edges, end=wave.now),
    ):
        result = ledcheck.check(path, chip)
        assert (result.passed, result.chain, result.findings) == (True, chain, [])
        assert traffic.holds(result.devices, expected)


@pytest.mark.parametrize(
    ("lengths", "chain", "grounds"),
    [
        ([32, 32, 16], 2, "inferred from 2 frames; 1 frame would fit a chain of 1"),
        ([16, 48, 16], 1, "inferred from 2 frames; 1 frame would fit a chain of 3"),
        ([16, 32], 2, "inferred from 1 frame; 1 frame would fit a chain of 1"),
        ([7], 1, "assumed, as no frame fits any length"),
    ],
)
def test_the_chain_is_the_one_that_most_frames_fit(lengths, chain, grounds, dump, command):
    report = command(dump(as1105_frames(*lengths)), "--chip", "as1105").out
    assert f"chain of {chain} ({grounds}" in report


def test_a_misleading_start_does_not_decide_the_chain(dump, monkeypatch):
    monkeypatch.setattr(reading, "PIECE_EDGES", 160)
    result = ledcheck.check(dump(as1105_frames(16, 16, 16, *[32] * 4)), "as1105")
    assert (result.chain, rules(result)) == (2, ["frame-short"])


def test_the_chain_may_be_a_numpy_integer(dump):
    assert ledcheck.check(dump(as1105_frames(32)), "as1105", chain=np.int64(2)).chain == 2


def test_a_given_chain_is_held_against_the_frames(dump):
    result = ledcheck.check(dump(as1105_frames(16)), "as1105", chain=2)
    assert (result.passed, result.chain, rules(result)) == (False, 2, ["frame-short"])


@pytest.mark.parametrize("chip", CHIPS)
def test_slices_change_nothing(chip, dump, monkeypatch):
    path = dump(traffic.legal(chip, 2)[0])
    whole = ledcheck.check(path, chip, chain=3)
    monkeypatch.setattr(replay, "_SLICE_EDGES", 37)
    assert whole.findings and ledcheck.check(path, chip, chain=3) == whole


def test_waivers_and_fatal_warnings(dump):
    path = dump(as1105_frames(16, 16, 8, 24))
    assert not ledcheck.check(path, "as1105").passed
    waived = ledcheck.check(path, "as1105", waive="frame-short")
    assert (waived.passed, rules(waived)) == (True, ["frame-long"])
    assert not ledcheck.check(path, "as1105", waive=["frame-short"], strict=True).passed
    assert ledcheck.check(path, "as1105", waive=["frame-short", "frame-long"], strict=True).passed


def test_only_a_recording_that_may_have_begun_late_is_excused_its_first_frame(tmp_path):
    wave = traffic.AS1105_TIMING.frame([0] * 9).append(as1105_frames(16, 16))
    edges = wave.edges()
    late = {pin: trace.shifted(MS) for pin, trace in edges.items()}
    assert rules(ledcheck.check(write_vcd(tmp_path / "a.vcd", edges), "as1105")) == ["frame-short"]
    for path in (write_vcd(tmp_path / "b.vcd", late), write_sr(tmp_path / "c.sr", edges, 20e6)):
        result = ledcheck.check(path, "as1105", strict=True)
        assert result.passed and any("inside a frame" in note for note in result.notes)


def test_times_stay_on_the_recordings_own_axis(tmp_path):
    edges = as1105_frames(16).edges()
    early = {pin: trace.shifted(-MS) for pin, trace in edges.items()}
    (frame,) = ledcheck.check(write_csv(tmp_path / "a.csv", early), "as1105").frames
    assert frame.time == edges["load"].times[1] - MS < 0


def test_a_sample_rate_gives_a_limit_one_sample_of_grace(dump):
    timing = as1122.HostTiming(100 * NS, 90 * NS, 50 * NS, 4 * US)  # 10 ns too fast
    path = dump(traffic.lead_in("as1122").append(timing.frame(as1122.pack_command(0))))
    assert rules(ledcheck.check(path, "as1122")) == ["clock-too-fast"]
    assert rules(ledcheck.check(path, "as1122", sample_rate=100e6)) == []


def test_a_sample_rate_fits_times_that_were_rounded(tmp_path):
    edges = as1105_frames(16).edges() | {"din": Trace.of([(0, 0), (US, 1), (US + 41 * NS, 0)])}
    path = write_csv(tmp_path / "a.csv", edges)
    assert ledcheck.check(path, "as1105", sample_rate=24e6).passed  # one sample is 41.67 ns
    with pytest.raises(ledcheck.CannotCheck, match="din changes twice within 41 ns"):
        ledcheck.check(path, "as1105", sample_rate=12e6)


def test_the_variant_reaches_the_model(tmp_path):
    edges = traffic.legal("as1112")[0].edges() | {"test": Trace.of([(0, 1)])}
    path = write_vcd(tmp_path / "a.vcd", edges)
    assert rules(ledcheck.check(path, "as1112")) == ["test-pin"]
    assert rules(ledcheck.check(path, "AS1112", variant="b")) == []


def test_a_dump_that_was_cut_off_is_checked_with_a_warning(dump):
    wave = traffic.digit_writes(*[(as1105.Register.INTENSITY, n) for n in range(4)])
    path = dump(wave)
    text = path.read_text()
    path.write_text(text[: text.index("#", len(text) * 2 // 3) + 3])
    result = ledcheck.check(path, "as1105")
    assert result.passed and result.devices[0]["intensity"] == 1
    assert rules(result) == ["incomplete-recording"]
    assert not ledcheck.check(path, "as1105", waive="never-latched", strict=True).passed
    assert ledcheck.check(path, "as1105", waive=rules(result), strict=True).passed


@pytest.mark.parametrize("chip", CHIPS)
def test_no_cut_makes_an_error(chip, dump):
    path = dump(traffic.legal(chip)[0])
    data = path.read_bytes()
    for length in range(len(data) // 2, len(data), len(data) // 60):
        path.write_bytes(data[:length])
        assert ledcheck.check(path, chip).passed, length


@pytest.mark.parametrize("chip", CHIPS)
def test_a_capture_that_begins_and_ends_anywhere_has_no_errors(chip, tmp_path):
    wave = traffic.legal(chip, 2)[0]
    edges = traffic.repeated(wave, 3)
    for cut in range(50 * US, wave.now, wave.now // 23 // (50 * NS) * 50 * NS):
        end = 2 * wave.now + cut
        part = {pin: trace.window(cut, end).shifted(-cut) for pin, trace in edges.items()}
        result = ledcheck.check(write_sr(tmp_path / "a.sr", part, 20e6, end=end - cut), chip)
        assert (result.passed, result.chain) == (True, 2), (cut, result.findings)


def test_the_end_of_one_frame_is_no_pass(tmp_path):
    path = write_sr(tmp_path / "a.sr", traffic.AS1105_TIMING.frame([0] * 9).edges(), 20e6)
    with pytest.raises(ledcheck.CannotCheck, match="began before the recording"):
        ledcheck.check(path, "as1105")


def test_an_sdo_that_never_moves_is_not_decoded(tmp_path):
    wave = traffic.legal("as1121")[0]
    wave.append(traffic.AS1121_TIMING.frame([0] * 192))
    path = write_vcd(tmp_path / "a.vcd", wave.edges() | {"miso": Trace.of([(0, 1)])})
    result = ledcheck.check(path, "as1121")
    assert result.status == [] and "SDO never changes" in result.notes[0]


def test_what_cannot_be_checked_raises(tmp_path):
    with pytest.raises(ledcheck.CannotCheck, match=r"absent\.vcd"):
        ledcheck.check(tmp_path / "absent.vcd", "as1122")


def test_a_plain_run_loads_neither_cocotb_nor_the_other_reports(dump):
    script = "import sys; from ledcheck.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    args = [sys.executable, "-c", script, dump(as1105_frames(16)), "--chip", "as1105", "--json"]
    loaded = subprocess.check_output(args, text=True, timeout=60).splitlines()[-1].split()
    assert "ledmodels" in loaded
    assert not {"cocotb", "vcd", "pywellen", "ledcheck.reports.html"} & set(loaded)
