"""Finds the other lanes beside a data pin: chains of their own that share its clock and latch."""

from collections.abc import Iterator
from string import digits

from ledmodels.core.names import words_of

from .behaviour import moves
from .buses import Bus
from .candidates import Candidate, Candidates
from .names import Group, Match, Naming
from .sources import Source, Sources


def lanes_beside(
    candidates: Candidates, bus: Bus, data: Match, own: Source
) -> tuple[Sources, Sources]:
    """The lanes of which `own` is one, in order, and the other signals of their name."""
    if not data.spelling:  # The other bits of a `gpio` are other pins.
        return (own,), ()
    waveforms = candidates.waveforms
    other_buses = candidates.whole_groups - bus.candidates[0].groups
    kind = [
        (match, bit)
        for candidate in candidates[data.pin]
        for match, (bit,) in candidate.names
        if _is_of_a_kind(match, data, other_buses)
    ]
    in_scope = (s for s in waveforms.recording.signals if s.scope == data.group.scope)
    stems = [signal.full_name.rstrip(digits) for signal in in_scope]
    kind.sort(key=lambda pair: _position(pair[0], pair[1], stems))
    lanes, idle = [], []
    for match, bit in kind:
        in_step, out_of_step = bus.clock.steps(waveforms[bit])
        is_same_name = _stem(match) == _stem(data)
        # A lane that is all black or all white hardly changes, so a clear name has to do.
        needed = 0 if is_same_name and data.naming >= Naming.ALIAS else 2
        is_in_step = moves(waveforms[bit]) and in_step >= max(needed, 3 * out_of_step)
        # Lanes may well be equal, but one net under two names is a single lane.
        is_copy = not is_same_name and bit.key == own.key
        if bit == own or (is_in_step and not is_copy):
            lanes.append(bit)
        elif is_same_name:
            idle.append(bit)
    links = set(_links(candidates[data.pin], lanes))
    return tuple(lane for lane in lanes if lane not in links) or (own,), tuple(idle)


def _is_of_a_kind(match: Match, data: Match, other_buses: set[Group]) -> bool:
    """Whether two signals are bits of one vector, or differ only in a number or a label."""
    if match.signal.full_name == data.signal.full_name:
        return True
    if (match.spelling, match.group.scope) != (
        data.spelling,
        data.group.scope,
    ):
        return False
    if (match.signal.width > 1) != (data.signal.width > 1):
        return False
    # A bare `sin` is the only lane, and a group with a clock of its own is another bus.
    is_labelled = all(len(_label(m)) > 0 for m in (match, data)) or _stem(match) == _stem(data)
    has_own_clock = match.group != data.group and match.group in other_buses
    is_register = match.naming == Naming.LOOSE < data.naming and not data.is_register
    return is_labelled and not has_own_clock and not is_register


def _label(match: Match) -> str:
    return "".join(words_of(match.signal.name)).replace(match.spelling, "", 1)


def _stem(match: Match) -> str:
    return match.signal.full_name.rstrip(digits)


def _position(match: Match, bit: Source, stems: list[str]) -> tuple[int, int, int]:
    """Signals go in the order of the file, but numbered ones by their numbers."""
    name, stem = match.signal.full_name, _stem(match)
    return stems.index(stem), int(name[len(stem) :][:9] or 0), bit.bit or 0


def _links(candidates: list[Candidate], lanes: list[Source]) -> Iterator[Source]:
    """The lanes that come out of a chip which another lane feeds.

    A bench may well keep the links of one chain in a vector.
    """
    lanes_of = {c: [bit for _, (bit,) in c.names if bit in lanes] for c in candidates}
    for candidate, bits in lanes_of.items():
        drivers = {match.group for match, _ in candidate.names if match.is_named_as_output}
        feeders = (other for other in candidates if other is not candidate and lanes_of[other])
        if bits and any(m.group in drivers and m.is_exact for f in feeders for m, _ in f.names):
            yield from bits
