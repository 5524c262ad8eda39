"""Builds what a host puts on its pins."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .trace import NEVER, Trace, X, Z, one_level
from .words import as_bits, is_whole


def _whole(name: str, value: float, least: int, unit: str = "picoseconds") -> int:
    if not is_whole(value, NEVER) or value < least:
        raise ValueError(f"{name} is {value!r}: give whole {unit}, at least {least}")
    return int(value)


class Waveform:
    """Changes on several pins, written at a cursor, `now`. Times are picoseconds from 0.

    The methods that write return the waveform, so that calls can be chained.

    Example:
        >>> wave = Waveform().set("clk", 0).wait(10).pulses("clk", 2, high=5, low=5)
        >>> wave.edges()["clk"].pairs()
        [(0, 0), (10, 1), (15, 0), (20, 1), (25, 0)]
    """

    def __init__(self) -> None:
        self.now = 0
        self._parts: defaultdict[str, list[Trace]] = defaultdict(list)
        # A waveform is often played many times, so each pin's parts are merged only once.
        self._edges: dict[str, Trace] = {}

    def set(self, pin: str, level: int) -> Self:
        """Put `pin` at `level`: 0, 1, `X` or `Z`."""
        if level not in (0, 1, X, Z):
            raise ValueError(f"the level of {pin} is {level!r}: give 0, 1, X or Z")
        return self._add(pin, one_level(self.now, level))

    def wait(self, duration: int) -> Self:
        """Move the cursor on by `duration`."""
        self.now += _whole("a wait", duration, least=0)
        return self

    def pulses(self, pin: str, count: int, high: int, low: int) -> Self:
        """Add `count` pulses on `pin`, each `high` and then `low` for that long.

        The first rises at the cursor, which ends after the last low phase.
        """
        count = _whole("count", count, least=0, unit="pulses")
        high, low = _whole("high", high, least=0), _whole("low", low, least=0)
        rises = self.now + np.arange(count, dtype=np.int64) * (high + low)
        return self._add(pin, Trace.pulses(rises, rises + high)).wait(count * (high + low))

    def append(self, other: "Waveform") -> Self:
        """Add the `other` waveform at the cursor, and move the cursor to its end."""
        for pin, trace in other.edges().items():
            self._add(pin, trace.shifted(self.now))
        return self.wait(other.now)

    def edges(self) -> dict[str, Trace]:
        """Return a trace of each pin's first level and later changes, by the pin's name."""
        for pin in self._parts.keys() - self._edges.keys():
            whole = Trace.join(self._parts[pin])
            if len(whole) > 1 and np.count_nonzero(whole.times[1:] < whole.times[:-1]):
                order = whole.times.argsort(kind="stable")
                whole = Trace(whole.times[order], whole.levels[order])
            self._edges[pin] = whole.settled()
        return {pin: self._edges[pin] for pin in self._parts}

    def _add(self, pin: str, trace: Trace) -> Self:
        self._parts[pin].append(trace)
        self._edges.pop(pin, None)
        return self


def renamed(waveform: Waveform, names: Mapping[str, str]) -> Waveform:
    """Return the same changes with the pins renamed, as for a sibling chip."""
    if not names:
        return waveform
    result = Waveform().wait(waveform.now)
    for pin, trace in waveform.edges().items():
        result._add(names.get(pin, pin), trace)  # noqa: SLF001 - this module's own
    return result


def check_waveform(waveform: object) -> None:
    """Raise `TypeError` unless it is a `Waveform`. The usual mistake is to pass packed bits."""
    if not isinstance(waveform, Waveform):
        raise TypeError(
            f"cannot play a {type(waveform).__name__}: give a Waveform, such as "
            "HostTiming().frame(bits)"
        )


@dataclass(frozen=True)
class SerialTiming:
    """A serial clock's phases, and how long before each rising edge the data changes."""

    high: int
    low: int
    setup: int

    def __post_init__(self) -> None:
        for field in fields(self):
            least = 1 if field.name in ("high", "low", "latch_high") else 0
            value = _whole(field.name, getattr(self, field.name), least)
            object.__setattr__(self, field.name, value)
        if self.setup > self.high + self.low:
            raise ValueError(
                f"setup is {self.setup} ps, more than the clock period of "
                f"{self.high + self.low} ps: shorten it"
            )

    def _shift(self, wave: Waveform, clock: str, data: str, bits: ArrayLike, lead: int) -> int:
        """Add `bits` to `wave`, with the first rising clock after `lead`.

        The cursor is left at the last rising clock. Return how long the clock stays high after it.
        """
        levels = as_bits(bits).astype(np.int8)
        wave.set(clock, 0)
        if lead > self.setup or not len(levels):
            wave.set(data, int(levels[0]) if len(levels) else 0)
        wave.wait(lead)
        if not len(levels):
            return 0
        rises = wave.now + np.arange(len(levels), dtype=np.int64) * (self.high + self.low)
        wave._add(data, Trace(rises - self.setup, levels))  # noqa: SLF001 - this module's own
        wave._add(clock, Trace.pulses(rises, rises + self.high))  # noqa: SLF001
        wave.now = int(rises[-1])
        return self.high


@dataclass(frozen=True)
class LatchedTiming(SerialTiming):
    """Serial timing for a chip with a latch pin."""

    latch_setup: int
    latch_high: int
    gap: int

    def _latched(
        self, wave: Waveform, pins: tuple[str, str, str], bits: ArrayLike, latch: bool
    ) -> Waveform:
        """Add `bits` and a latch pulse to `wave`. `pins` names the clock, data and latch."""
        clock, data, strobe = pins
        wave.set(strobe, 0)
        still_high = self._shift(wave, clock, data, bits, max(self.low, self.setup))
        clock_low_at = wave.now + still_high
        if latch:
            wave.wait(self.latch_setup).set(strobe, 1).wait(self.latch_high).set(strobe, 0)
        return wave.wait(max(clock_low_at - wave.now, 0) + self.gap)
