"""The cells of a CSV file as times and levels."""

import re
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from typing import Final

import numpy as np
from numpy.typing import NDArray

from ledmodels import X, Z

from . import limits
from .csv_table import Cells, Rows
from .levels import LEVEL_OF, NO_LEVEL, Ints, Levels
from .text_file import decode, excerpt
from .timebase import too_long

RADIXES: Final = {"bin": 2, "oct": 8, "hex": 16, "uns": 10, "sig": 10, "dec": 10}
"""Each radix's base, by the first three letters of its name."""

ISO_TIME: Final = re.compile(
    r"(\d{4}-\d\d-\d\d)[T ]?(\d\d:\d\d:\d\d)(?:[.,](\d+))?(Z|[-+]\d\d:?\d\d)?",
    re.IGNORECASE | re.ASCII,
)
_SPELLED_LEVEL = re.compile(r"\+?([01])(?:[.,]0*)?(?:[eE][-+]?0+)?")
_NAMED_LEVELS: Final = {"true": 1, "false": 0, "high": 1, "low": 0}
_DIGITS = re.compile(r"-?[0-9a-z]+")
_PREFIXES: Final = {2: re.compile("^0b"), 16: re.compile("^(0x|h)")}
_FLOAT = re.compile(r"\+?\d{1,10}([.,]\d*(e[-+]?\d\d?)?|e[-+]\d\d?)")


def numbers(rows: Rows, column: int) -> NDArray[np.float64]:
    """A column of decimal numbers, with points or commas."""
    cells = rows.column(column)
    characters = cells.view(np.uint8)
    characters[characters == ord(",")] = ord(".")
    try:
        values = cells.astype(np.float64)
    except ValueError:
        values = np.array([number_or_nan(cell) for cell in cells.tolist()])
    if not (is_number := np.isfinite(values)).all():
        row = int(is_number.argmin())
        raise rows.damaged(row, f"{excerpt(rows.column(column)[row])} is not a time")
    return values


def number_or_nan(cell: bytes | str) -> float:
    """A cell as a number, if it is one."""
    try:
        return float(cell)
    except ValueError:
        return np.nan


def scaled(values: NDArray[np.float64], unit: Fraction) -> Ints:
    """Counts of `unit` picoseconds, to the nearest picosecond."""
    if np.abs(values).max() > limits.MAX_TIME / unit:
        raise too_long()
    return np.rint(values * float(unit)).astype(np.int64)


class Calendar:
    """Reads ISO 8601 times as picoseconds since the first one."""

    def __init__(self) -> None:
        self._origin: int | None = None
        self._seconds: dict[tuple[str, str, str], int] = {}

    def times(self, rows: Rows, column: int) -> Ints:
        """The times of one column."""
        times = []
        for row, cell in enumerate(rows.column(column).tolist()):
            try:
                times.append(self._picoseconds(decode(cell)))
            except (ValueError, OverflowError):
                raise rows.damaged(row, f"{excerpt(cell)} is not an ISO 8601 time") from None
        origin = self._origin = times[0] if self._origin is None else self._origin
        if max(max(times) - origin, origin - min(times)) > limits.MAX_TIME:
            raise too_long()
        return np.array([time - origin for time in times], dtype=np.int64)

    def _picoseconds(self, text: str) -> int:
        found = ISO_TIME.fullmatch(text)
        if not found:
            raise ValueError(text)
        day, clock, fraction, zone = found.groups("")
        if (key := (day, clock, zone)) not in self._seconds:
            moment = datetime.fromisoformat(f"{day}T{clock}{zone.upper() or 'Z'}")
            self._seconds[key] = (moment - datetime.fromtimestamp(0, UTC)) // timedelta(seconds=1)
        return self._seconds[key] * 10**12 + int(fraction[:12].ljust(12, "0"))


def level(text: str) -> int:
    """The level that a cell of a 1-bit column spells, or `NO_LEVEL`."""
    if len(text) == 1 and text.isascii():
        return int(LEVEL_OF[ord(text)])
    found = _SPELLED_LEVEL.fullmatch(text)
    return int(found[1]) if found else _NAMED_LEVELS.get(text.lower(), NO_LEVEL)


