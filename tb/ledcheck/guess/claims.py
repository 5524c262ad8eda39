"""Finds the signals that have a better claim to a pin than those of a bus.

The bus that makes the most sense is not always the one that the chip is wired to. If a port is dead
or faulty, the sound signal behind it makes more sense, and must not pass in its place.
"""

from typing import NamedTuple

from ..pins.buses import Bus, Buses, Role, is_named_as_output, is_own_pair
from ..pins.candidates import Candidate, Candidates
from ..pins.names import Group, Naming

_CONVINCING = 0.85


class Claim(NamedTuple):
    """A rival for the pin that `own` has in a bus, and how it would play that pin."""

    own: Candidate
    role: Role
    overrules: bool
    """It plays the pin so well that it is the pin, even if the traffic is then faulty."""


def claims_against(bus: Bus, buses: Buses, candidates: Candidates) -> list[Claim]:
    """The rivals that are better named or better placed than a bus's pins."""
    clock, data, *_ = bus.candidates
    # A register may pass the clock on to a port further out, and the other ports are then there.
    port_groups = {
        group
        for candidate, other in buses.clocks.items()
        if candidate.depth < clock.depth and other.is_copy_of(bus.clock)
        for group in candidate.groups
    }
    taken = {candidate.trace for candidate in bus.candidates if candidate.moves}
    claims = []
    for own in (c for c in bus.candidates if c.moves and not c.is_given):
        beside = port_groups | bus.groups_beside(own)
        for rival in (c for c in candidates[own.pin] if c.trace not in taken):
            is_beside = not rival.groups.isdisjoint(beside)
            if rival.naming <= Naming.LOOSE:
                has_claim = own is not clock and _may_be_the_port(rival, own, beside)
            elif is_beside:
                has_claim = _is_better_beside(rival, own, beside, is_clock=own is clock)
            else:
                has_claim = _is_better_elsewhere(rival, own, candidates.whole_groups)
            if not has_claim or _is_the_chips_answer(rival, own):
                continue
            role = buses.role(bus, rival)
            if role.behaves or not rival.moves or not buses.is_designs_own(bus, rival):
                # Data that hardly changes gives little evidence, and an exact name needs little.
                is_exact_data = own is data and is_beside and rival.naming == Naming.EXACT
                needed = 0 if is_exact_data else _CONVINCING
                is_convincing = role.behaves and role.evidence > needed
                claims.append(Claim(own, role, is_convincing))
    return claims


def _may_be_the_port(rival: Candidate, own: Candidate, beside: set[Group]) -> bool:
    """Whether a signal with no telling name lies where the pin should, and `own` does not."""
    match, _ = rival.names[0]
    if match.signal.width > 1 and rival.moves:
        return False
    if rival.depth < own.depth:
        return match.group.scope in {group.scope for group in beside}
    is_unsure = own.naming <= Naming.LOOSE or own.groups.isdisjoint(beside)
    is_dead_scalar = not rival.moves and match.signal.width == 1
    return is_dead_scalar and is_unsure and rival.depth == own.depth and match.group in beside


def _is_better_beside(rival: Candidate, own: Candidate, beside: set[Group], is_clock: bool) -> bool:
    """For a rival that is in a group with the bus's other pins."""
    if own.groups.isdisjoint(beside) or rival.depth < own.depth:
        is_prefixed = any(group.prefix for group in rival.groups & beside)
        return not is_clock or is_prefixed or rival.naming >= Naming.ALIAS
    if rival.depth > own.depth or not rival.stems.isdisjoint(own.stems):
        return False
    is_only_exact = own.naming == Naming.EXACT > rival.naming
    return rival.naming > own.naming if rival.moves else not is_only_exact


def _is_better_elsewhere(rival: Candidate, own: Candidate, whole_groups: set[Group]) -> bool:
    """For a rival in another group. It has to be named for LEDs, or clearly as the pin."""
    if rival.is_named_for_leds != own.is_named_for_leds:
        return rival.is_named_for_leds and rival.depth <= own.depth
    if rival.naming < Naming.ALIAS or rival.depth > own.depth:
        return False
    if rival.depth < own.depth:
        return any(one.encloses(other) for one in rival.groups for other in own.groups)
    return own.naming < Naming.ALIAS and whole_groups.isdisjoint(rival.groups | own.groups)


def _is_the_chips_answer(rival: Candidate, own: Candidate) -> bool:
    """Whether the rival is the input beside a controller's `dout`, or the output beside a `din`."""
    is_beside_input = rival.depth >= own.depth and (rival.moves or own.naming >= Naming.ALIAS)
    return is_own_pair(rival, own) or (is_named_as_output(rival) and is_beside_input)
