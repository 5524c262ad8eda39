"""Says whether a run's traffic keeps the datasheet, from the edges alone.

This is written apart from the checker's rules. An error on traffic that passes here, and whose
light is right, is a false alarm.
"""

from collections.abc import Iterator

import numpy as np

from harness.panel.scenes import COMMAND, DOT_CORRECTION, GREYSCALE, OFF_BIT, READ_STATUS
from harness.panel.traffic import Integers, Panel, Traffic
from ledmodels import NS, US, Trace

# The least time in nanoseconds from one edge to the next of another kind. "+" is a rising edge,
# "-" a falling one and "*" either. "data" stands for every lane.
Limits = dict[tuple[str, str], int]


def _clock(pin: str, period: int, phase: int) -> Limits:
    rises, falls = f"{pin}+", f"{pin}-"
    return {(rises, rises): period, (rises, falls): phase, (falls, rises): phase}


def _apart(one: str, other: str, least: int) -> Limits:
    return {(one, other): least, (other, one): least}


_AS1122 = _clock("clk", 200, 10) | _apart("data*", "clk+", 12)
_GSCLK_CHIPS = _clock("clk", 33, 16) | {("latch+", "latch-"): 20, ("oen+", "oen-"): 20}
_AMS = _GSCLK_CHIPS | _apart("data*", "clk+", 12) | _apart("clk+", "latch+", 12)
_AMS |= _apart("mode*", "clk+", 12) | _apart("mode*", "latch+", 12) | _apart("oen*", "gsclk+", 12)
_TI = _GSCLK_CHIPS | _clock("gsclk", 33, 16) | _apart("mode*", "clk+", 10)
_TI |= {("data*", "clk+"): 5, ("clk+", "data*"): 3, ("clk-", "latch+"): 10, ("latch-", "clk+"): 10}
_TI |= {("mode*", "latch+"): 10, ("latch-", "mode*"): 10, ("latch+", "gsclk+"): 30}
_TI |= {("oen-", "gsclk+"): 10, ("gsclk+", "oen+"): 10}
_DIGIT_CHIPS = _clock("clk", 100, 50) | {("data*", "clk+"): 25, ("latch+", "latch-"): 50}
_LOAD = _DIGIT_CHIPS | {("latch+", "clk+"): 50}
_LIMITS = {
    "as1122": _AS1122,
    "as1121": _AMS | _clock("gsclk", 200, 16),
    "as1112": _AMS | _clock("gsclk", 33, 16),
    "tlc5940": _TI,
    "tlc5941": _TI,
    "as1105": _LOAD,
    "max7219": _LOAD,
    "max7221": _DIGIT_CHIPS | {("latch-", "clk+"): 25},
}
_AS1122_LONGEST_PERIOD = US
# tCAPT is at most 2.85 us, and the next device's clock can be high for 130 ns longer.
_AS1122_SHORTEST_SILENCE = 2980 * NS
_AS1122_BITS = {DOT_CORRECTION: 72, GREYSCALE: 144, COMMAND: 8}


def breach(panel: Panel, traffic: Traffic) -> str:
    """Return one way in which the traffic breaks the datasheet, or "" if it keeps it."""
    frames = _as1122_frames if panel.chip == "as1122" else _latched_frames
    checks = (_timing, _levels, frames)
    return next((text for check in checks for text in check(panel, traffic.edges)), "")


def edge_times(edges: dict[str, Trace], kind: str) -> Integers:
    """Return the times of one kind of edge, such as "clk+". A pin's first level is no edge."""
    pin, levels = kind[:-1], {"+": [1], "-": [0], "*": [0, 1]}[kind[-1]]
    traces = [trace for name, trace in edges.items() if name.rstrip("0123456789") == pin]
    return np.sort(np.concatenate([t.times[1:][np.isin(t.levels[1:], levels)] for t in traces]))


