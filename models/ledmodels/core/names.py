"""Which pin a signal's name stands for. The buses and ledcheck both go by this table.

Each pin's own aliases stand beside it in its chip's datasheet module.
"""

import re
from collections.abc import Iterable, Mapping
from string import digits
from typing import Final, NamedTuple

from .pins import Pin

_WORD = re.compile(r"[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+")
_REMARK = re.compile(r"\s+\(.*\)$")

# What coding styles and synthesis tools add to a name without changing its meaning.
_LEADING: Final = frozenset({"i", "o", "io"})
REGISTER_SUFFIXES: Final = frozenset({"q", "r", "reg"})
_TRAILING: Final = (
    _LEADING | REGISTER_SUFFIXES | {"in", "out", "pin", "pad", "s", "sig", "w", "obuf", "ibuf"}
)

CONTROLLER_OUTPUTS: Final = frozenset({"dout", "sdo", "sout", "do", "so", "serout", "serialout"})
"""A controller names its ports from its own side, so any of these can be the chip's data input."""
CONTROLLER_INPUTS: Final = frozenset({"miso", "cipo"})
"""These name the chip's output from either side."""

# Short names, and those of a 74HC595. They count only for a signal that behaves like the pin.
LOOSE_CLOCKS: Final = ("scl", "ck", "srclk", "shcp")
LOOSE_DATA: Final = ("di", "si", "sd", "sda", "sdat", "ser", "serial", "tx", "dt", "ds")
LOOSE_LATCHES: Final = ("ce", "en", "sel", "select", "stb", "strobe", "rclk", "stcp")

EVERYDAY: Final = frozenset(
    {"clk", "clock", "dat", "data", "do", "so", "irq", "mode", "pd", "reset", "rst", "test"}
)
"""Most designs have signals of these names that have nothing to do with an LED driver."""

ROW_PINS: Final = ("row", "row_address", "row_data", "row_clock", "row_latch", "row_enable")
"""The pins that switch a greyscale panel's rows. They are the display's, and no chip has them."""
ROW_VECTORS: Final = ("row", "row_address")
ROW_WORDS: Final = frozenset(
    {"row", "rows", "line", "lines", "layer", "layers", "anode", "anodes", "com", "mux", "scan"}
)
ROW_PIN_WORDS: Final = {
    "row_data": {"data", "dat", "din", "sin", "sdi", "mosi", *LOOSE_DATA},
    "row_clock": {"clk", "clock", "sck", "sclk", *LOOSE_CLOCKS},
    "row_latch": {"latch", "lat", "le", "load", "ld", "rclk", "rck", "stcp", "stb"},
    "row_enable": {"en", "ena", "enable", "oe", "oen", "noe"},
}
"""Beside one of `ROW_WORDS`, these tell the row pins that are single signals."""


class SplitName(NamedTuple):
    """A signal's name, as a `prefix` that tells its group and the `spelling` of a pin's name."""

    prefix: str
    spelling: str
    glued: bool = False
    """Nothing parts the two, as in `ledclk`. That also finds LD in `field`."""


def spellings_of(pins: Iterable[Pin]) -> dict[str, str]:
    """The pin for each name and alias, written in lower case with no separators."""
    pins = list(pins)
    aliases = {"".join(words_of(alias)): pin.name for pin in pins for alias in pin.aliases}
    return aliases | {pin.name: pin.name for pin in pins}


def words_of(name: str) -> list[str]:
    """The words of a name in lower case. `spiCS#` gives spi, cs, n."""
    name = _REMARK.sub("", name).strip()
    active_low = name.endswith("#") or name.startswith(("~", "!", "/"))
    return [word.lower() for word in _WORD.findall(name)] + ["n"] * active_low


def bare_words(name: str) -> list[str]:
    """The words of a name, without those that only mark a port or a register."""
    return _without_suffixes(_without_direction(words_of(name)))


def split_name(name: str, spellings: Mapping[str, str]) -> SplitName | None:
    """Find the longest spelling that ends a name. Returns None if there is none."""
    words = _without_direction(words_of(name))
    bare = _without_suffixes(words)
    # The number of `sck2` or `sck_2` tells its group, as a prefix does.
    stem = [*bare[:-1], bare[-1].rstrip(digits)] if bare else []
    number = "".join(bare)[len("".join(stem)) :]
    for form, group_number in ((words, ""), (bare, ""), (stem, number)):
        for first in range(len(form)):
            if (tail := "".join(form[first:])) in spellings:
                return SplitName("".join(form[:first]) + group_number, tail)
    joined = "".join(bare)
    glued = max(filter(joined.endswith, spellings), key=len, default=None)
    return SplitName(joined.removesuffix(glued), glued, glued=True) if glued else None


def _without_direction(words: list[str]) -> list[str]:
    if len(words) > 1 and words[0] in _LEADING:
        words = words[1:]
    # A `clk_o` is a controller's clock output, and not an AS1122's CLKO.
    return words[:-1] if words[-2:] == ["clk", "o"] else words


def _without_suffixes(words: list[str]) -> list[str]:
    while len(words) > 1 and words[-1] in _TRAILING:
        words = words[:-1]
    return words
