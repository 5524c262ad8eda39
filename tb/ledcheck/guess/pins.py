"""Turns the best buses into readings, with their other pins, lanes and rows."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

from ..errors import CannotCheck
from ..pins.behaviour import LONG_BURST
from ..pins.buses import Bus
from ..pins.candidates import Candidate, Candidates
from ..pins.lanes import lanes_beside
from ..pins.names import Naming, recorded_pins, serial_out, serial_pins
from ..pins.optional import OptionalPins
from ..pins.sources import Sources, pin_flag, sources_text
from ..pins.waveforms import Waveforms
from ..wording import counted, printable
from . import messages
from .reading import Guess, Reading
from .rows import Rows
from .sense import Sense
from .serial import Ranker, Ranking

# Signals with no telling name are taken without asking only if nearly every frame makes sense.
_CONVINCING = 0.9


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
            raise messages.missing(self._candidates)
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
        if data.is_given or not data.moves or "greyscale" not in self._chip.traits:
            return reading
        match, (own,) = data.best_name(bus.groups_beside(data))
        lanes, idle = lanes_beside(self._candidates, bus, match, own)
        reading = replace(reading, pins={**reading.pins, data.pin: lanes})
        if len(lanes) == 1 and not idle:
            return reading
        summary = f"{counted(len(lanes), 'lane')} on {printable(sources_text(lanes))}"
        if idle:
            summary += f" but none on {printable(sources_text(idle))}"
            reading = reading.noting(messages.idle_lanes(data.pin, idle))
        others = tuple(guess for guess in reading.guesses if guess.about != data.pin)
        return replace(reading, guesses=(*others, Guess("lanes", summary, reading.flag(data.pin))))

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
        return replace(reading, doubts=(messages.dead_data(data),))

    def _refuse_if_unsure(self, ranking: Ranking) -> None:
        bus, signals = ranking.buses[0], self._waveforms.recording.signals
        clock = bus.roles[0]
        if ranking.claims:
            raise messages.disputed(ranking.claims, self._flags(bus))
        if len(bus.clock.rises) > LONG_BURST and not (clock.behaves or clock.candidate.is_given):
            raise messages.system_clock(clock.candidate, signals)
        if unnamed := [c for c in bus.candidates if c.naming <= Naming.LOOSE]:
            is_together = all(c.groups & bus.groups_beside(c) or c.naming for c in unnamed)
            if len(ranking.buses) > 1 or self._sense(bus) < _CONVINCING or not is_together:
                raise messages.unnamed(unnamed, list(map(self._flags, ranking.buses)))

    def _flags(self, bus: Bus) -> str:
        reading = self._with_lanes(bus, self._serial(bus))
        return " ".join(reading.flag(candidate.pin) for candidate in bus.candidates)
