"""A register that a mid-run capture never saw written is unknown, and no finding rests on it."""

import numpy as np
import pytest

from harness.waveforms import (
    DIGIT_CHIPS,
    TI_CHIPS,
    as1105_writes,
    as1121_frames,
    as1122_frames,
    cycle,
    findings,
    frame,
    idle,
    joined,
    start,
)
from ledmodels import AS1105, AS1121, AS1122, CHIPS, MS, NS, US, Waveform, as1105, as1122
from ledmodels.core.waveform import renamed

CAPTURE = {"sample_period": 10 * NS, "from_power_up": False}
PAUSE = Waveform().wait(30 * MS)
digit_chips = pytest.mark.parametrize("chip", DIGIT_CHIPS)


def unknown(model):
    return [device.get("unknown", []) for device in model.state()]


@digit_chips
def test_only_digits_are_seen(chip):
    model, digits = CHIPS[chip](**CAPTURE), as1105_writes((1, 7), (3, 7), chip=chip)
    assert findings(model, digits, PAUSE, digits, PAUSE) == []
    (names,) = unknown(model)
    assert {"digits[1]", "decode_mode", "intensity", "scan_limit", "shutdown"} < set(names)
    assert not {"digits[0]", "digits[2]"} & set(names)
    assert set(model.text()) == {"?"}
    assert model.final_light() is None


@digit_chips
def test_the_light_is_known_once_what_it_rests_on_is(chip):
    model = CHIPS[chip](**CAPTURE)
    writes = as1105_writes((9, 0), (0xA, 15), (0xB, 1), (0xC, 1), (1, 0x30), chip=chip)
    assert findings(model, writes, PAUSE, writes, PAUSE) == []
    assert model.text().strip() == "?1"
    light = model.final_light()[0]
    assert light[0, 4] > 0.46 and np.isnan(light[1]).all() and not light[2:].any()


@digit_chips
def test_a_shutdown_that_was_seen_is_dark_and_judged(chip):
    model, writes = CHIPS[chip](**CAPTURE), as1105_writes((0xC, 0), (1, 7), chip=chip)
    assert findings(model, writes, PAUSE, writes, PAUSE) == ["warning left-dark"]
    assert not model.final_light().any()


def test_a_word_from_before_the_capture_reveals_nothing():
    model, bits = AS1105(2, **CAPTURE), as1105.pack_writes([(0xA, 3), (0xB, 3)])
    waves = frame("as1105", bits[4:]), frame("as1105", [0] * 32)
    assert findings(model, *waves) == ["warning partial-frame"]
    near, far = unknown(model)
    assert "intensity" not in near and "scan_limit" in far


def test_a_reset_reveals_everything():
    digits, greyscale = AS1105(**CAPTURE), AS1122(**CAPTURE)
    findings(digits, as1105_writes((0xE, 2), (0xE, 0)))
    findings(greyscale, as1122_frames(gs=1), idle("rst"), idle(rst=1), idle("rst"))
    assert unknown(digits) == unknown(greyscale) == [[]]


def test_an_as1122_whose_dot_correction_was_not_seen():
    model, picture = AS1122(2, **CAPTURE), as1122_frames(gs=2048, chain=2)
    assert findings(model, picture, PAUSE, picture, PAUSE) == []
    assert unknown(model) == [["dc", "command"]] * 2
    assert model.final_light() is None


def test_an_as1122s_command_is_taken_to_be_clear():
    model = AS1122(**CAPTURE)
    assert findings(model, as1122_frames(dc=63, gs=2048), PAUSE) == []
    assert unknown(model) == [["command"]]
    assert model.final_light() == pytest.approx(np.full((1, 12), 0.5), abs=1e-3)


def test_an_off_bit_is_judged_whatever_the_dot_correction():
    off = frame("as1122", as1122.pack_greyscale([9] * 12, outputs_on=False))
    model = AS1122(**CAPTURE)
    assert findings(model, start("as1122"), off, PAUSE, off, PAUSE) == ["error never-lit"]
    assert "dot correction" not in model.findings[0].message


def test_an_as1121_whose_dot_correction_was_not_seen():
    model, picture = AS1121(**CAPTURE), as1121_frames(gs=2048).append(cycle())
    assert findings(model, picture, picture, picture) == []
    assert unknown(model) == [["dc"]]


@pytest.mark.parametrize(
    ("chip", "traffic"), [("as1122", as1122_frames(gs=0)), ("as1105", as1105_writes((1, 0)))]
)
def test_a_capture_that_saw_the_start_has_the_power_up_values(chip, traffic):
    model = CHIPS[chip](sample_period=10 * NS)
    findings(model, start(chip).wait(500 * US), traffic)
    assert unknown(model) == [[]]


def working_host(chip):
    """Set-up, and then the same picture again and again."""
    if chip in DIGIT_CHIPS:
        digits = [(n + 1, n + 1) for n in range(CHIPS[chip].part.digits)]
        set_up = [(9, 0xFF), (0xA, 7), (0xB, len(digits) - 1), *digits, (0xC, 1)]
        return as1105_writes(*set_up, chip=chip), as1105_writes(*digits, chip=chip).wait(9 * MS)
    if chip == "as1122":
        return as1122_frames(dc=40), as1122_frames(gs=900).wait(9 * MS)
    picture = as1121_frames(gs=900)
    spare_clock = frame(chip, [0] * (chip in TI_CHIPS), latch=False)
    return joined(picture, as1121_frames(dc=40), picture, spare_clock), joined(
        picture, *[cycle()] * 4
    )


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("pictures", [1, 4])
def test_a_capture_of_a_working_host_claims_nothing_false_wherever_it_begins(chip, pictures):
    set_up, picture = working_host(chip)
    wave = joined(set_up, *[picture] * (pictures + 1))
    truth = CHIPS[chip]()
    assert findings(truth, wave) == []
    wave = renamed(wave, truth.pin_names)
    for share in (0.001, 0.3, 0.6, 0.95):
        begin = set_up.now + int(share * picture.now)
        model = CHIPS[chip](**CAPTURE)
        model.feed({pin: t.window(begin, wave.now) for pin, t in wave.edges().items()}, wave.now)
        model.finish()
        assert {finding.rule for finding in model.findings} <= {"partial-frame"}, share
        (state,), (true,) = model.state(), truth.state()
        known = true.keys() - {"dc_from", *state.get("unknown", ())}
        assert {name: state[name] for name in known} == {name: true[name] for name in known}, share
