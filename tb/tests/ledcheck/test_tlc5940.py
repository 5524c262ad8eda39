"""ledcheck on the TLC5940 and TLC5941, and on traffic that was meant for the other maker's chip."""

from dataclasses import replace

import numpy as np
import pytest

import ledcheck
from harness.recordings import write_vcd
from harness.waveforms import AS1121_HOST, as1121_frames, cycle, gsclk, idle, joined
from ledmodels import CHIPS, NS, US, Waveform
from ledmodels.core.waveform import renamed

SHOWN = joined(as1121_frames(gs=2048, chain=2), cycle(), cycle(), cycle())
SIXTEEN = ",".join(map(str, range(16)))


def named(chip, *waves):
    return renamed(joined(*waves), CHIPS[chip].pin_names)


@pytest.mark.parametrize(
    ("eeprom", "far_device"),
    [
        ("21", [21] * 16),
        ("0x15", [21] * 16),
        (SIXTEEN, list(range(16))),
        ("63, " * 16 + SIXTEEN, list(range(16))),
    ],
)
def test_the_eeprom_dims_the_light(eeprom, far_device, command, dump):
    report = command(
        dump(named("tlc5940", SHOWN)), "--chip", "tlc5940", "--eeprom", eeprom, "--json"
    )
    assert (report.code, report.json["chain"]) == (0, 2)
    assert report.json["devices"][1]["dc"] == far_device
    assert report.json["light"][1] == pytest.approx(np.array(far_device) / 63 / 2, abs=1e-3)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--chip tlc5941 --eeprom 21", "TLC5941 has no EEPROM"),
        ("--chip tlc5940 --eeprom 64", "0..63"),
        ("--chip tlc5940 --eeprom 1,2,3", "16"),
        ("--chip tlc5940 --eeprom full", "whole numbers"),
        (f"--chip tlc5940 --chain 3 --eeprom {SIXTEEN},{SIXTEEN}", "2 rows"),
    ],
)
def test_a_wrong_eeprom_is_refused(flags, message, command, dump):
    assert message in command(dump(named("tlc5940", SHOWN)), *flags.split()).refusal()


def test_light_on_undefined_dot_correction_is_null(command, dump):
    report = command(dump(named("tlc5941", SHOWN)), "--chip", "tlc5941", "--json").json
    assert report["light"] is None
    assert [device["unknown"] for device in report["devices"]] == [["dc"]] * 2


@pytest.mark.parametrize("connected", [True, False])
def test_status_is_read_from_sout(connected, tmp_path):
    wave = named("tlc5940", SHOWN, as1121_frames(gs=4095, chain=2))
    model = CHIPS["tlc5940"](2, eeprom=9)
    model.play(wave)
    sout = model.trace("sout", 0, wave.now if connected else 1)
    path = write_vcd(tmp_path / "dump.vcd", wave.edges() | {"sout": sout}, end=wave.now)
    result = ledcheck.check(path, "tlc5940")
    assert [word.dc for _, words in result.status for word in words] == [(9,) * 16] * 2 * connected
    assert any("SOUT never changes" in note for note in result.notes) != connected


def frame_with(**timing):
    return as1121_frames(gs=0x555, timing=replace(AS1121_HOST, **timing))


LED_TEST = joined(as1121_frames(gs=99), gsclk(9), Waveform().pulses("ld", 1, US, US), cycle(4087))


@pytest.mark.parametrize(
    ("chip", "wave", "fits"),
    [
        ("as1121", LED_TEST, "TLC5940"),
        ("as1112", frame_with(setup=5 * NS), "TLC5940"),
        ("as1112", frame_with(setup=4 * NS), None),
        ("as1121", joined(frame_with(), cycle(half=20 * NS)), "TLC5940"),
        ("tlc5940", frame_with(latch_setup=20 * NS), "AS1112"),
        ("tlc5941", frame_with(latch_setup=11 * NS), None),
        ("tlc5940", joined(frame_with(latch_setup=20 * NS), idle(gsclk=1, oen=0)), None),
    ],
)
def test_errors_that_the_other_makers_chip_allows_say_so(chip, wave, fits, dump):
    result = ledcheck.check(dump(named(chip, wave)), chip)
    notes = [note for note in result.notes if "--chip" in note]
    assert not result.passed
    assert [fits in note for note in notes] == ([True] if fits else [])


@pytest.mark.parametrize(
    ("chip", "names", "noted"),
    [("as1121", "tlc5940", True), ("tlc5941", "as1121", True), ("tlc5941", "tlc5940", False)],
)
def test_the_other_makers_pin_names_get_a_note(chip, names, noted, dump):
    result = ledcheck.check(dump(named(names, SHOWN)), chip)
    assert result.findings == []
    assert any("pin names" in note for note in result.notes) == noted
