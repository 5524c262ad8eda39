"""Proposes serial buses: a clock, with the data and the latch that seem to belong to it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product

from . import behaviour
from .behaviour import Clock
from .candidates import Candidate, Candidates
from .names import Group, Naming

# This many of the best-named clocks are tried, and as many of the outermost.
_MOST_CLOCKS = 6
# For each clock, this many data signals and latches are tried.
_MOST_CHOICES = 3
# Signals that are named alike are all proposed, since the user has to be told of each.
_MOST_ALIKE = 32
_WORD_CLOCKS = 16
# The evidence for clearly named data that first moves after the piece that guessing looks at.
_UNSEEN = 0.5
_OWN_PAIRS = {("din", "dout"), ("sdi", "sdo")}


@dataclass(frozen=True, eq=False)
class Role:
    """A candidate for a pin, and how well its waveform suits that pin beside one clock."""

    candidate: Candidate
    evidence: float
    """From 0, for nothing that speaks for it, to 1."""
    behaves: bool
    """Its waveform could be the pin's. The better its name, the less evidence this takes."""


@dataclass(frozen=True, eq=False)
class Bus:
    """A choice of the clock, the data and, if the chip has one, the latch, in that order."""

    clock: Clock
    roles: tuple[Role, ...]

    @cached_property
    def candidates(self) -> tuple[Candidate, ...]:
        return tuple(role.candidate for role in self.roles)

    @cached_property
    def depth(self) -> int:
        return max(candidate.depth for candidate in self.candidates)

    @cached_property
    def cohesion(self) -> int:
        """Two points for each pair of its pins in one group, and one for a pair in one scope."""
        return sum(_closeness(one, other) for one, other in combinations(self.candidates, 2))

    @property
    def behaves(self) -> bool:
        return all(role.behaves for role in self.roles)

    @property
    def is_named(self) -> bool:
        """Whether its names alone are reason to check it."""
        return all(candidate.naming > Naming.LOOSE for candidate in self.candidates)

    def groups_beside(self, candidate: Candidate) -> set[Group]:
        """The groups of its other pins."""
        return {g for other in self.candidates if other is not candidate for g in other.groups}


