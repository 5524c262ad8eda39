"""What a TLC5940 or TLC5941 asks of a frame, beyond its family."""

import numpy as np

from ..core.frame import Frame
from ..rules.findings import Reporter
from ..rules.opening import Opening
from ..rules.traffic import Traffic
from .datasheet import SECTION_BITS
from .frame_checks import FrameChecks

# The last clock stands apart if the wait before it is this much longer than any other.
_APART = 2


class TiFrameChecks(FrameChecks):
    """One spare clock is always welcome, and XLAT may pulse twice."""

    def __init__(self, report: Reporter, opening: Opening, traffic: Traffic, chain: int) -> None:
        super().__init__(report, opening, traffic, chain)
        self._traffic = traffic
        self._extra_clock_due: int | None = None

    def mode_changed(self, time: int) -> None:
        self._extra_clock_due = None
        super().mode_changed(time)

    def latch(self, time: int, kind: str) -> Frame:
        bits, expected = bytes(self._bits), SECTION_BITS[kind] * self._chain
        if not bits and kind == self._last_kind == "greyscale":
            return Frame(time, time, kind, bits)  # it takes the open-LED flags
        if self._extra_clock_due is not None and len(bits) == expected:
            self._report(
                "extra-clock",
                self._extra_clock_due,
                "The first greyscale latch after dot correction needs one more SCLK pulse before "
                "the next frame, and got none. Pulse SCLK once after XLAT falls."
                + self._report.assume("Missing 193rd clock"),
                known_at=time,
                pin="sclk",
            )
        if kind == "greyscale" and len(bits) == expected:
            if self._last_kind == kind:
                self._report.assume("Status load")
            elif self._from_power_up and not self._last_kind:
                self._report.assume("TLC5940 at power-up")
        first_after_dc = kind == "greyscale" and self._last_kind == "dot-correction"
        self._extra_clock_due = time if first_after_dc else None
        self._holds_status = False  # only a clock brings it in
        return super().latch(time, kind)

    def _check_length(self, frame: Frame) -> None:
        one_spare = frame.bits == SECTION_BITS[frame.kind] * self._chain + 1
        if not (one_spare and (frame.kind == "greyscale" or self._may_read_status(frame.kind))):
            super()._check_length(frame)
            return
        waits = np.diff(self._traffic.clocks(frame.start, frame.time))
        if waits[-1] > _APART * waits[:-1].max():
            self._report(
                "extra-clock",
                frame.time,
                "A lone SCLK pulse came between the frame and its latch. It shifts the data one "
                "bit too far, so the LEDs show wrong values. Give it after XLAT falls.",
                pin="sclk",
            )
