"""What the names of a recording's signals say about the chip's pins."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from ledmodels import CHIPS, Chain
from ledmodels.core import names
from ledmodels.core.pins import Pin

from ..readers import Signal

MOST_LANES = 64

_FOR_LEDS = re.compile("|".join(["(?<![a-z])led", "disp", "matrix", "seg", "tlc", "max7", *CHIPS]))
# Controllers also use these for their own parallel inputs and strobes.
_PARALLEL_NAMES = frozenset({"din", "dout", "ld", "load"})


class Naming(IntEnum):
    """How much a name says for a signal being the pin."""

    NONE = 0
    LOOSE = 1
    """It is too short or too general to count by itself, as `en` and `tx` are."""
    EVERYDAY = 2
    """It is a name of the pin that most designs also use for something else, such as `clk`."""
    ALIAS = 3
    EXACT = 4


class Group(NamedTuple):
    """Signals belong together if they share a scope and a prefix."""

    scope: tuple[str, ...]
    prefix: str

    @classmethod
    def of_unnamed(cls, signal: Signal) -> "Group":
        """The group of a signal that is named like no pin: its last word stands for the pin."""
        return cls(signal.scope, "".join(names.bare_words(signal.name)[:-1]))

    @property
    def is_named_for_leds(self) -> bool:
        # The top scope is left out, since its name is that of every signal.
        return bool(_FOR_LEDS.search(" ".join((*self.scope[1:][-1:], self.prefix)).lower()))

    def encloses(self, other: "Group") -> bool:
        """Whether the other group lies deeper in this one's scope."""
        return len(other.scope) > len(self.scope) and other.scope[: len(self.scope)] == self.scope


@dataclass(frozen=True, slots=True)
class Match:
    """A signal that could be a pin, and what its name says about that."""

    pin: str
    signal: Signal
    group: Group
    naming: Naming = Naming.NONE
    spelling: str = ""

    @property
    def is_exact(self) -> bool:
        """Whether it has the datasheet's name, even if that is an everyday one."""
        return self.spelling == self.pin and self.naming > Naming.LOOSE

    @property
    def is_named_as_output(self) -> bool:
        return self.spelling in names.CONTROLLER_OUTPUTS

    @property
    def is_register(self) -> bool:
        """Whether it is named as the register behind a port, such as `sck_r`."""
        return not names.REGISTER_SUFFIXES.isdisjoint(names.words_of(self.signal.name)[1:][-1:])


def serial_pins(chip: type[Chain]) -> list[str]:
    """The pins that no check can do without: the clock, the data, and the latch if there is one."""
    return [chip.clock_pin, chip.data_pin, *filter(None, [chip.latch_pin])]


def serial_out(chip: type[Chain]) -> str:
    """The name of a greyscale chip's SDO."""
    return chip.pin_names.get("sdo", "sdo")


def recorded_pins(chip: type[Chain]) -> list[Pin]:
    """The inputs, and the outputs that are not LEDs."""
    return [*chip.inputs, *(pin for pin in chip.outputs if pin.width == 1)]


def match_names(signals: Sequence[Signal], chip: type[Chain]) -> list[Match]:
    """Match each signal with the pins that it is named like, outermost scope first."""
    loose_names = (names.LOOSE_CLOCKS, names.LOOSE_DATA, names.LOOSE_LATCHES)
    proper = names.spellings_of(recorded_pins(chip))
    spellings = dict.fromkeys(names.CONTROLLER_OUTPUTS, chip.data_pin)
    for pin, loose in zip(serial_pins(chip), loose_names, strict=False):
        spellings |= dict.fromkeys(loose, pin)
    spellings |= proper

    @cache
    def split(name: str) -> names.SplitName | None:
        return names.split_name(name, spellings)

    matches: list[Match] = []
    glued: list[Match] = []
    for signal in signals:
        if signal.width > MOST_LANES:
            continue
        if parts := split(signal.name):
            is_output = parts.spelling in names.CONTROLLER_OUTPUTS
            for pin in dict.fromkeys([spellings[parts.spelling], *[chip.data_pin] * is_output]):
                naming = _naming(signal, pin, parts.spelling, is_output or parts.spelling in proper)
                match = Match(
                    pin, signal, Group(signal.scope, parts.prefix), naming, parts.spelling
                )
                (glued if parts.glued else matches).append(match)
        if not parts or parts.glued:
            matches += _labelled_lane(signal, chip.data_pin, proper)

    # A glued prefix is believed only where the clock, the data and the latch all have it.
    whole = whole_groups([*matches, *glued], chip)
    matches += [match for match in glued if match.group in whole]
    return sorted(_ports_before_registers(matches), key=lambda match: len(match.signal.scope))


def whole_groups(
    matches: Iterable[Match], chip: type[Chain], least: Naming = Naming.EVERYDAY
) -> set[Group]:
    """The groups that have a name for each serial pin, which says at `least` so much."""
    pins: defaultdict[Group, set[str]] = defaultdict(set)
    for match in matches:
        if match.naming >= least:
            pins[match.group].add(match.pin)
    return {group for group, found in pins.items() if found.issuperset(serial_pins(chip))}


def _naming(signal: Signal, pin: str, spelling: str, is_proper: bool) -> Naming:
    is_everyday = spelling in names.EVERYDAY or names.words_of(signal.name)[-2:] == ["clk", "i"]
    is_word = signal.width > 1 and (is_everyday or spelling in _PARALLEL_NAMES)
    if is_word or not is_proper:
        return Naming.LOOSE
    if is_everyday:
        return Naming.EVERYDAY
    return Naming.EXACT if spelling == pin else Naming.ALIAS


def _labelled_lane(signal: Signal, data_pin: str, spellings: dict[str, str]) -> list[Match]:
    """Match a name such as `sin_left`, whose last word tells one lane from another."""
    words = names.bare_words(signal.name)
    if len(words) < 2 or spellings.get(words[-2]) != data_pin or words[-2] in names.EVERYDAY:
        return []
    group = Group(signal.scope, "".join(words[:-2]))
    return [Match(data_pin, signal, group, Naming.LOOSE, words[-2])]


def _ports_before_registers(matches: list[Match]) -> Iterator[Match]:
    """The chip is wired to `mosi` and not to `mosi_r`, even if a fault leaves `mosi` dead."""
    named = [match for match in matches if match.naming > Naming.LOOSE]
    ports = {(match.group, match.spelling) for match in named if not match.is_register}
    for match in matches:
        is_behind_port = (match.group, match.spelling) in ports and match.is_register
        yield replace(match, naming=Naming.LOOSE) if is_behind_port else match
