"""Every rule of the checker."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Final, Literal, TypeAlias

Severity: TypeAlias = Literal["error", "warning"]


@dataclass(frozen=True)
class Rule:
    """A rule's name, usual severity, chips, and when it fires."""

    name: str
    severity: Severity
    chips: tuple[str, ...]
    summary: str


_SILENCE = ("as1122",)
_GSCLK = ("as1121", "as1112")
_DIGITS = ("as1105",)
_ALL = _SILENCE + _GSCLK + _DIGITS

_TABLE: Final[list[tuple[str, Severity, tuple[str, ...], str]]] = [
    ("setup", "error", _ALL, "A pin changes too soon before the edge that takes it."),
    ("hold", "error", _ALL, "A pin changes too soon after the edge that takes it."),
    ("pulse-width", "error", _ALL, "A clock phase, latch pulse or OEN pulse is too short."),
    (
        "clock-too-fast",
        "error",
        _ALL,
        "A clock period is too short. Only a warning for an AS1121's GSCLK from 5 to 10 MHz.",
    ),
    (
        "unknown-level",
        "error",
        _ALL,
        "A clock or control pin goes X or Z once it has been driven, or an edge samples X or Z.",
    ),
    ("frame-short", "error", _ALL, "A frame does not fill the chain."),
    (
        "frame-long",
        "warning",
        _ALL,
        "A frame overfills the chain. An error on the AS1122, which counts its clocks.",
    ),
    (
        "empty-latch",
        "warning",
        _GSCLK + _DIGITS,
        "The latch pin rises again with no clock between. An error if the status word lands in "
        "the greyscale register.",
    ),
    (
        "never-latched",
        "warning",
        _ALL,
        "Bits are sent and no latch takes them. An error if the cause is an AS1122's CLKI "
        "resting high.",
    ),
    ("identifier", "error", _SILENCE, "A frame's first byte selects no register."),
    (
        "clock-gap",
        "error",
        _SILENCE,
        "A low phase of CLKI is too long for a pause (1 us) and too short for a latch (2.85 us), "
        "or a period is so long that the later devices of a chain can latch inside it.",
    ),
    (
        "chain-gap",
        "warning",
        _SILENCE,
        "The silence between frames is enough for device 0, but the regenerated clock can cut it "
        "below 2.85 us for the devices behind it.",
    ),
    ("clock-too-slow", "warning", _SILENCE, "CLKI runs below 1 MHz within a frame."),
    ("mixed-readback", "error", _SILENCE, "A command asks part of a chain for its status."),
    ("reserved-bits", "warning", _SILENCE, "A command has a 1 in bits 7:5."),
    (
        "dark-channel",
        "warning",
        _SILENCE + _GSCLK,
        "A channel ends the run with a greyscale value and no current: dot correction 0.",
    ),
    ("mode-change", "error", _GSCLK, "MODE moves while a frame waits for its latch."),
    ("latch-while-lit", "warning", _GSCLK, "New data alters a pulse of the running PWM cycle."),
    ("cycle-cut-short", "warning", _GSCLK, "OEN blanks an output that has on-time left."),
    ("cycle-not-restarted", "warning", _GSCLK, "8192 GSCLK edges pass with no OEN pulse."),
    ("lit-before-data", "warning", _GSCLK, "The PWM starts on the all-on power-up values."),
    ("test-pin", "error", ("as1112",), "TEST is not at the level that the variant needs."),
    ("unknown-register", "warning", _DIGITS, "A write goes to address 5, 6, 7, 8 or 0xD."),
    ("scan-limit", "warning", _DIGITS, "The scan limit asks for more than four digits."),
    ("left-dark", "warning", _DIGITS, "The run ends with digits written, in shutdown or reset."),
    ("left-in-test", "warning", _DIGITS, "The run ends in display test."),
    ("external-clock", "warning", _DIGITS, "A write hands the scan to CLK."),
    (
        "partial-frame",
        "warning",
        _ALL,
        "A recording begins inside a frame, which therefore cannot be judged.",
    ),
    (
        "unresolved-order",
        "warning",
        _ALL,
        "A capture has data and its clock changing in one sample. The new data is taken.",
    ),
]

RULES: Final = {row[0]: Rule(*row) for row in _TABLE}
"""Every rule by name."""


def check_rule_names(names: Iterable[str]) -> frozenset[str]:
    """Return the names as a set, or raise ValueError for one that is no rule."""
    chosen = frozenset([names] if isinstance(names, str) else names)
    for name in sorted(chosen - RULES.keys(), key=str):
        close = get_close_matches(str(name), RULES, n=1)
        fix = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(RULES)}"
        raise ValueError(f"there is no rule {name!r}: {fix}")
    return chosen
