"""Ranks the proposed buses, and keeps those that make the most sense."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

from ..pins.buses import Bus, Buses, Role, is_named_as_output, is_own_pair
from ..pins.candidates import Candidate, Candidates
from ..pins.names import Group, Naming
from .sense import SENSIBLE

_MOST_TRIALS = 40
# A signal with the pin's name is the pin if it plays it this well, even if its frames are wrong.
_CONVINCING = 0.85
# Readings whose sense or evidence differ by less than this are equal.
_ALIKE = 0.2


@dataclass(frozen=True)
class Ranking:
    """The buses of equal sense, the likeliest first, and the signals that dispute the first."""

    buses: list[Bus]
    disputed: list[Candidate]
    """Each has a better claim to its pin by name or place, and does not behave like it."""


class Ranker:
    """`sense` runs the model on a bus, and gives the sense of its traffic from 0 to 1."""

    def __init__(self, candidates: Candidates, sense: Callable[[Bus], float]) -> None:
        self._candidates, self._clock_pin = candidates, candidates.chip.clock_pin
        self._proposer = Buses(candidates)
        self._sense = cache(lambda bus: sense(bus) if bus.behaves else 0.0)

    def rank(self) -> Ranking:
        buses = sorted(self._proposer.proposals(), key=self._standing, reverse=True)
        buses = [bus for bus in buses if not self._is_overruled(bus)] or buses
        buses = [
            bus for bus in buses[:_MOST_TRIALS] if self._is_named(bus) or self._is_sensible(bus)
        ]
        if len(buses) > 1:
            buses.sort(key=lambda bus: (self._level(bus), self._merit(bus)), reverse=True)
            buses[1:] = [bus for bus in buses[1:] if self._is_equal(bus, buses[0])]
        disputed = [role.candidate for bus in buses[:1] for _, role in self._claims(bus)]
        return Ranking(buses, disputed)

    def _is_sensible(self, bus: Bus) -> bool:
        return self._sense(bus) >= SENSIBLE

    @staticmethod
    def _is_named(bus: Bus) -> bool:
        """Whether its names alone are reason to check it."""
        return all(candidate.naming > Naming.LOOSE for candidate in bus.candidates)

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
        is_apart = not bus.clock.is_copy_of(best.clock) and bus.behaves and self._is_named(bus)
        return is_apart or self._merit(best) - self._merit(bus) < _ALIKE

    def _is_overruled(self, bus: Bus) -> bool:
        """Whether a signal with a better claim to a pin plays that pin convincingly too."""
        for own, role in self._claims(bus):
            rival = role.candidate
            is_exact_beside = rival.naming == Naming.EXACT and rival.groups & bus.groups_beside(own)
            # Data that hardly changes gives no evidence, and an exact name needs none.
            needs_none = is_exact_beside and rival.pin == self._candidates.chip.data_pin
            if role.behaves and (role.evidence >= _CONVINCING or needs_none):
                return True
        return False

    def _claims(self, bus: Bus) -> Iterator[tuple[Candidate, Role]]:
        """The bus's pins to which another signal has a better claim, by its name or its place."""
        groups = self._port_groups(bus)
        for own in bus.candidates:
            beside = groups | bus.groups_beside(own)
            for rival in () if own.is_given else self._candidates[own.pin]:
                if rival not in bus.candidates and self._has_claim(rival, own, beside):
                    role = self._proposer.role(bus, rival)
                    if self._can_be_faulty(bus, role, own):
                        yield own, role

    def _port_groups(self, bus: Bus) -> set[Group]:
        """The groups further out into which the clock is passed on through a register."""
        return {
            group
            for candidate, clock in self._proposer.clocks.items()
            if candidate.depth < bus.candidates[0].depth and clock.is_copy_of(bus.clock)
            for group in candidate.groups
        }

    def _has_claim(self, rival: Candidate, own: Candidate, beside: set[Group]) -> bool:
        is_beside = not rival.groups.isdisjoint(beside)
        if not rival.moves and rival.naming < Naming.EVERYDAY:
            # Any dead port beside the others may be the pin, if this one is no better named.
            is_outside = own.depth > rival.depth or own.groups.isdisjoint(beside)
            is_scalar = rival.names[0][0].signal.width == 1
            is_unsure = own.naming < Naming.EVERYDAY or is_outside
            return is_beside and is_scalar and is_unsure and own.pin != self._clock_pin
        if rival.naming < Naming.EVERYDAY or not own.moves:
            return False
        if not is_beside:
            if rival.is_named_for_leds != own.is_named_for_leds:
                return rival.is_named_for_leds and rival.depth <= own.depth
            is_outer = any(one.encloses(other) for one in rival.groups for other in own.groups)
            is_port = rival.depth < own.depth and is_outer
            is_loose = not (rival.groups | own.groups) & self._candidates.whole_groups
            is_better = rival.depth == own.depth and own.naming < Naming.ALIAS and is_loose
            return rival.naming >= Naming.ALIAS and (is_port or is_better)
        if own.groups.isdisjoint(beside) or rival.depth < own.depth:
            is_prefixed = any(group.prefix for group in rival.groups & beside)
            return rival.naming >= Naming.ALIAS or is_prefixed or own.pin != self._clock_pin
        if rival.depth > own.depth or _are_of_one_vector(rival, own):
            return False
        if rival.moves:
            return rival.naming > own.naming
        return own.naming < Naming.EXACT

    def _can_be_faulty(self, bus: Bus, role: Role, own: Candidate) -> bool:
        """Whether a rival can be the pin at all, and is not plainly the design's own signal."""
        rival = role.candidate
        if is_own_pair(rival, own) or (is_named_as_output(rival) and rival.depth >= own.depth):
            return False
        if not rival.moves or role.behaves:
            return True
        return not self._proposer.is_designs_own(bus, rival)


def _are_of_one_vector(one: Candidate, other: Candidate) -> bool:
    stems = [{m.signal.full_name.rstrip("0123456789") for m, _ in c.names} for c in (one, other)]
    return not stems[0].isdisjoint(stems[1])
