"""Ranks the proposed buses, and keeps those that make the most sense."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from ..pins.buses import Bus, Buses
from ..pins.candidates import Candidates
from ..pins.names import Naming
from .claims import Claim, claims_against
from .sense import SENSIBLE

_MOST_TRIALS = 40
# Buses whose merits differ by less than this are equal.
_ALIKE = 0.2


class Ranking(NamedTuple):
    """The buses of equal sense, the likeliest first, and the signals that dispute the first."""

    buses: list[Bus]
    claims: list[Claim]


class Ranker:
    """Ranks buses by position, and then by merit: their sense plus the evidence for them.

    `sense` runs the model on a bus, and gives the sense of its traffic from 0 to 1.
    """

    def __init__(self, candidates: Candidates, sense: Callable[[Bus], float]) -> None:
        self._proposer = proposer = Buses(candidates)
        self._claims = cache(lambda bus: claims_against(bus, proposer, candidates))
        self._trial = sense
        self._sense = cache(lambda bus: sense(bus) if bus.behaves else 0.0)

    def rank(self) -> Ranking:
        proposals = sorted(self._proposer.proposals(), key=_trial_order, reverse=True)
        buses: list[Bus] = []
        overruled: list[Bus] = []
        for bus in proposals[:_MOST_TRIALS]:
            if any(self._cannot_beat(other, bus) for other in buses):
                continue
            if bus.is_named or self._is_sensible(bus):
                is_overruled = any(claim.overrules for claim in self._claims(bus))
                (overruled if is_overruled else buses).append(bus)
        buses = buses or overruled
        if len(buses) > 1:
            buses.sort(key=lambda bus: (self._tier(bus), self._merit(bus)), reverse=True)
            buses[1:] = [bus for bus in buses[1:] if self._is_equal(bus, buses[0])]
        return Ranking(buses, self._claims(buses[0]) if buses else [])

    def _is_sensible(self, bus: Bus) -> bool:
        return self._sense(bus) >= SENSIBLE

    def _cannot_beat(self, best: Bus, bus: Bus) -> bool:
        """Return whether `bus` would lose to `best` even with full sense, and so needs no trial."""
        if _has_sibling_select(bus, best):
            return False
        if not self._is_sensible(best) or _position_rank(bus) > _position_rank(best):
            return False
        is_close = (
            _is_separate_named_bus(bus, best) or _evidence(bus) + 1 > self._merit(best) - _ALIKE
        )
        return _position_rank(bus) < _position_rank(best) or not is_close

    def _tier(self, bus: Bus) -> tuple[int, ...]:
        """Return the first sort key. Only buses of one tier are compared by their merit."""
        if self._is_sensible(bus):
            return 1, *_position_rank(bus)
        # The design is faulty. Its pins are then told from noise by their clock and their group.
        clock, data, *_ = bus.roles
        is_serial = clock.behaves and clock.evidence > 0.5
        is_for_leds = clock.candidate.is_named_for_leds
        return 0, is_serial, clock.behaves, data.behaves, bus.cohesion, is_for_leds, -bus.depth

    def _merit(self, bus: Bus) -> float:
        return self._sense(bus) + _evidence(bus)

    def _is_equal(self, bus: Bus, best: Bus) -> bool:
        if _has_sibling_select(bus, best) and self._trial(bus) >= SENSIBLE / 2:
            return True  # It may be a faulty display beside a sound one.
        is_close = (
            _is_separate_named_bus(bus, best) or self._merit(best) - self._merit(bus) < _ALIKE
        )
        return self._tier(bus) == self._tier(best) and is_close


def _position_rank(bus: Bus) -> tuple[int, bool, int]:
    """Return a sort key: the outermost bus wins, and then one that is named for LEDs."""
    return -bus.depth, bus.candidates[0].is_named_for_leds, bus.cohesion


def _evidence(bus: Bus) -> float:
    """Score a bus without the model. Its waveforms count for more than its names."""
    waveforms = sum(role.evidence + role.behaves for role in bus.roles)
    names = sum(min(candidate.naming, Naming.ALIAS) for candidate in bus.candidates)
    exact_names = sum(candidate.naming == Naming.EXACT for candidate in bus.candidates)
    depths = sum(candidate.depth for candidate in bus.candidates)
    return waveforms + (names - depths) / 4 + exact_names / 100


def _trial_order(bus: Bus) -> tuple[float, ...]:
    """Return a sort key that has the likeliest buses tried first."""
    clock, data, *_ = bus.roles
    return clock.behaves, bus.behaves, data.behaves, *_position_rank(bus), _evidence(bus)


def _is_separate_named_bus(bus: Bus, best: Bus) -> bool:
    """Return whether `bus` is well named and has a clock of its own.

    Such a bus may be the one meant even with less merit, as it may be faulty or carry less traffic.
    """
    return bus.behaves and bus.is_named and not bus.clock.is_copy_of(best.clock)


def _has_sibling_select(bus: Bus, best: Bus) -> bool:
    """Return whether the two differ only in which of a series of chip selects they take."""
    selects = zip(bus.candidates[2:], best.candidates[2:], strict=True)
    is_sibling = any(a is not b and a.moves and a.stems & b.stems for a, b in selects)
    return bus.is_named and bus.candidates[:2] == best.candidates[:2] and is_sibling
