"""What a TLC5940 or TLC5941 asks of a frame, beyond its family."""

from ..core.frame import Frame
from .datasheet import SECTION_BITS
from .frame_checks import FrameChecks


class TiFrameChecks(FrameChecks):
    """One spare clock is always welcome, and XLAT may pulse twice."""

    _extra_clock_due: int | None = None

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
                "the next frame, and got none. We assume that the LEDs show it all the same. "
                "Pulse SCLK once after XLAT falls.",
                known_at=time,
                pin="sclk",
            )
        first_after_dc = kind == "greyscale" and self._last_kind == "dot-correction"
        self._extra_clock_due = time if first_after_dc else None
        self._holds_status = False  # only a clock brings it in
        return super().latch(time, kind)

    def _check_length(self, frame: Frame) -> None:
        if frame.bits != SECTION_BITS[frame.kind] * self._chain + 1:
            super()._check_length(frame)
