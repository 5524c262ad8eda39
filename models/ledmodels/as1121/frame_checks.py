"""Judges the bits between two latches as a frame."""

from abc import ABC, abstractmethod

import numpy as np

from ..core.frame import Frame
from ..rules.checker import Checker
from ..rules.frames import report_unlatched
from ..rules.latch import LatchRules
from ..rules.log import Reporter
from ..rules.traffic import Traffic
from .chips import GsclkChips
from .datasheet import SECTION_BITS, Pins
from .events import Latched, LatchIgnored

# The last clock stands apart if the wait before it is this much longer than any other.
_APART = 2


class FrameChecks(Checker, ABC):
    """Adds each frame to `frames`, without the bits ahead of it that are no part of it."""

    def __init__(
        self, report: Reporter, chips: GsclkChips, pins: Pins, traffic: Traffic, frames: list[Frame]
    ) -> None:
        self._report, self._chips, self._pins = report, chips, pins
        self._traffic, self._frames, self._chain = traffic, frames, chips.setup.chain
        self._lengths = LatchRules(report, chips.setup.from_power_up, traffic, self._chain)
        self._last_kind: str | None = None

    def see(self, event: object) -> None:
        if isinstance(event, Latched):
            frame, changes = self._own_part(event)
            if changes:
                self._report_mode_change(*changes[0], known_at=frame.time)
            self._judge(frame, event, is_mixed=bool(changes))
            self._frames.append(frame)
            self._last_kind = frame.kind
        elif isinstance(event, LatchIgnored) and event.bits:
            fix = "Lower PD first." + self._report.assume("PD")
            report_unlatched(self._report, event.time, event.bits, "pd", fix)

    @abstractmethod
    def _judge(self, frame: Frame, event: Latched, is_mixed: bool) -> None:
        """Check one frame. If MODE changed inside it, it `is_mixed`, and its length is ignored."""

    def _check_length(self, frame: Frame) -> None:
        self._lengths.check(frame, SECTION_BITS[frame.kind], first=not self._last_kind)

    def _own_part(self, event: Latched) -> tuple[Frame, list[tuple[int, int]]]:
        """The frame, and the changes of MODE inside it."""
        frame = self._lengths.own_part(event.frame, SECTION_BITS[event.frame.kind])
        foreign = event.frame.bits - frame.bits
        changes = [(at, bits - foreign) for at, bits in event.mode_changes if bits > foreign]
        if changes and self._is_lead_in(changes, frame):
            return self._lengths.last_bits(frame, frame.bits - changes[0][1]), []
        return frame, changes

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
        is_unseen = not (self._last_kind or self._chips.setup.from_power_up)
        return (self._last_kind == "greyscale" or is_unseen) and kind == "dot-correction"

    def _report_mode_change(self, time: int, bits: int, known_at: int) -> None:
        names = self._pins.upper()
        self._report(
            "mode-change",
            time,
            f"{names.mode} changed after bit {bits} of a frame, before its latch. The bits go to "
            f"the wrong register or the wrong LEDs. Set {names.mode} before the first clock, and "
            f"hold it until {names.ld} has risen.",
            known_at=known_at,
            pin=self._pins.mode,
            measured=bits,
        )

    def finish(self, time: int) -> None:
        self.see(LatchIgnored(time, self._chips.ignored_bits))
        rest, changes, _ = self._chips.unlatched(time)
        if changes:
            before = changes[0][1]
            if len(changes) == 1 and (before == 1 or self._may_read_status(rest.kind)):
                rest = self._lengths.last_bits(rest, rest.bits - before)
            else:
                self._report_mode_change(*changes[0], known_at=time)
        self._lengths.finish(rest, SECTION_BITS[rest.kind])


class AmsFrameChecks(FrameChecks):
    """A greyscale latch loads the status word, which a second latch would take as data."""

    _holds_status = False

    def _judge(self, frame: Frame, event: Latched, is_mixed: bool) -> None:
        is_greyscale = frame.kind == "greyscale"
        if self._holds_status and not frame.bits:
            effect = f"The chip takes its own status word as {frame.kind.replace('-', ' ')} data."
            expected = SECTION_BITS[frame.kind] * self._chain
            self._lengths.report_empty(
                frame.time, expected, effect, "error" if is_greyscale else None
            )
        elif not is_mixed:
            self._check_length(frame)
        self._holds_status = is_greyscale or (self._holds_status and not frame.bits)


class TiFrameChecks(FrameChecks):
    """One spare clock is always welcome, and XLAT may pulse again to take the open-LED flags."""

    _extra_clock_due: int | None = None

    def _judge(self, frame: Frame, event: Latched, is_mixed: bool) -> None:
        kind, expected = frame.kind, SECTION_BITS[frame.kind] * self._chain
        if event.mode_moved:
            self._extra_clock_due = None
        if not frame.bits and kind == self._last_kind == "greyscale":
            return
        if event.frame.bits == expected:
            self._note_missing_clock(frame)
        is_first_after_dc = kind == "greyscale" and self._last_kind == "dot-correction"
        self._extra_clock_due = frame.time if is_first_after_dc else None
        if is_mixed:
            return
        if frame.bits == expected + 1 and (kind == "greyscale" or self._may_read_status(kind)):
            self._check_spare_clock(frame)
        else:
            self._check_length(frame)

    def finish(self, time: int) -> None:
        super().finish(time)
        if self._extra_clock_due is not None and not self._chips.unlatched(time).frame.bits:
            self._report.assume("Missing 193rd clock")  # The picture has stood without it.

    def _note_missing_clock(self, frame: Frame) -> None:
        if self._extra_clock_due is not None:
            self._report(
                "extra-clock",
                self._extra_clock_due,
                "The first greyscale latch after dot correction needs one more SCLK pulse before "
                "the next frame, and got none. Pulse SCLK once after XLAT falls."
                + self._report.assume("Missing 193rd clock"),
                known_at=frame.time,
                pin="sclk",
            )
        if frame.kind == self._last_kind == "greyscale":
            self._report.assume("Status load")
        elif frame.kind == "greyscale" and self._chips.setup.from_power_up and not self._last_kind:
            self._report.assume("TLC5940 at power-up")

    def _check_spare_clock(self, frame: Frame) -> None:
        waits = np.diff(self._traffic.clocks(frame.start, frame.time))
        if waits[-1] > _APART * waits[:-1].max():
            self._report(
                "extra-clock",
                frame.time,
                "A lone SCLK pulse came between the frame and its latch. It shifts the data one "
                "bit too far, so the LEDs show wrong values. Give it after XLAT falls.",
                pin="sclk",
            )
