"""Saleae Logic 2 sessions (.sal): a zip archive of meta.json and a file for each channel.

Saleae does not publish the layout. A channel's file has a header and then adjoining blocks, each
with its first level and the lengths of its runs of equal samples. Numbers are little-endian.
"""

import json
import math
import struct
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import IO, Any, Final

import numpy as np

from ledmodels import Trace

from ..errors import CannotCheck
from . import limits
from .archive import SALEAE_METADATA, open_archive, read_metadata, require_unpacked_size
from .levels import Bytes, Ints, TraceCollector
from .recording import Progress, Recording, Signal
from .timebase import SECOND, to_picoseconds, too_long

PIECE_BYTES = 2**18
_KNOWN_VERSIONS: Final = (1, 2, 3)
_DIGITAL: Final = 100
_MAX_RUN_BYTES: Final = 8  # 55 bits, which is more than ten days of samples
_EXPORT: Final = "In Logic 2, use File > Export Raw Data and choose CSV"


class SaleaeRecording(Recording):
    """The digital channels of a session, on the time axis that Logic shows."""

    def __init__(self, path: Path, period: Fraction | None, progress: Progress | None) -> None:
        self._path, self._progress = path, progress
        with open_archive(path) as archive:
            try:
                meta = json.loads(read_metadata(archive, SALEAE_METADATA))
                channels, trigger = _digital_channels(meta), _trigger_seconds(meta["data"])
                self._members = [archive.getinfo(member) for _, member in channels]
            except (AttributeError, KeyError, TypeError, ValueError, OverflowError, RecursionError):
                raise CannotCheck(
                    "The Saleae session does not list its channels in a way that ledcheck knows, "
                    f"or lacks one of them. {_EXPORT}."
                ) from None
            if not channels:
                raise CannotCheck(
                    "The Saleae session has no digital channel that ledcheck can read. "
                    f"{_EXPORT}, with the pins as digital channels."
                )
            require_unpacked_size(self._members)
            with archive.open(self._members[0]) as file:
                self._rate = _Channel(file).rate
        stated = SECOND / Fraction(self._rate)
        self._tick = period or stated
        if abs(trigger * SECOND * self._tick / stated) > limits.MAX_TIME:
            raise too_long()
        self._origin = round(trigger * SECOND * self._tick / stated)
        signals = [Signal(name, (), 1, None, net) for net, (name, _) in enumerate(channels)]
        super().__init__("Saleae session", signals, math.ceil(self._tick))
        self.has_times = False
        self.note_override(stated, self._tick)

    def _decode(self, wanted: Sequence[tuple[int, int]], collector: TraceCollector) -> list[Trace]:
        if not wanted:  # The span is still needed, and only a channel's blocks tell it.
            self._decode([(0, 0)], TraceCollector([1]))
            return []
        firsts, ends = [], []
        with open_archive(self._path) as archive:
            for index, (net, _) in enumerate(wanted):
                with archive.open(self._members[net]) as file:
                    channel = _Channel(file)
                    if channel.rate != self._rate:
                        raise channel.refusal("its channels differ in their sample rates")
                    for samples, levels in channel.runs():
                        collector.add(index, self._times(samples), levels.astype(np.int8))
                firsts.append(channel.first)
                ends.append(channel.end)
                if self._progress:
                    self._progress((index + 1) / len(wanted))
        if max(firsts) >= min(ends):
            raise CannotCheck(f"The Saleae session holds no samples of these channels. {_EXPORT}.")
        self.start, self.end = self._times(np.array([max(firsts), min(ends)])).tolist()
        traces = collector.finish(self.start)
        if len(set(zip(firsts, ends, strict=True))) > 1:
            return [trace.window(self.start, self.end + 1) for trace in traces]
        return traces

    def _times(self, samples: Ints) -> Ints:
        return to_picoseconds(samples, self._tick) - self._origin


def _digital_channels(meta: Any) -> list[tuple[str, str]]:
    """The name of each digital channel that has data, and the name of its file."""
    names = {
        row["channel"].get("deviceChannel"): row.get("name")
        for row in meta["data"].get("rowsSettings", [])
        if (row.get("channel") or {}).get("type") == "Digital"
    }
    files = {
        int(entry.get("deviceChannel", entry.get("index"))): entry["file"].removeprefix("./")
        for entry in meta["binData"]
        if entry.get("type") == "Digital"
    }
    return [(str(names.get(n) or f"Channel {n}"), file) for n, file in sorted(files.items())]


def _trigger_seconds(data: Any) -> Fraction:
    """How long after the first sample Logic puts time 0."""
    is_origin = data.get("timeManager", {}).get("t0", {}).get("type") == "trigger"
    return Fraction(float(data["digitalTriggerTime"]) if is_origin else 0)


