"""What a TLC5940 or TLC5941 asks of a frame, beyond its family."""

from ..core.frame import Frame
from .datasheet import SECTION_BITS
from .frame_checks import FrameChecks


class TiFrameChecks(FrameChecks):
    """One spare clock is always welcome, and XLAT may pulse twice."""

    _last_kind: str | None = None
    _extra_clock_due: int | None = None

    def mode_changed(self, time: int) -> None:
        self._extra_clock_due = None
        if len(self._bits) == 1:
            self._begin_frame()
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
        self._extra_clock_due, self._last_kind = time if first_after_dc else None, kind
        if len(bits) == expected + 1:
            del self._bits[0]
        self._holds_status = False  # only a clock brings it in
        return super().latch(time, kind)._replace(data=bits)

    def finish(self, time: int) -> None:
        if len(self._bits) != 1:
            super().finish(time)