class Buses:
    """Tests each candidate for the data and the latch against the likeliest clocks."""

    def __init__(self, candidates: Candidates) -> None:
        self._candidates, self._chip = candidates, candidates.chip
        self._sample_period = candidates.waveforms.recording.sample_period
        self.clocks = {
            candidate: Clock(candidate.trace, candidates.waveforms.recording)
            for candidate in candidates[self._chip.clock_pin]
        }

    def proposals(self) -> Iterator[Bus]:
        """A few buses for each likely clock. A named pin is proposed even if it is faulty."""
        for candidate in self._likely_clocks():
            clock = self.clocks[candidate]
            choices = [self._choices(candidate, self._data_candidates(clock))]
            if self._chip.latch_pin:
                choices.append(self._choices(candidate, self._candidates[self._chip.latch_pin]))
            for others in product(*choices):
                roles = (self._clock_role(candidate, others[0].candidate), *others)
                live = [role.candidate for role in roles if role.candidate.moves]
                is_distinct = len({c.trace for c in live}) == len(live)
                if _is_eligible(roles[0]) and (is_distinct or all(c.is_given for c in live)):
                    yield Bus(clock, roles)

    def role(self, bus: Bus, candidate: Candidate) -> Role:
        """Return how well another candidate would suit its pin in a bus."""
        if candidate.pin == self._chip.clock_pin:
            clock = self.clocks[candidate]
            data = self._role(clock, bus.candidates[1])
            # Data is in step with the system clock too, but no bit lasts for just one period of it.
            behaves = data.behaves and (
                clock.is_copy_of(bus.clock) or clock.paces(data.candidate.trace)
            )
            evidence = min(self._clock_role(candidate, data.candidate).evidence, data.evidence)
            return Role(candidate, evidence, behaves)
        return self._role(bus.clock, candidate)

    def is_designs_own(self, bus: Bus, candidate: Candidate) -> bool:
        """Whether a live signal that does not behave like its pin has an innocent explanation."""
        if candidate.pin == self._chip.clock_pin or candidate.naming <= Naming.LOOSE:
            return candidate.naming < Naming.ALIAS
        is_request = _is_called(candidate, "load", "ld") and bus.clock.follows_request(
            candidate.trace
        )
        is_apart = candidate.groups.isdisjoint(bus.groups_beside(candidate))
        is_common = candidate.naming < Naming.ALIAS or _is_called(candidate, "din", "load", "ld")
        is_own_input = _is_called(candidate, "din", "sdi") and is_named_as_output(bus.candidates[1])
        return is_request or is_own_input or (is_apart and is_common)

    def _likely_clocks(self) -> list[Candidate]:
        def is_serial(candidate: Candidate) -> bool:
            return self.clocks[candidate].is_regular and self.clocks[candidate].pauses

        named = [candidate for candidate in self.clocks if candidate.naming]
        named.sort(key=lambda c: (not is_serial(c), not c.is_named_for_leds, c.depth, -c.naming))
        outermost = sorted(filter(is_serial, self.clocks), key=lambda c: (c.depth, -len(c.trace)))
        alike = [c for c in named if is_serial(c) and c.depth == named[0].depth][:_MOST_ALIKE]
        return list(dict.fromkeys([*named[:_MOST_CLOCKS], *alike, *outermost[:_MOST_CLOCKS]]))

    def _choices(self, clock: Candidate, candidates: list[Candidate]) -> list[Role]:
        """The candidates that behave best beside this clock, and the one that is named best."""
        near = [
            c
            for c in candidates
            if c.naming > Naming.LOOSE or _closeness(clock, c) or clock.is_given
        ]
        roles = list(filter(_is_eligible, (self._role(self.clocks[clock], c) for c in near)))

        def standing(role: Role) -> tuple[int, int]:
            return -_closeness(clock, role.candidate), -role.candidate.naming

        roles.sort(key=standing)
        behaving = [role for role in roles if role.behaves]
        strongest = sorted(behaving, key=lambda r: (r.candidate.depth, -round(r.evidence, 1)))
        named = [role for role in roles if role.candidate.naming > Naming.LOOSE]
        chosen = [*behaving[:_MOST_CHOICES], *strongest[:_MOST_CHOICES], *named[:1]]
        if named and self._may_have_siblings(named[0].candidate):
            best = standing(named[0])
            chosen += [r for r in named if standing(r) == best and r.candidate.moves][:_MOST_ALIKE]
        return list(dict.fromkeys(chosen))

    def _may_have_siblings(self, candidate: Candidate) -> bool:
        """Whether several of its kind are a choice, as `cs0` and `cs1` are. Lanes are none."""
        is_lane = candidate.pin == self._chip.data_pin and "greyscale" in self._chip.traits
        return candidate.naming >= Naming.ALIAS and not is_lane

    def _clock_role(self, candidate: Candidate, data: Candidate) -> Role:
        clock = self.clocks[candidate]
        is_serial = clock.pauses or clock.paces(data.trace)
        is_believed = candidate.naming >= Naming.ALIAS and len(clock.rises) > 1
        has_rhythm = clock.is_regular or candidate.naming > Naming.LOOSE
        evidence = (clock.is_regular + is_serial) / 2
        return Role(candidate, evidence, (is_serial and has_rhythm) or is_believed)

    def _role(self, clock: Clock, candidate: Candidate) -> Role:
        if not candidate.moves:
            return Role(candidate, 0, behaves=False)
        if candidate.pin != self._chip.data_pin:
            is_request = _is_called(candidate, "load", "ld") and clock.follows_request(
                candidate.trace
            )
            evidence = 0 if is_request else clock.framing(candidate.trace)
            return Role(candidate, evidence, evidence >= (0.5 if candidate.naming else 0.75))
        in_step, out_of_step = clock.steps(candidate.trace)
        # A picture that is all black or all white gives hardly any change to go by.
        is_believed = candidate.naming >= Naming.ALIAS and not _is_called(candidate, "din", "dout")
        needed = 0 if is_believed else 2 if candidate.naming > Naming.LOOSE else 6
        evidence = in_step / (in_step + out_of_step + 2)
        if is_believed and clock.ends_before(candidate.trace):
            evidence = _UNSEEN
        return Role(candidate, evidence, in_step >= max(needed, 3 * out_of_step))

    def _data_candidates(self, clock: Clock) -> list[Candidate]:
        """Return the data candidates, without chips' outputs such as a `dout` beside a `din`."""
        candidates = self._candidates[self._chip.data_pin]
        if self._chip.data_pin in self._candidates.given:
            return candidates
        answers = set()
        for output in (c for c in candidates if is_named_as_output(c)):
            groups = {match.group for match, _ in output.names if match.is_named_as_output}
            for rival in candidates:
                if rival is not output and _is_input_in(rival, groups):
                    answers.add(self._chip_output_of(clock, rival, output))
        return [c for c in candidates if c not in answers] or candidates

    def _chip_output_of(
        self, clock: Clock, named_in: Candidate, named_out: Candidate
    ) -> Candidate | None:
        """Of a `din` and a `dout`, return the one that is the chip's output, or None if unclear.

        A chip's output cannot move before the first latch, except in a recording that began late.
        """
        if self._sample_period and named_in.moves:
            return named_out
        if not (len(clock.rises) and self._moves_first(clock, named_out)):
            return named_out
        is_answer = named_in.moves and not self._moves_first(clock, named_in)
        if is_answer and is_own_pair(named_in, named_out) and self._role(clock, named_out).behaves:
            return named_in
        return named_out if self._role(clock, named_in).behaves else None

    def _moves_first(self, clock: Clock, candidate: Candidate) -> bool:
        """Whether it moves within a word's worth of clocks, or else ahead of the first latch."""
        ends = [int(clock.rises[:_WORD_CLOCKS][-1])]
        for latch in self._candidates[self._chip.latch_pin] if self._chip.latch_pin else ():
            if latch.naming > Naming.LOOSE and self._role(clock, latch).behaves:
                pulses = behaviour.rises(latch.trace)
                ends += pulses[pulses > clock.rises[0]][:1].tolist()
        return bool((behaviour.changes(candidate.trace)[:1] < max(ends)).any())


