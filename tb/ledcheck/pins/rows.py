"""Finds the signals that switch a panel's rows, by their names and their steps."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from string import digits
from typing import NamedTuple

import numpy as np

from ledmodels import Trace
from ledmodels.core import names
from ledmodels.core.trace import Times

from ..readers import Signal
from . import behaviour
from .sources import Source, Sources
from .waveforms import Waveforms

_MOST_LINES = 62  # so that a state of all lines fits an int64
_MOST_BITS = 160
_MOSTLY = 0.6
# What sets one row line apart from its siblings, as in `row3` and `row_c`.
_LINE_LABEL = re.compile(r"\d+|(?<=_)[a-eA-E]$")


class Scan(NamedTuple):
    """A guess at the row pins."""

    pins: dict[str, Sources]
    rows: int

    @property
    def scope(self) -> tuple[str, ...]:
        signal = next(iter(self.pins.values()))[0].signal
        return signal.scope if signal else ()


class RowSignals:
    """A recording's signals that are named like row pins."""

    def __init__(self, signals: Sequence[Signal]) -> None:
        self._by_pin: defaultdict[str, dict[tuple[tuple[str, ...], str], list[Source]]]
        self._by_pin = defaultdict(dict)
        self.bits: list[Source] = []
        pins = {name: _row_pin(name) for name in {signal.name for signal in signals}}
        named = [s for s in signals if pins[s.name] and s.width <= _MOST_LINES]
        for signal in sorted(named, key=lambda signal: len(signal.scope)):
            pin = pins[signal.name]
            if len(self.bits) < _MOST_BITS and (pin == "row" or signal.width == 1):
                stem = _LINE_LABEL.sub("#", signal.name) if signal.width == 1 else signal.name
                self._by_pin[pin].setdefault((signal.scope, stem), []).extend(Source.bits(signal))
                self.bits += Source.bits(signal)

    def ports(self, pin: str, scopes: Collection[tuple[str, ...]]) -> list[Sources]:
        """The signals for a pin in the outermost of these scopes that has any."""
        found = {key: bits for key, bits in self._by_pin[pin].items() if key[0] in scopes}
        depth = min((len(scope) for scope, _ in found), default=0)
        return [
            tuple(sorted(bits, key=_line_number))[:_MOST_LINES]
            for (scope, _), bits in found.items()
            if len(scope) == depth
        ]

    def scans(
        self, waveforms: Waveforms, scopes: Collection[tuple[str, ...]], cycles: Times
    ) -> list[Scan]:
        """The codings that step with `cycles`, the times at which PWM cycles or frames begin."""
        found = [_parallel(lines, waveforms, cycles) for lines in self.ports("row", scopes)]
        singles = {pin: self.ports(pin, scopes) for pin in ("row_data", "row_clock", "row_latch")}
        shifter = {pin: ports[0][:1] for pin, ports in singles.items() if ports}
        if {"row_data", "row_clock"} <= shifter.keys():
            found.append(_shifted(shifter, waveforms, cycles))
        scans = [self._with_enable(scan, waveforms) for scan in found if scan]
        # A decoder's lines say more than the address behind them.
        return sorted(scans, key=lambda scan: (len(scan.scope), "row_address" in scan.pins))

    def _with_enable(self, scan: Scan, waveforms: Waveforms) -> Scan:
        """Add an enable that lies beside the row pins. It is on for most of the time."""
        for enable, *_ in self.ports("row_enable", [scan.scope]):
            if behaviour.moves(trace := waveforms[enable]):
                high = np.diff(trace.times)[trace.levels[:-1] == 1].sum()
                enable = replace(enable, inverted=bool(2 * high < np.ptp(trace.times)))
                return scan._replace(pins=scan.pins | {"row_enable": (enable,)})
        return scan


def _row_pin(name: str) -> str:
    """The row pin that a name suggests, or "". Lines and an address are both "row" here."""
    words = {word.rstrip(digits) for word in names.words_of(name)}
    if words.isdisjoint(names.ROW_WORDS):
        return ""
    return next((pin for pin, own in names.ROW_PIN_WORDS.items() if words & own), "row")


def _line_number(bit: Source) -> tuple[int, str, int]:
    label = "".join(_LINE_LABEL.findall(bit.signal.name)) if bit.signal else ""
    return len(label), label.lower(), bit.bit or 0


