"""Dot correction, intensity and the like, expected beside the pictures."""

import numpy as np
import pytest

from harness.waveforms import (
    DIGIT_CHIPS,
    as1105_writes,
    as1121_frames,
    as1122_frames,
    frame,
    idle,
    joined,
)
from ledmodels import CHIPS, as1122
from tests.models.test_pictures import animation, every_chip, verdict


def name_on(chip):
    return "intensity" if chip in DIGIT_CHIPS else "dc"


def setting(chip, value):
    if chip in DIGIT_CHIPS:
        return as1105_writes((0xA, value), chain=2, chip=chip)
    if chip == "as1122":
        return as1122_frames(dc=value, chain=2)
    wave = as1121_frames(dc=value, chain=2)
    return joined(idle(dcprg=1), wave) if chip == "tlc5940" else wave


@every_chip
def test_a_setting_may_be_written_before_its_picture_or_after(chip):
    (a, b, _), name = animation(chip), name_on(chip)
    five, nine = setting(chip, 5), setting(chip, 9)
    meant = [{name: 5}, a, {name: 9}, b]
    assert verdict(chip, meant, five, a, nine, b) is None
    assert verdict(chip, meant, a, five, b, nine) is None
    assert verdict(chip, [a, {name: 9}, b], five, a, nine, b) is None


@every_chip
def test_a_wrong_a_missing_and_a_further_setting(chip):
    (a, b, _), name = animation(chip), name_on(chip)
    five, six, nine = (setting(chip, value) for value in (5, 6, 9))
    meant = [{name: 5}, a, {name: 9}, b]
    where = f"{name} of {'' if chip in DIGIT_CHIPS else 'OUT0 of '}device 0"
    never, then = "never had its settings: " + where, "was followed by a wrong setting: " + where
    assert verdict(chip, meant, six, a, nine, b) == f"Picture 1 {never} is 6, and not 5."
    assert verdict(chip, meant, five, a, b) == f"Picture 2 {never} is 5, and not 9."
    assert verdict(chip, meant, five, a, six, nine, b) == f"Picture 1 {then} is 6, and not 5 or 9."
    assert verdict(chip, meant, five, a, nine, b, five) == f"Picture 2 {then} is 5, and not 9."


@every_chip
def test_a_fade_repeats_its_picture_and_may_skip_no_step(chip):
    a = animation(chip)[0]
    meant = [entry for value in (1, 2, 3) for entry in ({name_on(chip): value}, a)]
    one, two, three = (setting(chip, value) for value in (1, 2, 3))
    assert verdict(chip, meant, one, a, two, three) is None
    assert "is 3, and not 1 or 2" in verdict(chip, meant, one, a, three)


def test_each_channel_may_have_its_own_value():
    a, table = animation("as1122")[0], np.arange(24).reshape(2, 12)
    assert verdict("as1122", [{"dc": table}, a], setting("as1122", table), a) is None
    sent = setting("as1122", table + (table == 15))
    assert "dc of OUT3 of device 1 is 16," in verdict("as1122", [{"dc": table}, a], sent, a)


def test_a_picture_that_is_latched_with_the_outputs_off():
    a, b, c = animation("as1122")
    dark = frame("as1122", as1122.pack_greyscale(b, outputs_on=False))
    assert verdict("as1122", [a, b, c], a, dark, c) is None
    assert "outputs_on of device 0 is 0" in verdict(
        "as1122", [{"outputs_on": 1}, a, b, c], a, dark, c
    )


def test_a_placeholder_meets_no_expectation():
    meant = [{"dc": CHIPS["tlc5941"](1).state()[0]["dc"][0]}, a := animation("tlc5941")[0]]
    assert "dc of OUT0 of device 0 was not seen written" in verdict("tlc5941", meant, a)


ROW = ",".join(["7"] * 24)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"Title\nDC,5\nOutputs on,TRUE\n{ROW}", None),
        (f"dc{',5' * 23},0x6\n{ROW}", "OUT11 of device 1 is 5, and not 6"),
        (f"{ROW}\noutputs_on,false\n{ROW}", "Picture 2 never had"),
    ],
)
def test_a_file_names_a_setting_at_the_start_of_a_row(text, message, tmp_path):
    (file := tmp_path / "meant.csv").write_text(text)
    found = verdict("as1122", file, setting("as1122", 5), np.full((2, 12), 7))
    assert message in found if message else found is None


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        (f"intensity,5\n{ROW}", "line 1, as the chip has no 'intensity': give dc or outputs_on or"),
        (f"output_on,true\n{ROW}", "has no 'output_on'"),
        (f"dc,64\n{ROW}", "line 1: dc is '64': give a whole number in 0..63"),
        (f"dc,1,2\n{ROW}", "has 2 values for dc: give one for the whole chain, or 12 for each"),
        (f"dc = 5\n{ROW}", "line 1 starts with 'dc = 5': give a setting's name in one cell"),
        (f"outputs_on,yes\n{ROW}", "give a setting's name in one cell"),
        (f"{ROW}\ndc,5", "line 2, whose dc no picture gets"),
        (f"dc,4\ndc,5\n{ROW}", "line 1, whose dc no picture gets"),
        ([{"dc": 0.5}, [7] * 24], "entry 1 of the pictures, whose dc is 0.5"),
        ([{"gs": 1}, [7] * 24], "has no 'gs'"),
    ],
)
def test_settings_that_cannot_be_meant(given, complaint, tmp_path):
    if isinstance(given, str):
        (tmp_path / "meant.csv").write_text(given)
        given = tmp_path / "meant.csv"
    with pytest.raises(ValueError, match=complaint):
        CHIPS["as1122"](2).read_pictures(given)
