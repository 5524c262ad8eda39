"""The pictures that were latched against those that were meant."""

import numpy as np
import pytest

from harness.waveforms import (
    DIGIT_CHIPS,
    as1105_writes,
    as1121_frames,
    as1122_frames,
    cycle,
    frame,
    played,
    start,
)
from ledmodels import CHIPS, MS, US, Layout, Waveform, as1105

every_chip = pytest.mark.parametrize("chip", CHIPS)
digit_chips = pytest.mark.parametrize("chip", DIGIT_CHIPS)


def animation(chip, count=3):
    shape = CHIPS[chip](2).shape[:2]
    return np.random.default_rng(5).integers(
        16, 256 if chip in DIGIT_CHIPS else 4096, (count, *shape)
    )


def sent(chip, picture):
    if chip not in DIGIT_CHIPS:
        return (as1122_frames if chip == "as1122" else as1121_frames)(gs=picture, chain=2)
    wave = Waveform()
    for digit, column in enumerate(np.transpose(picture).tolist()):
        wave.append(frame(chip, as1105.pack_writes([(digit + 1, data) for data in column])))
    return wave


def verdict(chip, expected, *steps, layout=None):
    waves = [step if isinstance(step, Waveform) else sent(chip, step) for step in steps]
    model = played(CHIPS[chip](2), start(chip), *waves)
    model.finish()
    model.expect_pictures(model.read_pictures(expected, layout))
    found = [finding for finding in model.findings if finding.rule == "wrong-picture"]
    assert len(found) <= 1
    return found[0].message if found else None


@every_chip
def test_repeats_count_once_and_a_black_start_not_at_all(chip):
    a, b, c = animation(chip)
    assert verdict(chip, [a, b, b, c], 0 * a, a, a, b, c, c) is None


@every_chip
def test_a_mismatch_names_the_picture_and_the_led(chip):
    a, b, c = animation(chip)
    wrong = b.copy()
    wrong[1, 2] ^= 1
    message = verdict(chip, [a, a, b, c], a, wrong, c)
    assert message.startswith("Picture 3 is not as expected: ")
    assert f"{'digit ' if chip in DIGIT_CHIPS else 'OUT'}2 of device 1 is" in message
    assert "reversed" not in message


@every_chip
def test_a_missing_a_skipped_and_a_further_picture(chip):
    a, b, c = animation(chip)
    assert verdict(chip, [a, b, c], a, b).startswith("The run ended before picture 3")
    assert verdict(chip, [a, b, c], a, c).startswith("Picture 2 is not")
    assert verdict(chip, [a, b], a, b, c).startswith("Another picture follows")
    assert verdict(chip, [a, b], a, b, 0 * a).startswith("Another picture follows")
    assert verdict(chip, [a, b], a, b, a).startswith("Another picture follows")


@pytest.mark.parametrize(("clocks", "shown"), [(4096, True), (2048, False)])
def test_a_picture_whose_light_is_far_off(clocks, shown):
    a = animation("as1121")[0]
    message = verdict("as1121", [a], a, *[cycle(clocks)] * 3)
    assert message is None if shown else "Each cycle has 2048 GSCLK pulses" in message


@pytest.mark.parametrize(
    ("clocks", "shown"), [((4000, 4096, 3999, 4096), True), ((4000, 4000), False)]
)
def test_cycles_that_are_cut_short_by_design_and_not_for_an_update(clocks, shown):
    a = np.full((2, 16), 4095)
    a[1, 0] = 100
    message = verdict("as1121", [a], a, *map(cycle, clocks))
    assert message is None if shown else "Each cycle has 4000 GSCLK pulses" in message


def test_a_power_up_flash_and_wrong_light_each_fail_under_their_own_waiver():
    a = animation("as1121")[0]
    traffic = start("as1121"), cycle(), sent("as1121", a), *[cycle(2048)] * 3
    model = played(CHIPS["as1121"](2), *traffic)
    model.finish()
    model.expect_pictures(model.read_pictures([a]))
    covering = [f.replaces for f in model.findings if f.rule == "wrong-picture"]
    assert sorted(covering) == [("cycle-cut-short", "wrong-light"), ("lit-before-data",)]


@digit_chips
@pytest.mark.parametrize("beyond", [0, 1])
def test_a_picture_that_is_wider_than_the_scan(chip, beyond):
    a = animation(chip)[0]
    awake = as1105_writes((0xB, a.shape[1] - 1 - beyond), (0xC, 1), chain=2, chip=chip)
    message = verdict(chip, [a], a, awake.wait(5 * MS))
    assert "The scan limit is" in message if beyond else message is None


def reversed_bits(values, width):
    return np.vectorize(lambda value: int(f"{value:0{width}b}"[::-1], 2))(values)


@every_chip
@pytest.mark.parametrize(
    ("mistake", "name"),
    [
        (reversed_bits, "the bits of each value would"),
        (lambda p, _: p[:, :, ::-1], "s of each device would"),
        (lambda p, _: p[:, ::-1], "order of the devices would"),
        (lambda p, _: p[:, ::-1, ::-1], "s of each device and of the devices would"),
    ],
)
def test_a_reversed_order_is_named(chip, mistake, name):
    meant = animation(chip)
    assert name in verdict(chip, meant, *mistake(meant, 8 if chip in DIGIT_CHIPS else 12))


def test_an_spi_unit_that_sends_each_byte_backwards():
    meant = animation("as1121", 1)
    bits = reversed_bits(meant[0], 12).ravel()[::-1, None] >> np.arange(12) & 1
    backwards = frame("as1121", bits.reshape(-1, 8)[:, ::-1].ravel())
    assert "the bits of each byte" in verdict("as1121", meant, backwards)


@digit_chips
@pytest.mark.parametrize(("pause", "seen"), [(19 * MS, False), (20 * MS + US, True)])
def test_a_blank_between_pictures_counts_once_it_can_be_seen(chip, pause, seen):
    a, b, _ = animation(chip)
    message = verdict(chip, [a, b], a, 0 * a, Waveform().wait(pause), b)
    assert bool(message) == seen


def test_with_a_layout_the_pictures_may_be_images():
    layout, meant = Layout("grb:4x2:serpentine"), animation("as1122")
    images = [layout.image(picture) for picture in meant]
    assert verdict("as1122", images, *meant, layout=layout) is None
    images[0][1, 3, 0] ^= 1
    message = verdict("as1122", images, *meant, layout=layout)
    assert "OUT1 of device 1 (red of pixel x=3, y=1)" in message


@pytest.mark.parametrize(
    ("pictures", "complaint"),
    [
        ([], "shape"),
        ([[1] * 12], "24 values"),
        ([[1] * 24, [1] * 23], "differ in size"),
        ([[4096] * 24], "0..4095"),
        ([[0.5] * 24], "0.5"),
        ([["1"] * 24], "whole numbers"),
    ],
)
def test_pictures_that_cannot_be_meant(pictures, complaint):
    with pytest.raises(ValueError, match=complaint):
        CHIPS["as1122"](2).read_pictures(pictures)
