"""Logic levels as files spell them, and traces gathered block by block."""

from collections.abc import Sequence
from typing import Final, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ledmodels import Trace, X, Z

from ..errors import CannotCheck
from . import limits

Bytes: TypeAlias = NDArray[np.uint8]
Ints: TypeAlias = NDArray[np.int64]
Levels: TypeAlias = NDArray[np.int8]
_Item = TypeVar("_Item")

NO_LEVEL: Final = 127

LEVEL_OF: Final[Levels] = np.full(256, NO_LEVEL, dtype=np.int8)
"""The level of each character. VHDL's weak levels count as strong, as at a chip's input."""
for _characters, _level in ((b"0lL", 0), (b"1hH", 1), (b"xXuUwW-", X), (b"zZ", Z)):
    LEVEL_OF[list(_characters)] = _level


class TraceCollector:
    """Gathers several traces in time order, keeping only their changes.

    `most_entries` has a limit for each trace, or None to keep all of it.
    """

    def __init__(self, most_entries: Sequence[int | None]) -> None:
        self._parts: list[list[Trace]] = [[] for _ in most_entries]
        self._edges = 0
        self.room = list(most_entries)
        """How many more entries each trace takes, or None for any number."""
        self.cuts: dict[int, int] = {}
        """For each trace that is full, the last time at which its level is known."""

    def unfilled(self, wanted: Sequence[_Item]) -> list[tuple[int, _Item]]:
        """The items of `wanted` whose traces are not yet full, each with its index."""
        return [(index, item) for index, item in enumerate(wanted) if index not in self.cuts]

    def add(self, index: int, times: Ints, levels: Levels) -> None:
        """Append to trace number `index`."""
        if index in self.cuts:
            return
        parts, room = self._parts[index], self.room[index]
        part = Trace(times, levels).settled(int(parts[-1].levels[-1]) if parts else None)
        if not len(part):
            return
        if room is None:
            self._edges += len(part)
            if self._edges > limits.MAX_EDGES:
                raise too_many_edges()
        else:
            if len(part) > room:
                self.cuts[index] = int(part.times[room]) - 1
                part = Trace(part.times[:room].copy(), part.levels[:room].copy())
            self.room[index] = room - len(part)
        parts.append(part)

    def finish(self, start: int) -> list[Trace]:
        """The traces, each with a level at `start`."""
        traces = []
        while self._parts:  # popping frees each trace's pieces before the next is joined
            parts = [part for part in self._parts.pop(0) if len(part)]
            if not parts or parts[0].times[0] > start:
                parts.insert(0, Trace.of([(start, X)]))
            traces.append(Trace.join(parts).settled())
        return traces


def too_many_edges() -> CannotCheck:
    """The refusal of a recording that is past `MAX_EDGES`."""
    return CannotCheck(
        f"The chosen signals have more than {limits.MAX_EDGES:,} edges, which is the limit. "
        "Record a shorter time."
    )
