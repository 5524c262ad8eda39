"""Gathers the signals that have been read as the candidates for each pin."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from string import digits

from ledmodels import Chain, Trace

from ..readers import Signal
from .behaviour import PIECE_EDGES, moves
from .names import Group, Match, Naming, serial_pins
from .shortlist import Limits, Shortlist
from .sources import Source, Sources
from .waveforms import Waveforms


@dataclass(frozen=True, eq=False)
class Candidate:
    """A waveform that could be one pin, with all the names that the recording has for it."""

    pin: str
    trace: Trace
    names: tuple[tuple[Match, Sources], ...]
    """The outermost first."""
    is_given: bool = False

    @cached_property
    def naming(self) -> Naming:
        return Naming.EXACT if self.is_given else max(match.naming for match, _ in self.names)

    @cached_property
    def groups(self) -> frozenset[Group]:
        return frozenset(match.group for match, _ in self.names)

    @cached_property
    def stems(self) -> frozenset[str]:
        """The names that it shares with the other bits of its vector, or of its numbered series."""
        return frozenset(match.signal.full_name.rstrip(digits) for match, _ in self.names)

    @cached_property
    def depth(self) -> int:
        """How deep its outermost scope lies."""
        return len(self.names[0][0].group.scope)

    @cached_property
    def moves(self) -> bool:
        return moves(self.trace)

    @cached_property
    def is_named_for_leds(self) -> bool:
        return any(
            match.group.is_named_for_leds and (match.group.prefix or match.naming >= Naming.ALIAS)
            for match, _ in self.names
        )

    def best_name(self, beside: Iterable[Group] = ()) -> tuple[Match, Sources]:
        """The name to report: the outermost that suggests the pin, if possible in these groups."""
        beside = set(beside)
        return min(
            self.names,
            key=lambda name: (
                not name[0].naming,
                len(name[0].group.scope),
                name[0].group not in beside,
                -name[0].naming,
            ),
        )


class Candidates:
    """The candidates for every pin. `given` has the meanings of each of the user's `--pin` flags.

    It reads the recording's shortlisted signals, and in the same pass those in `also`.
    """

    def __init__(
        self,
        waveforms: Waveforms,
        chip: type[Chain],
        given: Mapping[str, list[Sources]],
        also: Limits,
    ) -> None:
        self.waveforms, self.chip, self.given = waveforms, chip, given
        self._serial = serial_pins(chip)
        self._given_bits = [bit for meanings in given.values() for m in meanings for bit in m]
        signals = {bit.signal for bit in self._given_bits if bit.signal}
        self._shortlist = shortlist = Shortlist(waveforms.recording, chip, given, signals)
        self.matches, self.whole_groups = shortlist.matches, shortlist.whole_groups
        self._by_pin: dict[str, list[Candidate]] = {}
        waveforms.read({**shortlist.first_pass(), **also, **dict.fromkeys(self._given_bits)})

    def __getitem__(self, pin: str) -> list[Candidate]:
        if pin not in self._by_pin:
            self._by_pin[pin] = self._given(pin) if pin in self.given else self._gather(pin)
        return self._by_pin[pin]

    def widen(self) -> bool:
        """Read the signals that the first pass left out. Returns whether there were any."""
        bits = [bit for bit in self._shortlist.second_pass() if bit not in self.waveforms]
        self.waveforms.read(dict.fromkeys(bits, PIECE_EDGES))
        self._by_pin.clear()
        return bool(bits)

    def _given(self, pin: str) -> list[Candidate]:
        names = []
        for sources in self.given[pin]:
            signal = sources[0].signal or Signal("", (), 1, None, -1)
            same = [m for m in self.matches if m.pin == pin and m.signal.net == signal.net]
            own = [match for match in same if match.signal == signal]
            matches = [*(own or [Match(pin, signal, Group.of_unnamed(signal))]), *same]
            names += [(match, sources) for match in matches]
        return self._merged(pin, names, is_given=True)

    def _gather(self, pin: str) -> list[Candidate]:
        matches = [match for match in self.matches if match.pin == pin]
        if pin in self._serial:
            loose = {match.signal for match in matches}
            read = self.waveforms.nets
            others = (s for s in self._shortlist.unnamed if s.net in read and s not in loose)
            matches += [Match(pin, signal, Group.of_unnamed(signal)) for signal in others]
        # A signal that the user has given to one pin is no other.
        taken = {bit.signal for bit in self._given_bits if bit.signal and bit.signal.width == 1}
        names: list[tuple[Match, Sources]] = [
            (match, (bit,))
            for match in sorted(matches, key=lambda match: len(match.group.scope))
            if match.signal not in taken and (pin in self._serial or match.signal.width == 1)
            if match.signal.net in self.waveforms.nets
            for bit in Source.bits(match.signal)
            if bit in self.waveforms and bit not in self._given_bits
        ]
        return self._merged(pin, names, is_given=False)

    def _merged(
        self, pin: str, names: list[tuple[Match, Sources]], *, is_given: bool
    ) -> list[Candidate]:
        """Put the names of one waveform together. Dead signals are alike only by chance."""
        alike: defaultdict[object, list[tuple[Match, Sources]]] = defaultdict(list)
        for match, sources in names:
            traces = [self.waveforms[source] for source in sources]
            is_dead = not moves(traces[0]) and not is_given
            alike[sources[0].key if is_dead else tuple(traces)].append((match, sources))
        return [
            Candidate(pin, self.waveforms[same[0][1][0]], tuple(same), is_given)
            for same in alike.values()
        ]
