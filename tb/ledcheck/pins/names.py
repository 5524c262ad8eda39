"""Which pin a signal's name stands for, and which signals belong together as one bus."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from string import digits
from typing import TypeAlias

from ledmodels import Chain
from ledmodels.core.pins import Pin

from ..readers import Signal
from .sources import Source

_WORD = re.compile(r"[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+")
_REMARK = re.compile(r"\s+\(.*\)$")
# What coding styles and synthesis tools add to a name without changing its meaning.
_LEADING = frozenset({"i", "o", "io"})
_REGISTERED = frozenset({"q", "r", "reg"})
_TRAILING = _LEADING | _REGISTERED | {"in", "out", "pin", "pad", "s", "sig", "w", "obuf", "ibuf"}
# A controller names its ports from its own side, so its output is the chip's input.
_HOST_SIDE = frozenset({"dout", "sdo", "sout", "do", "so", "serout", "serialout"})
# Tried only when nothing better acts the part.
_LOOSE_CLOCK = ("scl", "ck")
_LOOSE_DATA = ("di", "si", "sd", "sda", "sdat", "ser", "serial", "tx")
_LOOSE_LATCH = ("ce", "en", "sel", "select", "stb", "strobe")
# Most designs have signals of these names that have nothing to do with the LED driver.
_EVERYDAY = frozenset({"clk", "clock", "dat", "data", "irq", "mode", "pd", "reset", "rst", "test"})
_EVERYDAY |= {"do", "so", *_LOOSE_CLOCK, *_LOOSE_DATA, *_LOOSE_LATCH}
# As vectors, these are nearly always words and not lanes.
_WEAK = _EVERYDAY | {"din", "dout", "ld", "load", ""}
_MOST_LANES = 32

BusKey: TypeAlias = tuple[tuple[str, ...], str]


@dataclass(frozen=True, slots=True)
class Match:
    """A bit of a signal whose name ends in one of a pin's names, or with no `spelling` in none."""

    pin: str
    source: Source
    signal: Signal
    prefix: str = ""
    spelling: str = ""
    glued: bool = False
    """Nothing parts the prefix from the rest: `ledclk`, but also `field` for LD."""
    host_side: bool = False
    """It is named as an output, and stands for the chip's data input."""

    @property
    def exact(self) -> bool:
        """It has the datasheet's name, not an alias."""
        return self.spelling == self.pin

    @property
    def everyday(self) -> bool:
        """The name alone is weak evidence: `clk` is as likely to be the system clock."""
        return self.spelling in _EVERYDAY or _words(self.signal.name)[-2:] == ["clk", "i"]

    @property
    def plainly_named(self) -> bool:
        """It has the datasheet's name, and that is not a word of every design."""
        return self.exact and self.spelling not in _EVERYDAY

    @property
    def weak(self) -> bool:
        """The name is not enough, unless the signal also acts the part."""
        return self.spelling in _WEAK or self.everyday

    @property
    def registered(self) -> bool:
        """It is named as the register behind a port, such as `sck_r`."""
        return _words(self.signal.name)[-1] in _REGISTERED

    @property
    def lane_of(self) -> str | None:
        """The vector that it is a bit of, or the name that `sin1` and `sin2` share."""
        stem = self.signal.full_name.rstrip(digits)
        return stem if self.signal.bits or stem != self.signal.full_name else None


@dataclass(slots=True, eq=False)
class Bus:
    """The matches that share a scope and a prefix, by pin."""

    scope: tuple[str, ...]
    prefix: str
    matches: dict[str, list[Match]] = field(default_factory=dict)

    def __iter__(self) -> Iterator[Match]:
        return (match for matches in self.matches.values() for match in matches)

    def exact_count(self, pins: Sequence[str]) -> int:
        """How many of the pins it has under their datasheet names."""
        return sum(any(match.exact for match in self.matches.get(pin, ())) for pin in pins)

    def encloses(self, other: "Bus") -> bool:
        """Whether the other bus lies deeper in this one's scope."""
        return len(other.scope) > len(self.scope) and other.scope[: len(self.scope)] == self.scope