def scalar_levels(rows: Rows, column: int, name: str) -> Levels:
    """The levels of a 1-bit column."""
    cells = rows.column(column)
    if cells.itemsize == 1:
        levels = LEVEL_OF.take(cells.view(np.uint8))
    else:
        spellings, which = _spellings(cells)
        levels = np.array([level(text) for text in spellings], dtype=np.int8).take(which)
    if (wrong := levels == NO_LEVEL).any():
        row = int(wrong.argmax())
        raise rows.damaged(
            row,
            f"{excerpt(name)} is {excerpt(cells[row])}, which is not a logic level",
            "Export the digital channels, with a column of 0 and 1 for each",
        )
    return levels


def bus_levels(
    rows: Rows, column: int, name: str, width: int, radix: str | None, offset: int
) -> Levels:
    """One bit of a bus column. With no `radix`, every radix that fits has to give the same."""
    cells = rows.column(column)
    spellings, which = _spellings(cells)
    bases = _likely_bases(spellings, width) if radix is None else [RADIXES.get(radix[:3], 0)]
    readings = [[_bit(text, base, width, offset) for text in spellings] for base in bases]
    fitting = [reading for reading in readings if NO_LEVEL not in reading]
    fix = "Set the probe's radix to binary and export again"
    if not fitting:
        row = int((np.take(readings[0], which) == NO_LEVEL).argmax())
        kind = f"{width}-bit {excerpt(radix)}" if radix else f"{width}-bit"
        raise rows.damaged(row, f"{excerpt(name)} is {excerpt(cells[row])}, no {kind} value", fix)
    if (differ := np.ptp(fitting, axis=0).take(which) != 0).any():
        row = int(differ.argmax())
        cause = f"{excerpt(name)} is {excerpt(cells[row])}, and the file does not say in what radix"
        raise rows.damaged(row, cause, fix)
    return np.array(fitting[0], dtype=np.int8).take(which)


def _spellings(cells: Cells) -> tuple[list[str], Ints]:
    """The distinct cells in lower case, and which of them each cell is."""
    is_new = np.concatenate(([True], cells[1:] != cells[:-1]))  # Repeats need not be sorted.
    distinct, which = np.unique(cells[is_new], return_inverse=True)
    return [decode(cell).lower() for cell in distinct.tolist()], which[is_new.cumsum() - 1]


def _likely_bases(spellings: list[str], width: int) -> list[int]:
    """Guess a column's radix. The tools pad binary, octal and hex to full width, not decimal."""
    known = [text for text in spellings if text.strip("xz")]
    if all(len(text) == width and not text.strip("01xz") for text in known):
        return [2]
    if all(_PREFIXES[16].match(text) and len(text) > 2 for text in known):
        return [16]
    is_padded = any(len(text) > 1 and text.startswith("0") for text in known)
    if is_padded and all(len(text) == (width + 3) // 4 for text in known):
        return [16]
    return [16, 8, 2] if is_padded else [16, 10, 2]


def _bit(text: str, base: int, width: int, offset: int) -> int:
    if _FLOAT.fullmatch(text):  # an oscilloscope writes a byte as it would a voltage
        number = float(text.replace(",", "."))
        text, base = (str(int(number)) if number.is_integer() else ""), 10
    elif base in _PREFIXES:
        text = _PREFIXES[base].sub("", text)
    if not base or not _DIGITS.fullmatch(text):
        return NO_LEVEL
    if not text.strip("x") or not text.strip("z"):
        return X if "x" in text else Z
    if base != 10:
        place = offset // (base.bit_length() - 1)
        digit = text[::-1][place : place + 1]
        if digit in ("x", "z"):
            return X if digit == "x" else Z
        text = text.replace("x", "0").replace("z", "0")
    try:
        value = int(text, base)
    except ValueError:
        return NO_LEVEL
    fits = (
        (~value).bit_length() < width and base == 10 if value < 0 else value.bit_length() <= width
    )
    return (value >> offset) & 1 if fits else NO_LEVEL
