"""Puts right the findings that come of how the pins were wired or started, not of the traffic."""

from bisect import bisect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from ..core.frame import Frame
from ..core.pins import PinTracker
from ..core.trace import NEVER, Times, X, format_time
from .findings import Finding, Reporter, Timed
from .table import SEVERITIES

# Fewer clocks ahead of a latch pin's first level are a design coming out of reset, and no frame.
_FRAME_CLOCKS = 16


class Caveats:
    """A pin's first driven level is no edge, since a clock or a chip select may idle high.

    Only the first frame can show that it was meant as one.
    """

    def __init__(
        self, trackers: Mapping[str, PinTracker], clock_pin: str, report: Reporter
    ) -> None:
        self._trackers, self._clock, self._report = trackers.values(), trackers[clock_pin], report
        self._latch = next(
            (
                tracker
                for tracker in self._trackers
                if tracker.pin.required and not tracker.pin.sampled_by
                if tracker is not self._clock
            ),
            None,
        )
        self._first_clocks: list[int] = []
        self._first_frame_end = NEVER
        self._lost_latch = False
        self.remark: Callable[[Finding], str] | None = None
        """What a chip has to add to a finding of the shared rules."""

    def feed(self, clocks: Times, frames: Sequence[Frame]) -> None:
        if self._first_frame_end == NEVER:
            self._first_clocks += clocks[: _FRAME_CLOCKS - len(self._first_clocks)].tolist()
            self._first_frame_end = frames[0].time if frames else NEVER
            if self._latch and self._latch.rose_from and not self._lost_latch:
                time, level = self._latch.rose_from
                ends_a_frame = bisect(self._first_clocks, time) == _FRAME_CLOCKS
                if level == X and ends_a_frame and self._report.judges_host:
                    self._lost_latch = True
                    message = _uninitialised(self._latch, "the first frame")
                    self._report("unknown-level", time, message, pin=self._latch.pin.name)

    def take(self) -> list[Timed]:
        """The reporter's new findings, as the user should read them."""
        findings = self._report.take()
        if findings and (self._clock.rose_from or self._lost_latch):
            findings = [(at, new) for at, old in findings if (new := self._explained(old))]
        for tracker in self._trackers if findings else ():
            if not tracker.given and tracker.pin.connected:
                findings = _with_absence(findings, tracker)
        if remark := self.remark:
            findings = [
                (at, replace(old, message=old.message + text) if (text := remark(old)) else old)
                for at, old in findings
            ]
        return findings

    def _explained(self, finding: Finding) -> Finding | None:
        if finding.time > self._first_frame_end:
            return finding
        if self._clock.rose_from and _lacks_one_clock(finding):
            return Finding(
                "unknown-level",
                SEVERITIES["unknown-level"],
                finding.time,
                _uninitialised(self._clock, "the first bit"),
                pin=self._clock.pin.name,
                replaces=(finding.rule,),
            )
        return None if self._lost_latch and finding.rule == "frame-long" else finding


def _lacks_one_clock(finding: Finding) -> bool:
    if finding.rule == "frame-short":
        return finding.limit == (finding.measured or 0) + 1
    return finding.rule == "identifier"


def _uninitialised(tracker: PinTracker, lost: str) -> str:
    assert tracker.rose_from
    rose, level = tracker.rose_from
    name = tracker.pin.name.upper()
    return (
        f"The first pulse of {name}, at {format_time(rose)}, rose from "
        f"{'X or U' if level == X else 'Z'} and not from 0. That is no sure edge, so the LEDs may "
        f"lack {lost}. {name} needs initialising, in its declaration or at reset."
    )


def _with_absence(findings: list[Timed], tracker: PinTracker) -> list[Timed]:
    pin = tracker.pin
    remark = (
        f" This rests on {pin.name.upper()}, which is absent and was taken as tied "
        f"{'high' if pin.tied else 'low'}."
    )
    return [
        (at, replace(finding, message=finding.message + remark))
        if finding.pin == pin.name or finding.rule in pin.decides
        else (at, finding)
        for at, finding in findings
    ]
