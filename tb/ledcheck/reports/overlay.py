"""Writes a VCD with a design's own signals and further rows on one time axis.

A clock has millions of edges, so the text is put together in numpy, a batch of lines at a time.
"""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import BinaryIO, Final

import numpy as np

from ..readers.levels import Bytes, Ints
from ..readers.vcd_text import Changes, VcdText
from ..readers.words import Words
from .decoded import Row

_UNITS: Final = ("fs", "ps", "ns", "us", "ms", "s")
_LEVELS: Final = "01zx"  # A level is an index here: Z is -2 and X is -1.
_BATCH: Final = 2**14
_FOUR_DIGITS: Final = np.frombuffer(b"".join(b"%04d" % n for n in range(10_000)), np.uint32)
_POWERS_OF_TEN: Final = 10 ** np.arange(1, 19)


def write_overlay(
    file: BinaryIO, scopes: Mapping[str, Sequence[Row]], design: VcdText, origin: int, end: int
) -> None:
    """Write the rows in `scopes`, whose keys are dotted scope names, and all of `design`.

    The file's time 0 is `origin`, and it lasts at least until `end`. Both are in picoseconds.
    """
    prefix = "~"
    while re.search(rb" %b\d+ " % prefix.encode(), design.declarations):
        prefix += "~"
    exponent = len(str(design.tick)) - 1
    header = [f"$timescale {10 ** (exponent % 3)} {_UNITS[exponent // 3]} $end"]
    signals = list(design.changes)
    codes = (f"{prefix}{number}" for number in itertools.count())
    for scope, rows in scopes.items():
        header += [f"$scope module {name} $end" for name in scope.split(".")]
        for row in rows:
            code = next(codes)
            signals.append(_changes(row, code, origin, design.tick))
            header.append(f"$var {row.kind} 1 {code} {row.name} $end")
        header += ["$upscope $end"] * len(scope.split("."))
    file.write(
        "\n".join([*header, ""]).encode() + design.declarations + b"\n$enddefinitions $end\n"
    )

    merger = _Merger(file, signals)
    for block in _whole_lines(design.values):
        merger.copy(block)
    merger.finish((end - origin) * 1000 // design.tick)


def _changes(row: Row, code: str, origin: int, tick: int) -> Changes:
    ticks = row.times - origin if origin else row.times
    if tick != 1000:
        ticks = ticks * (1000 // tick) if tick < 1000 else ticks // (tick // 1000)
    if isinstance(row.values, np.ndarray):
        return Changes(ticks, row.values & 3, [f"{level}{code}\n".encode() for level in _LEVELS])
    lines = [f"{value}{code}\n".encode() for value in row.values]
    return Changes(ticks, np.arange(len(lines)), lines)


class _Merger:
    """Copies a design's VCD text to a file, with other signals' changes put in at their times."""

    def __init__(self, file: BinaryIO, signals: Sequence[Changes]) -> None:
        self._file = file
        lines = [line for signal in signals for line in signal.lines]
        self._text = np.frombuffer(b"".join(lines), np.uint8)
        self._lengths = np.fromiter(map(len, lines), np.int64, len(lines))
        self._starts = self._lengths.cumsum() - self._lengths
        self._batches = _in_order(signals)
        self._pending = next(self._batches, None)
        self._now = -1  # the last time stamp written

    def copy(self, block: bytes) -> None:
        """Copy whole lines. A change goes ahead of the first time stamp that is later than it."""
        text = np.frombuffer(block, np.uint8)
        places, stamps = _time_stamps(block)
        copied = 0
        for ticks, lines in self._before(int(stamps[-1]) if len(stamps) else 0):
            later = stamps.searchsorted(ticks, "right")
            design_now = np.where(later > 0, stamps.take(later - 1), self._now)
            added, lengths = self._spelled(ticks, lines, design_now)
            cuts = places.take(later)
            own = np.diff(cuts, prepend=copied)
            self._file.write(_interleaved(text[copied : cuts[-1]], own, added, lengths).data)
            copied = int(cuts[-1])
        self._file.write(block[copied:])
        if len(stamps):
            self._now = int(stamps[-1])

    def finish(self, end: int) -> None:
        """Write the changes that are left, and a last time stamp no earlier than `end`."""
        end = max(end, self._now)
        for ticks, lines in self._before(end + 1):
            self._file.write(self._spelled(ticks, lines, self._now)[0].data)
        self._file.write(b"#%d\n" % end)

    def _before(self, tick: int) -> Iterator[tuple[Ints, Ints]]:
        """Take the changes before `tick`, as batches of times and line numbers."""
        while self._pending and (count := int(self._pending[0].searchsorted(tick))):
            ticks, lines = self._pending
            rest = ticks[count:], lines[count:]
            self._pending = rest if count < len(ticks) else next(self._batches, None)
            yield ticks[:count], lines[:count]

    def _spelled(self, ticks: Ints, lines: Ints, design_now: Ints | int) -> tuple[Bytes, Ints]:
        """The text of these changes, each with a time stamp if it needs one, and their lengths."""
        lengths = self._lengths.take(lines)
        ends = lengths.cumsum()
        shifts = (self._starts.take(lines) - ends + lengths).repeat(lengths)
        values = self._text.take(shifts + np.arange(ends[-1]))
        is_new = (np.diff(ticks, prepend=self._now) != 0) & (ticks != design_now)
        self._now = int(ticks[-1])
        if not is_new.any():
            return values, lengths
        stamp_lengths = np.zeros_like(lengths)
        stamps, stamp_lengths[is_new] = _stamp_lines(ticks.compress(is_new))
        return _interleaved(stamps, stamp_lengths, values, lengths), stamp_lengths + lengths


def _in_order(signals: Sequence[Changes]) -> Iterator[tuple[Ints, Ints]]:
    """All the changes in order of time, as batches of times and of numbers among all the lines."""
    first_lines = np.cumsum([0, *(len(signal.lines) for signal in signals)])
    streams = [(s.ticks, s.picks, first) for s, first in zip(signals, first_lines, strict=False)]
    # The many quiet signals are sorted together once, so that each batch has few streams to visit.
    quiet = [stream for stream in streams if len(stream[0]) < _BATCH]
    streams = [stream for stream in streams if len(stream[0]) >= _BATCH]
    streams.append((*_sorted_together(quiet), 0))
    done = [0] * len(streams)
    cuts = np.unique(np.concatenate([ticks[_BATCH::_BATCH] for ticks, _, _ in streams]))
    for cut in [*cuts.tolist(), 2**63 - 1]:
        begun, done = done, [int(ticks.searchsorted(cut)) for ticks, _, _ in streams]
        if begun != done:
            parts = zip(streams, begun, done, strict=True)
            yield _sorted_together([(t[a:b], p[a:b], first) for (t, p, first), a, b in parts])


def _sorted_together(streams: Sequence[tuple[Ints, Ints, int]]) -> tuple[Ints, Ints]:
    nothing = np.empty(0, dtype=np.int64)
    ticks = np.concatenate([nothing, *(ticks for ticks, _, _ in streams)])
    lines = np.concatenate([nothing, *(picks + np.int64(first) for _, picks, first in streams)])
    order = ticks.argsort(kind="stable")
    return ticks.take(order), lines.take(order)


def _stamp_lines(ticks: Ints) -> tuple[Bytes, Ints]:
    """The line "#123" for each of some rising times, and the lengths of those lines."""
    digits = _POWERS_OF_TEN.searchsorted(ticks, "right") + 1
    groups = np.empty((len(ticks), (int(digits[-1]) + 3) // 4 + 2), dtype=np.uint32)
    for column in range(groups.shape[1] - 2, 0, -1):
        higher = ticks // 10_000
        groups[:, column] = _FOUR_DIGITS.take(ticks - 10_000 * higher)
        ticks = higher
    characters, parts = groups.view(np.uint8)[:, :-3], []
    characters[:, -1] = ord("\n")
    for count in range(digits[0], digits[-1] + 1):
        first, last = digits.searchsorted((count, count + 1))
        lines = characters[first:last, -count - 2 :]
        lines[:, 0] = ord("#")
        parts.append(lines.ravel())
    return np.concatenate(parts), digits + 2


def _interleaved(first: Bytes, first_lengths: Ints, second: Bytes, second_lengths: Ints) -> Bytes:
    """Pieces of two texts in turn."""
    lengths = np.column_stack([first_lengths, second_lengths]).ravel()
    is_first = np.tile([True, False], len(first_lengths)).repeat(lengths)
    text = np.empty(len(is_first), dtype=np.uint8)
    text[is_first], text[~is_first] = first, second
    return text


def _time_stamps(block: bytes) -> tuple[Ints, Ints]:
    """Where each time stamp begins in some whole lines, and its time."""
    words = Words(block)
    found = np.flatnonzero(words.characters.take(words.starts) == ord("#"))
    starts, ends = words.starts.take(found), words.ends.take(found)
    ticks, is_other = words.numbers(ends, ends - starts - 1)
    places = starts - words.margin
    # Further on in a line, such a word is an identifier code or a part of a comment.
    is_stamp = ~is_other & ((words.characters.take(starts - 1) == ord("\n")) | (places == 0))
    return places.compress(is_stamp), ticks.compress(is_stamp)


def _whole_lines(blocks: Iterable[bytes]) -> Iterable[bytes]:
    """Blocks of unindented lines. A last line with no end may have been cut off, and is dropped."""
    rest = b""
    for block in blocks:
        if b"\r" in block:
            block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        lines, newline, rest = (rest + block).rpartition(b"\n")
        if b" #" in lines or b"\t" in lines:
            lines = re.sub(rb"\n[ \t]+", b"\n", lines.lstrip(b" \t"))
        yield lines + newline
