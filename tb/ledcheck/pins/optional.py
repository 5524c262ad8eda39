"""Finds the pins that a check can do without, beside the clock, the data and the latch."""

from collections.abc import Mapping
from enum import IntEnum

from ledmodels import Chain, Trace

from . import behaviour
from .behaviour import Clock
from .buses import Bus
from .candidates import Candidate, Candidates
from .names import Group, Match, Naming, recorded_pins, serial_pins
from .sources import Source, Sources


class _Place(IntEnum):
    """Where a signal lies in relation to the bus, the likeliest place first."""

    CLOCKS_GROUP = 0
    ANOTHER_PINS_GROUP = 1
    CHIPS_PORT = 2
    SAME_SCOPE = 3
    ELSEWHERE = 4


class OptionalPins:
    """The choices for each optional pin of one bus."""

    def __init__(self, candidates: Candidates, bus: Bus) -> None:
        self._candidates, self._chip, self._bus = candidates, candidates.chip, bus
        names = [c.best_name(bus.groups_beside(c))[0] for c in bus.candidates]
        self._clock_group = names[0].group if names[0].naming else Group(names[0].group.scope, "")
        self.groups = {self._clock_group, *(match.group for match in names)}
        self._scopes = {group.scope for group in self.groups}
        self._every_group = {group for c in bus.candidates for group in c.groups}
        self._instances = _chip_instances(candidates) & self._every_group

    def inputs(self) -> dict[str, list[Candidate | None]]:
        """Each optional input's choices, the likeliest first. None leaves the pin out."""
        choices: dict[str, list[Candidate | None]] = {}
        # GSCLK comes after OEN in a chip's list, and OEN is judged beside it.
        for pin in reversed(self._chip.inputs):
            if pin.name not in serial_pins(self._chip):
                choices[pin.name] = self._choices(pin.name, choices)
        return dict(reversed(choices.items()))

    def output(self, pin: str) -> list[Candidate]:
        """The candidates for an output. In a chain of instances, it is the last one's."""
        data = self._bus.candidates[1]
        found = [c for c in self._candidates[pin] if c.is_given or c.trace is not data.trace]
        links = {
            candidate.trace
            for candidate in self._candidates[self._chip.data_pin]
            for match, _ in candidate.names
            if match.group in self._every_group and match.is_exact and candidate.moves
        }
        ends = [candidate for candidate in found if candidate.trace not in links]
        in_groups = self._every_group | self.groups
        found = [c for c in ends if c.is_given or self._place(c) < _Place.SAME_SCOPE] or [
            c for c in ends if c.groups & in_groups and len(ends) < len(found)
        ]
        return _best_named(_outermost(found))

    def vectors(self, pin: str, width: int) -> list[Sources]:
        """The vectors of this width that are named like a pin, beside the bus."""
        return [
            tuple(Source.bits(match.signal))
            for match in self._candidates.matches
            if (match.pin, match.signal.width) == (pin, width) and match.group in self.groups
            if match.naming >= Naming.ALIAS
        ]

    def _choices(
        self, pin: str, others: Mapping[str, list[Candidate | None]]
    ) -> list[Candidate | None]:
        candidates = self._candidates[pin]
        if pin in self._candidates.given:
            return [*candidates] or [None]
        places = {candidate: self._place(candidate) for candidate in candidates}
        near = sorted(
            (c for c in candidates if places[c] < _Place.ELSEWHERE), key=places.__getitem__
        )
        own = [c for c in near if places[c] == places[near[0]]]
        exact = [c for c in own if _is_exact(c) and places[c] < _Place.SAME_SCOPE]
        credible = [c for c in near if self._is_credible(c, others)]
        if exact and (exact[0].naming > Naming.EVERYDAY or not set(credible) - set(exact)):
            return [*_outermost(exact)]
        if credible:
            best = [c for c in credible if places[c] == places[credible[0]]]
            return [*_outermost([c for c in best if c.moves] or best[:1])]
        # A signal that behaves like nothing may be a faulty pin, or may be none of the chip's.
        return [None, *_outermost([c for c in own if places[c] < _Place.SAME_SCOPE])]

    def _place(self, candidate: Candidate) -> _Place:
        return min(self._place_of_name(match) for match, _ in candidate.names)

    def _place_of_name(self, match: Match) -> _Place:
        group, is_telling = match.group, match.naming >= Naming.ALIAS
        if group == self._clock_group:
            return _Place.CLOCKS_GROUP
        # A bare `rst` or `mode` is more likely to be the controller's own.
        if group in self.groups and (is_telling or group.prefix):
            return _Place.ANOTHER_PINS_GROUP
        if group in self._instances or (is_telling and group in self._every_group):
            return _Place.CHIPS_PORT
        is_another_chips = group in self._candidates.whole_groups
        if is_telling and group.scope in self._scopes and not is_another_chips:
            return _Place.SAME_SCOPE
        return _Place.ELSEWHERE

    def _is_credible(
        self, candidate: Candidate, others: Mapping[str, list[Candidate | None]]
    ) -> bool:
        """Whether its waveform could be that of the pin, even in a faulty design."""
        recording = self._candidates.waveforms.recording
        role = _family_name(self._chip, candidate.pin)
        moved = behaviour.changes(candidate.trace)
        if role == "gsclk":
            return not candidate.moves or Clock(candidate.trace, recording).is_regular
        if role == "oen":
            gsclk = others["gsclk"][0]
            if not gsclk or not gsclk.moves or len(moved) <= 2:
                return bool(gsclk) or self._place(candidate) < _Place.SAME_SCOPE
            return Clock(gsclk.trace, recording).cycling(candidate.trace) >= 0.5
        # The other inputs hold their level through a frame.
        return sum(self._bus.clock.steps(candidate.trace)) <= len(moved) // 4


def _family_name(chip: type[Chain], pin: str) -> str:
    return next((shared for shared, own in chip.pin_names.items() if own == pin), pin)


def _is_exact(candidate: Candidate) -> bool:
    return any(match.is_exact for match, _ in candidate.names)


def _outermost(candidates: list[Candidate]) -> list[Candidate]:
    """Those in the outermost scope, without any that only repeat another's constant level."""
    depth = min((candidate.depth for candidate in candidates), default=0)
    distinct: dict[Trace, Candidate] = {}
    for candidate in candidates:
        if candidate.depth == depth:
            distinct.setdefault(candidate.trace, candidate)
    return list(distinct.values())


def _best_named(candidates: list[Candidate]) -> list[Candidate]:
    return [c for c in candidates if c.naming == Naming.EXACT] or candidates


def _chip_instances(candidates: Candidates) -> set[Group]:
    """The scopes that have every pin under the datasheet's name, as a model of the chip does."""
    exact = {(m.group, m.pin) for m in candidates.matches if m.is_exact and not m.group.prefix}
    pins = [pin.name for pin in recorded_pins(candidates.chip)]
    return {g for g in candidates.whole_groups if all((g, pin) in exact for pin in pins)}
