"""Decides from names alone which signals to read, and how much of each.

One pass over the file reads the likely pins whole, and the start of their rivals. That is all that
most recordings need. A whole design has far too many signals, and too busy ones, to read them all.
"""

from collections.abc import Collection, Iterable, Iterator
from typing import TypeAlias

from ledmodels import Chain

from ..readers import Recording, Signal
from .behaviour import PIECE_EDGES
from .names import MOST_LANES, Match, Naming, match_names, serial_pins, whole_groups
from .sources import Source

Limits: TypeAlias = dict[Source, int | None]
"""The most edges to read of each bit. None is all of them."""

# How many bits one pass reads of the named signals, and again of the others.
_FIRST_PASS, _SECOND_PASS = 160, 400
# Signals that may well be pins get more than a piece, since to have one whole saves a second pass.
_SPARE_EDGES = 600_000
# Designs also give these names to a system clock, or to the lines of a busy bus.
_MAY_BE_BUSY = frozenset({"gclk", "din", "dout", "ld", "load"})


class Shortlist:
    """`given` has the pins that the user has named, and `given_signals` their signals."""

    def __init__(
        self,
        recording: Recording,
        chip: type[Chain],
        given: Collection[str],
        given_signals: Collection[Signal],
    ) -> None:
        self._chip, self._given_signals = chip, given_signals
        self._is_capture = bool(recording.sample_period)
        self.matches = match_names(recording.signals, chip)
        self.whole_groups = whole_groups(self.matches, chip)
        named = {match.signal for match in self.matches if match.naming > Naming.LOOSE}
        self.unnamed = sorted(
            (s for s in recording.signals if s not in named and s.width <= MOST_LANES),
            key=lambda signal: (len(signal.scope), signal.width),
        )
        """The signals whose names say little or nothing, the outermost first."""
        self._open = [match for match in self.matches if match.pin not in given]
        self._wanted = [pin for pin in serial_pins(chip) if pin not in given]
        self._likely = list(filter(None, map(self._best_named, self._wanted)))
        self._scopes = {s.scope for s in (*given_signals, *(m.signal for m in self._likely))}
        self._depth = max(map(len, self._scopes), default=0)

    def first_pass(self) -> Limits:
        named, ports = self._named_rivals(), list(_first_bits(self._ports(), _FIRST_PASS))
        limits: Limits = dict.fromkeys(ports, PIECE_EDGES)
        # Of the signals with no telling name, the outermost are by far the likeliest to be pins.
        depths = {bit: len(bit.signal.scope) for bit in ports if bit.signal}
        outermost = [bit for bit, depth in depths.items() if depth == min(depths.values())]
        limits |= {bit: max(PIECE_EDGES, _SPARE_EDGES // len(outermost)) for bit in outermost}
        for bit in _first_bits((match.signal for match in named), _FIRST_PASS):
            limits.setdefault(bit, PIECE_EDGES)
        for match in filter(self._is_likely, named):
            limits |= dict.fromkeys(Source.bits(match.signal), self._limit(match))
        for match in self._loosely_named_ports():
            limits[Source.whole(match.signal)] = None
        return limits

    def second_pass(self) -> Iterator[Source]:
        """Many more bits, for a recording in which the first pass found nothing convincing."""
        named = sorted((match.signal for match in self._open), key=lambda signal: signal.width > 1)
        yield from _first_bits(named, _SECOND_PASS)
        yield from _first_bits(self.unnamed, _SECOND_PASS)

    def _best_named(self, pin: str) -> Match | None:
        """The likeliest signal for a serial pin."""
        serial = [m for m in self._open if m.pin in self._wanted and m.naming > Naming.LOOSE]
        beside_given = {m.group for m in self.matches if m.signal in self._given_signals}
        clear_buses = self.whole_groups & {m.group for m in serial if m.naming >= Naming.ALIAS}
        return min(
            (match for match in serial if match.pin == pin),
            key=lambda match: (
                match.group not in beside_given,
                match.group not in clear_buses,
                match.naming < Naming.ALIAS,
                len(match.group.scope),
                not match.group.is_named_for_leds,
            ),
            default=None,
        )

    def _named_rivals(self) -> list[Match]:
        """The clearly named signals, and those that lie no deeper than the likely pins."""

        def is_near(match: Match) -> bool:
            is_outer = len(match.group.scope) <= self._depth
            return match.signal.width == 1 and (is_outer or match.group in self.whole_groups)

        serial = [
            match
            for match in self._open
            if match.pin in self._wanted and (match.naming >= Naming.ALIAS or is_near(match))
        ]
        scopes = {match.group.scope for match in serial}
        optional = [
            match
            for match in self._open
            if match.pin not in self._wanted
            if is_near(match) or (match.signal.width == 1 and match.group.scope in scopes)
        ]
        return sorted(
            [*serial, *optional],
            key=lambda match: (match.group.scope not in self._scopes, match.naming < Naming.ALIAS),
        )

    def _ports(self) -> list[Signal]:
        """Ports may have any name, so all signals beside or outside the likely pins are rivals."""
        if len(self._likely) < len(self._wanted):
            return self.unnamed
        outer = (s for s in self.unnamed if len(s.scope) <= self._depth and s.width == 1)
        return list(outer) if self._wanted else []

    def _loosely_named_ports(self) -> list[Match]:
        """The outermost signals, if they make a whole bus with names such as `seg_ck`."""
        top = min((len(match.group.scope) for match in self._open), default=0)
        ports = [
            match
            for match in self._open
            if match.pin in self._wanted and len(match.group.scope) == top
            if match.signal.width == 1
            if match.group.prefix or match.spelling not in ("ck", "clk", "clock")
        ]
        whole = whole_groups(ports, self._chip, least=Naming.LOOSE) - self.whole_groups
        return [match for match in ports if match.group in whole]

    def _is_likely(self, match: Match) -> bool:
        if match.naming <= Naming.LOOSE or match.group.scope not in self._scopes:
            return False
        is_lane = match.pin == self._chip.data_pin and match.naming >= Naming.ALIAS
        return match.pin not in self._wanted or match in self._likely or is_lane

    def _limit(self, match: Match) -> int | None:
        """Read a likely pin whole, unless its name is also that of a design's busiest signals."""
        is_clear = match.naming >= Naming.ALIAS and match.spelling not in _MAY_BE_BUSY
        if is_clear or self._is_capture:
            return None
        if match.group not in self.whole_groups:
            return PIECE_EDGES if match.pin == self._chip.clock_pin else _SPARE_EDGES // 4
        has_rivals = any(signal.scope == match.group.scope for signal in self.unnamed) or any(
            other.pin == match.pin and other.signal.net != match.signal.net
            for other in self.matches
            if other.group.scope == match.group.scope
        )
        return _SPARE_EDGES if has_rivals and not match.group.prefix else None


def _first_bits(signals: Iterable[Signal], most: int) -> Iterator[Source]:
    """The bits of the first signals, each net once, until there are about `most`."""
    seen: set[int] = set()
    for signal in signals:
        if signal.net not in seen and most > 0:
            seen.add(signal.net)
            most -= signal.width
            yield from Source.bits(signal)
