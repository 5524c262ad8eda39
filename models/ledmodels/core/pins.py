"""A chip's pins, and how the chip sees a trace that may hold X and Z."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from .trace import EMPTY, Levels, Times, Trace, X, Z, one_level

EdgeKind: TypeAlias = Literal["rises", "falls", "changes"]


@dataclass(frozen=True)
class Pin:
    """A pin by its datasheet name in lower case, with the other names that people give it."""

    name: str
    aliases: tuple[str, ...] = ()
    required: bool = False
    width: int = 1
    open_drain: bool = False


@dataclass(frozen=True)
class Input(Pin):
    """An input, with what the model needs to read it."""

    tied: int = 0  # the level of a pin that is not given at all
    undriven: int = 0  # the level taken for X or Z until the pin is first driven
    pulled_down: bool = False
    connected: bool = True  # False where a variant has the package pin and nothing behind it
    sampled_by: tuple[str, ...] = ()  # a data pin matters only at these pins' rising edges
    decides: tuple[str, ...] = ()  # further rules that assume its level if it is absent


CLOCK_ALIASES = ("sck", "sclk", "clock")
DATA_IN_ALIASES = ("mosi", "copi", "sin", "data", "dat", "sdata")
DATA_OUT_ALIASES = ("miso", "cipo", "sout")
LATCH_ALIASES = (
    *("xlat", "lat", "latch", "le", "slatch", "sload"),
    *("cs", "ncs", "csn", "cs_n", "csb", "ss", "nss", "ss_n", "ssel"),
)


class PinBatch(NamedTuple):
    """What one pin did during one batch of edges.

    Attributes:
        before: The level that the chip saw when the batch began.
        known: The changes between 0 and 1. Through X or Z, the last level holds.
        rises, falls: The times of the true edges. A pin's first driven level is none.
        changes: The times of both. On a data pin, changes to and from X or Z count too.
        raw_before, raw: As `before` and `known`, but with X and Z.
        floats: Where the pin, once driven, turns to X or Z.
    """

    before: int
    known: Trace
    rises: Times
    falls: Times
    changes: Times
    raw_before: int
    raw: Trace
    floats: Trace

    def sample(self, times: Times, new_value: bool) -> Levels:
        """Return the level at each time. With `new_value`, a change at that very instant counts."""
        return self.known.at(times if new_value else times - 1, self.before)


_NO_TIMES = EMPTY.times


class PinTracker:
    """Carries a pin's state from batch to batch."""

    def __init__(self, pin: Input) -> None:
        self.pin = pin
        self.level = pin.tied
        self.given = False
        self.rose_from: tuple[int, int] | None = None
        """If the pin's first driven level was high: that time, and the X or Z before it."""
        self._raw: int | None = None
        self._driven = False
        self._quiet = self._quiet_batch()

    def _quiet_batch(self) -> PinBatch:
        raw = self.level if self._raw is None else self._raw
        return PinBatch(self.level, EMPTY, _NO_TIMES, _NO_TIMES, _NO_TIMES, raw, EMPTY, EMPTY)

    def take(self, trace: Trace | None) -> PinBatch:
        if trace is None or not len(trace) or not self.pin.connected:
            return self._quiet
        self.given = True
        if self.pin.pulled_down:
            trace = Trace(trace.times, np.where(trace.levels == Z, np.int8(0), trace.levels))
        raw = trace.settled(self._raw)
        if not len(raw):
            return self._quiet
        if self._driven and self._raw == self.level and raw.levels.min() >= 0:
            known, edges, floats = raw, raw, EMPTY
        else:
            known, edges, floats = self._through_unknowns(raw)
        first_rise = 0 if len(edges) and edges.levels[0] else 1
        changes = raw.times[self._raw is None :] if self.pin.sampled_by else edges.times
        batch = PinBatch(
            self.level,
            known,
            edges.times[first_rise::2],
            edges.times[1 - first_rise :: 2],
            changes,
            self._quiet.raw_before,
            raw,
            floats,
        )
        self._raw = int(raw.levels[-1])
        if len(known):
            self.level = int(known.levels[-1])
        self._quiet = self._quiet_batch()
        return batch

    def _through_unknowns(self, raw: Trace) -> tuple[Trace, Trace, Trace]:
        """Return the levels that the chip sees, the true edges among them, and where it floats."""
        good = raw.levels >= 0
        driven = Trace(raw.times[good], raw.levels[good])
        was_good = np.concatenate(([self._raw not in (None, X, Z)], good[:-1]))
        lost = was_good & ~good
        floats = Trace(raw.times[lost], raw.levels[lost])
        if self._driven:
            edges = driven.settled(self.level)
            return edges, edges, floats
        # The first driven level is a level, but no edge: it neither clocks nor latches.
        self._driven = bool(len(driven))
        if self._driven and driven.levels[0]:
            first = int(good.argmax())
            before = int(raw.levels[first - 1]) if first else self._raw
            self.rose_from = None if before is None else (int(driven.times[0]), before)
        lead_in = EMPTY if good[0] else one_level(int(raw.times[0]), self.pin.undriven)
        levels = driven.settled()
        edges = Trace(levels.times[1:], levels.levels[1:])
        return Trace.join([lead_in, levels]).settled(self.level), edges, floats
