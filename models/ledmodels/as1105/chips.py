"""The chips of the family: their tables, and the MAX7221's gated clock."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..core.frame import Frame
from ..core.outlook import Outlook
from ..core.pins import PinBatch
from ..core.trace import NEVER, Times, Trace
from . import datasheet, maxim
from .datasheet import WORD_BITS
from .model import DigitChain
from .registers import digit_names, register_names


class AS1105(DigitChain):
    """A chain of AS1105s, with four digits each."""

    name = "as1105"
    traits = DigitChain.traits | {"four-digits", "external-clock", "host-timed"}
    part = datasheet.AS1105_PART
    register_names = register_names(part)
    inputs = datasheet.INPUTS
    outputs = datasheet.OUTPUTS
    limits = datasheet.LIMITS
    ratings = datasheet.RATINGS


class _Maxim(DigitChain):
    traits = DigitChain.traits | {"undefined-power-up"}
    register_names = register_names(maxim.MAX7219_PART)
    undefined_at_power_up = digit_names(maxim.DIGITS)
    outputs = maxim.OUTPUTS
    ratings = maxim.RATINGS

    def __init__(
        self, chain: int = 1, *, digit_rate_hz: int = maxim.DIGIT_RATE_HZ, **options: Any
    ) -> None:
        super().__init__(chain, digit_rate_hz=digit_rate_hz, **options)

    def _check_length(self, frame: Frame, first: bool, shared: bool) -> None:
        """Working drivers raise the latch pin to its idle level before they send anything."""
        if frame.bits or not first:
            super()._check_length(frame, first, shared)


class MAX7219(_Maxim):
    """A chain of MAX7219s, with eight digits each."""

    name = "max7219"
    part = maxim.MAX7219_PART
    inputs = datasheet.INPUTS
    limits = datasheet.LIMITS


class MAX7221(_Maxim):
    """A chain of MAX7221s, with eight digits each. They ignore CLK while CS is high."""

    name = "max7221"
    part = maxim.MAX7221_PART
    latch_pin = "cs"
    inputs = maxim.MAX7221_INPUTS
    limits = maxim.MAX7221_LIMITS
    _first_heard = _first_ignored = NEVER  # of the rising clocks

    def _as_seen(self, batch: Mapping[str, PinBatch]) -> Mapping[str, PinBatch]:
        clk, cs = batch["clk"], batch["cs"]
        # A clock in the very instant that CS falls is kept: it breaks tCSS in a dump, and a
        # capture cannot show that it does.
        deaf = cs.sample(clk.rises, new_value=False) & cs.sample(clk.rises, new_value=True)
        self._first_heard = int(clk.rises[deaf == 0].min(initial=self._first_heard))
        self._first_ignored = int(clk.rises[deaf == 1].min(initial=self._first_ignored))
        floats = cs.sample(clk.floats.times, new_value=True) == 0
        gated = clk._replace(
            rises=clk.rises[deaf == 0],
            falls=clk.falls[cs.sample(clk.falls, new_value=False) == 0],
            floats=Trace(clk.floats.times[floats], clk.floats.levels[floats]),
        )
        return {**batch, "clk": gated}

    def _check_length(self, frame: Frame, first: bool, shared: bool) -> None:
        if not self._first_ignored < frame.time < self._first_heard:
            super()._check_length(frame, first, shared)
            return
        self._report(
            "frame-short",
            frame.time,
            "Every clock so far came while CS was high, when a MAX7221 ignores it, so no register "
            "is written. Hold CS low while sending. A MAX7219 would take these bits: if yours is "
            "one, check it as that chip.",
            pin="cs",
            measured=0,
            limit=WORD_BITS * self.chain,
            replaces=("empty-latch",),
        )

    def _dout_updates(self, batch: Mapping[str, PinBatch]) -> Times:
        """CS may have hidden the last falling CLK, so DOUT catches up when it falls again."""
        clk, selects = batch["clk"], batch["cs"].falls
        return np.union1d(clk.falls, selects[clk.sample(selects, new_value=True) == 0])

    def outlook(self, serial_out: bool) -> Outlook:
        if self._trackers["cs"].level:
            return Outlook({"clk": NEVER, "din": NEVER}, self._next_event())
        return super().outlook(serial_out)
