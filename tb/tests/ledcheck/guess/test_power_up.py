"""Whether a capture began at power-up is a guess that no finding rests on, until a flag says."""

import pytest

from harness import waveforms
from harness.recordings import write_csv
from ledcheck.guess.reading import Reading
from ledmodels import MS, Waveform
from tests.ledcheck import traffic


@pytest.fixture
def run(tmp_path, command):
    def check(wave, chip, *flags):
        path = write_csv(tmp_path / "a.csv", wave.edges(), end=wave.now)
        return command(path, "--chip", chip, "--sample-rate", "20MHz", "--json", *flags).json

    return check


def guessed(report):
    return [guess["flags"] for guess in report["guesses"] if guess["about"] == "power-up"]


@pytest.mark.parametrize("chip", waveforms.DIGIT_CHIPS)
def test_a_chip_that_is_never_seen_woken_fails_only_if_told_that_it_was_not(chip, run):
    wave = waveforms.start(chip).wait(700 * MS)
    wave.append(traffic.digit_writes((0x9, 0), (0xB, 0), (1, 7), chip=chip)).wait(300 * MS)
    report = run(wave, chip)
    assert (report["findings"], guessed(report)) == ([], ["--no-from-power-up"])
    assert "add --from-power-up, which finds never-lit" in report["notes"][-1]

    told = run(wave, chip, "--from-power-up")
    assert (told["passed"], guessed(told)) == (False, [])
    told = run(wave, chip, "--no-from-power-up")
    assert (told["passed"], guessed(told), told["notes"]) == (True, [], [])


def test_a_quiet_start_lends_the_power_up_values_to_the_light_and_says_so(run):
    frame = waveforms.as1121_frames(gs=2048, timing=traffic.AS1121_TIMING)
    wave = waveforms.start("as1121").wait(MS).append(frame)
    wave.append(waveforms.joined(*[waveforms.cycle()] * 3))
    for lead_in, light, guesses in ((20 * MS, 0.5, ["--from-power-up"]), (0, None, [])):
        report = run(waveforms.start("as1121").wait(lead_in).append(wave), "as1121")
        assert (report["light"] and round(report["light"][0][0], 2), guessed(report)) == (
            light,
            guesses,
        )


def test_a_simulation_can_be_told_that_it_began_late(dump, command):
    path = dump(Waveform().append(traffic.digit_writes((1, 7))).wait(30 * MS))
    assert command(path, "--chip", "as1105").code == 1
    assert command(path, "--chip", "as1105", "--no-from-power-up").code == 0


def test_a_clean_capture_from_power_up_is_run_once(run, monkeypatch):
    runs, whole_run = [], Reading.run
    monkeypatch.setattr(Reading, "run", lambda *args: runs.append(args) or whole_run(*args))
    assert guessed(run(traffic.legal("as1105")[0], "as1105")) == ["--from-power-up"]
    assert len(runs) == 1
