"""A small table that a user typed or saved from a spreadsheet, such as a layout."""

import codecs
import csv
import io
import re
import unicodedata
from pathlib import Path
from typing import Final, NamedTuple

_MOST_BYTES: Final = 2**27
_BYTE_ORDER_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOK_SIGNATURES: Final = (b"PK\3\4", b"\xd0\xcf\x11\xe0")
# In order of preference: a file with semicolons or tabs may have decimal commas as well.
_DELIMITERS: Final = "\t;|,"
# Matches a line that is a comment, or Excel's "sep=;". It does not match a header whose first
# column is "#", or a spreadsheet's error such as #N/A, which must be reported and not skipped.
_NOT_DATA = re.compile(
    r"""\s*"?(\#(?![,;|"\t\#]|[A-Z][A-Z/0]+[!?]|N/?[AV]\b)|\#{2,}\ |//|(?i:sep)=."?\s*$)""",
    re.VERBOSE,
)
_DECIMAL = re.compile(r"\+?\d+([.,]\d*)?(e[+-]?\d{1,2})?", re.ASCII | re.IGNORECASE)
_THOUSANDS = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")
_HEXADECIMAL = re.compile(r"0x[0-9a-f]+", re.IGNORECASE)


class Row(NamedTuple):
    """A row's cells, trimmed, without the empty ones at its end."""

    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """Return a cell's text, which is empty beyond the row's end."""
        return self.cells[column] if column < len(self.cells) else ""

    def number(self, column: int, what: str, top: int) -> int:
        """A cell as a whole number in 0..top. `what` names it in the `ValueError` if it is none."""
        cell = self.cell(column)
        value = whole_number(cell)
        if value is None or value > top:
            found = repr(cell[:40]) if cell else "missing"
            raise ValueError(
                f"line {self.line}: {what} is {found}: give a whole number in 0..{top}"
            )
        return value


def whole_number(cell: str) -> int | None:
    """Return the value of a cell such as "12", "12.0", "1.2e1" or "0x0C", or else None.

    "1.000" gives None too, since it is one in some countries and a thousand in others.
    """
    if _DECIMAL.fullmatch(cell) and not _THOUSANDS.fullmatch(cell):
        value = float(cell.replace(",", "."))
        return int(value) if value.is_integer() else None
    return int(cell, 16) if _HEXADECIMAL.fullmatch(cell) else None


def read_rows(path: Path) -> list[Row]:
    """The rows of a CSV file in any usual encoding and delimiter, without blanks and # comments.

    Titles and headers are rows like any other. The caller adds the file's name to a `ValueError`.
    """
    lines = ["\n" if _NOT_DATA.match(line) else line for line in io.StringIO(_text(path), None)]
    filled = [line for line in lines if line.strip()]
    # A title may have any punctuation, so the delimiter is the one that most lines have.
    votes = {mark: sum(mark in line.strip() for line in filled) for mark in _DELIMITERS}
    delimiter = max(votes, key=lambda mark: min(votes[mark], len(filled) // 2 + 1))
    if 2 * votes[delimiter] < len(filled):
        delimiter, lines = " ", [line.replace("\t", " ") for line in lines]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for cells in reader:
            cells = [cell.strip().removeprefix("'") for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(reader.line_num, cells))
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: {error}: look for a stray quote") from None
    return rows


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if a text's first bytes are in one of them."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2], head[1::2]
    if odd and all(even) and not any(odd):
        return "utf-16-le"
    if odd and all(odd) and not any(even):
        return "utf-16-be"
    return None


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise ValueError(f"it cannot be read ({error.strerror}): check its name") from None
    if len(data) > _MOST_BYTES:
        raise ValueError(f"it is larger than {_MOST_BYTES >> 20} MiB: check its name")
    if data.startswith(_WORKBOOK_SIGNATURES):
        raise ValueError("it is a workbook or an archive: save the sheet as CSV")
    if encoding := wide_encoding(data[:64]):
        text = data.decode(encoding, errors="replace")
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:  # only titles and remarks depend on which code page it is
            text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise ValueError("it holds binary data: save it as CSV")
    return re.sub("[\ufeff\u200b\x1a]", "", unicodedata.normalize("NFKC", text))
