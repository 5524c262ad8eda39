"""Ranks the proposed buses, and keeps those that make the most sense."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from ..pins.buses import Bus, Buses
from ..pins.candidates import Candidates
from ..pins.names import Naming
from .claims import Claim, claims_against
from .sense import SENSIBLE

_MOST_TRIALS = 40
# Readings whose sense or evidence differ by less than this are equal.
_ALIKE = 0.2


@dataclass(frozen=True)
class Ranking:
    """The buses of equal sense, the likeliest first, and the signals that dispute the first."""

    buses: list[Bus]
    claims: list[Claim]


class Ranker:
    """`sense` runs the model on a bus, and gives the sense of its traffic from 0 to 1."""

    def __init__(self, candidates: Candidates, sense: Callable[[Bus], float]) -> None:
        self._proposer = proposer = Buses(candidates)
        self._claims = cache(lambda bus: claims_against(bus, proposer, candidates))
        self._sense = cache(lambda bus: sense(bus) if bus.behaves else 0.0)

    def rank(self) -> Ranking:
        buses = sorted(self._proposer.proposals(), key=self._standing, reverse=True)
        buses = [bus for bus in buses[:_MOST_TRIALS] if bus.is_named or self._is_sensible(bus)]
        buses = [bus for bus in buses if not any(c.overrules for c in self._claims(bus))] or buses
        if len(buses) > 1:
            buses.sort(key=lambda bus: (self._level(bus), self._merit(bus)), reverse=True)
            buses[1:] = [bus for bus in buses[1:] if self._is_equal(bus, buses[0])]
        return Ranking(buses, self._claims(buses[0]) if buses else [])

    def _is_sensible(self, bus: Bus) -> bool:
        return self._sense(bus) >= SENSIBLE

    @staticmethod
    def _standing(bus: Bus) -> tuple[int, ...]:
        """How likely a bus is before the model has seen it."""
        clock, data, *_ = bus.roles
        return (
            clock.behaves,
            bus.behaves,
            data.behaves,
            -bus.depth,
            bus.candidates[0].is_named_for_leds,
            bus.cohesion,
        )

    def _level(self, bus: Bus) -> tuple[int, ...]:
        """Buses on one level make equal sense, unless one's waveforms or names are much better."""
        if self._is_sensible(bus):
            return 1, *self._standing(bus)[3:]
        # The design is faulty. Its pins are then told from noise by their clock and their group.
        clock, data, *_ = bus.roles
        is_serial = clock.behaves and clock.evidence > 0.5
        is_for_leds = bus.candidates[0].is_named_for_leds
        return 0, is_serial, clock.behaves, data.behaves, bus.cohesion, is_for_leds, -bus.depth

    def _merit(self, bus: Bus) -> float:
        evidence = sum(role.evidence + role.behaves for role in bus.roles)
        naming = sum(min(candidate.naming, Naming.ALIAS) for candidate in bus.candidates)
        exact = sum(candidate.naming == Naming.EXACT for candidate in bus.candidates)
        depths = sum(candidate.depth for candidate in bus.candidates)
        return self._sense(bus) + evidence + (naming - depths) / 4 + exact / 100

    def _is_equal(self, bus: Bus, best: Bus) -> bool:
        if self._level(bus) != self._level(best):
            return False
        # A bus on another clock may be faulty, or just shorter, and still be the one that is meant.
        is_apart = not bus.clock.is_copy_of(best.clock) and bus.behaves and bus.is_named
        return is_apart or self._merit(best) - self._merit(bus) < _ALIKE
