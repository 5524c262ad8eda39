"""Which pin a signal's name stands for, and which signals belong together as one bus."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from ledmodels.core.pins import Pin

from ..readers import Signal
from .sources import Source

_WORD = re.compile(r"[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+")
_REMARK = re.compile(r"\s+\(.*\)$")
# What coding styles and synthesis tools add to a name without changing its meaning.
_LEADING = frozenset({"i", "o", "io"})
_TRAILING = _LEADING | {"in", "out", "pin", "pad", "q", "r", "reg", "s", "sig", "w", "obuf", "ibuf"}
# Most designs have signals of these names that have nothing to do with the LED driver.
_EVERYDAY = frozenset({"clk", "clock", "data", "irq", "mode", "pd", "reset", "rst", "test"})

BusKey: TypeAlias = tuple[tuple[str, ...], str]


@dataclass(frozen=True, slots=True)
class Match:
    """A signal whose name ends in one of a pin's names."""

    pin: str
    signal: Signal
    prefix: str
    spelling: str
    glued: bool
    """Nothing parts the prefix from the rest: `ledclk`, but also `field` for LD."""

    @property
    def source(self) -> Source:
        return Source.whole(self.signal)

    @property
    def exact(self) -> bool:
        """It has the datasheet's name, not an alias."""
        return self.spelling == self.pin

    @property
    def everyday(self) -> bool:
        """The name alone is weak evidence: `clk` is as likely to be the system clock."""
        return self.spelling in _EVERYDAY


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


def find_buses(signals: Sequence[Signal], pins: Sequence[Pin]) -> list[Bus]:
    """Group every 1-bit signal that is named like a pin; outermost scope first."""
    spellings = _spellings(pins)
    named = {name: _split(name, spellings) for name in {signal.name for signal in signals}}
    buses: dict[BusKey, Bus] = {}
    for signal in signals:
        if signal.width == 1 and (parts := named[signal.name]):
            match = Match(spellings[parts[1]], signal, *parts)
            key = (signal.scope, match.prefix)
            buses.setdefault(key, Bus(*key)).matches.setdefault(match.pin, []).append(match)

    # A glued prefix is believed only where every required pin has it.
    required = {pin.name for pin in pins if pin.required}
    for bus in buses.values():
        if not required <= bus.matches.keys():
            parted = {pin: [m for m in found if not m.glued] for pin, found in bus.matches.items()}
            bus.matches = {pin: found for pin, found in parted.items() if found}
    return sorted((bus for bus in buses.values() if bus.matches), key=lambda bus: len(bus.scope))


def _spellings(pins: Sequence[Pin]) -> dict[str, str]:
    """The pin for each name, written in lower case with no separators."""
    spellings = {"".join(_words(alias)): pin.name for pin in pins for alias in pin.aliases}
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
    bare = list(words)
    while len(bare) > 1 and bare[-1] in _TRAILING:
        del bare[-1]
    for form in (bare, words):
        for first in range(len(form)):
            if (tail := "".join(form[first:])) in spellings:
                return "".join(form[:first]), tail, False
    joined = "".join(bare)
    glued = max(filter(joined.endswith, spellings), key=len, default=None)
    return (joined.removesuffix(glued), glued, True) if glued else None
