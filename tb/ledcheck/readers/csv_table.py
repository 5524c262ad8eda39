"""Finds the table in a CSV file, and cuts its rows into cells a block at a time."""

import csv
import re
import unicodedata
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass
from string import hexdigits
from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..errors import CannotCheck
from . import limits
from .levels import Bytes, Ints
from .text_file import TextFile, decode, excerpt

Cells: TypeAlias = NDArray[np.bytes_]

HEAD_BYTES: Final = 2**18
"""The table has to begin within this much of the file."""
_MAX_CELL_BYTES: Final = 1024
_MAX_LINES_ABOVE: Final = 2000

# Commas come last, because they may be decimal commas.
_DELIMITERS: Final = "\t;,|"
_VALUE = re.compile(
    r"[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?|\d{4}-\d\d-\d\d[t ]?\d\d:.*|[xz]+|true|false"
    r"|(0x|h)[0-9a-f]+|0b[01 ]+",
    re.IGNORECASE,
)
# A spreadsheet's "#VALUE!" or "#N/A" in place of a time is a lost row, and no comment.
_SHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A")
_NEWLINE: Final = ord("\n")


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one line, without quotes, padding or empty cells at the end."""
    line = line.replace("\xa0", " ").replace("\u2212", "-")
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        cells = line.split(delimiter)
    cells = [cell.strip(" \t\x1a\ufeff\u200b") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


@dataclass
class Rows:
    """Some rows of the table. Cell (row, column) is `characters[starts[...]:ends[...]]`."""

    characters: Bytes
    starts: Ints
    ends: Ints
    lines: Ints
    """Each row's line number in the file."""

    def __len__(self) -> int:
        return len(self.lines)

    def column(self, index: int) -> Cells:
        """The cells of one column."""
        starts, ends = self.starts[:, index], self.ends[:, index]
        lengths = ends - starts
        width = max(int(lengths.max()), 1)
        if width > _MAX_CELL_BYTES:
            raise self.damaged(int(lengths.argmax()), f"cell {index + 1} is far too long")
        places = np.arange(width)
        matrix = self.characters.take(starts[:, None] + places, mode="clip")
        if lengths.min() < width:
            matrix *= places < lengths[:, None]
        return matrix.view(f"S{width}").ravel()

    def damaged(self, row: int, cause: str, fix: str = "Export the capture again") -> CannotCheck:
        """A refusal that names the line of `row`."""
        return CannotCheck(f"Line {self.lines[row]}: {cause}. {fix}.")


