"""A text file as blocks of UTF-8, whether it was gzipped, zipped or saved as UTF-16."""

import codecs
import zlib
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Final

from ledmodels.core.user_table import wide_encoding

from ..errors import CannotCheck
from . import limits
from .recording import Progress

BLOCK_BYTES = 2**19
"""Small enough that the arrays made from one block stay in the processor's cache."""

GZIP_MAGIC: Final = b"\x1f\x8b"
_GZIP_WINDOW: Final = 16 + zlib.MAX_WBITS
_SNIFF_BYTES: Final = 64

CUT_OFF: Final = (
    "The file seems to have been cut off, as when a simulator is killed or a copy is "
    "interrupted. What it holds was checked."
)


def decode(text: bytes) -> str:
    """Names and excerpts, in UTF-8 or else the Western Windows code page."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", errors="replace")


def excerpt(text: bytes | str) -> str:
    """A piece of the file, quoted, short and free of control characters."""
    shown = text if isinstance(text, str) else decode(text)
    return repr(shown if len(shown) <= 40 else shown[:40] + "...")


@dataclass
class TextFile:
    """A file of text that can be read any number of times."""

    path: Path
    progress: Progress | None = None
    member: str = ""
    """Its name, if `path` is a zip archive that holds it."""
    cut_off: bool = False
    """Whether reading met an unfinished gzip stream, or the zeros that a crash leaves."""

    def head(self, size: int) -> bytes:
        """The first `size` bytes or a few more."""
        head = b""
        with closing(self.blocks(quiet=True)) as blocks:
            for block in blocks:
                head += block
                if len(head) >= size:
                    break
        return head

    def blocks(self, *, quiet: bool = False) -> Generator[bytes]:
        """The whole text, in pieces that end anywhere."""
        in_zeros = False
        for block in _as_utf8(self._pieces(None if quiet else self.progress)):
            text, zero, rest = (b"", b"\0", block) if in_zeros else block.partition(b"\0")
            if rest.strip(b"\0"):
                raise CannotCheck(
                    "The file holds binary data where text should be. Export the recording as "
                    "VCD, FST, GHW, .sr, .sal, .dsl or CSV."
                )
            if zero:
                in_zeros = self.cut_off = True
            if text:
                yield text

    def _pieces(self, progress: Progress | None) -> Iterator[bytes]:
        size = max(self.path.stat().st_size, 1)
        with self.path.open("rb") as file:
            if self.member:
                from .archive import member_blocks

                pieces = member_blocks(self.path, self.member, BLOCK_BYTES)
            else:
                pieces = ((block, file.tell() / size) for block in self._unpacked(file, size))
            for block, share in pieces:
                yield block
                if progress:
                    progress(min(share, 1.0))

    def _unpacked(self, file: BinaryIO, size: int) -> Iterator[bytes]:
        is_gzip = file.read(2) == GZIP_MAGIC
        file.seek(0)
        if not is_gzip:
            yield from iter(lambda: file.read(BLOCK_BYTES), b"")
            return
        # The gzip module would drop the end of a stream that was cut off.
        stream, packed, total = zlib.decompressobj(_GZIP_WINDOW), b"", 0
        while True:
            packed = packed or file.read(2**16)
            if stream.eof:
                if not packed:
                    return
                if not (packed := packed.lstrip(b"\0")):  # padding
                    continue
                stream = zlib.decompressobj(_GZIP_WINDOW)
            try:
                block = stream.decompress(packed, BLOCK_BYTES)
            except zlib.error as error:
                raise CannotCheck(
                    f"The gzip data is damaged ({error}). Copy or compress the file again."
                ) from None
            if not (block or packed or stream.eof):
                self.cut_off = True
                return
            packed = stream.unused_data if stream.eof else stream.unconsumed_tail
            total += len(block)
            _check_unpacked_size(total, file.tell() - len(packed), size)
            yield block


def _check_unpacked_size(unpacked: int, consumed: int, size: int) -> None:
    if unpacked <= limits.GZIP_ALLOWANCE:
        return
    ratio = unpacked / consumed
    if ratio > limits.MAX_GZIP_RATIO:
        raise CannotCheck(
            f"The file unpacks to more than {limits.MAX_GZIP_RATIO} times its size, which is "
            "the limit for gzip. If it is a real recording, unpack it first."
        )
    if ratio * size > limits.MAX_BYTES:
        raise CannotCheck(
            f"The file would unpack to about {ratio * size / limits.GIB:.0f} GiB, and the limit "
            f"is {limits.MAX_BYTES // limits.GIB} GiB. {limits.SHORTEN}"
        )


def _as_utf8(blocks: Iterator[bytes]) -> Iterator[bytes]:
    first = b""
    for block in blocks:
        first += block
        if len(first) >= _SNIFF_BYTES:
            break
    encoding = wide_encoding(first[:_SNIFF_BYTES])
    if encoding is None:
        yield first.removeprefix(codecs.BOM_UTF8)
        yield from blocks
        return
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
    yield decoder.decode(first).encode()
    for block in blocks:
        yield decoder.decode(block).encode()
