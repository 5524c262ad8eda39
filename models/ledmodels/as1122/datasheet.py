"""The AS1122's figures. References are to datasheet v1-02."""

from dataclasses import dataclass
from typing import Final

from ..core.limits import Limit, window_limits
from ..core.pins import CLOCK_ALIASES, DATA_IN_ALIASES, DATA_OUT_ALIASES, Input, Pin
from ..core.ratings import Range, Ratings, Sinks, Update
from ..core.trace import NS, SECOND, US

CHANNELS: Final = 12
CYCLE_CLOCKS: Final = 4096  # "PWM Scheme of AS1122"
OUTPUT_DELAY: Final = 25 * NS  # tD, figure 19

# Figure 23: the identifiers with bit 3 clear, and the bits that follow for each device.
IDENTIFIER_BITS: Final = 8
OFF_BIT: Final = 0x08
IDENTIFIERS: Final = {"dot-correction": 0xC1, "greyscale": 0xC2, "command": 0xC4}
SECTION_BITS: Final = {"dot-correction": 72, "greyscale": 144, "command": 8, "status": 16}


@dataclass(frozen=True)
class Corner:
    """A column of figure 20."""

    pwm_period: int  # 1 / fOSC
    capture: int  # tCAPT
    clko_delay: int  # tPD_rising
    clko_high: int  # tH_CLKO
    sdo_delay: int  # tPD_SDO


CORNERS: Final = {
    "min": Corner(125_000, 1_500 * NS, 2_000, 70 * NS, 800),
    "typ": Corner(100_000, 1_800 * NS, 3_500, 100 * NS, 1_500),
    "max": Corner(83_333, 2_850 * NS, 8_000, 130 * NS, 3_000),
}

# The rest of figure 20.
SURE_LATCH: Final = CORNERS["max"].capture
LONGEST_LOW: Final = 1 * US  # tLOW
LONGEST_PERIOD: Final = 1 * US  # fCLK, 1 MHz
PHASE_SYMBOL: Final = "tR_CLK"  # no least pulse width is given, so this rise time stands in for one
LIMITS: Final = (
    Limit("fCLK", "clock-too-fast", ("clki", "rises"), ("clki", "rises"), 200 * NS),
    *window_limits("sdi", "clki", ("tSETUP", 12 * NS), ("tHOLD", 12 * NS)),
    Limit(
        PHASE_SYMBOL,
        "pulse-width",
        ("clki", "rises"),
        ("clki", "falls"),
        10 * NS,
        "warning",
    ),
    Limit(
        PHASE_SYMBOL,
        "pulse-width",
        ("clki", "falls"),
        ("clki", "rises"),
        10 * NS,
        "warning",
    ),
)

INPUTS: Final = (
    Input("clki", ("clk", *CLOCK_ALIASES), required=True),
    Input("sdi", ("din", *DATA_IN_ALIASES), required=True, sampled_by=("clki",)),
    Input("rst"),
)
OUTPUTS: Final = (
    Pin("clko"),
    Pin("sdo", ("dout", *DATA_OUT_ALIASES)),
    Pin("irq", open_drain=True),
    Pin("out", width=CHANNELS),
    Pin("dc", width=CHANNELS),
)

# Figures 5 and 6, and EQ3. The current range is that of RIREF, 10 to 1 kOhm.
RATINGS: Final = Ratings(
    supply=Range("VDD", 2.7, 3.6, "V"),
    current=Range("IMAX", 0.004, 0.040, "A"),
    junction=Range("TJ", -40, 125, "C"),
    thermal_resistance=37,
    update=Update(
        Range("fCLK", 1e6, 5e6, "Hz"),
        SECTION_BITS["greyscale"],
        IDENTIFIER_BITS,
        silence=SURE_LATCH / SECOND,
    ),
    sinks=Sinks(1.27, Range("VOUT", 0, 30, "V")),
)
