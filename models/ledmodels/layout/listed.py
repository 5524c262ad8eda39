"""Any other wiring, from a CSV file with a row for each LED."""

import re
from math import prod
from pathlib import Path
from typing import Final, NamedTuple

import numpy as np

from ..core.user_table import Row, read_rows
from ..core.words import Values
from .wirings import COLOURS, NO_LED, Misfit, Shape

_LAST_PLACE: Final = 1023
_LAST_NUMBER: Final = 2**20
_BITS: Final = 8
_NAMES: Final = {"x", "y", "device", "channel", "digit", "bit", "colour"}
_SYNONYMS: Final = {"color": "colour", "column": "x", "col": "x", "row": "y", "chip": "device"}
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


class ListedWiring:
    """An LED may be at several pixels, as when LEDs are in series, or at none."""

    def __init__(self, path: Path) -> None:
        rows = read_rows(path)
        header = next((row for row in rows if {"x", "y"} <= {*_names(row)}), None)
        if header is None:
            raise ValueError(f"it has no header: name the columns, as in {_HEADER}")
        columns = _columns(header)
        self._coloured = "colour" in columns
        self._scanned = "channel" not in columns
        body = [row for row in rows if row.line > header.line and row.cells != header.cells]
        self._leds = [_led(row, columns) for row in body]
        if not self._leds:
            raise ValueError("it lists no LED: add a row for each")
        _check_pixels(self._leds)

    def leds(self, shape: Shape) -> Values:
        if self._scanned and len(shape) != 3:
            raise Misfit(f"needs a chip that scans digits of {_BITS} LEDs")
        height, width = (max(led.y for led in self._leds) + 1, max(led.x for led in self._leds) + 1)
        image = np.full((height, width, len(COLOURS)), NO_LED)
        each = prod(shape[1:])
        for line, x, y, planes, device, channel in self._leds:
            number = (device or 0) * each + channel
            if number >= prod(shape) or (device is not None and channel >= each):
                place = f"digit {channel // _BITS}" if self._scanned else f"channel {channel}"
                place += "" if device is None else f" of device {device}"
                raise Misfit(
                    f"lists {len(self._leds)} LEDs, with {place} on line {line} (counted from 0)"
                )
            image[y, x, planes] = number
        return image if self._coloured else image[:, :, 0]


def _names(row: Row) -> list[str]:
    names = (re.sub(r"[(\[].*|[\W_]", "", cell.lower()) for cell in row.cells)
    return [_SYNONYMS.get(name, name) for name in names]


def _columns(header: Row) -> dict[str, int]:
    """Other columns may hold remarks, unless a misspelt name could be among them."""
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
        channel = number("digit") * _BITS + number("bit", _BITS - 1)
    colour = "red"
    if "colour" in columns:
        colour = "".join(row.cells[columns["colour"] :][:1])
        if colour.lower() not in _PLANES:
            raise ValueError(
                f"line {row.line}: colour is {colour[:40]!r}: give red, green, blue or white"
            )
    return _Led(row.line, x, y, _PLANES[colour.lower()], device, channel)


def _check_pixels(leds: list[_Led]) -> None:
    taken: dict[tuple[int, int, int], _Led] = {}
    for led in leds:
        for plane in led.planes:
            first = taken.setdefault((led.x, led.y, plane), led)
            if (first.device, first.channel) != (led.device, led.channel):
                raise ValueError(
                    f"lines {first.line} and {led.line} put two LEDs at x = {led.x}, y = {led.y}: "
                    "give each its own place or colour"
                )
