"""What pywellen does not tell about an FST: its time span, bit ranges and pauses.

The layout is that of GTKWave's fstapi: blocks of a type byte and a 64-bit length.
"""

import gzip
import io
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Final

from ..errors import CannotCheck
from . import limits
from .text_file import decode

_HEADER, _BLACKOUT, _NAMES_GZIP, _NAMES_LZ4, _NAMES_LZ4_TWICE, _WRAPPER = 0, 2, 4, 6, 7, 254
_ATTRIBUTE, _ATTRIBUTE_END, _SCOPE, _UPSCOPE = range(252, 256)
_BLOCK_START: Final = struct.Struct(">BQ")
_PARSE_ERRORS: Final = (
    EOFError,
    IndexError,
    ValueError,
    struct.error,
    zlib.error,
    gzip.BadGzipFile,
)

DAMAGED: Final = (
    "is damaged or was cut off. Run the simulation again and let it finish, or dump as VCD, "
    "which can be checked even if the simulator is killed."
)


@dataclass
class Outline:
    """Times are in steps of the timescale."""

    start: int = 0
    end: int = 0
    switches: list[tuple[int, bool]] = field(default_factory=list)
    """When dumping was switched on or off."""
    declarations: list[tuple[tuple[str, ...], str]] = field(default_factory=list)
    """The scope of each variable, and its name with any bit range."""


def read_outline(path: Path) -> Outline:
    """Walk the blocks, which also finds a file that was never finished."""
    try:
        with path.open("rb") as file:
            kind, _, size = struct.unpack(">BQQ", file.read(17))
            if kind != _WRAPPER:
                file.seek(0)
                return _walk(file, path.stat().st_size)
            if size > limits.MAX_BYTES:
                raise CannotCheck(
                    f"The FST unpacks to more than {limits.MAX_BYTES // limits.GIB} GiB, "
                    f"which is the limit. {limits.SHORTEN}"
                )
            with gzip.GzipFile(fileobj=file) as unpacked:
                return _walk(unpacked, size)
    except _PARSE_ERRORS:
        raise CannotCheck(f"The FST {DAMAGED}") from None


def _walk(file: io.BufferedIOBase, size: int) -> Outline:
    outline, position, has_names = Outline(), 0, False
    while position < size:
        file.seek(position)
        kind, length = _BLOCK_START.unpack(file.read(_BLOCK_START.size))
        position += 1 + length
        if length < 8 or position > size:
            raise ValueError("unfinished block")
        if kind == _HEADER:
            outline.start, outline.end = struct.unpack(">QQ", file.read(16))
        elif kind == _BLACKOUT:
            outline.switches = _switches(file.read(min(length - 8, limits.MIB)))
        elif kind in (_NAMES_GZIP, _NAMES_LZ4, _NAMES_LZ4_TWICE):
            unpacked_size = int.from_bytes(file.read(8))
            if not 0 < unpacked_size <= limits.MAX_HEADER_BYTES or length < 16:
                raise ValueError("implausible hierarchy")
            names = _unpack_names(kind, file.read(length - 16), unpacked_size)
            outline.declarations, has_names = list(_declarations(names)), True
    times = [outline.start, *(time for time, _ in outline.switches), outline.end]
    if not has_names or times != sorted(times):
        raise ValueError("never closed")
    return outline


def _switches(data: bytes) -> list[tuple[int, bool]]:
    """A count, then for each a byte that is 1 for "on", and the time since the one before."""
    switches, time, at = [], 0, _past_varint(data, 0)
    while at < len(data):
        end = _past_varint(data, at + 1)
        time += sum((byte & 0x7F) << 7 * n for n, byte in enumerate(data[at + 1 : end][:10]))
        switches.append((time, bool(data[at])))
        at = end
    return switches


def _unpack_names(kind: int, packed: bytes, size: int) -> bytes:
    if kind == _NAMES_GZIP:
        return zlib.decompressobj(16 + zlib.MAX_WBITS).decompress(packed, size)
    if kind == _NAMES_LZ4_TWICE:
        packed = _unpack_lz4(packed[_past_varint(packed, 0) :], limits.MAX_HEADER_BYTES)
    return _unpack_lz4(packed, size)


def _unpack_lz4(packed: bytes, limit: int) -> bytes:
    """One LZ4 block: runs of literal bytes, each followed by a copy of earlier output."""
    output, at = bytearray(), 0

    def run_length(length: int) -> int:
        nonlocal at
        more = length == 15
        while more:
            length, more, at = length + packed[at], packed[at] == 255, at + 1
        return length

    while at < len(packed):
        token, at = packed[at], at + 1
        literals = run_length(token >> 4)
        output += packed[at : at + literals]
        at += literals + 2
        if at > len(packed):
            break
        distance = int.from_bytes(packed[at - 2 : at], "little")
        length = run_length(token & 15) + 4
        if not 0 < distance <= len(output) or len(output) + length > limit:
            raise ValueError("bad LZ4 copy")
        pattern = output[len(output) - distance : len(output) - distance + length]
        output += (pattern * (length // distance + 1))[:length]
    return bytes(output)


def _declarations(names: bytes) -> Iterator[tuple[tuple[str, ...], str]]:
    scope: tuple[str, ...] = ()
    at = 0
    while at < len(names):
        tag = names[at]
        if tag in (_UPSCOPE, _ATTRIBUTE_END):
            scope, at = scope[:-1] if tag == _UPSCOPE else scope, at + 1
            continue
        first = at + (3 if tag == _ATTRIBUTE else 2)
        last = names.index(0, first)
        if tag == _SCOPE:  # then the module's name
            scope, at = (*scope, decode(names[first:last])), names.index(0, last + 1) + 1
        elif tag == _ATTRIBUTE:  # then an argument
            at = _past_varint(names, last + 1)
        else:  # a variable; then its width and alias
            yield tuple(part for part in scope if part), decode(names[first:last])
            at = _past_varint(names, _past_varint(names, last + 1))


def _past_varint(data: bytes, at: int) -> int:
    while data[at] & 0x80:
        at += 1
    return at + 1
