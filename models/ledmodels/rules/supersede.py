"""Which rule supersedes which, so that one cause gives one finding. docs/rules.md shows this."""

from enum import Enum, StrEnum
from typing import Final, NamedTuple


class When(StrEnum):
    """A circumstance that a checker notes with a finding. The value is its wording in the docs."""

    NO_CURRENT = "dot correction is 0"
    DISABLED = "PD or RST is high"
    NO_RESTART = "the blank pin does not pulse"
    NEVER_PULSES = "the blank pin never pulses"
    NO_CYCLE = "no PWM cycle follows the last picture"
    SHUTDOWN = "the chip is in shutdown"
    EXTERNAL_CLOCK = "the scan runs on CLK"
    LONG_DARK = "the dark has lasted 20 ms"
    SOME_DARK = "only some LEDs are dark"
    NOT_SHOWN = "a picture is not shown"
    DISTORTED = "the cycles distort the light"
    SHORT_CYCLES = "the cycles are short"
    LONG_CYCLES = "the cycles are long"
    REPEATED = "it happens twice at one count"
    UNDRIVEN = "a pin is never driven"
    LATCH_UNDRIVEN = "the latch pin is never driven"
    LOST_LATCH = "the first latch rises from X"
    OUTPUTS_OFF = "it turns the outputs off"
    LOST_DC = "the frame is an AS1122's dot correction"
    NO_SILENCE = "an AS1122's frames have no silence"
    NOT_SELECTED = "a MAX7221's CS stays high"
    STRETCHED = "it breaks tLOW down the chain"


class Effect(Enum):
    HIDES = "hides"
    """The other rule's findings are left out."""
    COVERS = "covers"
    """It hides them, and a waiver or an expectation of the other rule holds for this finding."""
    YIELDS = "yields to"
    """It covers the other rule, but if that has fired, this finding is the one left out."""


class Row(NamedTuple):
    """A finding of one of `rules`, made in the circumstance `when`, has an effect on `others`.

    That holds for the whole run, but a warning never hides an error.
    """

    rules: tuple[str, ...]
    when: When | None
    effect: Effect
    others: tuple[str, ...]


_DARK_RULES = ("never-lit", "partly-dark", "left-dark")
_WHOLE_BOARD = ("never-lit", "left-dark", "wrong-picture")
_PROPORTION = ("wrong-light", "wrong-picture")
_HIDES, _COVERS, _YIELDS = Effect

SUPERSEDES: Final = (
    Row(_WHOLE_BOARD, When.NO_CURRENT, _COVERS, ("dark-channel",)),
    Row(("never-lit",), When.DISABLED, _COVERS, ("never-latched",)),
    Row(("never-lit", "left-dark"), When.NO_RESTART, _COVERS, ("cycle-not-restarted",)),
    Row(("never-lit",), When.SHUTDOWN, _COVERS, ("left-dark",)),
    Row((*_WHOLE_BOARD, "stuck-on"), When.EXTERNAL_CLOCK, _COVERS, ("external-clock",)),
    Row(("partly-dark",), When.NO_CURRENT, _YIELDS, ("dark-channel",)),
    Row(("partly-dark",), When.SHUTDOWN, _YIELDS, ("left-dark",)),
    Row(("partly-dark",), When.EXTERNAL_CLOCK, _YIELDS, ("external-clock",)),
    Row(("left-dark",), When.NO_CYCLE, _COVERS, ("partly-dark",)),
    Row(("left-dark",), When.LONG_DARK, _HIDES, ("left-dark",)),
    Row(("stuck-on",), None, _HIDES, ("cycle-cut-short",)),
    Row(_PROPORTION, When.SHORT_CYCLES, _COVERS, ("cycle-cut-short",)),
    Row(_PROPORTION, When.LONG_CYCLES, _COVERS, ("cycle-not-restarted",)),
    Row(("wrong-picture",), When.DISTORTED, _COVERS, ("wrong-light",)),
    Row(("wrong-picture",), When.SOME_DARK, _COVERS, ("partly-dark",)),
    Row(("wrong-picture",), When.NOT_SHOWN, _HIDES, ("left-dark", "left-in-test")),
    Row(("cycle-not-restarted",), When.NEVER_PULSES, _HIDES, ("cycle-not-restarted", "left-dark")),
    Row(("rows-overlap",), None, _HIDES, ("ghosting", "uneven-rows")),
    Row(("unknown-level",), When.UNDRIVEN, _HIDES, _DARK_RULES),
    Row(("unknown-level",), When.LATCH_UNDRIVEN, _HIDES, ("never-latched",)),
    Row(("unknown-level",), When.LOST_LATCH, _HIDES, ("frame-long",)),
    Row(("test-pin",), When.OUTPUTS_OFF, _HIDES, _DARK_RULES),
    Row(("frame-short", "frame-long"), When.LOST_DC, _HIDES, ("dark-channel",)),
    Row(("frame-long",), When.NO_SILENCE, _COVERS, ("never-latched",)),
    Row(("frame-short",), When.NOT_SELECTED, _COVERS, ("empty-latch",)),
    Row(("clock-too-slow",), When.STRETCHED, _HIDES, ("clock-too-slow",)),
)

COVERED_BY_CAUSES: Final = frozenset(
    {"unknown-register", "scan-limit", "external-clock"}
    | {"left-dark", "left-in-test", "dark-channel", "lit-before-data"}
)
"""A cause covers these warnings, since a test may have waived or expected them without it."""

# A usual mistake supersedes its symptoms. These can follow only from the mistake that is named.
AFTER_EARLY_LATCH: Final = frozenset({"never-latched", "mode-change", "extra-clock"})
AFTER_PIECES: Final = frozenset({"latch-while-lit"})
AFTER_MODE_HIGH: Final = frozenset({"lit-before-data", "write-order"})
OF_SOME_MISTAKES: Final = AFTER_EARLY_LATCH | AFTER_PIECES | AFTER_MODE_HIGH

OF_ONE_FRAME: Final = frozenset(
    {"frame-short", "frame-long", "partial-frame", "identifier", "mode-change", "latch-while-lit"}
    | {"unknown-register", "scan-limit", "external-clock", "odd-word"}
)
"""These are symptoms of a mistake in the frame that they are about."""

OF_THE_LIGHT: Final = frozenset({*_DARK_RULES, "stuck-on", "wrong-light", "flicker"})
"""These are symptoms of a mistake in the latest frames, unless they blame a pin such as OEN."""

SYMPTOMS: Final = (
    OF_ONE_FRAME | OF_THE_LIGHT | OF_SOME_MISTAKES | COVERED_BY_CAUSES | {"undefined-shown"}
)

FAIL_WITH_PICTURES: Final[dict[str, When | None]] = {
    "left-dark": When.LONG_DARK,
    "uneven-rows": None,
    "lit-before-data": None,
}
"""These rules only warn, as a host may mean it. Expected pictures say that it does not."""

FAIL_UNLESS_SHOWN: Final[dict[str, When | None]] = {
    "wrong-light": None,
    "partly-dark": None,
    "cycle-cut-short": When.REPEATED,
}
"""These fail too, if no expected picture stood for long enough to be seen in the light."""

ASKED_FOR_BY_SETTINGS: Final = frozenset({*_DARK_RULES, "dark-channel", "left-in-test"})
"""These are no findings if the last picture's expected settings ask for what they report."""

ABOUT_THE_HOST: Final = frozenset({"odd-word", When.STRETCHED, When.NO_SILENCE, When.NEVER_PULSES})
"""A scoreboard's tests are about the chip, so it leaves out these rules and circumstances."""