class _Channel:
    """Reads one channel's file. `first` and `end` are sample numbers, final after `runs`."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._version = file, _KNOWN_VERSIONS[0]
        mark, self._version, kind, has_rate, rate, _, _ = self._take("<8sIIBdQd")
        if (mark, kind, has_rate) != (b"<SALEAE>", _DIGITAL, 1) or not 1 <= rate <= 1e12:
            raise self.refusal("a channel does not begin as a digital one does")
        self.rate: float = rate
        # A trimmed session keeps samples outside these points, which Logic does not show.
        self.first: int = self._take("<Q")[0] if self._take("B")[0] else 0
        self.end: int = self._take("<Q")[0] if self._take("B")[0] else 2**63

    def runs(self) -> Iterator[tuple[Ints, Ints]]:
        """The first sample and the level of each run between the trim points, in batches."""
        (count,) = self._take("<Q")
        if count > limits.MAX_SALEAE_BLOCKS:
            raise self.refusal(f"a channel has more than {limits.MAX_SALEAE_BLOCKS:,} blocks")
        position = 0
        for number in range(count):
            start, end, level, data = self._block()
            if not number:
                position, self.first = start, max(self.first, start)
            if start != position or level > 1 or end >= 2**55:
                raise self.refusal("a channel's blocks do not follow one another")
            for lengths in self._run_lengths(data):
                if lengths.sum(dtype=float) > end - position + 1:
                    raise self.refusal("a block's runs are longer than the block")
                ends = position + lengths.cumsum()
                starts, levels = ends - lengths, np.arange(level, level + len(ends)) & 1
                kept = slice(
                    ends.searchsorted(min(self.first, end), "right"),
                    starts.searchsorted(min(self.end, end)),
                )
                yield starts[kept].clip(min(self.first, end)), levels[kept]
                position, level = int(ends[-1]), level + len(ends)
            if position != end:
                raise self.refusal("a block's runs do not add up to its length")
        if self._file.read(1):
            raise self.refusal("a channel goes on after its last block")
        self.end = min(self.end, position)

    def refusal(self, cause: str) -> CannotCheck:
        if self._version in _KNOWN_VERSIONS:
            return CannotCheck(f"The Saleae session cannot be read: {cause}. {_EXPORT}.")
        return CannotCheck(
            f"The Saleae session has version {self._version} of the format, which is not laid out "
            f"as the versions that ledcheck knows: {cause}. {_EXPORT}."
        )

    def _block(self) -> tuple[int, int, int, Bytes]:
        """The next block's first sample, its end, its first level and its runs."""
        if self._version != 1:
            start, end, level, size = self._take("<QQHQ")
            return start, end, level, self._run_bytes(size)
        start, end, _, _, _, size = self._take("<6Q")
        data = self._run_bytes(size)
        # An index of (sample, byte, level) follows, whose first entry is the block's start.
        entries, _, _, level = self._take("<QQQI")
        if not 1 <= entries <= size + 1:
            raise self.refusal("a block's index does not fit its runs")
        self._file.read(20 * (entries - 1))
        return start, end, level, data

    def _run_bytes(self, size: int) -> Bytes:
        if size > _MAX_RUN_BYTES * limits.MAX_EDGES:
            raise self.refusal("a block has an impossible size")
        return np.frombuffer(self._take(f"{size}s")[0], np.uint8)

    def _run_lengths(self, data: Bytes) -> Iterator[Ints]:
        """Decode lengths less one, high bits first.

        A run's first byte holds 6 bits, and 0x40 if more follow. Each later one holds 7 bits, and
        0x80 if more follow. So a byte from 0x40 to 0x7F begins a run, or ends one that has begun.
        """
        while len(data):
            piece = data[:PIECE_BYTES]
            places = np.arange(len(piece))
            is_either = piece >> 6 == 1
            last_plain = np.maximum.accumulate(np.where(is_either, -1, places))
            was_inside = (piece.take(last_plain) >= 0x80) & (last_plain >= 0)
            lasts = np.flatnonzero(was_inside == (places - last_plain) % 2)
            sizes = np.diff(lasts, prepend=-1)
            firsts = lasts - sizes + 1
            if not len(lasts) or sizes.max() > _MAX_RUN_BYTES or piece.take(firsts).max() >= 0x80:
                raise self.refusal("a block holds something other than runs")
            values = (piece.take(firsts) & 0x3F).astype(np.int64)
            for offset in range(1, sizes.max()):
                longer = np.flatnonzero(sizes > offset)
                values[longer] = values[longer] << 7 | piece.take(firsts[longer] + offset) & 0x7F
            yield values + 1
            data = data[lasts[-1] + 1 :]

    def _take(self, layout: str) -> tuple[Any, ...]:
        data = self._file.read(size := struct.calcsize(layout))
        if len(data) < size:
            raise self.refusal("a channel ends before its last block")
        return struct.unpack(layout, data)
