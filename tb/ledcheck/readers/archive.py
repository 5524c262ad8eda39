"""Zip archives: a sigrok session, a Vivado ILA's data, or something that only looks like them."""

import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Final

from ..errors import CannotCheck
from . import limits

SIGROK_METADATA: Final = "metadata"
ILA_TABLE: Final = "waveform.csv"

_ZIP_ERRORS: Final = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)
# Other zip archives that people take for a recording, by a member's name.
_OTHER_ARCHIVES: Final = {
    "meta.json": "a Saleae session (.sal). In Logic 2, use File > Export Raw Data and choose CSV",
    "waveform.dmp": "a Vivado ILA archive with no CSV. Export with write_hw_ila_data -csv_file",
    "header": "a DSView session (.dsl). Export it as VCD or CSV",
    "xl/workbook.xml": "a spreadsheet. Use the CSV file that the logic analyser wrote",
    "content.xml": "a spreadsheet. Use the CSV file that the logic analyser wrote",
}


@contextmanager
def open_archive(path: Path) -> Iterator[zipfile.ZipFile]:
    """Errors from reading the archive become `CannotCheck`."""
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except _ZIP_ERRORS as error:
        raise CannotCheck(
            f"The file is damaged: its zip archive is cut off or broken ({error!s:.80}). "
            "Save or copy it again."
        ) from None


def key_member(path: Path) -> str:
    """`SIGROK_METADATA` or `ILA_TABLE`, whichever the archive has."""
    with open_archive(path) as archive:
        names = archive.namelist()
        methods = {member.compress_type for member in archive.infolist()}
    key = next((name for name in (SIGROK_METADATA, ILA_TABLE) if name in names), None)
    if key is None:
        what = next(
            (what for name, what in _OTHER_ARCHIVES.items() if name in names),
            "a zip archive and not a sigrok session. Unpack it and check the recording inside",
        )
        raise CannotCheck(f"The file is {what}.")
    # zipfile bounds its output for these two methods only.
    if methods - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise CannotCheck(
            "The archive is compressed in a way that sigrok and Vivado do not use. "
            "Give the file as they saved it."
        )
    return key


def member_blocks(path: Path, name: str, size: int) -> Iterator[tuple[bytes, float]]:
    """A member in pieces of `size`, each with the share of it that has been read."""
    with open_archive(path) as archive, archive.open(name) as member:
        total = archive.getinfo(name).file_size
        if total > limits.MAX_BYTES:
            raise CannotCheck(
                f"The archive unpacks to {total / limits.GIB:.1f} GiB, and the limit is "
                f"{limits.MAX_BYTES // limits.GIB} GiB. {limits.SHORTEN}"
            )
        while block := member.read(size):
            yield block, member.tell() / total
