"""Where the MAX7219 and MAX7221 differ. References are to Maxim's 19-4452, revision 4."""

from dataclasses import replace
from typing import Final

from ..core.limits import Limit
from ..core.pins import LATCH_ALIASES, Input, Pin
from ..core.ratings import Range, Update
from ..core.trace import NS, Z
from . import datasheet
from .datasheet import AS1105_PART, SEGMENTS, WORD_BITS, Register

DIGITS: Final = 8
DIGIT_RATE_HZ: Final = DIGITS * 800  # fOSC

MAX7219_PART: Final = replace(
    AS1105_PART,
    digits=DIGITS,
    controls=AS1105_PART.controls - {Register.RESET_AND_CLOCK},  # table 2
    idle_amps=0.008,  # "Computing Power Dissipation"
    power_up_digit=0x55,  # "Initial Power-Up" resets only the control registers: a placeholder
)
MAX7221_PART: Final = replace(
    MAX7219_PART,
    lit_steps=tuple(2 * min(code + 1, 15) for code in range(16)),  # table 7
    dig_off=Z,  # "Pin Description"
    seg_off=Z,
    dout_delay=20 * NS,  # within tDO, and ahead of a clock that comes tCSS after CS falls
)

# "Timing Characteristics". The MAX7219's rows are the AS1105's.
MAX7221_LIMITS: Final = (
    *(replace(limit, gated=True) for limit in datasheet.SHIFT_LIMITS),
    Limit("tCSS", "setup", ("cs", "falls"), ("clk", "rises"), 25 * NS, same_instant=True),
    Limit("tCSH", "hold", ("clk", "rises"), ("cs", "rises"), 0, same_instant=True),
    Limit("tCSW", "pulse-width", ("cs", "rises"), ("cs", "falls"), 50 * NS),
)

MAX7221_INPUTS: Final = (
    *datasheet.SHIFT_INPUTS,
    Input("cs", ("load", "ld", *(name for name in LATCH_ALIASES if name != "cs")), required=True),
)
OUTPUTS: Final = (datasheet.DOUT, Pin("dig", width=DIGITS), Pin("seg", width=SEGMENTS))

# "Electrical Characteristics", and table 12 for the SO package, which runs hottest.
RATINGS: Final = replace(
    datasheet.RATINGS,
    supply=Range("V+", 4, 5.5, "V"),
    thermal_resistance=85,
    update=Update(Range("fCLK", 0, 10e6, "Hz"), DIGITS * WORD_BITS),
)
