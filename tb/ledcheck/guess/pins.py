"""Turns the best buses into readings, or says how the user can name the pins."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

from ledmodels import Chain
from ledmodels.core.names import ROW_PINS, ROW_VECTORS

from ..errors import CannotCheck
from ..pins.behaviour import LONG_BURST
from ..pins.buses import Bus
from ..pins.candidates import Candidate, Candidates
from ..pins.lanes import lanes_beside
from ..pins.names import Naming, recorded_pins, serial_out, serial_pins
from ..pins.optional import OptionalPins
from ..pins.sources import Sources, parse_sources, pin_flag, signal_list, sources_text
from ..pins.waveforms import Waveforms
from ..readers import Recording
from ..wording import counted, printable, some_of
from .claims import Claim
from .reading import Guess, Reading
from .rows import Rows
from .sense import Sense
from .serial import Ranker, Ranking

# Signals with no telling name are taken without asking only if nearly every frame makes sense.
_CONVINCING = 0.9
_MOST_BITS = 256  # of the lanes, or of the row lines


def parse_pins(
    flags: Mapping[str, str], chip: type[Chain], recording: Recording
) -> dict[str, list[Sources]]:
    """Everything that each of the user's `--pin` flags can mean."""
    is_greyscale = "greyscale" in chip.traits
    pins = [pin.name for pin in recorded_pins(chip)] + list(ROW_PINS) * is_greyscale
    vectors = (chip.data_pin, serial_out(chip), *ROW_VECTORS) if is_greyscale else ()
    given = {}
    for name, text in flags.items():
        pin = name.lower()
        if pin not in pins:
            raise CannotCheck(
                f"{pin_flag(name, text)} names no pin of this chip. Use {', '.join(pins)}."
            )
        given[pin] = parse_sources(pin, text, recording.signals, wide=pin in vectors)
        if any(len(sources) > _MOST_BITS for sources in given[pin]):
            raise CannotCheck(f"{pin_flag(pin, text)} has over {_MOST_BITS} bits. Name fewer.")
        if pin in serial_pins(chip) and not given[pin]:
            raise CannotCheck(f"{pin.upper()} cannot be left out. Give --pin a signal for it.")
    return given


