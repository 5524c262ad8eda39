"""Zip archives: an analyser's session, a Vivado ILA's data, or something that looks like one."""

import configparser
import struct
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Final

from ..errors import CannotCheck
from . import limits
from .text_file import decode

SIGROK_METADATA: Final = "metadata"
SALEAE_METADATA: Final = "meta.json"
DSVIEW_HEADER: Final = "header"
ILA_TABLE: Final = "waveform.csv"
_KEY_MEMBERS: Final = (SIGROK_METADATA, ILA_TABLE, SALEAE_METADATA, DSVIEW_HEADER)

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
    "waveform.dmp": "a Vivado ILA archive with no CSV. Export with write_hw_ila_data -csv_file",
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
    """The name of the member that tells which tool saved the archive."""
    with open_archive(path) as archive:
        names = archive.namelist()
        methods = {member.compress_type for member in archive.infolist()}
    key = next((name for name in _KEY_MEMBERS if name in names), None)
    if key is None:
        what = next(
            (what for name, what in _OTHER_ARCHIVES.items() if name in names),
            "a zip archive and not an analyser's session. Unpack it and check the recording inside",
        )
        raise CannotCheck(f"The file is {what}.")
    # zipfile bounds its output for these two methods only.
    if methods - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise CannotCheck(
            "The archive is compressed in a way that analysers do not use. "
            "Give the file as the analyser saved it."
        )
    return key


def require_unpacked_size(members: Iterable[zipfile.ZipInfo], fix: str = limits.SHORTEN) -> None:
    """Refuse members that together unpack to more than the limit, going by the directory."""
    if (size := sum(member.file_size for member in members)) > limits.MAX_BYTES:
        raise CannotCheck(
            f"The archive unpacks to {size / limits.GIB:.1f} GiB, and the limit is "
            f"{limits.MAX_BYTES // limits.GIB} GiB. {fix}"
        )


def read_metadata(archive: zipfile.ZipFile, name: str) -> str:
    """The text of a member that describes the rest."""
    if archive.getinfo(name).file_size > limits.MAX_METADATA_BYTES:
        raise _bad_metadata(f"is larger than {limits.MAX_METADATA_BYTES // limits.MIB} MiB")
    with archive.open(name) as member:
        return decode(member.read(limits.MAX_METADATA_BYTES)).removeprefix("\ufeff")


def read_sections(archive: zipfile.ZipFile, name: str) -> dict[str, dict[str, str]]:
    """The sections of a member in the INI format."""
    parser = configparser.ConfigParser(interpolation=None, strict=False, delimiters="=")
    try:
        # Old versions of sigrok indent their trigger lines, which would continue a channel's name.
        parser.read_file(line.strip() for line in read_metadata(archive, name).splitlines())
    except configparser.Error:
        raise _bad_metadata("cannot be parsed") from None
    return {section: dict(parser[section]) for section in parser.sections()}


def _bad_metadata(cause: str) -> CannotCheck:
    return CannotCheck(f"The session is damaged: its metadata {cause}. Save or copy it again.")


def member_blocks(path: Path, name: str, size: int) -> Iterator[tuple[bytes, float]]:
    """A member in pieces of `size`, each with the share of it that has been read."""
    with open_archive(path) as archive, archive.open(name) as member:
        total = archive.getinfo(name).file_size
        require_unpacked_size([archive.getinfo(name)])
        while block := member.read(size):
            yield block, member.tell() / total
