"""Layouts: which LED of a chain is at each pixel."""

import codecs

import numpy as np
import pytest

from ledmodels import Layout


def numbered(*shape):
    """Each LED's number along the chain, from 1, so that 0 is a pixel without one."""
    return np.arange(1, np.prod(shape) + 1).reshape(shape)


def test_a_grid_runs_along_its_rows_and_across_devices():
    image = Layout("rgb:4x2").image(numbered(2, 12))
    assert image.shape == (2, 4, 3)
    assert [image[0, 0].tolist(), image[1, 0].tolist()] == [[1, 2, 3], [13, 14, 15]]
    assert Layout("mono:8x4").image(numbered(2, 16))[2].tolist() == list(range(17, 25))


@pytest.mark.parametrize(
    ("order", "pixel"),
    [("grb", [2, 1, 3]), ("BGR", [3, 2, 1]), ("brg", [2, 3, 1]), ("gr", [2, 1, 0])],
)
def test_an_image_is_red_green_blue_in_any_wiring_order(order, pixel):
    assert Layout(f"{order}:4x1").image(numbered(1, 12))[0, 0].tolist() == pixel


def test_a_serpentine_turns_every_second_row_and_not_its_colours():
    assert Layout("mono:3x4:serpentine").image(numbered(1, 12)).tolist() == [
        [1, 2, 3],
        [6, 5, 4],
        [7, 8, 9],
        [12, 11, 10],
    ]
    assert Layout("rgb:2x2:serpentine").image(numbered(1, 12))[1, 0].tolist() == [10, 11, 12]


@pytest.mark.parametrize(
    ("module", "top_left", "to_its_right", "below_it"),
    [
        ("fc16", (0, 7), (0, 6), (1, 7)),
        ("parola", (0, 0), (0, 1), (1, 0)),
        ("icstation", (7, 0), (7, 1), (6, 0)),
        ("generic", (7, 7), (6, 7), (7, 6)),
    ],
)
def test_modules_have_the_nearest_on_the_right(module, top_left, to_its_right, below_it):
    leds = numbered(3, 8, 8)
    image = Layout(module).image(leds)
    assert image.shape == (8, 24) and sorted(image.ravel()) == sorted(leds.ravel())
    for device, x in ((2, 0), (0, 16)):
        found = [image[0, x], image[0, x + 1], image[1, x]]
        assert found == [leds[device][led] for led in (top_left, to_its_right, below_it)]


def test_rows_of_modules():
    leds = numbered(4, 8, 8)
    lower = Layout("fc16").image(leds[2:])
    assert (Layout("fc16:16x16").image(leds)[8:] == lower).all()
    assert (Layout("fc16:16x16:serpentine").image(leds)[8:] == np.rot90(lower, 2)).all()


def test_digits_in_either_direction():
    leds = numbered(2, 4, 8)
    right, left = Layout("digits").image(leds), Layout("digits:ltr").image(leds)
    assert right.shape == (8, 8) and (right[-1] == leds[0, 0]).all()
    assert (left[0] == leds[0, 0]).all() and (left == right[::-1]).all()


@pytest.mark.parametrize(
    ("layout", "shape", "sizes"),
    [
        ("rgb:4x4", (3, 12), "48 LEDs, which take 4 devices.* 36 LEDs .3 devices of 12 channels"),
        ("rgb:4x2", (3, 12), "24 LEDs, which take 2 devices.* 36 LEDs"),
        ("mono:999999x999999", (1, 16), "999998000001 LEDs.* 16 LEDs"),
        ("fc16", (2, 4, 8), "128 LEDs .2 devices of 8 digits.* 64 LEDs .2 devices of 4 digits"),
        ("fc16:32x8", (3, 8, 8), "256 LEDs.* 192 LEDs"),
        ("parola", (4, 16), "256 LEDs.* 64 LEDs"),
        ("digits", (1, 12), "digits of 8 LEDs.* 12 LEDs"),
    ],
)
def test_a_layout_that_does_not_fit_is_refused_with_both_sizes(layout, shape, sizes):
    with pytest.raises(ValueError, match=sizes):
        Layout(layout).image(np.zeros(shape))


def test_channels_may_be_left_over_on_the_last_device():
    assert Layout("rgb:5x1").image(numbered(1, 16)).max() == 15


@pytest.mark.parametrize("text", ["rgb", "rgg:4x2", "rgb:4x", "rgb:0x2", "fc16:4x1", "", "a\0", 3])
def test_a_description_that_means_nothing(text):
    with pytest.raises(ValueError, match=r"the layout .*(give|check)"):
        Layout(text)


RING = "x,y,device,channel,colour\n0,0,0,2,red\n0,0,0,0,blue\n1,1,1,11,white\n"


def listed(tmp_path, text, shape=(2, 12)):
    path = tmp_path / "ring.csv"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return Layout(path).image(numbered(*shape)).tolist()


