"""The AS1105's figures. References are to datasheet revision 1.36."""

from enum import IntEnum
from typing import Final

from ..core.limits import Limit, clock_limits, window_limits
from ..core.pins import CLOCK_ALIASES, DATA_IN_ALIASES, DATA_OUT_ALIASES, LATCH_ALIASES, Input, Pin
from ..core.ratings import Range, Ratings, Update
from ..core.trace import NS, US
from .part import Part

DIGITS: Final = 4
SEGMENTS: Final = 8
WORD_BITS: Final = 16  # table 4
SLOT_STEPS: Final = 32  # table 10
DIGIT_RATE_HZ: Final = 3200  # section 8.7: 800 Hz for four digits
WAKE_UP: Final = 250 * US  # section 8.3
WRITE_DELAY: Final = 1 * NS  # lets a clock at the instant of LOAD act first


class Register(IntEnum):
    """The addresses of table 5."""

    NO_OP = 0x0
    DIGIT_0 = 0x1
    DIGIT_1 = 0x2
    DIGIT_2 = 0x3
    DIGIT_3 = 0x4
    DECODE_MODE = 0x9
    INTENSITY = 0xA
    SCAN_LIMIT = 0xB
    SHUTDOWN = 0xC
    RESET_AND_CLOCK = 0xE
    DISPLAY_TEST = 0xF


AS1105_PART: Final = Part(
    digits=DIGITS,
    controls=frozenset(address for address in Register if address >= Register.DECODE_MODE),
    lit_steps=tuple(range(1, SLOT_STEPS, 2)),  # table 10
    idle_amps=0.0005,  # EQ 1
    dout_delay=25 * NS,  # tDO
)

DECIMAL_POINT: Final = 0x80  # table 9


def segments_of(names: str) -> int:
    """Segments A to G as bits 6 to 0 (table 9)."""
    return sum(0x40 >> "ABCDEFG".index(name) for name in names)


# Table 8, in the order of the codes.
CODE_B: Final = {
    character: segments_of(names)
    for character, names in {
        "0": "ABCDEF",
        "1": "BC",
        "2": "ABDEG",
        "3": "ABCDG",
        "4": "BCFG",
        "5": "ACDFG",
        "6": "ACDEFG",
        "7": "ABC",
        "8": "ABCDEFG",
        "9": "ABCDFG",
        "-": "G",
        "E": "ADEFG",
        "H": "BCEFG",
        "L": "DEF",
        "P": "ABEFG",
        " ": "",
    }.items()
}

# Table 3, "Timing Characteristics".
SHIFT_LIMITS: Final = (
    *clock_limits("clk", ("tCP", 100 * NS), ("tCH", 50 * NS), ("tCL", 50 * NS), "frame"),
    *window_limits("din", "clk", ("tDS", 25 * NS), ("tDH", 0)),
)
LIMITS: Final = (
    *SHIFT_LIMITS,
    Limit("tCSH", "hold", ("clk", "rises"), ("load", "rises"), 0, same_instant=True),
    Limit("tLDCK", "setup", ("load", "rises"), ("clk", "rises"), 50 * NS),
    Limit("tCSW", "pulse-width", ("load", "rises"), ("load", "falls"), 50 * NS),
)

SHIFT_INPUTS: Final = (
    Input("clk", CLOCK_ALIASES, required=True),
    Input("din", ("sdi", *DATA_IN_ALIASES), required=True, sampled_by=("clk",)),
)
INPUTS: Final = (*SHIFT_INPUTS, Input("load", ("ld", *LATCH_ALIASES), required=True))
DOUT: Final = Pin("dout", ("sdo", *DATA_OUT_ALIASES))
OUTPUTS: Final = (DOUT, Pin("dig", width=DIGITS), Pin("seg", width=SEGMENTS))

# Tables 3 and 16, and section 9.2.
RATINGS: Final = Ratings(
    supply=Range("VDD", 4, 5.5, "V"),
    current=Range("ISEG", 0, 0.040, "A"),
    junction=Range("TJ", -40, 150, "C"),
    thermal_resistance=85,
    update=Update(Range("fCLK", 0, 10e6, "Hz"), DIGITS * WORD_BITS),
)
LEAST_RSET: Final = 9530  # section 8.6
SEGMENT_AMPS_BY_DIGITS: Final = {1: 0.010, 2: 0.020, 3: 0.030}  # table 12

# Table 15: RSET for each segment current, at each LED forward voltage.
RSET_VOLTS: Final = (1.5, 2.0, 2.5, 3.0, 3.5)
RSET_OHMS: Final = {
    0.010: (66_700, 63_700, 59_300, 55_400, 51_200),
    0.020: (29_800, 28_000, 25_900, 24_500, 22_600),
    0.030: (17_800, 17_100, 15_800, 15_000, 14_000),
    0.040: (12_200, 11_800, 11_000, 10_600, 9_690),
}