def _timing(panel: Panel, edges: dict[str, Trace]) -> Iterator[str]:
    times = {kind: edge_times(edges, kind) for pair in _LIMITS[panel.chip] for kind in pair}
    for (first, second), least in _LIMITS[panel.chip].items():
        # Two edges in one instant are no time apart, but a digit chip's hold times are 0.
        ties_count = first != second and not panel.digits
        before = times[first].searchsorted(times[second], "right" if ties_count else "left") - 1
        intervals = times[second][before >= 0] - times[first][before[before >= 0]]
        if (intervals < least * NS).any():
            yield f"less than {least} ns from {first} to {second}"


def _levels(panel: Panel, edges: dict[str, Trace]) -> Iterator[str]:
    if panel.chip in ("as1112", "tlc5941") and (edges["test"].levels != panel.is_ti).any():
        yield "TEST is at the wrong level"
    if "off" in edges and edges["off"].at(edge_times(edges, "clk+")).any():
        yield "a frame is sent to a chip that is in reset or powered down"
    if panel.is_ti:
        latch = edges["latch"]
        moves = np.concatenate([edge_times(edges, "clk*"), edge_times(edges, "mode*")])
        if latch.at(moves).any() or edges["clk"].at(latch.times[latch.levels == 1]).any():
            yield "SCLK or MODE is not at rest while XLAT is high"


def _latched_frames(panel: Panel, edges: dict[str, Trace]) -> Iterator[str]:
    """Surplus bits ahead of a frame leave through the far end, which the datasheets allow."""
    clocks, latches = edge_times(edges, "clk+"), edge_times(edges, "latch+")
    if panel.chip == "max7221":
        clocks = clocks[edges["latch"].at(clocks) == 0]
    mode = edges.get("mode", Trace.of([(0, 0)]))
    ends = clocks.searchsorted(latches)
    last_mode = None
    for end, count, is_dc in zip(ends, np.diff(ends, prepend=0), mode.at(latches), strict=True):
        whole = panel.chain * (16 if panel.digits else 96 if is_dc else 192)
        if count == 0 and (panel.digits or is_dc == last_mode):
            continue
        last_mode = is_dc
        if count < whole:
            yield f"a frame has {count} of its {whole} bits"
        elif panel.digits and count >= whole + 16:
            yield "a word is shifted through the chain, and never latched"
        elif is_dc and count >= 2 * whole:
            yield "a greyscale frame is latched as dot correction"
        elif np.count_nonzero(mode.at(clocks[end - count : end]) != is_dc) >= 96 * panel.chain:
            yield "a frame for the other register is never latched"
        elif (mode.at(clocks[end - whole : end]) != is_dc).any():
            yield "MODE changes inside a frame"


def _as1122_frames(panel: Panel, edges: dict[str, Trace]) -> Iterator[str]:
    rises, clock = edge_times(edges, "clk+"), edges["clk"]
    if clock.levels[0] or clock.levels[-1]:
        yield "CLKI does not idle low"
        return
    falls = edge_times(edges, "clk-")
    is_silence = rises[1:] - falls[:-1] >= _AS1122_SHORTEST_SILENCE
    inside_frames = np.append(np.diff(rises)[~is_silence], falls - rises)
    if (inside_frames > _AS1122_LONGEST_PERIOD).any():
        yield "CLKI pauses inside a frame"
    for lane in range(panel.lanes if len(rises) else 0):
        bits = edges[f"data{lane}"].at(rises)
        is_reading = False
        for frame in np.split(bits, np.flatnonzero(is_silence) + 1):
            identifier, *octets = np.packbits(frame).tolist()
            register = identifier & ~OFF_BIT
            if is_reading:
                is_reading = False
                if len(frame) != 16 * panel.chain:
                    yield f"a status read has {len(frame)} clocks"
            elif register not in _AS1122_BITS:
                yield f"the identifier {identifier:#x} selects no register"
            elif len(frame) != 8 + _AS1122_BITS[register] * panel.chain:
                yield f"a frame with the identifier {identifier:#x} has {len(frame)} bits"
            elif register == COMMAND:
                reads = [bool(command & READ_STATUS) for command in octets]
                is_reading = all(reads)
                if any(reads) and not is_reading:
                    yield "only a part of the chain is asked for its status"
