"""Choose the signal for each pin of the chip.

Names narrow the field to a few buses. Waveforms settle the rest, since simulators dump one net
under several names and do not always say that they are the same.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ledmodels import Chain, Pin, Trace

from ._errors import CannotCheck
from ._names import Bus, Match, find_buses
from ._readers import Recording
from ._sources import Source, parse_source, pin_flag, read_sources, signal_list
from ._text import some_of

Options: TypeAlias = dict[str, list[Source]]
"""The candidates for each pin."""


@dataclass(frozen=True, slots=True)
class Wiring:
    """The source and the waveform of every pin that was found."""

    sources: dict[str, Source]
    edges: dict[str, Trace]
    notes: list[str]


def wire_up(recording: Recording, chip: type[Chain], given: Mapping[str, str]) -> Wiring:
    """Find and read the chip's pins, or refuse. `given` holds the user's `--pin` choices."""
    outputs = [pin for pin in chip.outputs if pin.width == 1]
    pins = [*chip.inputs, *outputs]
    fixed = _parse_given(given, pins, recording)
    buses = find_buses(recording.signals, pins)
    rivals = [
        {pin.name: fixed.get(pin.name, options[pin.name]) for pin in pins}
        for options in _Field(buses, chip, pins, fixed).rivals()
    ]
    missing = [
        pin for pin in chip.inputs if pin.required and not any(bus[pin.name] for bus in rivals)
    ]
    if missing:
        raise CannotCheck(_missing(missing, recording))

    candidates = dict.fromkeys(s for bus in rivals for options in bus.values() for s in options)
    traces = read_sources(recording, list(candidates))
    first, last = _chain_ends(rivals, traces, chip.data_pin, [pin.name for pin in outputs])
    wiring = Wiring({}, {}, [])
    ambiguous: Options = {}
    for pin in pins:
        distinct: dict[Trace, Source] = {}
        for bus in last if pin in outputs else first:
            for source in bus[pin.name]:
                distinct.setdefault(traces[source], source)
        if len(distinct) == 1:
            wiring.edges[pin.name], wiring.sources[pin.name] = distinct.popitem()
        elif distinct and pin in outputs:
            flags = some_of([pin_flag(pin.name, source) for source in distinct.values()], 4, " or ")
            wiring.notes.append(f"{pin.name.upper()} is left out. Choose its signal: {flags}.")
        elif distinct:
            ambiguous[pin.name] = list(distinct.values())
    if ambiguous:
        raise CannotCheck(_ambiguous(ambiguous))
    return wiring


def _parse_given(given: Mapping[str, str], pins: Sequence[Pin], recording: Recording) -> Options:
    by_name = {pin.name: pin for pin in pins}
    fixed: Options = {}
    for name, text in given.items():
        pin = by_name.get(name.lower())
        if pin is None:
            raise CannotCheck(
                f"{pin_flag(name, text)} names no pin of this chip. Use {', '.join(by_name)}."
            )
        fixed[pin.name] = parse_source(pin.name, text, recording.signals)
        if pin.required and not fixed[pin.name]:
            raise CannotCheck(f"{pin.name.upper()} cannot be left out. Give --pin a signal for it.")
    return fixed


class _Field:
    """What names alone can say about which bus is the chip's."""

    def __init__(
        self, buses: list[Bus], chip: type[Chain], pins: Sequence[Pin], fixed: Options
    ) -> None:
        self._buses = buses
        self._pins = pins
        self._inputs = [pin.name for pin in chip.inputs]
        self._required = [pin.name for pin in chip.inputs if pin.required]
        self._fixed = fixed
        self._taken = {source.signal for sources in fixed.values() for source in sources}

    def rivals(self) -> list[Options]:
        """The candidates of every bus that could be the chip's, outermost first."""
        most = max(map(self._score, self._buses), default=None)
        best = [bus for bus in self._buses if self._score(bus) == most]
        outer: list[Bus] = []
        for bus in best:
            if not any(self._hides(other, bus) for other in outer):
                outer.append(bus)
        return [self._options(bus) for bus in outer or [Bus((), "")]]

    def _score(self, bus: Bus) -> tuple[int, int]:
        """A bus that the user has pointed at comes first, then the one with most required pins."""
        pointed_at = {m.pin for m in bus if m.signal in self._taken and m.pin in self._required}
        return len(pointed_at), sum(pin in bus.matches for pin in self._required)

    def _hides(self, outer: Bus, inner: Bus) -> bool:
        """Deeper scopes hold the same nets, later devices of a chain, or a chip's insides."""
        required = self._required
        return outer.encloses(inner) and outer.exact_count(required) >= inner.exact_count(required)

    def _options(self, bus: Bus) -> Options:
        found = {pin.name: self._matches(bus, pin) for pin in self._pins}
        # `led_mode` is believed beside `led_xlat`, even though the clock is called `spi_sck`.
        prefixes = {match.prefix for matches in found.values() for match in matches}
        for pin in self._pins:
            found[pin.name] = (
                found[pin.name]
                or [match for match in self._nearby(bus, pin) if match.prefix in prefixes]
                or self._from_instance(bus, pin)
            )
        return {pin: [match.source for match in matches] for pin, matches in found.items()}

    def _matches(self, bus: Bus, pin: Pin) -> list[Match]:
        own, nearby = self._free(bus, pin), self._nearby(bus, pin)
        telling = [match for match in nearby if not match.everyday]
        if own and pin.required and not bus.prefix and all(match.everyday for match in own):
            return own + telling  # A bare `clk` beside `spi_sck` may well be the system clock.
        if own or not pin.required:
            found = own or (telling if pin.name in self._inputs else [])
        else:
            anywhere = [match for other in self._buses for match in self._free(other, pin)]
            depth = min((len(match.signal.scope) for match in anywhere), default=0)
            found = nearby or [match for match in anywhere if len(match.signal.scope) == depth]
        return [match for match in found if match.exact and not match.everyday] or found

    def _free(self, bus: Bus, pin: Pin) -> list[Match]:
        return [match for match in bus.matches.get(pin.name, ()) if match.signal not in self._taken]

    def _nearby(self, bus: Bus, pin: Pin) -> list[Match]:
        """Matches in the same scope under another prefix, unless they are part of a whole bus."""
        return [
            match
            for other in self._buses
            if other.scope == bus.scope and other is not bus
            if not all(name in other.matches for name in self._required)
            for match in self._free(other, pin)
        ]

    def _from_instance(self, bus: Bus, pin: Pin) -> list[Match]:
        """An input that the bench ties off or names freely, read at the chip's own port."""
        names = [pin.name for pin in self._pins]
        chips = [
            other
            for other in self._buses
            if bus.encloses(other) and not other.prefix and other.exact_count(names) == len(names)
        ]
        outermost = [chip for chip in chips if len(chip.scope) == len(chips[0].scope)]
        return [match for chip in outermost for match in self._free(chip, pin) if match.exact]


