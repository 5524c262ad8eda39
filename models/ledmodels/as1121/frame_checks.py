"""Gathers the bits between two latches, and judges them as a frame."""

from ..core.frame import Frame
from ..rules.findings import Reporter
from ..rules.frames import LatchRules, report_unlatched
from ..rules.opening import Opening
from ..rules.table import Severity
from .datasheet import SECTION_BITS


class FrameChecks:
    """Every method takes the time of its cause; calls come in time order."""

    def __init__(self, report: Reporter, opening: Opening, chain: int) -> None:
        self._report, self._chain = report, chain
        self._lengths = LatchRules(report, opening, chain, "ld")
        self._first = True
        self._holds_status = False
        self._begin_frame()

    def _begin_frame(self) -> None:
        self._bits = bytearray()
        self._start: int | None = None
        self._ignored = 0
        self._mode_changed = False
        self._doubtful_change: int | None = None

    def clocks(self, first_time: int, bits: bytes) -> None:
        if self._start is None:
            self._start = first_time
        self._bits += bits

    def ignore_clocks(self, count: int) -> None:
        """Clocks that come while PD is high."""
        self._ignored += count

    def ignore_latch(self, time: int) -> None:
        """A latch that comes while PD is high."""
        if self._ignored:
            fix = "The chip ignores its serial port while PD is high: lower PD first."
            report_unlatched(self._report, time, self._ignored, "pd", fix)
            self._ignored = 0

    def mode_changed(self, time: int) -> None:
        if len(self._bits) == 1 and self._holds_status:
            # Drivers for sibling parts give a 193rd clock after the latch. It belongs to no
            # frame, provided that a whole one follows.
            self._doubtful_change = time
        elif self._bits and not self._mode_changed:
            self._report_mode_change(time, len(self._bits), time)

    def _report_mode_change(self, time: int, bits: int, known_at: int) -> None:
        self._mode_changed = True
        self._report(
            "mode-change",
            time,
            f"MODE changed after bit {bits} of a frame, before its latch. The bits go to the wrong "
            "register or the wrong LEDs. Set MODE before the first clock, and hold it until LD "
            "has risen.",
            known_at=known_at,
            pin="mode",
            measured=bits,
        )

    def latch(self, time: int, kind: str) -> Frame:
        count, section = len(self._bits), SECTION_BITS[kind]
        expected = section * self._chain
        if self._doubtful_change is not None and count <= expected and not self._mode_changed:
            self._report_mode_change(self._doubtful_change, 1, time)
        if not count and self._holds_status:
            effect = f"The chip takes its own status word as {kind.replace('-', ' ')} data."
            severity: Severity | None = "error" if kind == "greyscale" else None
            self._lengths.report_empty(time, expected, effect, severity)
        elif not self._mode_changed:
            self._lengths.check(time, count, section, self._first)
        frame = Frame(time, time if self._start is None else self._start, kind, bytes(self._bits))
        self._holds_status = kind == "greyscale" or (self._holds_status and not count)
        self._first = False
        self._begin_frame()
        return frame

    def finish(self, time: int) -> None:
        self.ignore_latch(time)
        self._lengths.finish(time, len(self._bits))
