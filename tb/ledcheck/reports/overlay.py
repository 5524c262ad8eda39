"""Writes a VCD with a design's own signals and further rows on one time axis."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import BinaryIO, Final

import numpy as np

from ..readers.recording import VcdText
from .decoded import Row

_STAMP: Final = re.compile(rb"^#(\d+)", re.MULTILINE)
_UNITS: Final = ("fs", "ps", "ns", "us", "ms", "s")


class _Changes:
    """The rows' changes in order of time, handed out as VCD text."""

    def __init__(self, rows: Sequence[Row], codes: Sequence[str], origin: int, tick: int) -> None:
        times = np.concatenate([row.times for row in rows]) - origin
        ticks = times * (1000 // tick) if tick < 1000 else times // (tick // 1000)
        order = ticks.argsort(kind="stable")
        lines = [
            f"{value}{code}\n"
            for row, code in zip(rows, codes, strict=True)
            for value in row.values
        ]
        self._ticks, self._lines = ticks[order], [lines[index] for index in order.tolist()]
        self._done = 0
        self.next = int(self._ticks[0])

    def before(self, tick: int) -> bytes:
        first, self._done = self._done, int(self._ticks.searchsorted(tick))
        self.next = int(self._ticks[self._done]) if self._done < len(self._ticks) else 2**63
        text, last = [], None
        for time, line in zip(
            self._ticks[first : self._done].tolist(), self._lines[first : self._done], strict=True
        ):
            text.append(line if time == last else f"#{time}\n{line}")
            last = time
        return "".join(text).encode()


def write_overlay(
    file: BinaryIO, scopes: Mapping[str, Sequence[Row]], design: VcdText, origin: int, end: int
) -> None:
    """`scopes` has the rows under dotted names. The file's time 0 is `origin`, in picoseconds."""
    prefix = "~"
    while re.search(rb" %b\d+ " % prefix.encode(), design.declarations):
        prefix += "~"
    rows = [row for own in scopes.values() for row in own]
    codes = [f"{prefix}{number}" for number in range(len(rows))]
    exponent = len(str(design.tick)) - 1
    header, unused = (
        [f"$timescale {10 ** (exponent % 3)} {_UNITS[exponent // 3]} $end"],
        iter(codes),
    )
    for scope, own in scopes.items():
        header += [f"$scope module {name} $end" for name in scope.split(".")]
        header += [f"$var {row.kind} 1 {next(unused)} {row.name} $end" for row in own]
        header += ["$upscope $end"] * len(scope.split("."))
    file.write(
        "\n".join([*header, ""]).encode() + design.declarations + b"\n$enddefinitions $end\n"
    )

    changes, last = _Changes(rows, codes, origin, design.tick), 0

    def with_changes_ahead(stamp: re.Match[bytes]) -> bytes:
        nonlocal last
        last = int(stamp[1])
        return changes.before(last) + stamp[0] if changes.next < last else stamp[0]

    for block in _whole_lines(design.values):
        file.write(_STAMP.sub(with_changes_ahead, block))
    final = max(last, (end - origin) * 1000 // design.tick)
    file.write(changes.before(final + 1) + b"#%d\n" % final)


def _whole_lines(blocks: Iterable[bytes]) -> Iterable[bytes]:
    """A last line with no end may have been cut off, and is left out."""
    rest = b""
    for block in blocks:
        lines, newline, rest = (rest + block).rpartition(b"\n")
        yield lines + newline
