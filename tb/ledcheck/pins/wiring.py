"""Choose the signal for each pin of the chip.

Names give a shortlist of buses. Waveforms settle the rest, since simulators dump one net
under several names and do not always say that they are the same.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ledmodels import Chain, Trace
from ledmodels.core.pins import Pin

from ..errors import CannotCheck
from ..readers import Recording
from ..wording import some_of
from .names import find_buses
from .shortlist import Options, Shortlist
from .sources import Source, parse_source, pin_flag, read_sources, signal_list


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
        for options in Shortlist(buses, chip, pins, fixed).rivals()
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