def _chain_ends(
    rivals: Sequence[Options], traces: Mapping[Source, Trace], data_pin: str, outputs: Sequence[str]
) -> tuple[list[Options], list[Options]]:
    """The buses that no other one feeds, and those that feed no other."""
    takes = [{traces[source] for source in bus[data_pin]} for bus in rivals]
    gives = [
        {traces[source] for pin in outputs for source in bus[pin]} - taken
        for bus, taken in zip(rivals, takes, strict=True)
    ]
    links = set().union(*takes) & set().union(*gives)
    first = [bus for bus, taken in zip(rivals, takes, strict=True) if not taken & links]
    last = [bus for bus, given in zip(rivals, gives, strict=True) if not given & links]
    return first or list(rivals), last or list(rivals)


def _missing(pins: Sequence[Pin], recording: Recording) -> str:
    names = " or ".join(pin.name.upper() for pin in pins)
    flags = " ".join(f"--pin {pin.name}=SIGNAL" for pin in pins)
    return (
        f"No signal is named like {names}. Add {flags}, "
        f"choosing from: {signal_list(recording.signals)}."
    )


def _ambiguous(options: Options) -> str:
    lines = ["More than one signal could be the pin. Choose with one of these flags:"]
    for pin, sources in options.items():
        flags = [pin_flag(pin, source) for source in sources]
        lines += [f"  {pin.upper()}", "    " + some_of(flags, 8, "\n    ")]
    return "\n".join(lines)
