"""The pixel map that `led_display` reads, and the built-in gamma table."""

import re

import numpy as np
import pytest

from harness.paths import ROOT, TESTS
from ledmodels.pixel_map import main


def printed(capsys, line):
    main(line if isinstance(line, list) else line.split())
    return capsys.readouterr().out


def addresses(text):
    """Each output's address in a picture, or None."""
    entries = [int(word, 16) for word in re.sub(r"//.*", "", text).split()]
    return [entry >> 1 if entry & 1 else None for entry in entries]


def test_a_picture_is_in_red_green_and_blue_however_the_leds_are_wired(capsys):
    text = printed(capsys, "--chip AS1122 --layout grb:2x2:serpentine --rows 2")
    unused = [None] * 6
    assert addresses(text) == [1, 0, 2, 4, 3, 5, *unused, 10, 9, 11, 7, 6, 8, *unused]
    assert '.CHIP("AS1122"), .DEVICES(1), .LANES(1), .ROWS(2), .VALUES(12)' in text


def test_a_listed_layout_may_leave_pixels_out_and_repeat_an_led(capsys, tmp_path):
    layout = tmp_path / "two\nlines.csv"
    layout.write_text("x,y,device,channel\n2,1,1,15\n0,1,0,3\n1,1,0,3\n")
    text = printed(capsys, ["--chip=as1121", "--lanes=2", f"--layout={layout}"])
    assert addresses(text) == [None] * 3 + [3] + [None] * 27 + [5]
    assert ".VALUES(6)" in text


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("--chip as1121 --layout rgb:8x8", "the chain has 16 LEDs"),
        ("--chip as1121 --layout gone.csv", "no such layout or file"),
        ("--chip as1121 --layout fc16", "the layout fc16"),
        ("--chip max7219 --layout fc16", "invalid choice"),
        ("--chip as1121 --layout mono:4x4 --rows 0", "--rows is 0: give 1 to 32"),
    ],
)
def test_bad_input_is_refused_with_its_reason(capsys, line, reason):
    with pytest.raises(SystemExit, match="2"):
        main(line.split())
    output, errors = capsys.readouterr()
    assert reason in errors and not output


@pytest.mark.parametrize(
    ("file", "line"),
    [
        ("rgb_8x8", "--chip as1121 --layout rgb:8x8 --lanes 2 --rows 8"),
        (
            "gbr_7x9_serpentine",
            "--chip as1112 --layout gbr:7x9:serpentine --chain 2 --lanes 2 --rows 3",
        ),
    ],
)
def test_the_regression_s_maps_are_current(capsys, file, line):
    assert (TESTS / "hdl" / f"{file}.hex").read_text() == printed(capsys, line)


def test_the_built_in_gamma_is_2_2():
    text = (ROOT / "rtl" / "controllers" / "led_gamma_table.v").read_text()
    table = [int(word, 16) for word in "_".join(re.findall(r"192'h(\w+)", text)).split("_")]
    assert table == np.rint(4095 * (np.arange(256) / 255) ** 2.2).tolist()
