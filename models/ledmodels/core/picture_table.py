"""The pictures that a user expects, and their settings, from a CSV file or a list."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Final, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .user_table import Row, read_rows
from .words import Values, is_whole

Pictures: TypeAlias = ArrayLike | Sequence[ArrayLike | Mapping[str, ArrayLike]] | os.PathLike[str]
Settings: TypeAlias = Mapping[str, Values]
"""By their keys in `state()`, with a row for each device."""

# The keys of `state()` that may be expected, and the highest value of each.
_SETTINGS: Final = {
    "dc": 63,
    "outputs_on": 1,
    "command": 255,
    "decode_mode": 255,
    "intensity": 15,
    "scan_limit": 7,
    "shutdown": 1,
    "display_test": 1,
}
_TRUTHS: Final = {"false": "0", "true": "1"}
_IN_ONE_CELL = re.compile(rf"({'|'.join(_SETTINGS)})[_=:]+(\d|true|false)")
_NUMBERED = re.compile(r"(?:out|dig|digit|ch|channel|led)[ _]?(\d{1,6})$", re.IGNORECASE)


def picture_table(
    given: Pictures, state: Sequence[Mapping[str, Any]], bits: int, pixels: Values | None = None
) -> tuple[Values, list[Settings]]:
    """The pictures, indexed [picture, device, value], and the settings in force for each.

    `state` is the chain's, and `bits` a value's width. `pixels` is an image of LED numbers. With
    it, an array may hold images of that shape.
    """
    shape, top = (len(state), len(state[0].get("gs") or state[0]["digits"])), (1 << bits) - 1
    if isinstance(given, str | os.PathLike):
        try:
            pictures, settings = _parted(_from_file(Path(given), shape, top), state)
        except ValueError as error:
            raise ValueError(f"the expected pictures in {os.fspath(given)}: {error}") from None
    elif isinstance(given, list | tuple):
        entries = ((f"entry {n} of the pictures", entry) for n, entry in enumerate(given, 1))
        pictures, settings = _parted(entries, state)
    else:
        table = _from_array(given, shape, top, pixels)
        return table, [{}] * len(table)
    return _from_array(pictures, shape, top, pixels), settings


def _parted(
    entries: Iterable[tuple[str, Any]], state: Sequence[Mapping[str, Any]]
) -> tuple[list[Any], list[Settings]]:
    """An entry has its place, and is a picture or a mapping of settings for those after it."""
    pictures: list[Any] = []
    settings: list[Settings] = []
    in_force: Settings = {}
    unused: dict[str, str] = {}
    for place, entry in entries:
        if not isinstance(entry, Mapping):
            pictures.append(entry)
            settings.append(in_force)
            unused = {}
            continue
        for name, values in entry.items():
            if name in unused:
                raise _unused(name, unused[name])
            in_force, unused[name] = {**in_force, name: _setting(place, name, values, state)}, place
    if unused:
        raise _unused(*unused.popitem())
    return pictures, settings


def _unused(name: str, place: str) -> ValueError:
    return ValueError(f"{place}, whose {name} no picture gets: put or repeat a picture after it")


def _setting(place: str, name: str, given: Any, state: Sequence[Mapping[str, Any]]) -> Values:
    if name not in (known := [key for key in _SETTINGS if key in state[0]]):
        raise ValueError(f"{place}, as the chip has no {name!r}: give {' or '.join(known)}")
    values, each = np.asarray(given, dtype=object).ravel(), np.size(state[0][name])
    if len(values) not in (1, len(state) * each):
        raise ValueError(
            f"{place}, which has {len(values)} values for {name}: give one for the whole chain, "
            f"or {each} for each of its {len(state)} devices"
        )
    for value in values:
        if not is_whole(value, top := _SETTINGS[name]):
            raise ValueError(f"{place}, whose {name} is {value!r}: give whole numbers in 0..{top}")
    return np.resize(values.astype(np.int64), (len(state), each))


def _from_array(given: Any, shape: tuple[int, int], top: int, pixels: Values | None) -> Values:
    try:
        table = np.asarray(given)
    except ValueError:
        raise ValueError(f"the pictures, which differ in size: {_wanted(shape)}") from None
    if pixels is not None and table.shape[1:] == pixels.shape != shape:
        images, wired = table, pixels >= 0
        table = np.zeros((len(images), shape[0] * shape[1]), images.dtype)
        table[:, pixels[wired]] = images[:, wired]
    if table.shape[1:] not in (shape, (shape[0] * shape[1],)) or not len(table):
        raise ValueError(f"the pictures, of shape {table.shape}: give a list, and {_wanted(shape)}")
    for value in np.unique(table).tolist() if table.dtype.kind in "iufb" else table.flat:
        if not is_whole(value, top):
            raise ValueError(f"the value {value!r} in a picture: give whole numbers in 0..{top}")
    return table.astype(np.int64).reshape(-1, *shape)


def _wanted(shape: tuple[int, int]) -> str:
    devices, each = shape
    return f"for a chain of {devices} each takes {devices * each} values, {each} for each device"


def _is_heading(cells: list[str]) -> bool:
    """Most of its cells begin with a letter. A row of numbers that cannot be read is no heading."""
    return 2 * sum(cell[:1].isalpha() for cell in cells) > len(cells)


def _name(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", cell.lower())


def _is_setting(row: Row, shape: tuple[int, int]) -> bool:
    """A row that starts with a word may also be a picture with a slip in its first value."""
    return _name(row.cells[0]) in _SETTINGS or len(row.cells) != shape[0] * shape[1]


def _require_no_setting(heading: Row) -> None:
    """A setting that was skipped as a title would never be checked."""
    name, rest = _name(heading.cells[0]), heading.cells[1:]
    if _IN_ONE_CELL.match(name) or (name in _SETTINGS and len(rest) == 1):
        raise ValueError(
            f"line {heading.line} starts with {heading.cells[0]!r}: give a setting's name in one "
            "cell, and numbers in those after it"
        )


def _require_natural_order(heading: Row, each: int) -> None:
    """Columns go by their place, so a header that numbers them otherwise would be misread."""
    found = [_NUMBERED.search(cell) for cell in heading.cells[:each]]
    numbers = [int(match[1]) for match in found if match]
    if len(numbers) == each and numbers != sorted(numbers):
        raise ValueError(
            f"line {heading.line} starts with {heading.cells[0]!r}: "
            "put the columns in order, device 0's OUT0 or digit 0 first"
        )


def _from_file(path: Path, shape: tuple[int, int], top: int) -> Iterator[tuple[str, Any]]:
    rows = [
        row._replace(cells=[_TRUTHS.get(cell.lower(), cell) for cell in row.cells])
        if row.cells[0][:1].isalpha()
        else row
        for row in read_rows(path)
    ]
    while rows and _is_heading(rows[0].cells):
        _require_no_setting(rows[0])
        _require_natural_order(rows.pop(0), shape[1])
    if not rows:
        raise ValueError(f"it has no row of numbers: give one for each picture; {_wanted(shape)}")
    for row in rows:
        place, columns = f"line {row.line}", range(len(row.cells))
        if row.cells[0][:1].isalpha() and _is_setting(row, shape):
            name = _name(row.cells[0])
            yield (
                place,
                {name: [row.number(n, name, _SETTINGS.get(name, top)) for n in columns[1:]]},
            )
            continue
        if len(row.cells) != shape[0] * shape[1]:
            raise ValueError(
                f"line {row.line} has {len(row.cells)} values, and {_wanted(shape)}: "
                "correct the row or the chain's length"
            )
        yield place, [row.number(n, f"value {n + 1}", top) for n in columns]