@pytest.mark.parametrize(
    "text",
    [
        RING,
        codecs.BOM_UTF8 + RING.replace("\n", "\r\n").encode(),
        RING.replace(",", "\t").encode("utf-16"),
        RING.replace("\n", "\r").replace(",", " ").upper(),
        ("sep=;\nAnneau, côté A\n;;;;\n" + RING.replace(",", ";").replace("11", "11,0")).encode(
            "cp1252"
        ),
        "# a remark\n\n" + RING.replace(",", " , ").replace("11", "0x0B").replace("2", "2.00e+00"),
        '#,Color,Channel,Device,Row,Column,Note\n1,R,2,0,0,0,"D1, D2"\n2,b,0,0,0,0\n3,W,11,1,1,1\n',
        "x,y,channel,colour\n0,0,2,r\n0,0,0,b\n1,1,23,w\n",
    ],
)
def test_a_csv_as_people_save_it(text, tmp_path):
    assert listed(tmp_path, text) == [[[3, 0, 1], [0, 0, 0]], [[0, 0, 0], [24, 24, 24]]]


def test_a_csv_of_one_colour_for_a_chip_that_scans(tmp_path):
    assert listed(tmp_path, "x,y,device,digit,bit\n1,0,1,2,3\n", (2, 4, 8)) == [[0, 52]]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("0,0,0,0\n", "no header"),
        ("x,y,device,channel\n", "lists no LED"),
        ("x,y,device\n0,0,0\n", "line 1: give a column channel"),
        ("x,y,devise,channel\n0,0,1,0\n", "no column device, but there is 'devise'"),
        ("x,y,col,channel\n0,0,1,0\n", "two columns mean x"),
        (RING + "#N/A,1,0,0,red\n", "line 5: x is '#N/A'"),
        (RING + "#REF!,1,0,0,red\n", "line 5: x is '#REF!'"),
        (RING + "1.000,0,0,0,red\n", "line 5: x is '1.000'"),
        (RING + "1,-1,0,0,red\n", "line 5: y is '-1'"),
        (RING + "1,0,0\n", "line 5: channel is missing"),
        (RING + "1,0,0,0,pink\n", "line 5: colour is 'pink'"),
        (RING + "1,1,0,5,green\n", "lines 4 and 5 put two LEDs at x = 1, y = 1"),
        (RING + "1,0,0,12,red\n", "4 LEDs, with channel 12 of device 0 on line 5.* 24 LEDs"),
        (RING + "1,0,2,0,red\n", "device 2 on line 5.* 24 LEDs .2 devices"),
        ("x,y,digit,bit\n0,0,0,0\n", "scans digits"),
        (b"PK\3\4\0", "save the sheet as CSV"),
    ],
)
def test_a_wrong_csv_is_refused_with_its_line(text, says, tmp_path):
    with pytest.raises(ValueError, match=f"ring.csv.*{says}"):
        listed(tmp_path, text)


def test_the_rows_of_a_scan_follow_one_another_in_a_grid():
    leds = numbered(8, 2, 16)
    image = Layout("rgb:8x8").image(leds)
    assert (image.reshape(8, 24) == leds.reshape(8, 32)[:, :24]).all()
    assert Layout("mono:6x4").image(numbered(2, 1, 12))[2].tolist() == list(range(13, 19))
    with pytest.raises(ValueError, match=r"192 LEDs, which take 2 devices.* on each of 8 rows"):
        Layout("rgb:8x8").image(numbered(8, 3, 16))
    with pytest.raises(ValueError, match="cannot be divided among 5 rows"):
        Layout("rgb:8x8").image(numbered(5, 2, 16))


def test_a_layout_of_one_row_is_repeated_for_each(tmp_path):
    leds = numbered(4, 2, 12)
    assert (Layout("rgb:8x1").image(leds) == Layout("rgb:8x4").image(leds)).all()
    assert listed(tmp_path, "x,y,channel\n1,0,2\n", (2, 1, 12)) == [[0, 3], [0, 15]]


@pytest.mark.parametrize(
    ("text", "image"),
    [
        ("x,y,row,channel\n0,0,1,2\n1,0,0,2\n", [[15, 3]]),
        ("x,y,row,channel\n0,0,0,0\n1,0,0,1\n0,0,1,0\n1,0,1,1\n", [[1, 2], [13, 14]]),
        ("column,row,channel\n0,0,4\n0,1,4\n", [[5], [17]]),
    ],
)
def test_a_csv_may_give_the_row_of_the_scan(text, image, tmp_path):
    assert listed(tmp_path, text, (2, 1, 12)) == image


def test_a_row_that_the_scan_lacks_or_that_shares_a_pixel(tmp_path):
    with pytest.raises(ValueError, match="lists row 2 on line 2, which takes 3 rows"):
        listed(tmp_path, "x,y,row,channel\n0,0,2,0\n", (2, 1, 12))
    with pytest.raises(ValueError, match="lines 2 and 4 put two LEDs"):
        listed(tmp_path, "x,y,row,channel\n0,0,0,0\n1,0,0,1\n0,0,1,0\n", (2, 1, 12))
