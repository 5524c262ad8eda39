"""Scanned panels and expected images, through the command and in every report but the page."""

import re

import numpy as np
import pytest
from PIL import Image, ImageSequence

import ledcheck
from harness.gtkwave import needs_gtkwave, traces_in
from harness.waveforms import as1122_frames
from ledmodels import MS
from tests.ledcheck.scans import DIAGONAL, write_scan
from tests.ledcheck.test_image import AMBER, UNLIT, centres

IMAGE = np.random.default_rng(2).integers(0, 256, (4, 5, 3), np.uint8)


@pytest.fixture(scope="module")
def right(tmp_path_factory):
    return write_scan(tmp_path_factory.mktemp("right") / "a.vcd", [DIAGONAL])


@pytest.fixture(scope="module")
def ghosting(tmp_path_factory):
    return write_scan(tmp_path_factory.mktemp("ghost") / "a.vcd", [DIAGONAL], late_clocks=20)


def test_the_terminal_draws_every_row_and_a_ghost(right, ghosting, command):
    def panel(out):
        return [line.split()[:4] for line in out.split("Panel at the end\n")[1].splitlines()[:4]]

    out = command(*right).out
    assert panel(out) == [list(line) for line in ("#...", ".#..", "..#.", "...#")]
    assert re.search(r"row 1 +0% +24% +0%", out) and re.search(
        r"\n  29\d\.?\d? Hz \(whole scans", out
    )
    assert panel(command(*ghosting).out) == [list(x) for x in ("#:..", ".#:.", "..#:", ":..#")]


def test_the_image_is_the_panel(right, ghosting, command, tmp_path):
    image = ledcheck.check(right[0], "as1121", rows=4, layout="mono:4x4").image
    assert image == pytest.approx(np.eye(4) / 4, abs=0.01)
    for arguments, has_ghost in ((right, False), (ghosting, True)):
        command(*arguments, "--layout=mono:4x4", "--image", tmp_path / "a.png")
        lit, ghost, dark, _ = centres(Image.open(tmp_path / "a.png"), 4, 4)[0]
        assert lit == pytest.approx(AMBER, abs=8) and dark == UNLIT
        assert ghost[0] > UNLIT[0] + 25 if has_ghost else ghost == UNLIT


def test_a_gif_shows_whole_scans(command, tmp_path):
    arguments = write_scan(tmp_path / "a.vcd", [DIAGONAL, DIAGONAL[::-1]])
    command(*arguments, "--layout=mono:4x4", "--image", tmp_path / "a.gif")
    lit = [
        (np.array(centres(frame, 4, 4))[:, :, 0] > 128).tolist()
        for frame in ImageSequence.Iterator(Image.open(tmp_path / "a.gif"))
    ]
    whole = np.eye(4, dtype=bool).tolist()
    pictures = [picture for picture in lit if np.any(picture)]
    assert pictures[0] == whole and pictures[-1] == whole[::-1]
    assert all(picture in (whole, whole[::-1]) for picture in pictures)


@needs_gtkwave
def test_the_view_has_the_active_row_and_the_panel_as_text(ghosting, command, tmp_path):
    command(*ghosting, "--layout=mono:4x4", "--gtkw", save := tmp_path / "w.gtkw")
    traces = traces_in(save)
    assert (traces["row"], traces["y1"], traces["ROW3"]) == ("row 3", ". # : .", "1")
    assert "row3" not in traces


@pytest.fixture(scope="module")
def colours(tmp_path_factory):
    """IMAGE with a gamma of 2.2, on two lanes and two rows."""
    folder = tmp_path_factory.mktemp("colours")
    values = np.zeros((2, 32), int)
    values[:, :30] = (4095 * (IMAGE / 255) ** 2.2).reshape(2, 30)
    arguments = write_scan(folder / "a.vcd", [values.reshape(2, 2, 16)], lanes=2)
    return *arguments, "--layout=rgb:5x4"


@pytest.mark.parametrize(
    ("image", "flags", "says"),
    [
        (IMAGE, ["--gamma=2.2"], None),
        (IMAGE, [], "A gamma of 2.2 in place of 1 would explain it"),
        (IMAGE[:, ::-1], ["--gamma=2.2"], "mirrored from left to right would"),
        (IMAGE[[2, 3, 0, 1]], ["--gamma=2.2"], "Rows that are switched one ahead"),
    ],
)
def test_an_expected_image(image, flags, says, colours, command, tmp_path):
    Image.fromarray(image).save(path := tmp_path / "meant.png")
    outcome = command(*colours, "--expect", path, "--json", *flags)
    messages = [finding["message"] for finding in outcome.json["findings"]]
    assert [says in message for message in messages] == ([True] if says else [])
    assert (outcome.code, outcome.json["values_only"]) == (bool(says), 0)


def test_an_image_or_a_gamma_that_cannot_be_meant(colours, command, tmp_path):
    Image.new("RGB", (64, 32)).save(path := tmp_path / "meant.png")
    assert "64x32 pixels, and the layout has 5x4" in command(*colours, "--expect", path).refusal()
    assert "give a number from" in command(*colours, "--expect", path, "--gamma=nan").refusal()
    assert "Give one to --expect" in command(*colours, "--gamma=2.2").refusal()


def test_black_pictures_check_no_light(dump, command, tmp_path):
    path, junit = dump(as1122_frames(dc=63, gs=0).wait(MS)), tmp_path / "j"
    outcome = command(path, "--chip=as1122", "--json", "--junit", junit)
    assert outcome.json["light_unchecked"] == "every picture was black"
    assert "not checked: every picture was black" in junit.read_text()


def test_the_drawing_of_a_ghost_reaches_the_change_of_rows(ghosting, command, tmp_path):
    command(*ghosting, "--html", page := tmp_path / "a.html")
    row_0 = re.search(r'class="blamed"><text[^>]*>ROW\[0\]</text>(.*?)</g>', page.read_text())
    assert row_0[1].count("V") == 1