class PinReadings:
    """Completes `base`, a reading with no pins, with those that the user gave and the rest."""

    def __init__(
        self, base: Reading, waveforms: Waveforms, given: Mapping[str, list[Sources]]
    ) -> None:
        self._base, self._chip, self._waveforms = base, base.chip, waveforms
        self._rows = Rows(base, waveforms, given)
        self._candidates = Candidates(waveforms, base.chip, given, self._rows.to_read)
        self._senses: dict[tuple[object, ...], float] = {}

    def best(self) -> list[Reading]:
        """The readings of equal sense, the likeliest first."""
        ranking = Ranker(self._candidates, self._sense).rank()
        if not (ranking.buses and self._is_settled(ranking.buses[0])) and self._widen():
            ranking = Ranker(self._candidates, self._sense).rank()
        if not ranking.buses:
            raise CannotCheck(self._missing())
        # Each of a bus's lanes has been proposed as its data, and they all give the same reading.
        distinct: dict[str, Bus] = {}
        for bus in ranking.buses:
            distinct.setdefault(self._flags(bus), bus)
        self._refuse_if_unsure(ranking._replace(buses=list(distinct.values())))
        return [reading for bus in distinct.values() for reading in self._readings(bus)]

    def _is_settled(self, bus: Bus) -> bool:
        """Whether no signal that has yet to be read could take the place of one of its pins."""
        return bus.behaves and (bus.is_named or self._sense(bus) >= _CONVINCING)

    def _widen(self) -> bool:
        if all(pin in self._candidates.given for pin in serial_pins(self._chip)):
            return False
        try:
            return self._candidates.widen()
        except CannotCheck:  # A signal that cannot be read is no reason to refuse the others.
            return False

    def _sense(self, bus: Bus) -> float:
        key = tuple(candidate.trace for candidate in bus.candidates)
        if key not in self._senses:
            reading = next(self._with_inputs(bus, self._serial(bus)))
            model, clock = reading.trial(self._waveforms), bus.candidates[0].trace
            sense = Sense(model, clock, reading.from_power_up)
            if sense.chain > 1 and sense.share < _CONVINCING and "digits" in model.traits:
                # Only with the right length can the model find a usual mistake, and undo it.
                model = replace(reading, chain=sense.chain).trial(self._waveforms)
                sense = Sense(model, clock, reading.from_power_up)
            self._senses[key] = sense.share
        return self._senses[key]

    def _serial(self, bus: Bus) -> Reading:
        reading = self._base
        for candidate in bus.candidates:
            reading = self._with(reading, candidate, bus)
        return reading

    def _with(self, reading: Reading, candidate: Candidate, bus: Bus) -> Reading:
        """Add a pin. It is a guess unless it was given, or is the only one of the exact name."""
        pin = candidate.pin
        match, sources = candidate.best_name(bus.groups_beside(candidate))
        reading = replace(reading, pins={**reading.pins, pin: sources})
        rivals = [
            other
            for other in self._candidates[pin]
            if other.depth <= candidate.depth and other.moves and other is not candidate
            if other.is_given or any(name.is_exact for name, _ in other.names)
        ]
        if not rivals and (candidate.is_given or (match.is_exact and match.signal.width == 1)):
            return reading
        name = printable(sources_text(sources))
        return reading.guessing(Guess(pin, f"{pin.upper()} = {name}", reading.flag(pin)))

    def _with_inputs(self, bus: Bus, reading: Reading) -> Iterator[Reading]:
        for choice in product(*OptionalPins(self._candidates, bus).inputs().values()):
            completed = reading
            for candidate in filter(None, choice):
                completed = self._with(completed, candidate, bus)
            yield completed

    def _readings(self, bus: Bus) -> Iterator[Reading]:
        reading = self._with_doubts(bus, self._with_lanes(bus, self._serial(bus)))
        scopes = {group.scope for candidate in bus.candidates for group in candidate.groups}
        order = [pin.name for pin in recorded_pins(self._chip)]
        for completed in self._with_inputs(bus, self._with_outputs(bus, reading)):
            pins = completed.pins
            ordered = replace(completed, pins={pin: pins[pin] for pin in order if pin in pins})
            yield self._rows.added_to(ordered, scopes)

    def _with_lanes(self, bus: Bus, reading: Reading) -> Reading:
        data = bus.candidates[1]
        if data.is_given or "greyscale" not in self._chip.traits:
            return reading
        match, (own,) = data.best_name(bus.groups_beside(data))
        lanes, dead = lanes_beside(self._candidates, bus, match, own)
        reading = replace(reading, pins={**reading.pins, data.pin: lanes})
        if len(lanes) > 1:
            guess = Guess("lanes", counted(len(lanes), "lane"), reading.flag(data.pin))
            others = tuple(earlier for earlier in reading.guesses if earlier.about != data.pin)
            reading = replace(reading, guesses=(*others, guess))
        if dead and data.moves:
            names = some_of([printable(str(bit)) for bit in dead], 8)
            reading = reading.noting(
                f"Left out of the lanes, for never changing: {names}. If chips are wired there, "
                f"name every lane with --pin {data.pin}=SIGNAL,SIGNAL."
            )
        return reading

    def _with_outputs(self, bus: Bus, reading: Reading) -> Reading:
        optional = OptionalPins(self._candidates, bus)
        for pin in (pin.name for pin in self._chip.outputs if pin.width == 1):
            found = [c.best_name(optional.groups)[1] for c in optional.output(pin)]
            if pin == serial_out(self._chip):
                found = self._for_each_lane(pin, found, reading, optional)
            if len(found) == 1:
                reading = replace(reading, pins={**reading.pins, pin: found[0]})
            elif found:
                flags = " or ".join(pin_flag(pin, sources_text(sources)) for sources in found)
                reading = reading.noting(f"{pin.upper()} is left out. Choose its signal: {flags}.")
        return reading

    def _for_each_lane(
        self, pin: str, found: list[Sources], reading: Reading, optional: OptionalPins
    ) -> list[Sources]:
        """The choices for SDO that have a bit for each lane."""
        lanes = reading.pins[self._chip.data_pin]
        if pin in self._candidates.given:
            if wrong := [sources for sources in found if len(sources) != len(lanes)]:
                raise CannotCheck(
                    f"{pin_flag(pin, sources_text(wrong[0]))} has {counted(len(wrong[0]), 'bit')}, "
                    f"and the data has {counted(len(lanes), 'lane')}. Name a signal for each lane."
                )
        elif len(lanes) > 1:
            return [bits for bits in optional.vectors(pin, len(lanes)) if bits != lanes]
        return found

    def _with_doubts(self, bus: Bus, reading: Reading) -> Reading:
        data = bus.candidates[1]
        if data.moves or data.is_given:
            return reading
        doubt = (
            f"{self._named(data, bus)} never changes. Choose the data pin with --pin "
            f"{data.pin}=SIGNAL, or if every bit really is the same, confirm it with "
            f"{reading.flag(data.pin)}."
        )
        return replace(reading, doubts=(doubt,))

    def _refuse_if_unsure(self, ranking: Ranking) -> None:
        bus = ranking.buses[0]
        clock = bus.candidates[0]
        if ranking.claims:
            raise CannotCheck(self._dispute(bus, ranking.claims))
        if len(bus.clock.rises) > LONG_BURST and not (bus.roles[0].behaves or clock.is_given):
            raise CannotCheck(
                f"{self._named(clock, bus)} never pauses, and so is taken for the system clock. "
                f"Name the serial clock with --pin {clock.pin}=SIGNAL, choosing from: "
                f"{signal_list(self._waveforms.recording.signals)}."
            )
        unnamed = [c for c in bus.candidates if c.naming <= Naming.LOOSE]
        if not unnamed:
            return
        is_together = all(c.groups & bus.groups_beside(c) or c.naming for c in unnamed)
        if len(ranking.buses) > 1 or self._sense(bus) < _CONVINCING or not is_together:
            pins = " or ".join(candidate.pin.upper() for candidate in unnamed)
            raise CannotCheck(
                f"No signal is clearly named like {pins}. Going by what the signals do, try: "
                + "\nor: ".join(map(self._flags, ranking.buses))
            )

    def _dispute(self, bus: Bus, claims: list[Claim]) -> str:
        """Name the strongest rival for each pin. A signal that claims two pins is named once."""
        rivals: dict[str, tuple[str, Candidate]] = {}
        for claim in sorted(claims, key=lambda c: (-c.role.candidate.naming, -c.own.depth)):
            rival = claim.role.candidate
            name = printable(sources_text(rival.best_name()[1]))
            if all(name != named for named, _ in rivals.values()):
                rivals.setdefault(rival.pin, (name, rival))
        symptoms = [
            f"{name} may be {pin.upper()}, and it "
            + ("makes less sense as that pin" if rival.moves else "never changes")
            for pin, (name, rival) in rivals.items()
        ]
        insist = " ".join(pin_flag(pin, name) for pin, (name, _) in rivals.items())
        return (
            f"{'; '.join(symptoms)}. That could be a fault in the design, so no other signal is "
            f"taken unasked. Going by what the signals do, try: {self._flags(bus)}\n"
            f"To insist, add {insist}."
        )

    def _missing(self) -> str:
        pins = serial_pins(self._chip)
        named = [pin for pin in pins if any(c.naming > Naming.LOOSE for c in self._candidates[pin])]
        missing = [pin for pin in pins if pin not in named] or pins
        flags = " ".join(f"--pin {pin}=SIGNAL" for pin in missing)
        return (
            f"No signal is named like {' or '.join(map(str.upper, missing))}. Add {flags}, "
            f"choosing from: {signal_list(self._waveforms.recording.signals)}."
        )

    def _flags(self, bus: Bus) -> str:
        reading = self._with_lanes(bus, self._serial(bus))
        return " ".join(reading.flag(candidate.pin) for candidate in bus.candidates)

    @staticmethod
    def _named(candidate: Candidate, bus: Bus) -> str:
        _, sources = candidate.best_name(bus.groups_beside(candidate))
        return f"{candidate.pin.upper()} = {printable(sources_text(sources))}"
