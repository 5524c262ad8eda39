"""The pictures that a user expects, from a CSV file or an array."""

import os
import re
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .user_table import Row, read_rows
from .words import Values, is_whole

Pictures: TypeAlias = ArrayLike | os.PathLike[str]

_NUMBERED = re.compile(r"(?:out|dig|digit|ch|channel|led)[ _]?(\d{1,6})$", re.IGNORECASE)


def picture_table(
    given: Pictures, shape: tuple[int, int], bits: int, pixels: Values | None = None
) -> Values:
    """Indexed [picture, device, value]. `shape` is one picture's, and `bits` a value's width.

    `pixels` is an image of LED numbers. With it, an array may hold images of that shape.
    """
    top = (1 << bits) - 1
    if isinstance(given, str | os.PathLike):
        try:
            return _from_file(Path(given), shape, top)
        except ValueError as error:
            raise ValueError(f"the expected pictures in {os.fspath(given)}: {error}") from None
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


def _require_natural_order(heading: Row, each: int) -> None:
    """Columns go by their place, so a header that numbers them otherwise would be misread."""
    found = [_NUMBERED.search(cell) for cell in heading.cells[:each]]
    numbers = [int(match[1]) for match in found if match]
    if len(numbers) == each and numbers != sorted(numbers):
        raise ValueError(
            f"line {heading.line} starts with {heading.cells[0]!r}: "
            "put the columns in order, device 0's OUT0 or digit 0 first"
        )


def _from_file(path: Path, shape: tuple[int, int], top: int) -> Values:
    rows = read_rows(path)
    while rows and _is_heading(rows[0].cells):
        _require_natural_order(rows.pop(0), shape[1])
    if not rows:
        raise ValueError(f"it has no row of numbers: give one for each picture; {_wanted(shape)}")
    table = []
    for row in rows:
        if len(row.cells) != shape[0] * shape[1]:
            raise ValueError(
                f"line {row.line} has {len(row.cells)} values, and {_wanted(shape)}: "
                "correct the row or the chain's length"
            )
        table.append([row.number(n, f"value {n + 1}", top) for n in range(len(row.cells))])
    return np.array(table, dtype=np.int64).reshape(-1, *shape)
