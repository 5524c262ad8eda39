"""Every rule of the checker."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Final

from ..core.limits import Severity


@dataclass(frozen=True)
class Rule:
    """One way of getting it wrong.

    Attributes:
        name: What `waive` and `expect` call it, such as "frame-short".
        severity: Usually that of its findings: "error" or "warning".
        chips: The names of the chips that have it.
        summary: When it fires.
    """

    name: str
    severity: Severity
    chips: tuple[str, ...]
    summary: str


# Each rule has its usual severity, and the trait that a chip needs for the rule to apply.
_TABLE: Final[list[tuple[str, Severity, str, str]]] = [
    ("setup", "error", "all", "A pin changes too soon before the edge that takes it."),
    ("hold", "error", "all", "A pin changes too soon after the edge that takes it."),
    (
        "pulse-width",
        "error",
        "all",
        "A clock phase, latch pulse or OEN pulse is too short. Only a warning on the AS1122, "
        "below 10 ns.",
    ),
    (
        "clock-too-fast",
        "error",
        "all",
        "A clock period is too short. Only a warning for an AS1121's GSCLK from 5 to 10 MHz.",
    ),
    (
        "unknown-level",
        "error",
        "all",
        "An edge samples X or Z, or a clock or control pin is X or Z: once it has been driven, "
        "through a whole PWM cycle, or to the end of the run. Only a warning for a serial "
        "clock's first edge.",
    ),
    (
        "frame-short",
        "error",
        "all",
        "A frame does not fill the chain. Only a warning for an AS1122's status.",
    ),
    (
        "frame-long",
        "warning",
        "all",
        "A frame overfills the chain. An error on the AS1122, which counts its clocks, and with a"
        " [cause](#causes).",
    ),
    (
        "empty-latch",
        "warning",
        "latch-pin",
        "The latch pin rises again with no clock between. An error if the status word lands in "
        "the greyscale register.",
    ),
    (
        "never-latched",
        "warning",
        "all",
        "Bits are sent and no latch takes them. An error if the cause is an AS1122's CLKI resting"
        " high.",
    ),
    ("identifier", "error", "silence", "A frame's first byte selects no register."),
    (
        "clock-gap",
        "error",
        "silence",
        "A low phase of CLKI is too long for a pause (1 us) and too short for a latch (2.85 us), "
        "or a period is so long that the later devices of a chain can latch inside it.",
    ),
    (
        "chain-gap",
        "warning",
        "silence",
        "The silence between frames is enough for device 0, but the regenerated clock can cut it "
        "below 2.85 us for the devices behind it.",
    ),
    (
        "clock-too-slow",
        "warning",
        "silence",
        "CLKI runs below 1 MHz within a frame. An error in a chain, once CLKO breaks tLOW.",
    ),
    ("mixed-readback", "error", "silence", "A command asks part of a chain for its status."),
    ("reserved-bits", "warning", "silence", "A command has a 1 in bits 7:5."),
    (
        "dark-channel",
        "warning",
        "greyscale",
        "A channel ends the run with a greyscale value and no current: dot correction 0.",
    ),
    ("mode-change", "error", "gsclk", "MODE differs between a frame's clocks and its latch."),
    ("latch-while-lit", "warning", "gsclk", "New data alters a pulse of the running PWM cycle."),
    (
        "cycle-cut-short",
        "warning",
        "gsclk",
        "OEN blanks an output that has two clocks or more left, so that it loses light.",
    ),
    (
        "cycle-not-restarted",
        "warning",
        "gsclk",
        "8192 GSCLK edges pass with no OEN pulse. An error if OEN is connected and never pulses.",
    ),
    (
        "lit-before-data",
        "warning",
        "all-on-power-up",
        "The PWM starts on the all-on power-up values.",
    ),
    ("test-pin", "error", "test-pin", "TEST is not at the level that the part needs."),
    (
        "extra-clock",
        "warning",
        "xlat",
        "The 193rd clock that dot correction calls for is missing, or comes ahead of the latch.",
    ),
    (
        "write-order",
        "warning",
        "greyscale-first",
        "Dot correction is written before any greyscale.",
    ),
    ("dc-unused", "warning", "eeprom", "Dot correction is written, and DCPRG stays low."),
    ("bit-order", "error", "digits", "The words make sense only with their bits reversed."),
    ("spi-mode", "error", "digits", "The words make sense only if taken at the falling clock."),
    (
        "odd-word",
        "warning",
        "digits",
        "A no-op is not all zeros, or an intensity or scan limit overflows its register. An error"
        " with a [cause](#causes).",
    ),
    ("unknown-register", "warning", "digits", "A write goes to an address with no register."),
    ("scan-limit", "warning", "four-digits", "The scan limit asks for more than four digits."),
    (
        "left-dark",
        "warning",
        "all",
        "The last picture is not black, and its LEDs have been dark for the last 20 ms. On a "
        "digit driver, also for less if it ends in shutdown or reset.",
    ),
    ("left-in-test", "warning", "digits", "The run ends in display test."),
    ("external-clock", "warning", "external-clock", "A write hands the scan to CLK."),
    (
        "undefined-shown",
        "warning",
        "undefined-power-up",
        "The LEDs follow a register that powers up undefined for 20 ms before it is written.",
    ),
    (
        "never-lit",
        "error",
        "all",
        "A picture that is not black stood for two PWM cycles or scans, and no LED ever showed "
        "one.",
    ),
    (
        "partly-dark",
        "warning",
        "all",
        "The same for a part of a chain, or for digits beyond the scan limit.",
    ),
    ("stuck-on", "error", "host-timed", "An LED stays on for 20 ms because its clock has stopped."),
    (
        "wrong-light",
        "warning",
        "greyscale",
        "For two cycles, an LED's on-time is off its value by a factor of 1.25 and by more than a"
        " clock: the cycles are too short, too long or uneven, or restarted too often.",
    ),
    (
        "flicker",
        "warning",
        "all",
        "An LED goes on and off at a steady 10 to 80 Hz for three periods.",
    ),
    (
        "ghosting",
        "error",
        "greyscale",
        "More than one PWM clock of a cycle's light falls on another row.",
    ),
    ("rows-overlap", "error", "greyscale", "Two rows are on for a whole cycle."),
    (
        "uneven-rows",
        "warning",
        "greyscale",
        "In two scans, a row gets 1.25 times the others' time, or less by as much, or none.",
    ),
    (
        "wrong-picture",
        "error",
        "all",
        "The pictures, their settings or their light are not as expected.",
    ),
    ("no-traffic", "warning", "all", "A stand-in saw no frame in the whole test."),
    (
        "partial-frame",
        "warning",
        "all",
        "A recording begins inside a frame, which therefore cannot be judged. In `ledcheck` it is "
        "a note.",
    ),
    (
        "unresolved-order",
        "warning",
        "all",
        "A capture has data and its clock changing in one sample. The new data is taken.",
    ),
]

SEVERITIES: Final = {name: severity for name, severity, _, _ in _TABLE}


def rules_of(traits: Mapping[str, frozenset[str]]) -> dict[str, Rule]:
    """Every rule by name, given each chip's traits."""
    return {
        name: Rule(name, severity, tuple(c for c in traits if trait in {"all", *traits[c]}), when)
        for name, severity, trait, when in _TABLE
    }


def check_rule_names(names: Iterable[str], others: Collection[str] = ()) -> frozenset[str]:
    """Return the names as a set, or raise ValueError for one that is no rule, nor in `others`."""
    chosen = frozenset([names] if isinstance(names, str) else names)
    for name in sorted(chosen - {*SEVERITIES, *others}, key=str):
        close = get_close_matches(str(name), [*SEVERITIES, *others], n=1)
        fix = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(SEVERITIES)}"
        raise ValueError(f"there is no rule {name!r}: {fix}")
    return chosen
