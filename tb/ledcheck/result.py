"""What a check found, for programs (`Result`) and for the reports (`Run`)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ledmodels import Chain, Finding, Frame, Margin

from .pins import Wiring
from .readers import Recording
from .replay import Replay
from .wording import counted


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
    """Remarks that are no findings, such as that an output pin was left out."""
    light: list[list[float | None]] | None = None
    """Each LED's share of full light at the end, a row for each device; None where unknown."""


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
    def unchecked_symbols(self) -> list[str]:
        """The timing limits that the samples are too coarse for."""
        return list(dict.fromkeys(m.symbol for m in self.result.margins if not m.checkable))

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
            if self.unchecked_symbols:
                counts += f"; {counted(len(self.unchecked_symbols), 'timing limit')} not checked"
            return "PASS", counts
        return "FAIL", counts if errors else f"{counts}; warnings are fatal"