def find_buses(
    signals: Sequence[Signal], chip: type[Chain], pins: Sequence[Pin], *, widely: bool = False
) -> list[Bus]:
    """Group the signals that are named like a pin; outermost scope first.

    `widely` adds looser names, and vectors of any name.
    """
    spellings = _spellings(chip, pins, widely)
    named = {name: _split(name, spellings) for name in {signal.name for signal in signals}}
    inputs = {pin.name for pin in chip.inputs}
    buses: dict[BusKey, Bus] = {}
    for signal in signals:
        if signal.width > _MOST_LANES or not (parts := named[signal.name]):
            continue
        prefix, spelling, _ = parts
        if signal.width > 1 and spelling in _WEAK and not widely:
            continue
        for pin in {spellings[spelling], *([chip.data_pin] * (spelling in _HOST_SIDE))}:
            if signal.width == 1 or pin in inputs:
                host_side = pin == chip.data_pin and spelling in _HOST_SIDE
                bus = buses.setdefault((signal.scope, prefix), Bus(signal.scope, prefix))
                bus.matches.setdefault(pin, []).extend(
                    Match(pin, source, signal, *parts, host_side) for source in Source.bits(signal)
                )

    # A glued prefix is believed only where every required pin has it.
    required = {pin.name for pin in pins if pin.required}
    for bus in buses.values():
        if not required <= bus.matches.keys():
            parted = {pin: [m for m in found if not m.glued] for pin, found in bus.matches.items()}
            bus.matches = {pin: found for pin, found in parted.items() if found}
    return sorted((bus for bus in buses.values() if bus.matches), key=lambda bus: len(bus.scope))


def _spellings(chip: type[Chain], pins: Sequence[Pin], widely: bool) -> dict[str, str]:
    """The pin for each name, written in lower case with no separators."""
    spellings = dict.fromkeys(_HOST_SIDE, chip.data_pin)
    loose = {chip.clock_pin: _LOOSE_CLOCK, chip.data_pin: _LOOSE_DATA}
    for pin in pins:
        if widely and pin.required:
            spellings |= dict.fromkeys(loose.get(pin.name, _LOOSE_LATCH), pin.name)
    spellings |= {"".join(_words(alias)): pin.name for pin in pins for alias in pin.aliases}
    return spellings | {pin.name: pin.name for pin in pins}


def _words(name: str) -> list[str]:
    """`spiCS#` gives spi, cs, n."""
    name = _REMARK.sub("", name).strip()
    active_low = name.endswith("#") or name.startswith(("~", "!", "/"))
    return [word.lower() for word in _WORD.findall(name)] + ["n"] * active_low


def _split(name: str, spellings: dict[str, str]) -> tuple[str, str, bool] | None:
    """The prefix, the longest spelling that ends the name, and whether the two are glued."""
    words = _words(name)
    if len(words) > 1 and words[0] in _LEADING:
        del words[0]
    if words[-2:] == ["clk", "o"]:  # a controller's clock output, and not an AS1122's CLKO
        del words[-1]
    bare = list(words)
    while len(bare) > 1 and bare[-1] in _TRAILING:
        del bare[-1]
    # The number of `sck2` or `sck_2` tells its bus, as a prefix does.
    stem = [*bare[:-1], bare[-1].rstrip(digits)] if bare else []
    for form, number in ((words, ""), (bare, ""), (stem, "".join(bare)[len("".join(stem)) :])):
        for first in range(len(form)):
            if (tail := "".join(form[first:])) in spellings:
                return "".join(form[:first]) + number, tail, False
    joined = "".join(bare)
    glued = max(filter(joined.endswith, spellings), key=len, default=None)
    return (joined.removesuffix(glued), glued, True) if glued else None
