"""The panel as a PNG of its last picture, or as a GIF of the whole run."""

from collections.abc import Iterator
from io import BytesIO
from math import prod
from pathlib import Path
from typing import Final

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from ledmodels import MS
from ledmodels.core.light import Shares
from ledmodels.core.words import Values

from .files import IMAGE, write_file
from .leds import Look
from .panel import Panel, panel_of
from .report import Report
from .steps import light_in_steps

_BACKGROUND, _UNLIT, _UNKNOWN = (5, 7, 10), (22, 25, 32), (90, 100, 116)
_WHITE: Final = (255, 255, 255)
_NO_LAMP: Final = -1

# Sizes in the image's own pixels.
_WANTED_SIZE, _LARGEST_CELL = 768, 48
_DIGIT_WIDTH, _DIGIT_HEIGHT, _DIGITS_IN_LINE = 48, 76, 16
_SMOOTHING: Final = 3
"""A PNG is drawn this many times larger and then reduced, for smooth edges."""

# A GIF counts in hundredths of a second, and browsers slow down a frame that is shorter than two.
_SHORTEST_FRAME_MS: Final = 20
_SHORTEST_PLAY_MS, _LONGEST_PLAY_MS, _FINAL_PAUSE_MS = 3000, 60_000, 1000
_MOST_FRAMES: Final = 500
_MOST_FRAME_PIXELS: Final = 2**26


def write_image(report: Report, path: Path) -> str:
    """Write a GIF if the name ends so, and otherwise a PNG. Return a line that says where it is."""
    panel, look, data = panel_of(report), Look.of(report.model), BytesIO()
    light, remark = report.led_light, ""
    if light is None:
        light = np.full(report.rows * prod(report.model.shape), np.nan)
        remark = " (hatched, as the light was not checked)"
    if path.suffix.lower() != ".gif":
        _Painter(panel, look, _SMOOTHING).paint(light).reduce(_SMOOTHING).save(data, "PNG")
    elif report.led_light is None:
        _Painter(panel, look).paint(light).save(data, "GIF")
    else:
        remark = _save_animation(report, _Painter(panel, look), data)
    write_file(path, IMAGE, data.getvalue())
    return f"The image is in {path}{remark}"


class _Painter:
    """Draws lamps. A lamp is a segment, or a pixel with one LED or with one for each colour."""

    def __init__(self, panel: Panel, look: Look, magnification: int = 1) -> None:
        self._panel, self._look = panel, look
        draw = _segments if panel.is_digits else _dots
        self.lamps = draw(panel, magnification)
        """The number of the lamp that covers each pixel of the image, or `_NO_LAMP`."""
        y, x = np.ogrid[: self.lamps.shape[0], : self.lamps.shape[1]]
        self._between_stripes = (x + y) // (2 * magnification) % 3 > 0

    def paint(self, light: Shares) -> Image.Image:
        """Draw every LED's light. An LED whose light is unknown is hatched."""
        seen = self._panel.image(self._look.seen(light))
        coloured = seen.ndim == 3
        levels = seen.reshape(-1, 3 if coloured else 1)
        darkness = 1 - levels.max(axis=1, keepdims=True)
        colours = darkness * _UNLIT + levels * (_WHITE if coloured else self._look.tint)
        unknown = np.isnan(darkness[:, 0])
        colours[unknown] = _UNKNOWN
        pixels = np.vstack([colours, _BACKGROUND]).round().astype(np.uint8)[self.lamps]
        if unknown.any():
            pixels[np.append(unknown, False)[self.lamps] & self._between_stripes] = _UNLIT
        return Image.fromarray(pixels)


def _dots(panel: Panel, magnification: int) -> NDArray[np.int32]:
    """Give each of the panel's pixels a square cell with a disc in it."""
    wired = panel.wired
    height, width = wired.shape
    cell = magnification * min(max(_WANTED_SIZE // max(height, width), 1), _LARGEST_CELL)
    lamps = np.where(wired, np.arange(wired.size).reshape(wired.shape), _NO_LAMP).astype(np.int32)
    from_centre = (np.arange(cell) + 0.5) / cell - 0.5
    # A cell of a few pixels has no room for a gap.
    disc = (np.hypot(from_centre[:, None], from_centre) < 0.42) | (cell < 5 * magnification)
    cells = np.where(disc[None, :, None, :], lamps[:, None, :, None], _NO_LAMP)
    return cells.reshape(height * cell, width * cell)


def _segments(panel: Panel, magnification: int) -> NDArray[np.int32]:
    """Draw seven-segment digits, in lines of `_DIGITS_IN_LINE`."""
    places, bits = panel.leds.shape
    columns, lines = min(places, _DIGITS_IN_LINE), -(-places // _DIGITS_IN_LINE)
    size = magnification * columns * _DIGIT_WIDTH, magnification * lines * _DIGIT_HEIGHT
    image = Image.new("I", size, _NO_LAMP)
    draw = ImageDraw.Draw(image)
    for place in range(places):
        line, column = divmod(place, _DIGITS_IN_LINE)
        corner = column * _DIGIT_WIDTH + 2, line * _DIGIT_HEIGHT + 4
        for bit, outline in enumerate(_segment_outlines()):
            points = (magnification * (outline + corner)).ravel().tolist()
            draw.polygon(points, fill=place * bits + bit)
    return np.asarray(image)


def _segment_outlines() -> Iterator[Values]:
    """Yield the corners of the segments G to A and of the point, which is the order of the bits."""
    bar = np.array([(0, 0), (3, -3), (21, -3), (24, 0), (21, 3), (3, 3)])
    for x, y in ((8, 34), (7, 8), (7, 36), (8, 62), (33, 36), (33, 8), (8, 6)):
        is_upright = x != 8
        yield (bar[:, ::-1] if is_upright else bar) + np.array((x, y))
    yield np.array([(39, 60), (44, 60), (44, 65), (39, 65)])


def _save_animation(report: Report, painter: _Painter, file: BytesIO) -> str:
    """Play the run in real time, unless it is too short or too long to watch. Return a remark."""
    run_ms = (report.end - report.start) / MS
    play_ms = min(max(run_ms, _SHORTEST_PLAY_MS), _LONGEST_PLAY_MS)
    most = min(_MOST_FRAMES, max(16, _MOST_FRAME_PIXELS // painter.lamps.size))
    starts, light = light_in_steps(report, most)

    # Steps that begin in the same frame are averaged, so that no flash is lost.
    slots = ((starts - report.start) / MS * play_ms / run_ms // _SHORTEST_FRAME_MS).astype(np.int64)
    slots, firsts = np.unique(slots, return_index=True)
    lengths = np.diff(starts, append=report.end).astype(np.float64)[:, None]
    sums = np.add.reduceat(light.reshape(len(light), -1) * lengths, firsts)
    means = sums / np.add.reduceat(lengths, firsts)
    durations = np.diff(slots, append=max(play_ms // _SHORTEST_FRAME_MS, slots[-1] + 1))

    assert report.led_light is not None
    first, *others = (painter.paint(shares).quantize() for shares in (*means, report.led_light))
    first.save(
        file,
        "GIF",
        save_all=True,
        append_images=others,
        duration=[*(int(count) * _SHORTEST_FRAME_MS for count in durations), _FINAL_PAUSE_MS],
        loop=0,
    )
    factor = max(play_ms / run_ms, run_ms / play_ms)
    pace = "slower" if play_ms > run_ms else "faster"
    return f" ({factor:,.{1 if factor < 10 else 0}f} times {pace} than the run)" * (factor > 1.05)