def _parallel(lines: Sources, waveforms: Waveforms, cycles: Times) -> Scan | None:
    """Read lines as one for each row, or as an address."""
    times, states = _held_states([waveforms[line] for line in lines], waveforms.known_until(lines))
    everything = (1 << len(lines)) - 1
    values, counts = np.unique(states, return_counts=True)
    all_off = None
    # Some hosts turn all the rows off between any two.
    if len(values) > 2 and counts.max() > 0.4 * len(states):
        all_off = int(values[counts.argmax()])
        if all_off in (0, everything):
            times, states = times[states != all_off], states[states != all_off]
    is_new = np.diff(states, prepend=-1) != 0
    if not _steps_with(times[is_new][1:], cycles):
        return None

    # The first state may be that of the reset.
    held = np.unique(states[is_new][1:]).tolist()
    ones = {state.bit_count() for state in held}
    is_counted = len(held) > 0.75 * (max(held) + 1) or len(lines) == 1
    if len(lines) == 1 or (len(ones) > 1 and is_counted):
        return Scan({"row_address": lines}, max(held) + 1)
    if len(ones) > 1 and ones != {0, 1} and ones != {len(lines) - 1, len(lines)}:
        return None
    lean = 2 * max(ones) - len(lines)
    is_named_low = any("n" in names.words_of(s.signal.name) for s in lines if s.signal)
    is_low = lean > 0 if lean else all_off == everything or is_named_low
    return Scan({"row": tuple(replace(line, inverted=is_low) for line in lines)}, len(lines))


def _held_states(traces: list[Trace], end: int) -> tuple[Times, Times]:
    """When the lines take each state that is no glitch, and those states as numbers."""
    times = np.unique(np.concatenate([t.times[: behaviour.PIECE_EDGES] for t in traces]))
    times = times[: behaviour.PIECE_EDGES]
    levels = np.array([trace.at(times) for trace in traces], dtype=np.int64)
    states = (levels.clip(0) << np.arange(len(traces))[:, None]).sum(axis=0)
    dwells = np.diff(times, append=max(end, int(times[-1])))
    # The first and the last state may last for any time.
    inner = np.sort(dwells[1:-1])
    usual = inner[inner.cumsum().searchsorted(inner.sum() // 2)] if len(inner) else 0
    lasts = (dwells > usual // 8) & (levels.min(axis=0) >= 0)
    return times[lasts], states[lasts]


def _steps_with(changes: Times, cycles: Times) -> bool:
    """Whether the changes come after a steady number of cycles, at a steady place in them."""
    if len(cycles) < 3:
        return False
    changes = changes[(changes > cycles[0]) & (changes <= cycles[-1])]
    if len(changes) < 2:
        return False
    following = cycles.searchsorted(changes)
    steps = np.diff(following)
    usual = np.bincount(steps).argmax()
    tolerance = np.median(np.diff(changes)) / 100
    offsets = (cycles[following] - changes, changes - cycles[following - 1])
    is_locked = any(
        (abs(offset - np.median(offset)) <= tolerance).mean() >= _MOSTLY for offset in offsets
    )
    return bool(usual and (steps == usual).mean() >= _MOSTLY and is_locked)


def _shifted(pins: dict[str, Sources], waveforms: Waveforms, cycles: Times) -> Scan | None:
    """Read a shift register, into which a host sends a whole pattern for each row, or one bit."""
    traces = {pin: waveforms[sources[0]] for pin, sources in pins.items()}
    clocks = behaviour.rises(traces["row_clock"])
    steps = behaviour.rises(traces.get("row_latch", traces["row_clock"]))
    if not _steps_with(steps, cycles):
        return None
    bits = traces["row_data"].at(clocks - 1) == 1
    is_low = bool(2 * bits.sum() > len(bits))
    per_step = int(np.median(np.diff(clocks.searchsorted(steps))))
    rounds = np.diff(np.flatnonzero(bits != is_low))
    rows = per_step if per_step > 1 else int(np.median(rounds)) if len(rounds) else 0
    data = (replace(pins["row_data"][0], inverted=is_low),)
    return Scan(pins | {"row_data": data}, rows) if rows > 1 else None
