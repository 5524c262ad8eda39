"""What a waveform does: whether it acts as a serial clock, as its data, or as a latch."""

from collections.abc import Mapping

import numpy as np

from ledmodels import Chain, Trace
from ledmodels.core.trace import Times

# Each test looks at no more than this, so that none costs more on a long recording.
_EDGES = 20_000
_LEAST_CLOCKS = 8


def changes(trace: Trace, most: int = _EDGES) -> Times:
    """When it first goes between 0 and 1. Coming out of X or Z is no change."""
    known = trace.levels[:most] >= 0
    return Trace(trace.times[:most][known], trace.levels[:most][known]).settled().times[1:]


def rises(trace: Trace) -> Times:
    """Its first rising edges."""
    return trace.times[1:_EDGES].compress(trace.levels[1:_EDGES] == 1)


def moves(trace: Trace) -> bool:
    """Whether it is ever seen at both levels."""
    return bool((trace.levels == 0).any() and (trace.levels == 1).any())


def is_gated(clock: Trace) -> bool:
    """Whether it comes in bursts. A system clock runs evenly, from the start to the end."""
    gaps = np.diff(rises(clock))
    return len(gaps) >= _LEAST_CLOCKS - 1 and bool(gaps.max() > 1.4 * np.median(gaps))


def paces(clock: Trace, data: Trace) -> bool:
    """Whether some bit lasts for just one clock, as none does under a faster clock."""
    edges, moved = rises(clock), changes(data)
    return bool(len(edges) and (np.diff(edges.searchsorted(moved[moved < edges[-1]])) == 1).any())


def is_in_step(data: Trace, clock: Trace) -> bool:
    """Whether it changes mostly inside the clock's bursts, and at most once for each clock."""
    edges, moved = rises(clock), changes(data)
    if len(edges) < _LEAST_CLOCKS:
        return False
    following = edges.searchsorted(moved[moved <= edges[-1]])
    gaps = np.diff(edges)
    in_burst = np.concatenate(([False], gaps <= 2 * np.median(gaps)))
    return 2 * int(in_burst[np.unique(following)].sum()) > len(following)


def starts_frames(latch: Trace, clock: Trace) -> bool:
    """Whether it pulses ahead of each burst and not after the last, as a request to send does."""
    pulses, edges = rises(latch), rises(clock)
    if not len(pulses) or not len(edges):
        return False
    return bool(pulses[0] < edges[0] and latch.times[-1] < clock.times[-1] and not latch.levels[-1])


def fit(chip: type[Chain], edges: Mapping[str, Trace]) -> tuple[float, int]:
    """The share of the first frames that fill a whole chain, and the longest of those in bits."""
    clock = edges[chip.clock_pin].times
    is_whole = len(clock) <= _EDGES
    until = max(int(t.times[-1]) for t in edges.values()) if is_whole else int(clock[_EDGES])
    edges = {pin: _up_to(trace, until) for pin, trace in edges.items()}
    latches = edges.keys() - {chip.clock_pin, chip.data_pin}
    if any(_LEAST_CLOCKS * (len(edges[pin]) - 3) > len(edges[chip.clock_pin]) for pin in latches):
        return 0, 0
    model = chip()
    model.feed(edges, until)
    if is_whole:
        model.finish()
    whole = [frame.bits for frame in model.frames if model.fitting_chain(frame)]
    return len(whole) / max(len(model.frames), 1), max(whole, default=0)


def _up_to(trace: Trace, until: int) -> Trace:
    count = min(int(trace.times.searchsorted(until, "right")), _EDGES + 1)
    return Trace(trace.times[:count], trace.levels[:count])
