"""The AS1122 regression's boards. Each is one more Verilator build, so tests share these few."""

from dataclasses import dataclass

from harness.board import Board
from ledmodels import NS


@dataclass(frozen=True)
class Lags:
    """docs/timing.md for one module, with stimulus on multiples of 25 ns."""

    clock: int  # from rising CLKI until its bit is taken
    latch: int  # from the last falling CLKI
    crossing: int  # until RST, a fault or the identifier's on/off bit acts
    light: int  # from the PWM to OUT0


TYPICAL = Lags(clock=3_500, latch=1_800 * NS, crossing=0, light=0)

# At 40 MHz, 25 ns, 100 ns and 1.8 us are whole periods, so the datasheet's figures hold exactly.
# clk_ref first rises 12.501 ns after any stimulus.
_HZ = 40_000_000
_COUNTED = Lags(clock=0, latch=1_787_501, crossing=62_501, light=50 * NS)

SIM = Board("as1122", about=TYPICAL)
SYNTH = Board("as1122", clk_ref_hz=_HZ, about=_COUNTED)
SINGLES = (SIM, SYNTH)

SIM_PAIR = Board("as1122", chain=2, about=TYPICAL)
SYNTH_PAIR = Board("as1122", chain=2, clk_ref_hz=_HZ, about=_COUNTED)
PAIRS = (SIM_PAIR, SYNTH_PAIR)

SIM_B = Board("as1122", variant="B")
SYNTH_B = Board("as1122", variant="B", clk_ref_hz=25_000_000)  # the slowest clk_ref allowed
SYNTH_DEFAULT = Board("as1122", clk_ref_hz=100_000_000)

CORNERS = Board("as1122", chain=3, corner=("min", "typ", "max"))
# Every corner feeds every corner, itself included.
_EVERY_STEP = ("max", "max", "min", "min", "typ", "typ", "max", "typ", "min")
LONG = Board("as1122", chain=40, corner=(_EVERY_STEP * 5)[:40])
