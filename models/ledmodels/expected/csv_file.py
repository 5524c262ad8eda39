"""Reads expected pictures from a CSV file, which has a line for each picture or setting."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Final, TypeAlias

from ..core.user_table import Row, read_rows
from .csv_header import Header, plain_name, read_header
from .settings import HIGHEST_SETTING
from .size import PictureSize

Entry: TypeAlias = tuple[str, Any]
"""A place such as "line 3", and the picture or the mapping of settings that stands there."""

_TRUTHS: Final = {"false": "0", "true": "1"}
_SETTING_IN_ONE_CELL = re.compile(rf"({'|'.join(HIGHEST_SETTING)})[_=:]+(\d|true|false)")


def read_csv(path: Path, size: PictureSize) -> Iterator[Entry]:
    """Yield the file's pictures and settings in order. Raises `ValueError`."""
    header: Header | None = None
    headings: list[list[str]] = []
    count = None  # of the values in the first picture, which the others must have too
    for row in map(_truths_as_numbers, read_rows(path)):
        if row.cells in headings:
            continue
        if count is None and _is_heading(row):
            _require_no_setting(row)
            headings.append(row.cells)
            header = read_header(row, size) or header
        elif _is_setting(row, header, size):
            name = plain_name(row.cells[0])
            yield _setting(row, name, range(1, len(row.cells)), size)
        else:
            if count is None and header and _is_only_a_title(header, row, size):
                header = None
            for name, columns in header.settings.items() if header else ():
                if any(row.cell(n) for n in columns):
                    yield _setting(row, name, columns, size)
            picture = _named_values(row, header, size) if header else _values(row, size)
            if len(picture) != (count := count or len(picture)):
                raise ValueError(
                    f"line {row.line} has {len(picture)} values, and those before it {count}: "
                    "give a whole scan on every line, or one latch on every line"
                )
            yield f"line {row.line}", picture
    if count is None:
        raise ValueError(f"it has no row of numbers: give one for each picture; {size}")


def _truths_as_numbers(row: Row) -> Row:
    """A spreadsheet writes a setting such as `shutdown` as TRUE or FALSE."""
    if not row.cells[0][:1].isalpha():
        return row
    return row._replace(cells=[_TRUTHS.get(cell.lower(), cell) for cell in row.cells])


def _is_heading(row: Row) -> bool:
    """Most of its cells begin with a letter. A row of numbers that cannot be read is no heading."""
    return 2 * sum(cell[:1].isalpha() for cell in row.cells) > len(row.cells)


def _require_no_setting(heading: Row) -> None:
    """A setting that was skipped as a title would never be checked."""
    name, rest = plain_name(heading.cells[0]), heading.cells[1:]
    if _SETTING_IN_ONE_CELL.match(name) or (name in HIGHEST_SETTING and len(rest) == 1):
        raise ValueError(
            f"line {heading.line} starts with {heading.cells[0]!r}: give a setting's name in one "
            "cell, and numbers in those after it"
        )


def _is_setting(row: Row, header: Header | None, size: PictureSize) -> bool:
    """A picture may start with a word too: a remark, or a mistyped first value."""
    if plain_name(row.cells[0]) in HIGHEST_SETTING:
        return True
    fits_a_picture = (
        len(row.cells) > max(header.values) if header else len(row.cells) in size.counts
    )
    return row.cells[0][:1].isalpha() and not fits_a_picture


def _is_only_a_title(header: Header, first: Row, size: PictureSize) -> bool:
    """Whether the first picture has just its values, and lacks the heading's other columns."""
    is_in_order = header.values == sorted(header.values)
    return is_in_order and len(first.cells) in size.counts and len(first.cells) <= header.values[-1]


def _setting(row: Row, name: str, columns: Sequence[int], size: PictureSize) -> Entry:
    row = row._replace(cells=[_TRUTHS.get(cell.lower(), cell) for cell in row.cells])
    highest = HIGHEST_SETTING.get(name, size.highest_value)
    return f"line {row.line}", {name: [row.number(n, name, highest) for n in columns]}


def _values(row: Row, size: PictureSize) -> list[int]:
    if len(row.cells) not in size.counts:
        raise ValueError(
            f"line {row.line} has {len(row.cells)} values, and {size}: "
            "correct the row or the chain's length"
        )
    return [row.number(n, f"value {n + 1}", size.highest_value) for n in range(len(row.cells))]


def _named_values(row: Row, header: Header, size: PictureSize) -> list[int]:
    names = header.row.cells
    # A remark in the last column may hold the delimiter, and so spill into further cells.
    ends_in_remark = len(names) - 1 not in header.values and not row.cells[-1].isdecimal()
    if len(row.cells) > len(names) and not ends_in_remark:
        raise ValueError(
            f"line {row.line} has {len(row.cells)} cells, and the header on line "
            f"{header.row.line} has {len(names)}: give every column a name"
        )
    return [row.number(n, names[n][:40], size.highest_value) for n in header.values]
