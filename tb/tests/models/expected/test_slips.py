"""The likely slip behind a wrong picture."""

import numpy as np
import pytest
from PIL import Image

from ledmodels import AS1121, AS1122, MAX7219, Layout
from ledmodels.expected.pictures import read_pictures
from ledmodels.expected.slips import likely_slip
from tests.models.test_pictures import reversed_bits

RANDOM = np.random.default_rng(7)
IMAGE = RANDOM.integers(0, 256, (8, 8, 3), np.uint8)
SCAN = RANDOM.integers(0, 4096, (4, 4, 12))


def slip(meant, shown, model, **options):
    expected = read_pictures([meant], model.state(), rows=len(meant))
    return likely_slip(expected, 0, shown, **options)


def moved_up(values):
    return np.pad(values.reshape(len(values), -1), ((0, 0), (1, 0)))[:, :-1].reshape(values.shape)


@pytest.mark.parametrize(
    ("shown", "says"),
    [
        (reversed_bits(SCAN, 12), "order of the bits of each value would"),
        (SCAN[:, :, ::-1], "order of the channels of each device would"),
        (SCAN[:, [1, 0, 3, 2]], "order of the devices would"),
        (SCAN[:, [2, 3, 0, 1]], "order of the lanes would"),
        (SCAN[:, [1, 0, 3, 2], ::-1], "of each device and of the devices would"),
        (
            SCAN.reshape(-1, 3)[:, ::-1].reshape(SCAN.shape),
            "swapped would explain it. OUT0 and OUT2",
        ),
        (moved_up(SCAN), "moved up by one channel"),
        (np.roll(SCAN, -1, axis=2), "moved down by one channel"),
        (np.roll(SCAN, 1, axis=0), "one ahead of their data would explain it. Row 1 shows"),
        (np.roll(SCAN, -1, axis=0), "one behind their data would explain it. Row 3 shows"),
        (SCAN[::-1], "order of the rows would"),
        (SCAN[[0, 3, 1, 2]], "they show the values of rows 0, 3, 1, 2."),
        (np.rint(4095 * (SCAN / 4095) ** 2.2).astype(int), "A gamma of 2.2 applied"),
    ],
)
def test_a_slip_is_named_only_if_it_explains_every_led(shown, says):
    assert says in slip(SCAN, shown, AS1122(4), lanes=2)
    spoilt = shown.copy()
    spoilt[2, 1, 5] ^= 0x800
    assert slip(SCAN, spoilt, AS1122(4), lanes=2) == ""


def test_an_spi_unit_that_sends_each_byte_backwards():
    bits = SCAN.ravel()[::-1, None] >> np.arange(11, -1, -1) & 1
    shown = (bits.reshape(-1, 8)[:, ::-1].reshape(-1, 12) @ 2 ** np.arange(11, -1, -1))[::-1]
    assert "bits of each byte" in slip(SCAN, shown.reshape(SCAN.shape), AS1122(4))


def test_colours_on_a_chip_with_a_spare_channel():
    meant = RANDOM.integers(0, 4096, (1, 2, 16))
    order = [1, 0, 2, 4, 3, 5, 7, 6, 8, 10, 9, 11, 13, 12, 14, 15]
    assert "OUT0 and OUT1" in slip(meant, meant[:, :, order], AS1121(2))


def test_part_of_a_picture_is_enough():
    known = np.arange(4)[:, None, None] < 2
    shown = np.roll(SCAN, 1, axis=0) * known
    assert "one ahead" in slip(SCAN, shown, AS1122(4), known=known)
    assert slip(SCAN, shown, AS1122(4)) == ""


@pytest.mark.parametrize("led", [0, 5, 11])
def test_one_wrong_led_in_a_plain_picture_is_no_shift(led):
    white, black = np.full((1, 1, 12), 4095), np.zeros((1, 1, 12), int)
    one = 4095 * (np.arange(12) == led).reshape(1, 1, 12)
    for meant, shown in ((white, white - one), (black, one), (one, black)):
        assert slip(meant, shown, AS1122()) == ""


@pytest.mark.parametrize(
    ("image", "gamma", "says"),
    [
        (IMAGE, 1, ""),
        (IMAGE, 2.2, "A gamma of 2.2 in place of 1 would explain it."),
        (IMAGE, 2.6, "A gamma of 2.6 in"),
        (IMAGE[:, ::-1], 1, "A picture mirrored from left to right would"),
        (IMAGE[:, ::-1], 2.8, "from left to right, with a gamma of 2.8 in place of 1, would"),
        (IMAGE[::-1], 1, "It could also be a picture mirrored from top to bottom."),
        (IMAGE.swapaxes(0, 1), 1, "x and y are swapped"),
        (np.rot90(IMAGE, -1), 1, "turned clockwise"),
        (np.pad(IMAGE, ((0, 0), (1, 0), (0, 0)))[:, :-1], 1, "shifted right by 1 pixel would"),
        (np.pad(IMAGE, ((0, 2), (0, 0), (0, 0)))[2:], 1, "shifted up by 2 pixels would"),
        (IMAGE[:, :, [1, 0, 2]], 1, "Red and green swapped"),
        (IMAGE[:, :, [2, 0, 1]], 1, "Red, green and blue shown as green, blue and red"),
    ],
)
def test_slips_on_a_panel(image, gamma, says, tmp_path):
    Image.fromarray(IMAGE).save(path := tmp_path / "meant.png")
    expected = read_pictures(path, AS1122(2).state(), rows=8, layout=Layout("rgb:8x8"))
    shown = (4095 * (image / 255) ** gamma).astype(int).reshape(8, 2, 12)
    found = likely_slip(expected, 0, shown)
    assert says in found if says else not found


def test_slips_on_a_digit_chip():
    meant = RANDOM.integers(0, 256, (1, 2, 8))
    expected = read_pictures(meant, MAX7219(2).state(), layout=Layout("fc16"))
    mirrored = likely_slip(expected, 0, reversed_bits(meant, 8)[:, ::-1])
    assert "bits of each value and of the devices" in mirrored and "left to right" in mirrored
    assert "moved up by one digit" in likely_slip(expected, 0, moved_up(meant))
    left = meant << 1 & 0xFF | np.stack([0 * meant[:, 0], meant[:, 0] >> 7], axis=1)
    assert "shifted left by 1 pixel" in likely_slip(expected, 0, left)
