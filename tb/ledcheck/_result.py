"""What a check found, for programs (`Result`) and for the reports (`Run`)."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, is_dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ledmodels import NS, Chain, Finding, Frame, Margin

from ._readers import Recording
from ._replay import Replay
from ._text import counted
from ._wiring import Wiring

_SCHEMA = 1


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of `check`. Times are picoseconds on the recording's own time axis."""

    passed: bool
    """No error is left after waivers, nor any warning if warnings are fatal."""
    chip: str
    chain: int
    pins: dict[str, str]
    """The signal that was used for each pin, as `pins=` would name it."""
    frames: list[Frame]
    """One for every latch."""
    findings: list[Finding]
    """In order of time, without those that were waived."""
    margins: list[Margin]
    devices: list[dict[str, Any]]
    """The final registers, nearest the host first."""
    status: list[tuple[Frame, Sequence[Any]]]
    """Each frame that read status back, with every device's word."""
    refresh_rate: float | None
    """PWM cycles or scans a second."""
    notes: list[str]
    """Remarks on the recording itself, such as that it was cut off."""


@dataclass(frozen=True)
class RuleGroup:
    """The findings of one rule and severity."""

    rule: str
    severity: str
    findings: list[Finding]


@dataclass(frozen=True, kw_only=True)
class Run:
    """A result, and all that the reports need to know about how it came about."""

    result: Result
    path: Path
    recording: Recording
    wiring: Wiring
    replay: Replay
    model: Chain
    variant: str
    chain_grounds: str
    """Why this chain length; empty if the user gave it."""
    waived: dict[str, int]
    """How many findings each waiver hid."""

    @cached_property
    def groups(self) -> list[RuleGroup]:
        """The findings by rule: errors first, then in order of first appearance."""
        groups: dict[tuple[str, str], list[Finding]] = {}
        for finding in self.result.findings:
            groups.setdefault((finding.rule, finding.severity), []).append(finding)
        ordered = sorted(groups, key=lambda key: key[1] != "error")
        return [RuleGroup(*key, groups[key]) for key in ordered]

    @property
    def verdict(self) -> tuple[str, str]:
        """PASS or FAIL, and the counts behind it."""
        errors = sum(len(group.findings) for group in self.groups if group.severity == "error")
        warnings = len(self.result.findings) - errors
        counts = (
            f"{counted(errors, 'error')} and {counted(warnings, 'warning')} "
            f"in {counted(len(self.result.frames), 'frame')}"
        )
        if self.result.passed:
            return "PASS", counts
        return "FAIL", counts if errors else f"{counts}; warnings are fatal"

    def to_json(self, *, describe_frames: bool) -> dict[str, Any]:
        """The object that `--json` prints."""
        result, recording = self.result, self.recording
        frames = [{"time_ns": f.time / NS, "bits": f.bits, "kind": f.kind} for f in result.frames]
        if describe_frames:
            for entry, frame in zip(frames, result.frames, strict=True):
                entry["description"] = self.model.describe(frame)
        return {
            "schema": _SCHEMA,
            "passed": result.passed,
            "chip": result.chip,
            "variant": self.variant,
            "chain": result.chain,
            "chain_inferred": bool(self.chain_grounds),
            "recording": {
                "format": recording.format,
                "start_ns": recording.start / NS,
                "end_ns": recording.end / NS,
                "sample_period_ns": _ns(recording.sample_period or None),
            },
            "pins": result.pins,
            "notes": result.notes,
            "findings": [_finding_json(finding) for finding in result.findings],
            "waived": self.waived,
            "margins": [_margin_json(margin) for margin in result.margins],
            "refresh_rate_hz": result.refresh_rate,
            "devices": result.devices,
            "status": [
                {"time_ns": frame.time / NS, "devices": [status_fields(word) for word in words]}
                for frame, words in result.status
            ],
            "frames": frames,
        }


def status_fields(word: object) -> dict[str, Any]:
    """A status word of any chip as plain data."""
    assert is_dataclass(word) and not isinstance(word, type)
    return asdict(word)


def _ns(picoseconds: int | None) -> float | None:
    return None if picoseconds is None else picoseconds / NS


def _finding_json(finding: Finding) -> dict[str, Any]:
    return {
        "rule": finding.rule,
        "severity": finding.severity,
        "time_ns": finding.time / NS,
        "message": finding.message,
        "device": finding.device,
        "pin": finding.pin,
        "symbol": finding.symbol,
        "measured": finding.measured,
        "limit": finding.limit,
    }


def _margin_json(margin: Margin) -> dict[str, Any]:
    return {
        "symbol": margin.symbol,
        "what": margin.what,
        "limit_ns": margin.limit / NS,
        "is_maximum": margin.is_maximum,
        "worst_ns": _ns(margin.worst),
        "slack_ns": _ns(margin.slack),
        "time_ns": _ns(margin.time),
        "checkable": margin.checkable,
    }
