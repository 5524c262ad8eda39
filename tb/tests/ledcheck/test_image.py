"""`--image`: the panel as a PNG or a GIF."""

import numpy as np
import pytest
from PIL import Image, ImageSequence

from harness import waveforms
from ledmodels import MS, as1122
from tests.ledcheck import traffic

UNLIT, AMBER = [22, 25, 32], [255, 185, 56]


def centres(image, width, height):
    """The colour in the middle of each of the panel's pixels."""
    cell = image.width // width
    assert image.size == (width * cell, height * cell)
    return np.asarray(image.convert("RGB"))[cell // 2 :: cell, cell // 2 :: cell].tolist()


@pytest.fixture
def draw(dump, command, tmp_path):
    def run(wave, chip, name, *flags):
        outcome = command(dump(wave), "--chip", chip, "--image", tmp_path / name, *flags)
        assert f"The image is in {tmp_path / name}" in outcome.out
        return Image.open(tmp_path / name), outcome.out.splitlines()[-1]

    return run


def test_a_png_shows_the_last_picture_as_it_is_wired(draw):
    wave = waveforms.as1122_frames(dc=63, gs=[4095, 0, 0, 0, 4095, 0, 0, 0, 0, 4095, 0, 4095])
    image, _ = draw(wave.wait(MS), "as1122", "a.png", "--layout", "grb:2x2:serpentine")
    assert image.format == "PNG"
    assert centres(image, 2, 2) == [[[0, 255, 0], [255, 0, 0]], [[0, 255, 255], UNLIT]]
    image, _ = draw(wave, "as1122", "a.png")
    assert centres(image, 12, 1)[0][:2] == [AMBER, UNLIT]


@pytest.mark.parametrize(("step", "remark"), [(10 * MS, "times slower"), (1000 * MS, ".GIF")])
def test_a_gif_plays_each_picture_for_its_share_of_the_run(step, remark, draw):
    wave = waveforms.as1122_frames(dc=63)
    for led, steps in enumerate((1, 2, 1)):
        picture = as1122.pack_greyscale(4095 * (np.arange(12) == led))
        wave.append(waveforms.frame("as1122", picture)).wait(steps * step)
    image, line = draw(wave, "as1122", "a.GIF")
    lit_ms = np.zeros(12)
    for frame in ImageSequence.Iterator(image):
        lit_ms += [frame.info["duration"] * (rgb == AMBER) for rgb in centres(frame, 12, 1)[0]]
    lit_ms[2] -= 1000  # the pause before it starts over
    play_ms = max(3000, 4 * step / MS)
    assert lit_ms / play_ms == pytest.approx([0.25, 0.5, 0.25] + [0] * 9, abs=0.03)
    assert remark in line and image.info["loop"] == 0


def test_digits_are_drawn_as_segments(draw):
    writes = (0xA, 15), (0xB, 3), (0x9, 1), (1, 0x81), (0xC, 1)  # "1." on the right
    image, _ = draw(waveforms.as1105_writes(*writes).wait(10 * MS), "as1105", "a.png")
    y, x = np.nonzero(np.asarray(image)[:, :, 0] > 128)
    assert image.size == (4 * 48, 76) and x.min() > 3 * 48 + 28 and np.ptp(y) > 50


@pytest.mark.parametrize("name", ["a.png", "a.gif"])
def test_light_that_was_not_checked_is_not_drawn_lit(name, draw):
    flags = "--pin=oen=none", "--pin=gsclk=none"
    image, line = draw(traffic.legal("as1121")[0], "as1121", name, *flags)
    assert np.asarray(image.convert("RGB")).max() < 128 and "not checked" in line


def test_names_that_are_refused(dump, command, tmp_path):
    flags = dump(traffic.legal("as1121")[0]), "--chip=as1121", "--image"
    assert "ends in .png or .gif" in command(*flags, tmp_path / "a.jpg").refusal()
    (meant := tmp_path / "meant.png").write_text("mine")
    assert "not a PNG or GIF" in command(*flags, meant).refusal()
    assert "the expected pictures" in command(*flags, meant, "--expect", meant).refusal()
