"""Expected pictures from PNG and GIF files."""

import struct

import numpy as np
import pytest
from PIL import Image

from ledmodels import AS1121, AS1122, MAX7219, Layout
from ledmodels.expected.pictures import read_pictures

LEVELS = np.arange(256, dtype=np.uint8).reshape(16, 16)


@pytest.fixture
def png(tmp_path):
    def save(image, name="meant.png", **options):
        image = Image.fromarray(image) if isinstance(image, np.ndarray) else image
        image.save(tmp_path / name, **options)
        return tmp_path / name

    return save


def grey_panel(given, **options):
    return read_pictures(given, AS1121().state(), rows=16, layout=Layout("mono:16x16"), **options)


def accepts(expected, values):
    return ~expected.astray(0, np.reshape(values, (16, 1, 16))).ravel()


def test_the_usual_ways_to_widen_8_bits_are_within_a_step_and_two_steps_are_not(png):
    expected, levels = grey_panel(png(LEVELS)), np.arange(256)
    for values in (levels << 4, levels << 4 | levels >> 4, levels * 4095 // 255):
        assert accepts(expected, values).all()
    assert not accepts(expected, (levels + 2) * 4095 // 255).any()
    assert not accepts(expected, (levels - 2) * 4095 // 255).any()


def test_a_gamma_and_a_short_cycle(png):
    expected = grey_panel(png(LEVELS), gamma=2)
    assert expected.values.ravel()[[0, 51, 255]].tolist() == [0, 164, 4095]
    assert (expected.lowest.ravel()[51], expected.highest.ravel()[51]) == (157, 171)
    short = grey_panel(png(LEVELS), cycle_clocks=1024)
    assert [a.max() for a in (short.lowest, short.values, short.highest)] == [1018, 1023, 1024]


@pytest.mark.parametrize(
    "image",
    [
        *(Image.fromarray(LEVELS).convert(mode) for mode in ("P", "LA", "RGB", "RGBA")),
        Image.fromarray(LEVELS.astype(np.uint16) * 257),
        np.dstack([LEVELS, 0 * LEVELS, 0 * LEVELS]),
        np.dstack([0 * LEVELS + 255, LEVELS]),
    ],
)
def test_any_kind_of_png_gives_the_same_levels(image, png):
    assert grey_panel(png(image)).levels.ravel().tolist() == list(range(256))


@pytest.mark.parametrize("name", ["run.gif", "run.png"])
def test_each_frame_of_an_animation_is_a_picture(name, png):
    first, second = Image.fromarray(LEVELS), Image.fromarray(LEVELS.T)
    path = png(first, name, save_all=True, append_images=[second])
    expected = grey_panel([{"dc": 9}, path, {"dc": 5}, png(first)])
    assert (expected.levels[:, :, 0] == [LEVELS, LEVELS.T, LEVELS]).all()
    assert [settings["dc"][0, 0] for settings in expected.settings] == [9, 9, 5]


def test_colours_follow_the_wiring_and_a_spare_channel_may_have_any_value(png):
    image = np.zeros((1, 5, 3), np.uint8)
    image[0, 1] = 255, 51, 0
    expected = read_pictures(png(image), AS1121().state(), layout=Layout("grb:5x1"))
    assert expected.values.ravel()[3:6].tolist() == [819, 4095, 0]
    assert (expected.lowest.ravel()[15], expected.highest.ravel()[15]) == (0, 4095)


def test_a_digit_chip_lights_the_brighter_pixels(png):
    image = np.full((8, 16), 127, np.uint8)
    image[2, 0] = image[3, 15] = 128
    expected = read_pictures(png(image), MAX7219(2).state(), layout=Layout("fc16"))
    assert expected.values[0, 0].tolist() == [[0, 0, 0, 1, 0, 0, 0, 0], [0, 0, 128, 0, 0, 0, 0, 0]]


@pytest.mark.parametrize(("name", "size_at", "form"), [("a.png", 16, ">II"), ("a.gif", 6, "<HH")])
def test_a_wrong_size_is_refused_before_decoding(name, size_at, form, png):
    path = png(LEVELS, name)
    path.write_bytes(path.read_bytes()[:size_at] + struct.pack(form, 60000, 50000))
    with pytest.raises(ValueError, match="60000x50000 pixels, and the layout has 16x16"):
        grey_panel(path)


@pytest.mark.parametrize("name", ["a.png", "a.gif"])
def test_a_file_that_is_cut_short(name, png):
    path = png(LEVELS, name)
    data = path.read_bytes()
    for length in (24, 40, len(data) - 30):
        path.write_bytes(data[:length])
        with pytest.raises(ValueError, match=rf"{name}: it is damaged"):
            grey_panel(path)


@pytest.mark.parametrize("name", ["a.png", "a.gif"])
def test_a_spoilt_byte_gives_a_picture_or_a_clear_error(name, png):
    path = png(LEVELS, name, save_all=True, append_images=[Image.fromarray(LEVELS.T)])
    data, random, refused = path.read_bytes(), np.random.default_rng(1), 0
    for place in random.integers(len(data), size=150):
        path.write_bytes(data[:place] + random.bytes(1) + data[place + 1 :])
        try:
            assert grey_panel(path).values.shape[1:] == (16, 1, 16)
        except ValueError as error:
            assert str(error).startswith(f"the expected pictures in {path}: ")
            refused += 1
    assert refused


def test_what_cannot_be_meant(png):
    with pytest.raises(ValueError, match="give a layout"):
        read_pictures(png(LEVELS), AS1122().state())
    with pytest.raises(ValueError, match="JPEG image: save it as PNG"):
        grey_panel(png(LEVELS, "a.jpg"))
    with pytest.raises(ValueError, match="a gamma with these pictures"):
        grey_panel([[0] * 16], gamma=2.2)
    for gamma in (0, -1, float("nan"), 22, "2.2"):
        with pytest.raises(ValueError, match="give a number from"):
            grey_panel(png(LEVELS), gamma=gamma)
