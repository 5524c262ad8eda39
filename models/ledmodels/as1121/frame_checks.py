"""Gathers the bits between two latches, and judges them as a frame."""

from ..core.frame import Frame
from ..rules.findings import Reporter
from ..rules.frames import report_unlatched
from ..rules.latch import LatchRules
from ..rules.opening import Opening
from ..rules.table import Severity
from ..rules.traffic import Traffic
from .datasheet import SECTION_BITS


class FrameChecks:
    """Every method takes the time of its cause; calls come in time order."""

    def __init__(self, report: Reporter, opening: Opening, traffic: Traffic, chain: int) -> None:
        self._report, self._chain = report, chain
        self._lengths = LatchRules(report, opening, traffic, chain)
        self._from_power_up = opening.from_power_up
        self._last_kind: str | None = None
        self._holds_status = False
        self._begin_frame()

    def _begin_frame(self) -> None:
        self._bits = bytearray()
        self._start: int | None = None
        self._ignored = 0
        self._mode_changes: list[tuple[int, int]] = []  # when, and after how many bits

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
            fix = "Lower PD first." + self._report.assume("PD")
            report_unlatched(self._report, time, self._ignored, "pd", fix)
            self._ignored = 0

    def mode_changed(self, time: int) -> None:
        changes, count = self._mode_changes, len(self._bits)
        if changes and changes[-1][1] == count:
            changes.pop()  # a pulse between two clocks, which reads the thermal warning
        elif count:
            changes.append((time, count))
            self._report.excused.add("mode-change")

    def latch(self, time: int, kind: str) -> Frame:
        frame = self._own_part(time, kind)
        if not self._mode_changes:
            self._check_length(frame)
        self._holds_status = kind == "greyscale" or (self._holds_status and not frame.bits)
        self._last_kind = kind
        self._begin_frame()
        return frame

    def _own_part(self, time: int, kind: str) -> Frame:
        """The bits since the last latch, less those that are no part of this frame."""
        sent = Frame(time, time if self._start is None else self._start, kind, bytes(self._bits))
        frame = self._lengths.own_part(sent, SECTION_BITS[kind])
        foreign = sent.bits - frame.bits
        changes = [(at, bits - foreign) for at, bits in self._mode_changes if bits > foreign]
        if changes and self._is_lead_in(changes, frame):
            frame, changes = self._lengths.last_bits(frame, frame.bits - changes[0][1]), []
        if changes:
            self._report_mode_change(*changes[0], known_at=time)
        self._mode_changes = changes
        return frame

    def _is_lead_in(self, changes: list[tuple[int, int]], frame: Frame) -> bool:
        """Whether what came before MODE changed was a spare clock, or a read of the status."""
        before, expected = changes[0][1], SECTION_BITS[frame.kind] * self._chain
        if len(changes) > 1 or before == frame.bits:
            return False
        if before == 1:
            return frame.bits != expected
        return self._may_read_status(frame.kind) and frame.bits - before >= expected

    def _may_read_status(self, kind: str) -> bool:
        """Whether clocks ahead of a change to this mode brought out the status word."""
        loaded = self._last_kind == "greyscale" or not (self._last_kind or self._from_power_up)
        return loaded and kind == "dot-correction"

    def _report_mode_change(self, time: int, bits: int, known_at: int) -> None:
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

    def _check_length(self, frame: Frame) -> None:
        section = SECTION_BITS[frame.kind]
        if not frame.bits and self._holds_status:
            effect = f"The chip takes its own status word as {frame.kind.replace('-', ' ')} data."
            severity: Severity | None = "error" if frame.kind == "greyscale" else None
            self._lengths.report_empty(frame.time, section * self._chain, effect, severity)
        else:
            self._lengths.check(frame, section, first=not self._last_kind)

    def finish(self, time: int, kind: str) -> None:
        self.ignore_latch(time)
        rest = Frame(time, time if self._start is None else self._start, kind, bytes(self._bits))
        if changes := self._mode_changes:
            before = changes[0][1]
            if len(changes) == 1 and (before == 1 or self._may_read_status(kind)):
                rest = self._lengths.last_bits(rest, rest.bits - before)
            else:
                self._report_mode_change(*changes[0], known_at=time)
        self._lengths.finish(rest, SECTION_BITS[kind])
