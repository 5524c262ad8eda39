"""The waveforms that have been read from a recording, whole or only their start."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from ledmodels import Trace
from ledmodels.core.trace import NEVER

from ..readers import Recording
from .sources import Source


class Waveforms:
    """Reads each source once. Sources with the same waveform share one `Trace`."""

    def __init__(self, recording: Recording) -> None:
        self.recording = recording
        self.nets: set[int] = set()
        """Those of which any bit has been read."""
        self._traces: dict[object, Trace] = {}
        self._cuts: dict[object, int] = {}

    def __contains__(self, source: Source) -> bool:
        return source.key in self._traces

    def __getitem__(self, source: Source) -> Trace:
        return self._traces[source.key]

    def known_until(self, sources: Iterable[Source]) -> int:
        """The time up to which all these sources have been read."""
        return min(self.recording.end, *(self._cuts[source.key] for source in sources))

    def read_whole(self, sources: Iterable[Source]) -> None:
        """Read the rest of any of these sources of which only the start is known."""
        self.read({s: None for s in sources if self._cuts.get(s.key) != NEVER})

    def read(self, limits: Mapping[Source, int | None]) -> None:
        """In one pass over the file, read at most so many edges of each source. None is all."""
        if not limits:
            return
        recording = self.recording
        choices = {source: (source.signal, source.bit) for source in limits if source.signal}
        pieces = recording.read_pieces(list(choices.values()), [limits[s] for s in choices])
        read = dict(zip(choices, pieces, strict=True))
        self.nets.update(signal.net for signal, _ in choices.values())
        by_length: defaultdict[int, list[Trace]] = defaultdict(list)
        for trace in dict.fromkeys(self._traces.values()):
            by_length[len(trace)].append(trace)
        for source in limits:
            trace, cut = read.get(source) or (Trace.of([(recording.start, source.level)]), None)
            if source.inverted:
                levels = trace.levels
                trace = Trace(trace.times, np.where(levels < 0, levels, 1 - levels).astype(np.int8))
            alike = by_length[len(trace)]
            twin = next((other for other in alike if _same(trace, other)), None)
            if twin is None:
                alike.append(trace)
            self._traces[source.key] = trace if twin is None else twin
            self._cuts[source.key] = NEVER if cut is None else cut


def _same(one: Trace, other: Trace) -> bool:
    return one is other or (
        np.array_equal(one.levels, other.levels) and np.array_equal(one.times, other.times)
    )
