"""Choose the signal for each pin of the chip, or say how the user can."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ledmodels import Chain, Trace
from ledmodels.core.pins import Pin

from ..errors import CannotCheck
from ..readers import Recording
from ..wording import printable, some_of
from .behaviour import moves
from .candidates import Candidates
from .search import Search
from .shortlist import Given
from .sources import Source, parse_source, pin_flag, signal_list


@dataclass(frozen=True, slots=True)
class Wiring:
    """The source and the waveform of every pin that was found."""

    sources: dict[str, Source]
    edges: dict[str, Trace]
    notes: list[str]
    doubts: list[str]
    """Why no pass may rest on this choice."""


def wire_up(recording: Recording, chip: type[Chain], given: Mapping[str, str]) -> Wiring:
    """Find and read the chip's pins, or refuse. `given` holds the user's `--pin` choices."""
    outputs = [pin for pin in chip.outputs if pin.width == 1]
    pins = [*chip.inputs, *outputs]
    fixed = _parse_given(given, pins, recording)
    search = Search(recording, chip, pins, fixed)
    first, last = search.chain_ends()
    missing = [p for p in chip.inputs if p.required and not any(b.sources(p.name) for b in first)]
    if missing:
        raise CannotCheck(_missing(missing, recording) + _advice(search.likelier))
    if search.likelier:
        raise CannotCheck(_unlikely(first[0], search.likelier) + _advice(search.likelier))

    wiring = Wiring({}, {}, search.notes + first[0].notes, [])
    ambiguous: Given = {}
    for pin in pins:
        distinct: dict[Trace, Source] = {}
        for bus in last if pin in outputs else first:
            for source in bus.sources(pin.name):
                distinct.setdefault(search.traces[source], source)
        if len(distinct) == 1:
            wiring.edges[pin.name], wiring.sources[pin.name] = distinct.popitem()
        elif distinct and pin in outputs:
            flags = some_of([pin_flag(pin.name, source) for source in distinct.values()], 4, " or ")
            wiring.notes.append(f"{pin.name.upper()} is left out. Choose its signal: {flags}.")
        elif distinct:
            ambiguous[pin.name] = list(distinct.values())
    if ambiguous:
        raise CannotCheck(
            _ambiguous(ambiguous, chip.data_pin in ambiguous and first[0].has_lanes())
        )
    _add_doubts(wiring, first[0], chip)
    return wiring


def _add_doubts(wiring: Wiring, bus: Candidates, chip: type[Chain]) -> None:
    clock, data = chip.clock_pin, chip.data_pin
    if clock in bus.doubtful():
        wiring.notes.append(
            f"{_named(clock, wiring.sources[clock])} never pauses. If it is the system clock, "
            f"choose the serial one with --pin {clock}=SIGNAL."
        )
    if data in bus.doubtful() and not moves(wiring.edges[data]):
        wiring.doubts.append(
            f"{_named(data, wiring.sources[data])} never changes. Choose the data pin with --pin "
            f"{data}=SIGNAL, or if every bit really is the same, confirm it with "
            f"{pin_flag(data, wiring.sources[data])}."
        )


def _named(pin: str, source: Source) -> str:
    return f"{pin.upper()} = {printable(str(source))}"


def _parse_given(given: Mapping[str, str], pins: Sequence[Pin], recording: Recording) -> Given:
    by_name = {pin.name: pin for pin in pins}
    fixed: Given = {}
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


def _missing(pins: Sequence[Pin], recording: Recording) -> str:
    names = " or ".join(pin.name.upper() for pin in pins)
    flags = " ".join(f"--pin {pin.name}=SIGNAL" for pin in pins)
    return (
        f"No signal is named like {names}. Add {flags}, "
        f"choosing from: {signal_list(recording.signals)}."
    )


def _unlikely(bus: Candidates, likelier: Mapping[str, Source]) -> str:
    pins = [pin for pin in bus.doubtful() if pin in likelier and bus.sources(pin)]
    named = " and ".join(_named(pin, bus.sources(pin)[0]) for pin in pins)
    flags = " ".join(pin_flag(pin, bus.sources(pin)[0]) for pin in pins)
    return f"By name {named}, but the waveform does not bear that out. To insist, add {flags}."


def _advice(likelier: Mapping[str, Source]) -> str:
    flags = " ".join(pin_flag(pin, source) for pin, source in likelier.items())
    return f" Going by what the signals do, try: {flags}" if flags else ""


def _ambiguous(options: Given, are_lanes: bool) -> str:
    lines = ["More than one signal could be the pin. Choose with one of these flags:"]
    if are_lanes:
        lines = ["The data has several lanes, each a chain. Check each, with one of these flags:"]
    for pin, sources in options.items():
        flags = [pin_flag(pin, source) for source in sources]
        lines += [f"  {pin.upper()}", "    " + some_of(flags, 32 if are_lanes else 8, "\n    ")]
    return "\n".join(lines)
