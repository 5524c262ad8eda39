"""The figures of the AS1121 and the AS1112. Tables are numbered as in each datasheet."""

from dataclasses import dataclass, replace
from typing import Final, NamedTuple

from ..core.limits import Limit, clock_limits, window_limits
from ..core.pins import CLOCK_ALIASES, DATA_IN_ALIASES, DATA_OUT_ALIASES, LATCH_ALIASES, Input, Pin
from ..core.ratings import Range, Ratings, Sinks, Update
from ..core.trace import NS, US

CHANNELS: Final = 16
CYCLE_CLOCKS: Final = 4096  # "Greyscale PWM Operation"
SECTION_BITS: Final = {"greyscale": 192, "dot-correction": 96}  # "Operating Modes"
KINDS: Final = tuple(SECTION_BITS)  # by the level of MODE
POWER_UP_GS: Final = 4095  # "Setting Greyscale Brightness"
POWER_UP_DC: Final = 63
SAMPLE_DELAY: Final = 1 * US  # "Open LED Detection"
SDO_AFTER_CLK: Final = 15 * NS  # tPD0
SDO_AFTER_SWITCH: Final = 5 * NS  # after LD or MODE; the datasheets give none

_TI_NAMES = {"clk": "sclk", "sdi": "sin", "sdo": "sout", "ld": "xlat", "oen": "blank"}
PIN_NAMES: Final[dict[str, dict[str, str]]] = {
    "as1121": {},
    "as1112": {},
    "tlc5940": {**_TI_NAMES, "mode": "vprg"},
    "tlc5941": _TI_NAMES,
}


class Pins(NamedTuple):
    """One chip's names for the pins that the family shares. The fields are the AS1121's."""

    clk: str = "clk"
    sdi: str = "sdi"
    sdo: str = "sdo"
    ld: str = "ld"
    oen: str = "oen"
    mode: str = "mode"

    def upper(self) -> "Pins":
        """The names as messages spell them."""
        return Pins(*map(str.upper, self))


@dataclass(frozen=True)
class Part:
    """What tells one ordering code from another."""

    output_delays: tuple[int, ...] = (0,) * CHANNELS  # tD, from OUT0
    propagation: int = 0  # from GSCLK or OEN to OUT0
    has_power_down: bool = True
    test_level: int | None = None  # the level that TEST needs, if there is such a pin
    reports_warning: bool = False  # in status bit 174


_GROUPED = tuple(25 * NS * (channel // 4) for channel in range(CHANNELS))  # AS1121 table 4
_GRADUATED = tuple(30 * NS * channel for channel in range(CHANNELS))  # AS1112 table 7
_AS1112 = Part(propagation=30 * NS, reports_warning=True)  # tPD1 and tPD3

AS1121_PARTS: Final = {"": Part(_GROUPED), "B": Part()}  # table 9
AS1112_PARTS: Final = {  # table 1
    "": replace(_AS1112, output_delays=_GRADUATED, test_level=0),
    "B": replace(_AS1112, output_delays=_GRADUATED, test_level=1, has_power_down=False),
    "C": replace(_AS1112, test_level=1, has_power_down=False),
}


def _limits(gsclk_period: int) -> tuple[Limit, ...]:
    """Table 5 of both datasheets. The AS1121's tWH1 and tWL1 are "tbd", and are the AS1112's."""
    window, phase = 12 * NS, 16 * NS
    return (
        *clock_limits("clk", ("fCLK", 33 * NS), ("tWH0", phase), ("tWL0", phase), "frame"),
        *window_limits("sdi", "clk", ("tSU0", window), ("tH0", window)),
        Limit("tSU1", "setup", ("clk", "rises"), ("ld", "rises"), window, same_instant=True),
        Limit("tH1", "hold", ("ld", "rises"), ("clk", "rises"), window),
        *window_limits("mode", "clk", ("tSU2", window), ("tH2", window)),
        *window_limits("mode", "ld", ("tSU3", window), ("tH3", window)),
        Limit("tWH2", "pulse-width", ("ld", "rises"), ("ld", "falls"), 20 * NS),
        Limit("tWH3", "pulse-width", ("oen", "rises"), ("oen", "falls"), 20 * NS, episode="cycle"),
        *window_limits("oen", "gsclk", ("tSU4", window), ("tH4", window), "cycle"),
        *clock_limits("gsclk", ("fGSCLK", gsclk_period), ("tWH1", phase), ("tWL1", phase), "cycle"),
    )


AS1112_LIMITS: Final = _limits(33 * NS)
# The AS1121's feature list allows 10 MHz and its table 5 MHz.
AS1121_LIMITS: Final = (
    *_limits(100 * NS),
    Limit(
        "fGSCLK",
        "clock-too-fast",
        ("gsclk", "rises"),
        ("gsclk", "rises"),
        200 * NS,
        severity="warning",
        floor=100 * NS,
        episode="cycle",
    ),
)

_SHARED_INPUTS = (
    Input("clk", CLOCK_ALIASES, required=True),
    Input("sdi", ("din", *DATA_IN_ALIASES), required=True, sampled_by=("clk",)),
    Input(
        "mode",
        ("vprg",),
        pulled_down=True,
        sampled_by=("clk", "ld"),
        decides=("frame-short", "dark-channel", "undefined-shown", "write-order"),
    ),
    Input("ld", ("load", *LATCH_ALIASES), required=True),
    Input(
        "oen", ("blank", "oe_n", "noe"), undriven=1, decides=("latch-while-lit", "undefined-shown")
    ),
    Input("gsclk", ("gclk", "gs_clk", "gsck")),
)
AS1121_INPUTS: Final = (*_SHARED_INPUTS, Input("pd"))
AS1112_INPUTS: Final = (*_SHARED_INPUTS, Input("pd", pulled_down=True), Input("test", ("xtest",)))
OUTPUTS: Final = (
    Pin("sdo", ("dout", *DATA_OUT_ALIASES)),
    Pin("xerr", open_drain=True),
    Pin("out", width=CHANNELS),
    Pin("dc", width=CHANNELS),
)

_CLK = Range("fCLK", 0, 30e6, "Hz")
_UPDATE_BITS = 193  # EQ 6

# Tables 2, 3 and 5, and EQ 1.
AS1121_RATINGS: Final = Ratings(
    supply=Range("VCC", 3.1, 3.6, "V"),
    current=Range("IMAX", 0, 0.040, "A"),
    junction=Range("TJ", -40, 125, "C"),
    thermal_resistance=37,
    update=Update(_CLK, _UPDATE_BITS, gsclk=Range("fGSCLK", 0, 5e6, "Hz")),
    sinks=Sinks(1.27, Range("VOUT", 1.5, 30, "V")),
)
# Tables 3 to 6, and EQ 1. TJ is table 3's absolute maximum, which is below table 6's 125 C.
AS1112_RATINGS: Final = Ratings(
    supply=Range("VCC", 3, 5.5, "V"),
    current=Range("IMAX", 0, 0.100, "A"),
    junction=Range("TJ", -40, 110, "C"),
    thermal_resistance=37,
    update=Update(_CLK, _UPDATE_BITS, gsclk=Range("fGSCLK", 0, 30e6, "Hz")),
    sinks=Sinks(1.24, Range("VOUT", 0, 15, "V"), short_above={3: 1.7, 5: 2.8}),
)
