"""FST dumps, in the layout of GTKWave's fstapi: blocks of a type byte and a 64-bit length.

pywellen could read them, but it keeps every time stamp of the dump in memory even when it streams.
For a second of a 100 MHz clock that is gigabytes, however few signals are wanted.
"""

import gzip
import math
import struct
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from io import BufferedIOBase
from itertools import accumulate
from pathlib import Path
from typing import Final

import numpy as np

from ledmodels import Trace

from ..errors import CannotCheck
from . import limits
from .fst_values import PARSE_ERRORS, NetChanges, ValueBlock, varint
from .levels import LEVEL_OF, NO_LEVEL, Ints, TraceCollector, too_many_edges
from .lz import unpack_lz4
from .recording import DAMAGED, Progress, Recording, Signal, reading_file
from .text_file import decode
from .timebase import SECOND, Given, dump_tick, to_picoseconds
from .vcd_text import Changes, VcdText, declarations, too_busy, vcd_tick

_HEADER, _BLACKOUT, _GEOMETRY, _WRAPPER = 0, 2, 3, 254
_NAMES_GZIP, _NAMES_LZ4, _NAMES_LZ4_TWICE = 4, 6, 7
_VALUE_BLOCKS: Final = (1, 5, 8)
_ATTRIBUTE, _ATTRIBUTE_END, _SCOPE, _UPSCOPE = range(252, 256)
# Events, the kinds of real number, an extended VCD's ports, and strings.
_NOT_LOGIC: Final = {0, 3, 4, 20, 29, 18, 21}
_REAL_BYTES: Final = 8
_STRING_LENGTH: Final = 2**32 - 1
_MAX_DEPTH: Final = 256


