"""The models of the multiplexing digit drivers."""

from collections.abc import Mapping
from typing import Unpack

import numpy as np
from numpy.typing import NDArray

from ..chain import Chain, ChainOptions
from ..core.frame import Frame, Shape
from ..core.lookahead import Echo, Lookahead
from ..core.pins import PinBatch
from ..core.trace import NEVER, SECOND, Times, Trace
from ..core.words import Values
from ..rules.checker import Checker
from . import datasheet, decode, maxim
from .advice import DigitAdvice
from .chips import DigitChips
from .datasheet import DIGIT_RATE_HZ, SEGMENTS, SLOT_STEPS, WORD_BITS
from .frame_checks import FrameChecks, MAX7221FrameChecks
from .part import DigitInternals
from .registers import character_of, digit_names, register_names
from .write_checks import DisplayTestNotCleared, UndefinedShown, WriteChecks


class DigitChain(DigitInternals, Chain):
    """`on_time`, `brightness`, `matrix` and `duty` are indexed [device, digit, bit of SEG].

    Args:
        chain: The number of devices.
        digit_rate_hz: The number of digits that are scanned in a second.
        options: See `Chain`.
    """

    family = "as1105"
    traits = frozenset({"latch-pin", "digits"})
    channels = SEGMENTS
    clock_pin = "clk"
    data_pin = "din"
    latch_pin = "load"
    _chips: DigitChips
    _frame_checks_type = FrameChecks

    def __init__(
        self, chain: int = 1, *, digit_rate_hz: int = DIGIT_RATE_HZ, **options: Unpack[ChainOptions]
    ) -> None:
        super().__init__(chain, **options)
        if not 1 <= digit_rate_hz <= SECOND // SLOT_STEPS:
            raise ValueError(f"digit_rate_hz is {digit_rate_hz}: give a rate in Hz, such as 3200")
        step_rate = SLOT_STEPS * digit_rate_hz
        step = self._setup.timebase.duration(int((SECOND + step_rate // 2) // step_rate))
        chips = DigitChips(self._setup, self.part, step, self.latch_pin, self._dout_updates)
        is_maxim = "undefined-power-up" in self.traits
        self._frame_checks = self._frame_checks_type(
            self.log, chips, self._traffic, self.frames, empty_first_latch=is_maxim
        )
        checkers: list[Checker] = [self._frame_checks, WriteChecks(self.log, chips, self.frames)]
        if is_maxim:
            checkers += [UndefinedShown(self.log, chips), DisplayTestNotCleared(self.log, chips)]
        self._assemble(chips, (self.part.digits, SEGMENTS), checkers, DigitAdvice(chips))

    @property
    def digits(self) -> Values:
        """The digit registers, indexed [device, digit]."""
        return np.array([registers.digits for registers in self._chips.registers])

    @property
    def segments(self) -> Values:
        """What is shown, indexed [device, digit]: DP and A to G from bit 7 down."""
        return np.array([registers.shown for registers in self._chips.registers])

    @property
    def matrix(self) -> NDArray[np.bool_]:
        """Which LEDs are shown."""
        return np.asarray(self.segments[:, :, None] >> np.arange(SEGMENTS) & 1, dtype=bool)

    @property
    def duty(self) -> NDArray[np.float64]:
        """The share of a whole scan for which each LED is lit."""
        return self._chips.duty()

    def text(self, *, digit_0_left: bool = False) -> str:
        """What is shown, as in "12.3-": a place for each digit, and "?" for no known character.

        Digit 0 of device 0 is the rightmost, unless `digit_0_left` mirrors the order.
        """
        shown = zip(self.segments.flat, self.unknown_leds()[:, :, 0].flat, strict=True)
        places = ["?" if unknown else character_of(int(pattern)) for pattern, unknown in shown]
        return "".join(places if digit_0_left else reversed(places))

    def _describe(self, frame: Frame, full: bool) -> str:
        return decode.describe(frame, self.part, self.chain, full)

    def frame_shape(self, frame: Frame) -> Shape:
        return Shape(frame.kind, WORD_BITS, self.chain)

    def is_meant(self, bits: bytes) -> bool:
        return decode.is_meant(bits)

    def assumptions(self) -> dict[str, str]:
        if self.refresh_rate():
            self.log.assume("Scan rate")
        return super().assumptions()

    def fitting_chain(self, frame: Frame) -> int | None:
        words, extra = divmod(frame.bits, WORD_BITS)
        return words if words and not extra else None

    def _dout_updates(self, batch: Mapping[str, PinBatch]) -> Times:
        return batch["clk"].falls

    def _lookahead(self, serial_out: bool, lane: int) -> Lookahead:
        shifter = self._chips.shifter
        echo = Echo("dout", 0, shifter.dout_delay, shifter.register) if serial_out else None
        rises = {"clk": echo.rises if echo else NEVER, "din": NEVER}
        return Lookahead(rises, self._next_event(), echo=echo)

    def _run_out(self) -> None:
        self._judging.see(self._chips.run_out())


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
        self,
        chain: int = 1,
        *,
        digit_rate_hz: int = maxim.DIGIT_RATE_HZ,
        **options: Unpack[ChainOptions],
    ) -> None:
        super().__init__(chain, digit_rate_hz=digit_rate_hz, **options)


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
    _frame_checks_type = MAX7221FrameChecks
    _frame_checks: MAX7221FrameChecks

    def _as_seen(self, batch: Mapping[str, PinBatch]) -> Mapping[str, PinBatch]:
        clk, cs = batch["clk"], batch["cs"]
        # A clock in the very instant that CS falls is kept: it breaks tCSS in a dump, and a
        # capture cannot show that it does.
        deaf = cs.sample(clk.rises, new_value=False) & cs.sample(clk.rises, new_value=True)
        checks = self._frame_checks
        checks.first_heard = int(clk.rises[deaf == 0].min(initial=checks.first_heard))
        checks.first_ignored = int(clk.rises[deaf == 1].min(initial=checks.first_ignored))
        floats = cs.sample(clk.floats.times, new_value=True) == 0
        gated = clk._replace(
            rises=clk.rises[deaf == 0],
            falls=clk.falls[cs.sample(clk.falls, new_value=False) == 0],
            floats=Trace(clk.floats.times[floats], clk.floats.levels[floats]),
        )
        return {**batch, "clk": gated}

    def _dout_updates(self, batch: Mapping[str, PinBatch]) -> Times:
        """CS may have hidden the last falling CLK, so DOUT catches up when it falls again."""
        clk, selects = batch["clk"], batch["cs"].falls
        return np.union1d(clk.falls, selects[clk.sample(selects, new_value=True) == 0])

    def _lookahead(self, serial_out: bool, lane: int) -> Lookahead:
        if self._trackers["cs"].level:
            return Lookahead({"clk": NEVER, "din": NEVER}, self._next_event())
        return super()._lookahead(serial_out, lane)