def is_named_as_output(candidate: Candidate) -> bool:
    return any(match.is_named_as_output for match, _ in candidate.names)


def is_own_pair(named_in: Candidate, named_out: Candidate) -> bool:
    """Whether the two can be a controller's own input and output, as `din` and `dout` are."""
    return any(
        one.group == other.group and (one.spelling, other.spelling) in _OWN_PAIRS
        for (one, _), (other, _) in product(named_in.names, named_out.names)
    )


def _is_input_in(candidate: Candidate, groups: set[Group]) -> bool:
    return any(
        match.group in groups and match.naming >= Naming.ALIAS and not match.is_named_as_output
        for match, _ in candidate.names
    )


def _is_called(candidate: Candidate, *spellings: str) -> bool:
    """Whether it has one of these names, with no prefix, and no other name of the pin."""
    named = [match for match, _ in candidate.names if match.naming > Naming.LOOSE]
    is_bare = all(match.spelling in spellings and not match.group.prefix for match in named)
    return bool(named) and is_bare and not candidate.is_given


def _is_eligible(role: Role) -> bool:
    """A name is reason enough to try a signal. Without one, it has to behave like the pin."""
    return role.behaves or role.candidate.naming > Naming.LOOSE


def _closeness(one: Candidate, other: Candidate) -> int:
    if one.groups & other.groups:
        return 2
    return int(not {g.scope for g in one.groups}.isdisjoint(g.scope for g in other.groups))
