"""Judges the length of a digit driver's frames."""

import numpy as np

from ..core.frame import Frame
from ..core.trace import NEVER
from ..rules.checker import Checker
from ..rules.latch import LatchRules
from ..rules.log import Reporter
from ..rules.supersede import When
from ..rules.traffic import Traffic
from .chips import DigitChips, Latched
from .datasheet import WORD_BITS

_PADDING = " Pad with a no-op for each other device."
_SHARED_BUS = " They are another chip's, sent while LOAD was high: only a MAX7221 ignores those."
_NOT_DEAF = " LOAD was high: if this clock is for another chip, only a MAX7221 ignores it."


class FrameChecks(Checker):
    """Adds each frame to `frames`, without another chip's traffic ahead of it.

    Working drivers for Maxim's chips raise the latch pin to its idle level before they send
    anything, so those allow an `empty_first_latch`.
    """

    def __init__(
        self,
        report: Reporter,
        chips: DigitChips,
        traffic: Traffic,
        frames: list[Frame],
        empty_first_latch: bool,
    ) -> None:
        self._report, self._chips, self._traffic, self._frames = report, chips, traffic, frames
        self._lengths = LatchRules(report, chips.setup.from_power_up, traffic, chips.setup.chain)
        self._length, self._empty_first_latch = WORD_BITS * chips.setup.chain, empty_first_latch
        self._is_first = True
        if traffic.latch_pin == "load":
            report.remarks.append(self._remark_on_shared_bus)

    def see(self, event: object) -> None:
        if not isinstance(event, Latched):
            return
        frames, length = event.frames.copy(), self._length
        for index, frame in enumerate(frames):
            if len(frame.data) != length:
                frames[index] = own = self._lengths.own_part(frame, WORD_BITS)
                self._check_length(own, self._is_first and not index, is_shared=own is not frame)
        self._frames += frames
        self._is_first = False

    def _check_length(self, frame: Frame, is_first: bool, is_shared: bool) -> None:
        """Check a frame's length. `is_shared` says that another chip's bits came ahead of it."""
        if frame.bits or not (is_first and self._empty_first_latch):
            self._lengths.check(frame, WORD_BITS, is_first, _SHARED_BUS * is_shared + _PADDING)

    def _remark_on_shared_bus(
        self, rule: str, time: int, pin: str | None, symbol: str | None
    ) -> str:
        if symbol not in ("tCP", "tCH", "tCL", "tDS"):
            return ""
        (is_high,) = self._traffic.levels("load", np.array([time - 1]))
        return _NOT_DEAF * is_high

    def finish(self, time: int) -> None:
        self._lengths.finish(self._chips.shifter.unlatched(time), WORD_BITS)


class MAX7221FrameChecks(FrameChecks):
    """The times are those of the first rising clock with CS low, and of the first with CS high."""

    first_heard = first_ignored = NEVER

    def _check_length(self, frame: Frame, is_first: bool, is_shared: bool) -> None:
        if not self.first_ignored < frame.time < self.first_heard:
            super()._check_length(frame, is_first, is_shared)
            return
        self._report(
            "frame-short",
            frame.time,
            "Every clock so far came while CS was high, when a MAX7221 ignores it, so no register "
            "is written. Hold CS low while sending. A MAX7219 would take these bits: if yours is "
            "one, check it as that chip.",
            pin="cs",
            measured=0,
            limit=self._length,
            when=[When.NOT_SELECTED],
        )
