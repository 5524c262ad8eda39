"""One block of an FST's value changes.

A block stores each net's changes apart, as steps through a table of the block's times. So the
nets that are not wanted are never unpacked, and the table is only streamed past. Data that does
not have this layout raises one of `PARSE_ERRORS`.
"""

import struct
import zlib
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Final

import numpy as np

from .levels import Bytes, Ints
from .lz import unpack_fastlz, unpack_lz4

PARSE_ERRORS: Final = (EOFError, IndexError, OverflowError, ValueError, struct.error, zlib.error)
PIECE_BYTES = 2**17
_MAX_VARINT_BYTES: Final = 9
_SIGNED_INDEX_BLOCK: Final = 8
# A scalar's level, by the low four bits of its entry.
_SCALAR_LEVELS: Final = np.frombuffer(b"0x1z0h1u0w1l0-1x", np.uint8)


@dataclass
class NetChanges:
    """A net's changes in one block."""

    width: int
    times: Ints
    """Positions in the block's time table, until `ValueBlock.look_up_times` makes them times."""
    data: Bytes
    """A scalar's levels as characters, or a vector's entries."""
    places: Ints | None = None
    """Where each of a vector's values begins in `data`."""
    is_text: Ints | None = None
    """Whether a vector's value has a character for each bit. Otherwise it has 8 bits a byte."""

    def bit(self, offset: int) -> Bytes:
        """The character of one bit at each change. The rightmost bit has offset 0."""
        if self.places is None or self.is_text is None:
            return self.data
        from_left = self.width - 1 - offset
        found = self.data.take(self.places + np.where(self.is_text, from_left, from_left // 8))
        return np.where(self.is_text, found, ord("0") + (found >> (7 - from_left % 8) & 1))

    def values(self) -> Iterator[bytes]:
        """A vector's value at each change, with a character for each bit."""
        if self.places is None or self.is_text is None:
            raise TypeError("a scalar has only its one bit")
        data, width, size = self.data.tobytes(), self.width, (self.width + 7) // 8
        for place, is_text in zip(self.places.tolist(), self.is_text.tolist(), strict=True):
            if is_text:
                yield data[place : place + width]
            else:
                number = int.from_bytes(data[place : place + size]) >> (8 * size - width)
                yield f"{number:0{width}b}".encode()


class ValueBlock:
    """`data` is the block after its type, `kind`, and its length."""

    def __init__(self, kind: int, data: bytes) -> None:
        self._data = data
        self._frame_size, at = varint(data, 24)
        packed_size, at = varint(data, at)
        _, at = varint(data, at)
        self._frame = slice(at, at + packed_size)
        _, base = varint(data, at + packed_size)
        self._packing = data[base]
        self._table_size, packed_size, _ = struct.unpack(">QQQ", data[-24:])
        self._table = slice(len(data) - 24 - packed_size, -24)
        index_end = self._table.start - 8
        index_start = index_end - int.from_bytes(data[index_end : index_end + 8])
        if not base < index_start <= index_end:
            raise ValueError("the block's parts overlap")
        index = data[index_start:index_end]
        self._extents = _extents(index, kind == _SIGNED_INDEX_BLOCK, base, index_start)

    def first_values(self, size: int) -> bytes:
        """Every net's value as the block begins, one after the other, in `size` characters."""
        frame = self._data[self._frame]
        if len(frame) != self._frame_size:
            frame = zlib.decompressobj().decompress(frame, size + 1)
        return frame.ljust(size, b"x")  # Nets may be declared after the first block.

    def unpacked_sizes(self) -> Iterator[tuple[int, int]]:
        """Each net that changes, and how many bytes its entries take."""
        for net, (first, end) in self._extents.items():
            size, first = varint(self._data, first)
            yield net, size or end - first

    def changes(self, net: int, width: int, most: int) -> NetChanges | None:
        """The first `most` changes of a net, or None if it has none in this block."""
        if net not in self._extents:
            return None
        first, end = self._extents[net]
        size, first = varint(self._data, first)
        data = self._data[first:end]
        if size:  # otherwise it is not compressed
            size = min(size, most * (_MAX_VARINT_BYTES + width))
            if self._packing in b"4F":
                data = (unpack_lz4 if self._packing == ord("4") else unpack_fastlz)(data, size)
            else:
                data = zlib.decompressobj().decompress(data, size)
            if len(data) != size:
                raise ValueError("a net's entries are shorter than stated")
        return _scalar_changes(data, most) if width == 1 else _vector_changes(data, width, most)

    def look_up_times(self, nets: Sequence[NetChanges]) -> None:
        """Turn these nets' positions in the time table into times, in place."""
        waiting = [net.times for net in nets if len(net.times)]
        first, time = 0, 0
        table = _varints(self._table_pieces())
        while waiting:
            if (steps := next(table, None)) is None:
                raise ValueError("a change lies past the time table")
            times = time + steps.cumsum()
            end = first + len(times)
            for number, positions in enumerate(waiting):
                if positions[0] < end:
                    count = positions.searchsorted(end)
                    positions[:count] = times.take(positions[:count] - first)
                    waiting[number] = positions[count:]
            waiting = [positions for positions in waiting if len(positions)]
            first, time = end, int(times[-1])

    def _table_pieces(self) -> Iterator[bytes]:
        packed = self._data[self._table]
        if len(packed) == self._table_size:
            yield from _pieces(packed)
            return
        stream = zlib.decompressobj()
        for rest in _pieces(packed):
            while piece := stream.decompress(rest, PIECE_BYTES):
                yield piece
                rest = stream.unconsumed_tail


def varint(data: bytes, at: int) -> tuple[int, int]:
    """The number at a position, in 7-bit groups from the lowest, and the position after it."""
    value = 0
    for shift in range(0, 70, 7):
        value, at = value | (data[at] & 0x7F) << shift, at + 1
        if data[at - 1] < 0x80:
            return value, at
    raise ValueError("a number of more than 64 bits")


def _extents(index: bytes, is_signed: bool, base: int, end: int) -> dict[int, tuple[int, int]]:
    """Where the entries of each net that changes begin and end in the block.

    For each net in turn, the index has the distance from the last net's entries, or names an
    earlier net whose entries are the same. An even number counts nets that do not change.
    """
    starts: dict[int, int] = {}
    copies: dict[int, int] = {}
    at = net = original = 0
    while at < len(index):
        value, after = varint(index, at)
        if is_signed and value & 1 and index[after - 1] & 0x40:
            value -= 1 << 7 * (after - at)
        at = after
        if value and not value & 1:
            net += value >> 1
            continue
        if value > 1:
            starts[net] = base = base + (value >> 1)
        else:
            if not is_signed:
                original, at = varint(index, at)
            elif value < 0:  # Zero names the same net as last time.
                original = -(value >> 1)
            copies[net] = original - 1
        net += 1
    ends = [*starts.values(), end][1:]
    extents = dict(zip(starts, zip(starts.values(), ends, strict=True), strict=True))
    if base >= end or not extents.keys() >= set(copies.values()):
        raise ValueError("the index points nowhere")
    return extents | {net: extents[original] for net, original in copies.items()}


def _pieces(data: bytes) -> Iterator[bytes]:
    return (data[first : first + PIECE_BYTES] for first in range(0, len(data), PIECE_BYTES))


def _varints(pieces: Iterable[bytes]) -> Iterator[Ints]:
    """The numbers in a stream that `varint` could read, a batch for each piece."""
    rest = b""
    for piece in pieces:
        data = np.frombuffer(rest + piece, np.uint8)
        lasts = np.flatnonzero(data < 0x80)
        whole = int(lasts[-1]) + 1 if len(lasts) else 0
        sizes, rest = np.diff(lasts, prepend=-1), data[whole:].tobytes()
        if max(longest := sizes.max(initial=0), len(rest)) > _MAX_VARINT_BYTES:
            raise ValueError("a number of more than 63 bits")
        if not whole:
            continue
        values = data.take(lasts).astype(np.int64)
        for back in range(1, longest):
            # In the time table of a clocked design, nearly all numbers have the same size.
            longer = slice(None) if sizes.min() > back else np.flatnonzero(sizes > back)
            values[longer] = values[longer] << 7 | data.take(lasts[longer] - back) & 0x7F
        yield values
    if rest:
        raise ValueError("an unfinished number")


def _scalar_changes(data: bytes, most: int) -> NetChanges:
    """An entry is one number: a step in the time table, above a level of two or four bits."""
    room = min(most, len(data))
    steps, levels, count = np.empty(room, np.int64), np.empty(room, np.uint8), 0
    for batch in _varints(_pieces(data)):
        entries = batch[: room - count]
        steps[count : count + len(entries)] = entries >> (2 << (entries & 1))
        levels[count : count + len(entries)] = _SCALAR_LEVELS.take(entries & 15)
        count += len(entries)
        if count == most:
            break
    return NetChanges(1, np.cumsum(steps[:count], out=steps[:count]), levels[:count])


def _vector_changes(data: bytes, width: int, most: int) -> NetChanges:
    """An entry is a step in the time table, with a low bit that tells how its value is written."""
    heads, places, at = array("q"), array("q"), 0
    sizes = ((width + 7) // 8, width)
    for _ in range(most):
        if at >= len(data):
            break
        head, at = (data[at], at + 1) if data[at] < 0x80 else varint(data, at)
        heads.append(head)
        places.append(at)
        at += sizes[head & 1]
    if at > len(data):
        raise ValueError("an unfinished value")
    numbers = np.array(heads, dtype=np.int64)
    return NetChanges(
        width,
        (numbers >> 1).cumsum(),
        np.frombuffer(data, np.uint8),
        np.array(places, dtype=np.int64),
        numbers & 1,
    )
