"""Any other wiring, from a CSV file with a line for each LED."""

import re
from math import prod
from pathlib import Path
from typing import Final, NamedTuple

import numpy as np

from ..core.user_table import Row, read_rows
from ..core.words import Values
from .wirings import COLOURS, DIGIT_BITS, NO_LED, Misfit, Shape, stacked

_LAST_PLACE: Final = 1023
_LAST_NUMBER: Final = 2**20
_NAMES: Final = {"x", "y", "device", "channel", "digit", "bit", "colour", "row"}
_SYNONYMS: Final = {"color": "colour", "column": "x", "col": "x", "chip": "device"}
_PLANES: Final = {
    **{
        spelling: (plane,)
        for plane, name in enumerate(("red", "green", "blue"))
        for spelling in (name, name[0])
    },
    **dict.fromkeys(("white", "w"), (0, 1, 2)),
}
_HEADER: Final = "x,y,device,channel, and colour if there are colours"


class _Led(NamedTuple):
    line: int
    x: int
    y: int
    planes: tuple[int, ...]
    device: int | None
    """None if `channel` counts along the whole chain."""
    channel: int
    row: int | None
    """The row of the scan that powers it, if the file says."""


class ListedWiring:
    """An LED may be at several pixels, as when LEDs are in series, or at none."""

    def __init__(self, path: Path) -> None:
        rows = read_rows(path)
        header = next((row for row in rows if {"x", "y"} <= {*_names(row)}), None)
        if header is None:
            raise ValueError(f"it has no header: name the columns, as in {_HEADER}")
        columns = _columns(header)
        self._coloured = "colour" in columns
        self._by_digit = "channel" not in columns
        body = [row for row in rows if row.line > header.line and row.cells != header.cells]
        self._leds = [_led(row, columns) for row in body]
        if not self._leds:
            raise ValueError("it lists no LED: add a row for each")
        if "row" in columns:
            self._leds = _layers_apart(self._leds)
        _check_pixels(self._leds)
        # In a file with no column y, a column "row" is y. If its rows use the same channels over
        # again, it can only be a scanned panel's row as well.
        y_is_row = _plain_names(header)[columns["y"]] == "row"
        outputs = {(led.device, led.channel) for led in self._leds}
        outputs_by_y = {(led.y, led.device, led.channel) for led in self._leds}
        self._y_is_scan_row = y_is_row and len(outputs_by_y) > len(outputs)

    def leds(self, shape: Shape, rows: int) -> Values:
        if self._by_digit and len(shape) != 3:
            raise Misfit(f"needs a chip that scans digits of {DIGIT_BITS} LEDs")
        height, width = (max(led.y for led in self._leds) + 1, max(led.x for led in self._leds) + 1)
        image = np.full((height, width, len(COLOURS)), NO_LED)
        each = prod(shape[1:])
        y_is_row = self._y_is_scan_row and rows > 1
        for line, x, y, planes, device, channel, row in self._leds:
            row = y if y_is_row else row or 0
            if row >= rows:
                raise Misfit(f"lists row {row} on line {line}, which takes {row + 1} rows")
            number = (device or 0) * each + channel
            if number >= prod(shape) or (device is not None and channel >= each):
                place = f"digit {channel // DIGIT_BITS}" if self._by_digit else f"channel {channel}"
                place += "" if device is None else f" of device {device}"
                raise Misfit(
                    f"lists {len(self._leds)} LEDs, with {place} on line {line} (counted from 0)"
                )
            image[y, x, planes] = row * prod(shape) + number
        if self._leds[0].row is None and not y_is_row:
            image = stacked(image, shape, rows)
        return image if self._coloured else image[:, :, 0]


def _plain_names(row: Row) -> list[str]:
    """Return a header's names without units, punctuation or synonyms."""
    names = (re.sub(r"[(\[].*|[\W_]", "", cell.lower()) for cell in row.cells)
    return [_SYNONYMS.get(name, name) for name in names]


def _names(row: Row) -> list[str]:
    """Return what each column means. "row" stands for y where no other column does."""
    names = _plain_names(row)
    return names if "y" in names else ["y" if name == "row" else name for name in names]


def _columns(header: Row) -> dict[str, int]:
    """Return the column of each known name.

    Other columns hold remarks. Without a column for the device they are refused, since one of
    them may be that column, misspelt.
    """
    names = _names(header)
    columns = {name: column for column, name in enumerate(names) if name in _NAMES}
    for name in columns:
        if names.count(name) > 1:
            raise ValueError(f"line {header.line}: two columns mean {name}: keep one")
    if columns.keys() & {"channel", "digit", "bit"} not in ({"channel"}, {"digit", "bit"}):
        raise ValueError(f"line {header.line}: give a column channel, or else digit and bit")
    others = [cell for cell, name in zip(header.cells, names, strict=True) if name not in _NAMES]
    if any(others) and "device" not in columns:
        raise ValueError(
            f"line {header.line}: there is no column device, but there is "
            f"{next(filter(None, others))[:40]!r}: name the columns as in {_HEADER}"
        )
    return columns


def _led(row: Row, columns: dict[str, int]) -> _Led:
    def number(name: str, top: int = _LAST_NUMBER) -> int:
        return row.number(columns[name], name, top)

    x, y = number("x", _LAST_PLACE), number("y", _LAST_PLACE)
    device = number("device") if "device" in columns else None
    if "channel" in columns:
        channel = number("channel")
    else:
        channel = number("digit") * DIGIT_BITS + number("bit", DIGIT_BITS - 1)
    colour = "red"
    if "colour" in columns:
        colour = row.cell(columns["colour"])
        if colour.lower() not in _PLANES:
            raise ValueError(
                f"line {row.line}: colour is {colour[:40]!r}: give red, green, blue or white"
            )
    scan_row = number("row", _LAST_PLACE) if "row" in columns else None
    return _Led(row.line, x, y, _PLANES[colour.lower()], device, channel, scan_row)


def _layers_apart(leds: list[_Led]) -> list[_Led]:
    """If every row has the same pixels, as a cube's layers do, draw each below the one before."""
    layers: dict[int | None, set[tuple[int, int]]] = {}
    for led in leds:
        layers.setdefault(led.row, set()).add((led.x, led.y))
    if len(layers) == 1 or any(pixels != layers[leds[0].row] for pixels in layers.values()):
        return leds
    height = max(led.y for led in leds) + 1
    apart = [led._replace(y=led.y + height * (led.row or 0)) for led in leds]
    if max(led.y for led in apart) > _LAST_PLACE:
        raise ValueError(f"its layers are over {_LAST_PLACE + 1} pixels high: use x to part them")
    return apart


def _check_pixels(leds: list[_Led]) -> None:
    taken: dict[tuple[int, int, int], _Led] = {}
    for led in leds:
        for plane in led.planes:
            first = taken.setdefault((led.x, led.y, plane), led)
            if (first.row, first.device, first.channel) != (led.row, led.device, led.channel):
                raise ValueError(
                    f"lines {first.line} and {led.line} put two LEDs at x = {led.x}, y = {led.y}: "
                    "give each its own place or colour"
                )
