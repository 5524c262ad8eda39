"""Narrow a recording's buses down, by names alone, to those that could be the chip's."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeAlias

from ledmodels import Chain
from ledmodels.core.pins import Pin

from .names import Bus, Match
from .sources import Source

Options: TypeAlias = dict[str, list[Match]]
"""The candidates for each pin."""
Given: TypeAlias = dict[str, list[Source]]
"""What the user's `--pin` flags can mean."""

_MOST_BUSES = 32


class Shortlist:
    """A whole design's dump has thousands of buses, so no step compares each with each."""

    def __init__(
        self, buses: list[Bus], chip: type[Chain], pins: Sequence[Pin], fixed: Given
    ) -> None:
        self._buses = buses
        self._pins = pins
        self._inputs = [pin.name for pin in chip.inputs]
        self._required = [pin.name for pin in chip.inputs if pin.required]
        self._clock = chip.clock_pin
        self._fixed = fixed
        self._taken = {source.signal for sources in fixed.values() for source in sources}
        self._given = [match for bus in buses for match in bus if match.signal in self._taken]
        self._in_scope: defaultdict[tuple[str, ...], list[Bus]] = defaultdict(list)
        for bus in buses:
            self._in_scope[bus.scope].append(bus)
        self._by_home = {(bus.scope, bus.prefix): bus for bus in buses}
        names = [pin.name for pin in pins]
        self._chips = [b for b in buses if not b.prefix and b.exact_count(names) == len(names)]
        self._outermost = {pin.name: self._outermost_matches(pin) for pin in pins}

    def rivals(self) -> list[Options]:
        """The candidates of every bus that could be the chip's, outermost first."""
        scores = [self._score(bus) for bus in self._buses]
        most = max(scores, default=(0, 0, False))
        if not most[0] and all(pin in self._fixed for pin in self._required):
            return [self._options(self._beside_given())]
        best = [bus for bus, score in zip(self._buses, scores, strict=True) if score == most]
        # Deeper scopes hold the same nets, later devices of a chain, or a chip's insides. They
        # count only if they have more of the datasheet's names than any scope around them.
        outer: list[Bus] = []
        exact_in: dict[tuple[str, ...], int] = {}
        for bus in best:
            exact = bus.exact_count(self._required)
            if all(exact > exact_in.get(bus.scope[:n], -1) for n in range(len(bus.scope))):
                outer.append(bus)
                exact_in[bus.scope] = max(exact, exact_in.get(bus.scope, 0))
        return [self._options(bus) for bus in outer or [Bus((), "")]]

    def all_buses(self) -> list[Options]:
        """The outermost buses with a clock, each with whatever else its scope has to offer."""
        clocked = [b for b in self._buses if self._clock in b.matches or self._clock in self._fixed]
        clocked.sort(key=lambda bus: (len(bus.scope), -self._score(bus)[1]))
        rivals = []
        for bus in [bus for bus in clocked if self._score(bus)[1]][:_MOST_BUSES]:
            rivals.append(options := self._options(bus))
            for pin in self._pins:
                if pin.required:
                    options[pin.name] = [*dict.fromkeys(options[pin.name] + self._nearby(bus, pin))]
        return rivals

    def _score(self, bus: Bus) -> tuple[int, int, bool]:
        """First a bus that the user has pointed at, then most required pins, then telling names."""
        required = [match for match in bus if match.pin in self._required]
        return (
            len({match.pin for match in required if match.signal in self._taken}),
            len({match.pin for match in required}),
            not all(match.everyday for match in required),
        )

    def _beside_given(self) -> Bus:
        """The user has named every required pin, and none is on a bus: look in their scope."""
        given = (source.signal for source in self._fixed[self._required[0]])
        scope = next((signal.scope for signal in given if signal), ())
        return next((bus for bus in self._in_scope[scope] if not bus.prefix), Bus(scope, ""))

    def _outermost_matches(self, pin: Pin) -> list[Match]:
        anywhere = [match for bus in self._buses for match in self._free(bus, pin)]
        depth = min((len(match.signal.scope) for match in anywhere), default=0)
        return [match for match in anywhere if len(match.signal.scope) == depth]

    def _options(self, bus: Bus) -> Options:
        found = {pin.name: self._matches(bus, pin) for pin in self._pins}
        # `led_mode` is believed beside `led_xlat`, even though the clock is called `spi_sck`.
        prefixes = {match.prefix for matches in found.values() for match in matches}
        for pin in self._pins:
            found[pin.name] = (
                found[pin.name]
                or [match for match in self._nearby(bus, pin) if match.prefix in prefixes]
                or self._from_instance(bus, pin)
                or self._beside_required(found, pin)
            )
        return found

    def _matches(self, bus: Bus, pin: Pin) -> list[Match]:
        own, nearby = self._free(bus, pin), self._nearby(bus, pin)
        telling = [match for match in nearby if not match.everyday]
        if own and pin.required and not bus.prefix and all(match.everyday for match in own):
            return own + telling  # A bare `clk` beside `spi_sck` may well be the system clock.
        if not pin.required:
            return _best_named(own or (telling if pin.name in self._inputs else []))
        if all(match.host_side for match in own):
            own = (own + nearby) or self._outermost[pin.name]
        # A controller's `load` may be a strobe of its own, beside the chip's `cs`.
        return _best_named(own) if pin.name == self._clock else _ports(own)

    def _free(self, bus: Bus, pin: Pin) -> list[Match]:
        return [match for match in bus.matches.get(pin.name, ()) if match.signal not in self._taken]

    def _nearby(self, bus: Bus, pin: Pin) -> list[Match]:
        """Matches in the same scope under another prefix, unless they are part of a whole bus."""
        return [
            match
            for other in self._in_scope[bus.scope]
            if other is not bus
            if not all(name in other.matches for name in self._required)
            for match in self._free(other, pin)
        ]

    def _beside_required(self, found: dict[str, list[Match]], pin: Pin) -> list[Match]:
        """`pwm.blank` is believed beside `pwm.xlat`, even though the clock is `spi.sck`."""
        required = [m for name in self._required if name not in self._fixed for m in found[name]]
        homes = dict.fromkeys((m.signal.scope, m.prefix) for m in (*required, *self._given))
        return [
            match
            for home in homes
            for match in self._free(self._by_home[home], pin)
            if match.prefix or not match.everyday
        ]

    def _from_instance(self, bus: Bus, pin: Pin) -> list[Match]:
        """An input that the bench ties off or names freely, read at the chip's own port."""
        chips = [chip for chip in self._chips if bus.encloses(chip)]
        outermost = [chip for chip in chips if len(chip.scope) == len(chips[0].scope)]
        return [match for chip in outermost for match in self._free(chip, pin) if match.exact]


def _best_named(matches: list[Match]) -> list[Match]:
    return _ports([match for match in matches if match.exact and not match.everyday] or matches)


def _ports(matches: list[Match]) -> list[Match]:
    """The chip is wired to `mosi` and not to `mosi_r`, even if a fault leaves `mosi` dead."""
    ports = {match.spelling for match in matches if not (match.registered or match.weak)}
    return [match for match in matches if not (match.registered and match.spelling in ports)]