class FstRecording(Recording):
    """A signal's `net` is its handle in the file, less one. Ticks are steps of the timescale."""

    def __init__(self, path: Path, given: Given, progress: Progress | None) -> None:
        self._path, self._progress = path, progress
        self._value_blocks: list[tuple[int, int, int]] = []  # type, position and length
        with self._opened() as (file, size):
            parts = self._walk(file, size)
            self._first, self._last, exponent = struct.unpack_from(">qq48xb", parts[_HEADER])
            self._tick_switches = _switches(parts.get(_BLACKOUT, b"\0"))
            self._widths = _widths(parts[_GEOMETRY])
            signals = list(_signals(_names(parts), self._widths))
            ticks = [0, self._first, *(tick for tick, _ in self._tick_switches), self._last]
            if ticks != sorted(ticks):
                raise ValueError("the dump was never closed")
        super().__init__("FST", signals, math.ceil(given.period or 0))
        stated = SECOND * Fraction(10) ** exponent
        self._tick = dump_tick(stated, given)
        self.note_timescale(stated, self._tick)

    def _decode(self, wanted: Sequence[tuple[int, int]], collector: TraceCollector) -> list[Trace]:
        span = to_picoseconds(np.array([self._first, self._last]), self._tick)
        self.start, self.end = span.tolist()
        self._switches = [(round(tick * self._tick), is_on) for tick, is_on in self._tick_switches]
        # A limit counts the net's changes, or a counter's top bit would take the whole file.
        bits: dict[int, list[tuple[int, int]]] = {}
        most: dict[int, int] = {}
        for index, ((net, offset), room) in enumerate(zip(wanted, collector.room, strict=True)):
            bits.setdefault(net, []).append((index, offset))
            most[net] = max(most.get(net, 0), limits.MAX_EDGES if room is None else room)
        with self._opened() as (file, _):
            for net, changes, first_unread in self._changes(file, most):
                times = to_picoseconds(changes.times, self._tick)
                for index, offset in bits[net]:
                    levels = LEVEL_OF.take(changes.bit(offset)[: len(times)])
                    if (levels == NO_LEVEL).any():
                        raise ValueError("not a logic value")
                    collector.add(index, times, levels)
                    if first_unread is not None:
                        if collector.room[index] is None:
                            raise too_many_edges()
                        collector.cuts.setdefault(index, round(first_unread * self._tick) - 1)
        return collector.finish(self.start)

    def as_vcd(self) -> VcdText | None:
        if not (tick := vcd_tick(self._tick)):
            return None
        with reading_file(), self._opened() as (file, _):
            sizes: Counter[int] = Counter()
            for block in self._blocks(file):
                sizes.update(dict(block.unpacked_sizes()))
            # A change takes at least one byte, and a vector's value follows that.
            widths = {signal.net: signal.width for signal in self.signals}
            counts = {n: sizes[n] // (1 + (w > 1) * (w + 7) // 8) for n, w in widths.items()}
            left_out = too_busy(self.signals, counts)
            most = dict.fromkeys(widths.keys() - left_out, limits.MAX_EDGES)
            changes = [_as_lines(net, own) for net, own, _ in self._changes(file, most)]
        return VcdText(tick, declarations(self.signals, left_out), (), changes, left_out)

    def _changes(
        self, file: BufferedIOBase, most: Mapping[int, int]
    ) -> Iterator[tuple[int, NetChanges, int | None]]:
        """Read at most so many changes of each net, block by block.

        With a net's last batch comes the tick of the first change that was not read, if any.
        """
        room, latest = dict(most), dict.fromkeys(most, self._first)
        for number, block in enumerate(self._blocks(file)):
            first_values = {}
            if not number:
                places = [0, *accumulate(self._widths)]
                frame = block.first_values(places[-1])
                for net in room:
                    first_values[net] = _first_value(
                        frame[places[net] : places[net + 1]], self._first
                    )
            found = {net: block.changes(net, self._widths[net], room[net] + 1) for net in room}
            changed = {net: own for net, own in found.items() if own and len(own.times)}
            block.look_up_times(list(changed.values()))
            for net, first_value in first_values.items():
                # A simulator's own first value, at the same tick, replaces the block's X.
                if net not in changed or changed[net].times[0] > self._first:
                    yield net, first_value, None
            for net, own in changed.items():
                ticks = own.times
                if ticks[0] < latest[net] or ticks[-1] > self._last or _goes_back(ticks):
                    raise ValueError("a change out of order")
                latest[net], own.times = int(ticks[-1]), ticks[: room[net]]
                room[net] -= len(ticks)
                yield net, own, latest[net] if room[net] < 0 else None
            room = {net: left for net, left in room.items() if left >= 0}
            if self._progress:
                self._progress((number + 1) / len(self._value_blocks))
            if not room:
                return

    def _blocks(self, file: BufferedIOBase) -> Iterator[ValueBlock]:
        for kind, position, length in self._value_blocks:
            file.seek(position)
            yield ValueBlock(kind, file.read(length))

    def _walk(self, file: BufferedIOBase, size: int) -> dict[int, bytes]:
        """Note where the value blocks are, and return the other blocks by their type."""
        parts, position = {}, 0
        while position < size:
            file.seek(position)
            kind, length = struct.unpack(">BQ", file.read(9))
            if length < 8 or position + 1 + length > size:
                raise ValueError("an unfinished block")
            if kind in _VALUE_BLOCKS:
                self._value_blocks.append((kind, position + 9, length - 8))
            else:
                parts[kind] = file.read(min(length - 8, limits.MAX_HEADER_BYTES))
            position += 1 + length
        return parts

    @contextmanager
    def _opened(self) -> Iterator[tuple[BufferedIOBase, int]]:
        """Give the dump and its size, out of any gzip wrapper. Parse errors become refusals."""
        try:
            with ExitStack() as stack:
                file: BufferedIOBase = stack.enter_context(self._path.open("rb"))
                kind, _, size = struct.unpack(">BQQ", file.read(17))
                if kind != _WRAPPER:
                    size = self._path.stat().st_size
                elif size > limits.MAX_BYTES:
                    raise CannotCheck(
                        f"The FST unpacks to more than {limits.MAX_BYTES // limits.GIB} GiB, "
                        f"which is the limit. {limits.SHORTEN}"
                    )
                else:
                    file = stack.enter_context(_Wrapped(file))
                yield file, size
        except (*PARSE_ERRORS, KeyError, gzip.BadGzipFile):
            raise CannotCheck(f"The FST {DAMAGED}") from None


class _Wrapped(BufferedIOBase):
    """The gzip stream that begins where a file stands. GzipFile alone would rewind to 0."""

    def __init__(self, file: BufferedIOBase) -> None:
        self._file, self._start = file, file.tell()
        self._stream = gzip.GzipFile(fileobj=file, mode="rb")

    def seek(self, position: int, whence: int = 0, /) -> int:
        if position < self._stream.tell():
            self._file.seek(self._start)
            self._stream = gzip.GzipFile(fileobj=self._file, mode="rb")
        return self._stream.seek(position)

    def read(self, size: int | None = -1, /) -> bytes:
        return self._stream.read(size)


def _goes_back(ticks: Ints) -> bool:
    return bool((ticks[1:] < ticks[:-1]).any())


def _first_value(text: bytes, tick: int) -> NetChanges:
    changes = NetChanges(len(text), np.array([tick]), np.frombuffer(text, np.uint8))
    if len(text) > 1:
        changes.places, changes.is_text = np.array([0]), np.array([1])
    return changes


def _as_lines(net: int, changes: NetChanges) -> Changes:
    if changes.width == 1:
        lines = [b"%cn%d\n" % (level, net) for level in b"01zx"]
        return Changes(changes.times, LEVEL_OF.take(changes.data) & 3, lines)
    numbers: dict[bytes, int] = {}
    picks = np.array([numbers.setdefault(value, len(numbers)) for value in changes.values()])
    return Changes(changes.times, picks, [b"b%b n%d\n" % (value, net) for value in numbers])


def _switches(data: bytes) -> list[tuple[int, bool]]:
    """A count, then for each a byte that is 1 for "on", and the ticks since the one before."""
    switches, tick, at = [], 0, varint(data, 0)[1]
    while at < len(data):
        step, end = varint(data, at + 1)
        tick += step
        switches.append((tick, bool(data[at])))
        at = end
    return switches


def _widths(geometry: bytes) -> list[int]:
    """How many bytes each net's value takes among a block's first values."""
    size, data = _stated_size(geometry), geometry[16:]
    if len(data) != size:
        data = zlib.decompressobj().decompress(data, size)
    widths, at = [], 0
    while at < len(data):
        width, at = varint(data, at)
        widths.append(0 if width == _STRING_LENGTH else width or _REAL_BYTES)
    if sum(widths) > limits.MAX_HEADER_BYTES:
        raise ValueError("implausible widths")
    return widths


def _names(parts: Mapping[int, bytes]) -> bytes:
    """The unpacked hierarchy, which a simulator writes last."""
    kind = next((kind for kind in (_NAMES_GZIP, _NAMES_LZ4) if kind in parts), _NAMES_LZ4_TWICE)
    size, packed = _stated_size(parts[kind]), parts[kind][8:]
    if kind == _NAMES_GZIP:
        return zlib.decompressobj(16 + zlib.MAX_WBITS).decompress(packed, size)
    if kind == _NAMES_LZ4_TWICE:
        packed = unpack_lz4(packed[varint(packed, 0)[1] :], limits.MAX_HEADER_BYTES)
    return unpack_lz4(packed, size)


def _stated_size(block: bytes) -> int:
    if not 0 < (size := int.from_bytes(block[:8])) <= limits.MAX_HEADER_BYTES:
        raise ValueError("implausible declarations")
    return size


def _signals(names: bytes, widths: Sequence[int]) -> Iterator[Signal]:
    """The logic signals in the hierarchy, under the names that a VCD would give them."""
    scope: tuple[str, ...] = ()
    at = nets = 0
    while at < len(names):
        tag = names[at]
        if tag in (_UPSCOPE, _ATTRIBUTE_END):
            scope, at = scope[:-1] if tag == _UPSCOPE else scope, at + 1
            continue
        first = at + (3 if tag == _ATTRIBUTE else 2)
        last = names.index(0, first)
        name = decode(names[first:last]).removeprefix("\\")
        if tag == _SCOPE:  # The module's name follows.
            scope, at = (*scope, name), names.index(0, last + 1) + 1
            if len(scope) > _MAX_DEPTH:
                raise ValueError("implausible nesting")
        elif tag == _ATTRIBUTE:  # An argument follows.
            at = varint(names, last + 1)[1]
        else:  # A variable has its length, and the handle of an earlier name for its net or 0.
            handle, at = varint(names, varint(names, last + 1)[1])
            nets += not handle
            net = (handle or nets) - 1
            if tag not in _NOT_LOGIC and widths[net]:
                yield Signal.declared(name, [part for part in scope if part], widths[net], net)