@dataclass
class Table:
    """Where the rows of values begin, and what stands above them."""

    file: TextFile
    delimiter: str
    above: list[str]
    """The lines above the first row of values: titles, comments, the column names."""
    first_rows: list[list[str]]
    cut_off: bool = False

    @classmethod
    def find(cls, file: TextFile, lines: list[str]) -> "Table | None":
        """Look for the first row of values in the file's first `lines`."""
        is_hex = False
        for number, line in enumerate(lines[:_MAX_LINES_ABOVE]):
            is_hex = is_hex or "[hex" in line.lower()
            for delimiter in _DELIMITERS:
                if delimiter in line and _are_values(split(line, delimiter), is_hex):
                    rows = [split(line, delimiter) for line in lines[number : number + 200]]
                    return cls(file, delimiter, lines[:number], [row for row in rows if row])
        return None

    def rows(self, columns: int) -> Generator[Rows]:
        """All the rows, each with `columns` cells. Blank rows and comments are left out."""
        line, to_skip = 1, len(self.above)
        for text, is_complete in _whole_lines(self.file.blocks()):
            if to_skip:
                *skipped, text = text.split(b"\n", to_skip)
                line, to_skip = line + len(skipped), to_skip - len(skipped)
            count = text.count(b"\n")
            lines = np.arange(line, line + count)
            rows = self._split_regular(text, columns, lines) if is_complete else None
            rows = rows or self._split_irregular(text, columns, line, is_complete)
            if rows:
                yield rows
            line += count

    def _split_regular(self, text: bytes, columns: int, lines: Ints) -> Rows | None:
        """Split rows in numpy. Return None unless all have the same number of plain cells."""
        if not len(lines) or not text.isascii():
            return None
        padding = b' "' if self.delimiter == "\t" else b' "\t'
        characters = np.frombuffer(text.translate(None, padding), dtype=np.uint8)
        ends = np.flatnonzero((characters == ord(self.delimiter)) | (characters == _NEWLINE))
        if len(ends) % len(lines) or len(ends) < columns * len(lines):
            return None
        starts = np.concatenate([[0], ends[:-1] + 1]).reshape(len(lines), -1)
        ends = ends.reshape(starts.shape)
        is_regular = (
            (characters[ends[:, -1]] == _NEWLINE).all()
            and (starts[:, columns:] == ends[:, columns:]).all()
            and (ends > starts).any(axis=1).all()  # no row of delimiters alone
            and not np.isin(characters[starts[:, 0]], list(b";#")).any()
        )
        return Rows(characters, starts, ends, lines) if is_regular else None

    def _split_irregular(
        self, text: bytes, columns: int, first_line: int, is_complete: bool
    ) -> Rows | None:
        """Split rows a line at a time, which copes with comments, blank rows and odd spaces."""
        cells: list[bytes] = []
        lines = []
        for number, line in enumerate(decode(text).split("\n"), first_line):
            row = split(unicodedata.normalize("NFKC", line), self.delimiter)
            if not row or (row[0].startswith((";", "#")) and not _SHEET_ERROR.fullmatch(row[0])):
                continue
            if len(row) < columns and not is_complete:
                self.cut_off = True
            elif len(row) > columns or line.count(self.delimiter) < columns - 1:
                raise CannotCheck(
                    f"Line {number} has {len(row)} cells where the header has {columns}: "
                    f"{excerpt(line)}. Export the capture again, or mend that line."
                )
            else:
                cells += [cell.replace(" ", "").encode() for cell in row]
                cells += [b""] * (columns - len(row))
                lines.append(number)
        if not lines:
            return None
        lengths = np.array([len(cell) for cell in cells]).reshape(-1, columns)
        ends = lengths.cumsum().reshape(lengths.shape)
        characters = np.frombuffer(b"".join(cells), dtype=np.uint8)
        return Rows(characters, ends - lengths, ends, np.array(lines))


def head_lines(file: TextFile) -> list[str]:
    """The file's first lines."""
    head = file.head(HEAD_BYTES)
    lines = head[:HEAD_BYTES].splitlines()
    return [decode(line) for line in (lines if len(head) < HEAD_BYTES else lines[:-1])]


def _are_values(cells: list[str], is_hex: bool) -> bool:
    """Whether a line is a row of values: it begins with one, and has at least one more."""
    are_values = [
        bool(_VALUE.fullmatch(cell)) or (is_hex and not cell.strip(hexdigits))
        for cell in cells
        if cell
    ]
    return sum(are_values) >= 2 and are_values[0] and not cells[0].isalpha()


def _whole_lines(blocks: Iterable[bytes]) -> Iterator[tuple[bytes, bool]]:
    """Give runs of whole lines, each with True, and then any unended last line with False."""
    rest = b""
    for block in blocks:
        text = rest + block
        # A CR at the very end may be the first half of a CRLF.
        whole = max(text.rfind(b"\n"), text.rfind(b"\r", 0, -1)) + 1
        text, rest = text[:whole], text[whole:]
        if len(rest) > limits.MAX_LINE_BYTES:
            raise CannotCheck("A line of the CSV is longer than 4 MiB. Export the capture again.")
        if b"\r" in text:
            text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        yield text, True
    if rest:
        yield rest.removesuffix(b"\r") + b"\n", rest.endswith(b"\r")
