"""Chooses which signals to read, and gathers them as the candidates for each pin."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ledmodels import Chain, Trace

from ..readers import Signal
from .behaviour import PIECE_EDGES, moves
from .names import MOST_LANES, Group, Match, Naming, match_names, serial_pins, whole_groups
from .sources import Source, Sources
from .waveforms import Waveforms

# How many bits one pass over the file reads, of the named signals and again of the others.
_FIRST_PASS, _SECOND_PASS = 160, 400
# Signals that may well be pins share so many edges, since to read one whole saves a second pass.
_SPARE_EDGES = 600_000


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

    The first pass over the file reads the likely pins whole, and the start of their rivals. That is
    all that most recordings need. `widen` adds the start of many more signals.
    """

    def __init__(
        self,
        waveforms: Waveforms,
        chip: type[Chain],
        given: Mapping[str, list[Sources]],
        also: Mapping[Source, int | None],
    ) -> None:
        self.waveforms, self.chip, self.given = waveforms, chip, given
        self._serial = serial_pins(chip)
        self._open = [pin for pin in self._serial if pin not in given]
        signals = waveforms.recording.signals
        self.matches = match_names(signals, chip)
        named = {match.signal for match in self.matches if match.naming > Naming.LOOSE}
        self._others = sorted(
            (s for s in signals if s not in named and s.width <= MOST_LANES),
            key=lambda signal: (len(signal.scope), signal.width),
        )
        self.whole_groups = whole_groups(self.matches, chip)
        self._given_bits = [bit for meanings in given.values() for m in meanings for bit in m]
        self._by_pin: dict[str, list[Candidate]] = {}
        waveforms.read({**also, **self._first_pass(), **dict.fromkeys(self._given_bits)})

    def __getitem__(self, pin: str) -> list[Candidate]:
        if pin not in self._by_pin:
            self._by_pin[pin] = self._given(pin) if pin in self.given else self._gather(pin)
        return self._by_pin[pin]

    def widen(self) -> bool:
        """Read the signals that the first pass left out. Returns whether there were any."""
        named = [match.signal for match in self.matches if match.pin not in self.given]
        bits = [
            bit
            for signals in (sorted(named, key=lambda signal: signal.width > 1), self._others)
            for bit in _first_bits(signals, _SECOND_PASS)
            if bit not in self.waveforms
        ]
        self.waveforms.read(dict.fromkeys(bits, PIECE_EDGES))
        self._by_pin.clear()
        return bool(bits)

    def _first_pass(self) -> dict[Source, int | None]:
        serial = [m for m in self.matches if m.pin in self._open and m.naming > Naming.LOOSE]
        given = {bit.signal for bit in self._given_bits if bit.signal}
        best = [self._best_named(pin, serial, given) for pin in self._open]
        likely = [match for match in best if match]
        depth = max((len(match.group.scope) for match in likely), default=0)

        def is_worth_reading(match: Match) -> bool:
            is_outer = len(match.group.scope) <= depth and match.signal.width == 1
            return match.naming >= Naming.ALIAS or is_outer or match.group in self.whole_groups

        named = [m for m in self.matches if m.pin in self._open and is_worth_reading(m)]
        scopes = {match.group.scope for match in likely} | {signal.scope for signal in given}
        every_scope = scopes | {m.group.scope for m in named if m.naming > Naming.LOOSE}
        optional = [
            match
            for match in self.matches
            if match.pin not in (*self._serial, *self.given) and match.signal.width == 1
            if match.group.scope in every_scope or match.group in self.whole_groups
        ]
        named = sorted(
            [*named, *optional],
            key=lambda match: (match.group.scope not in scopes, match.naming < Naming.ALIAS),
        )
        # Ports may have any name, so all signals beside or outside the likely pins are rivals.
        others = [s for s in self._others if len(s.scope) <= depth and s.width == 1]
        if len(likely) < len(self._open) or not self._open:
            others = self._others if self._open else []
        ports = list(_first_bits(others, _FIRST_PASS))
        limits: dict[Source, int | None] = {
            **dict.fromkeys(_first_bits([m.signal for m in named], _FIRST_PASS), PIECE_EDGES),
            **dict.fromkeys(ports, max(PIECE_EDGES, _SPARE_EDGES // max(len(ports), 1))),
        }

        groups = {match.group for match in likely}
        for match in named:
            is_likely = match.group in groups and match.naming > Naming.LOOSE
            if is_likely or (match in optional and match.group.scope in scopes):
                limits |= dict.fromkeys(Source.bits(match.signal), self._limit(match, likely))
        return limits | {
            bit: None
            for match in named
            if match.pin == self.chip.data_pin and match.group.scope in scopes
            if match.naming >= Naming.ALIAS
            for bit in Source.bits(match.signal)
        }

    def _best_named(self, pin: str, matches: list[Match], given: set[Signal]) -> Match | None:
        """The likeliest signal for a pin, going by names alone."""
        beside_given = {match.group for match in self.matches if match.signal in given}
        telling = {match.group for match in matches if match.naming >= Naming.ALIAS}
        return min(
            (match for match in matches if match.pin == pin),
            key=lambda match: (
                match.group not in beside_given,
                not (match.group in self.whole_groups and match.group in telling),
                match.naming < Naming.ALIAS,
                len(match.group.scope),
                not match.group.is_named_for_leds,
            ),
            default=None,
        )

    def _limit(self, match: Match, likely: list[Match]) -> int | None:
        """Read a likely pin whole, unless it may be the system clock."""
        if match.pin != self.chip.clock_pin or match.naming >= Naming.ALIAS:
            return None
        scopes = {other.group.scope for other in likely}
        if match not in likely or len(likely) < len(self._open) or len(scopes) > 1:
            return PIECE_EDGES
        is_alone = all(signal.scope != match.group.scope for signal in self._others)
        is_prefixed = match.group.prefix and match.group in self.whole_groups
        is_capture = self.waveforms.recording.sample_period
        return None if is_alone or is_prefixed or is_capture else _SPARE_EDGES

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
            others = (signal for signal in self._others if signal not in loose)
            matches += [Match(pin, signal, Group.of_unnamed(signal)) for signal in others]
        # A signal that the user has given to one pin is no other. An output may be read twice.
        taken = {bit.signal for bit in self._given_bits if bit.signal and bit.signal.width == 1}
        names: list[tuple[Match, Sources]] = [
            (match, (bit,))
            for match in sorted(matches, key=lambda match: len(match.group.scope))
            if match.signal not in taken and (pin in self._serial or match.signal.width == 1)
            if Source.bits(match.signal)[0] in self.waveforms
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
            is_dead = not _ever_moves(traces[0]) and not is_given
            alike[sources[0].key if is_dead else tuple(traces)].append((match, sources))
        return [
            Candidate(pin, self.waveforms[same[0][1][0]], tuple(same), is_given)
            for same in alike.values()
        ]


def _ever_moves(trace: Trace) -> bool:
    return len(trace) > PIECE_EDGES or moves(trace)


def _first_bits(signals: Sequence[Signal], most: int) -> Iterator[Source]:
    """The bits of the first signals, each net once, until there are about `most`."""
    seen: set[int] = set()
    for signal in signals:
        if signal.net not in seen and most > 0:
            seen.add(signal.net)
            most -= signal.width
            yield from Source.bits(signal)
