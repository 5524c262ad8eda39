"""Find the buses that could be the chip's.

Names give a shortlist, which is all that most files need to have read. Only if no bus on it acts
the part are the other buses read, and after those the signals of any name.
"""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from ledmodels import CHIPS, Chain, Trace
from ledmodels.core.pins import Pin

from ..errors import CannotCheck
from ..readers import Recording
from ..wording import printable
from .candidates import Candidates
from .names import Match, find_buses
from .shortlist import Given, Options, Shortlist
from .sources import Source, read_sources

_MOST_SOURCES = 256
_MOST_UNNAMED = 64
# Shorter frames fill some chain of digit drivers by chance.
_TELLING_BITS = 96
_FOR_LEDS = re.compile("|".join(["(?<![a-z])led", "disp", "matrix", "seg", "tlc", "max7", *CHIPS]))


class Search:
    """Reads the recording as it goes."""

    def __init__(
        self, recording: Recording, chip: type[Chain], pins: Sequence[Pin], fixed: Given
    ) -> None:
        self._recording, self._chip, self._pins, self._fixed = recording, chip, pins, fixed
        self._required = [pin.name for pin in chip.inputs if pin.required]
        self.traces: dict[Source, Trace] = {}
        self.notes: list[str] = []
        self.likelier: dict[str, Source] = {}
        """Signals that act the part where the named ones do not, and are too bold a guess."""
        self._buses = self._judge(self._shortlist(widely=False).rivals())
        if all(bus.doubtful() for bus in self._buses):
            # A signal that cannot be read is then no candidate, and no reason to refuse the file.
            with suppress(CannotCheck):
                self._look_further(self._buses[0])

    def chain_ends(self) -> tuple[list[Candidates], list[Candidates]]:
        """The buses that no other one feeds, and those that feed no other."""
        buses = self._buses
        outputs = [pin.name for pin in self._pins if pin in self._chip.outputs]
        takes = [set(bus.waves(self._chip.data_pin)) for bus in buses]
        gives = [
            {wave for pin in outputs for wave in bus.waves(pin)} - taken
            for bus, taken in zip(buses, takes, strict=True)
        ]
        links = set().union(*takes) & set().union(*gives)
        first = [bus for bus, taken in zip(buses, takes, strict=True) if not taken & links]
        last = [bus for bus, given in zip(buses, gives, strict=True) if not given & links]
        chosen = self._chips_own(first or buses)
        return chosen, [bus for bus in last if bus in chosen or bus not in first] or chosen

    def _shortlist(self, *, widely: bool) -> Shortlist:
        buses = find_buses(self._recording.signals, self._chip, self._pins, widely=widely)
        return Shortlist(buses, self._chip, self._pins, self._fixed)

    def _judge(self, rivals: Sequence[Options]) -> list[Candidates]:
        sources = dict.fromkeys(self.traces)
        for options in rivals:
            for pin, matches in options.items():
                sources |= dict.fromkeys(self._fixed.get(pin, [match.source for match in matches]))
        if len(sources) > len(self.traces):
            # All at once, since the span that a reader keeps depends on what it reads.
            self.traces.update(read_sources(self._recording, list(sources)))
        is_capture = bool(self._recording.sample_period)
        return [Candidates(self._chip, r, self._fixed, self.traces, is_capture) for r in rivals]

    def _look_further(self, named: Candidates) -> None:
        rivals, sources = [], set[Source]()
        for options in self._shortlist(widely=True).all_buses():
            sources |= {match.source for matches in options.values() for match in matches}
            if len(sources) > _MOST_SOURCES:
                break
            rivals.append(options)
        sound = [bus for bus in self._judge(rivals) if not bus.doubtful()]
        if not named.unlikely():  # then another chip's bus is no substitute
            clock = self._chip.clock_pin
            sound = [bus for bus in sound if bus.waves(clock) == named.waves(clock)]
        sound = [bus for bus in sound if self._depth(bus) == min(map(self._depth, sound))]
        if sound and self._may_replace(named, sound[0]):
            self._buses = sound
            self.notes.append(
                "The best-named signals do not act as the chip's pins, so these were chosen by "
                "what they do. Choose others with --pin."
            )
        elif unlikely := named.unlikely():
            bus = sound[0] if sound else self._judge([self._unnamed(named, unlikely)])[0]
            is_clear = all(len(bus.waves(pin)) == 1 for pin in self._required)
            if is_clear and not bus.doubtful() and (sound or bus.fit()[0] >= 0.5):
                self.likelier = {pin: bus.sources(pin)[0] for pin in unlikely}

    def _may_replace(self, named: Candidates, other: Candidates) -> bool:
        """A dead pin with a live one further in may be a broken wire, which must not pass."""
        vague = [pin for pin in named.doubtful() if all(m.everyday for m in named.matches[pin])]
        return (
            self._chip.clock_pin in vague
            or vague == named.doubtful()
            or self._depth(other) <= self._depth(named)
        )

    def _depth(self, bus: Candidates) -> int:
        found = (bus.matches[pin][0] for pin in self._required if bus.matches[pin])
        return max((len(match.signal.scope) for match in found), default=0)

    def _unnamed(self, named: Candidates, pins: Sequence[str]) -> Options:
        """For `pins`, every signal beside the pins that are known, or else the outermost bits."""
        known = [s for pin in self._required if pin not in pins for s in named.sources(pin)]
        scopes = {source.signal.scope for source in known if source.signal}
        signals = [
            signal
            for signal in sorted(self._recording.signals, key=lambda s: (len(s.scope), s.width))
            if not scopes or (signal.scope in scopes and signal.width == 1)
        ][:_MOST_UNNAMED]
        bits = [(b, s) for s in signals if s.width <= _MOST_UNNAMED for b in Source.bits(s)]
        # An OEN pulses after each frame too, but its name says that it is no latch.
        known += [s for pin in self._pins if not pin.required for s in named.sources(pin.name)]
        free = [(source, signal) for source, signal in bits if source not in known][:_MOST_UNNAMED]
        return named.matches | {pin: [Match(pin, *bit) for bit in free] for pin in pins}

    def _chips_own(self, buses: list[Candidates]) -> list[Candidates]:
        """Tell the chip's bus from other chips'. A fault must not count against it."""
        tests: list[tuple[Callable[[Candidates], bool], str]] = [
            (self._is_named_for_leds, "is not named for LEDs"),
            (lambda bus: not bus.unlikely(), "does not act as a serial bus"),
            (lambda bus: (fit := bus.fit())[0] >= 0.5 and fit[1] >= _TELLING_BITS, "has no frames"),
        ]
        clock = self._chip.clock_pin
        for test, reason in tests:
            if len({len(wave) for bus in buses for wave in bus.waves(clock)}) < 2:
                break  # one clock, seen in several places
            if kept := list(filter(test, buses)):
                others = [s for bus in buses if bus not in kept for s in bus.sources(clock)]
                self.notes += [
                    f"The bus of {printable(str(source))} is left out, as it {reason}. "
                    f"Choose it with --pin {clock}=SIGNAL."
                    for source in others[:1]
                ]
                buses = kept
        return buses

    def _is_named_for_leds(self, bus: Candidates) -> bool:
        return any(
            _FOR_LEDS.search(" ".join((*match.signal.scope[1:][-1:], match.prefix)).lower())
            for match in bus.matches[self._chip.clock_pin]
            if match.prefix or not match.everyday or not bus.doubtful()
        )
