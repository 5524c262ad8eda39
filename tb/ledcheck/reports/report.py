"""All that the terminal and the web page are made from, whoever ran the model."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledmodels import Chain, Finding, Frame, Layout
from ledmodels.core.trace import Edges

from ..wording import counted


@dataclass(frozen=True)
class RuleGroup:
    """The findings of one rule and severity."""

    rule: str
    severity: str
    findings: list[Finding]


def by_rule(findings: Iterable[Finding]) -> list[RuleGroup]:
    """Errors first, then in order of first appearance."""
    groups: dict[tuple[str, str], list[Finding]] = {}
    for finding in findings:
        groups.setdefault((finding.rule, finding.severity), []).append(finding)
    ordered = sorted(groups, key=lambda key: key[1] != "error")
    return [RuleGroup(*key, groups[key]) for key in ordered]


@dataclass(frozen=True, kw_only=True)
class Report:
    """A run from `start` to the model's `now`. The model has forgotten nothing of it."""

    title: str
    model: Chain
    start: int
    passed: bool
    findings: Sequence[Finding]
    """In order of time, without those that were waived."""
    facts: Sequence[tuple[str, str]] = ()
    """What was checked, as (label, text). An empty label goes on from the line before."""
    layout: Layout | None = None
    """One that fits the chain."""
    pins: Edges = field(default_factory=dict)
    """If given, they are drawn around each finding."""
    status: Sequence[tuple[Frame, Sequence[Any]]] = ()
    sample_period: int = 0
    values_only: int = 0
    """How many expected pictures stood too briefly to be held against the light."""
    guesses: Sequence[str] = ()
    """What the verdict rests on that the user did not say, each in a few words."""
    test_failure: str = ""
    """Why a stand-in's test failed, which may be for no finding at all."""

    @property
    def end(self) -> int:
        return max(self.model.now, self.start + 1)

    @cached_property
    def groups(self) -> list[RuleGroup]:
        return by_rule(self.findings)

    @cached_property
    def light(self) -> NDArray[np.float64] | None:
        """At the end, with NaN for an LED that is unknown. None if the pins cannot tell."""
        return None if self.model.light_unchecked else self.model.final_light()

    @property
    def rows(self) -> int:
        """The number of rows in a scan, which is 1 for a bare chain."""
        return 1

    @cached_property
    def led_light(self) -> NDArray[np.float64] | None:
        return self.light

    @property
    def unchecked_symbols(self) -> list[str]:
        """The timing limits that the samples are too coarse for."""
        return list(dict.fromkeys(m.symbol for m in self.model.margins() if not m.checkable))

    @property
    def unchecked_light(self) -> str:
        """What was not checked of the light, and why; empty if it all was."""
        if self.light is None:
            return f"light not checked: {self.model.light_unchecked}"
        if unknown := int(np.isnan(self.light).sum()):
            return f"light of {counted(unknown, 'LED')} not checked: registers unknown"
        if self.passed and self.model.only_black:
            return "light not checked: every picture was black"
        return ""

    @property
    def verdict(self) -> tuple[str, str]:
        """PASS or FAIL, and the counts behind it."""
        errors = sum(len(group.findings) for group in self.groups if group.severity == "error")
        warnings = len(self.findings) - errors
        counts = (
            f"{counted(errors, 'error')} and {counted(warnings, 'warning')} "
            f"in {counted(len(self.model.frames), 'frame')}"
        )
        if self.test_failure:
            return "FAIL", f"the test failed; {counts}"
        if self.passed and self.unchecked_symbols:
            counts += f"; {counted(len(self.unchecked_symbols), 'timing limit')} not checked"
        if self.passed and self.values_only:
            counts += f"; {counted(self.values_only, 'picture')} checked by values only"
        if not self.passed and warnings and not errors:
            counts += "; warnings are fatal"
        if self.guesses:
            counts += f"; guessed: {', '.join(self.guesses)}"
        return "PASS" if self.passed else "FAIL", counts
