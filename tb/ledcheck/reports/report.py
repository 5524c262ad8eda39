"""All that the terminal and the web page are made from, whoever ran the model."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ledmodels import Chain, Finding, Frame, Layout
from ledmodels.core.light import Shares
from ledmodels.core.trace import Edges, Times
from ledmodels.expected.pictures import Mismatch
from ledmodels.rules.pictures import PictureCheck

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
    pictures: PictureCheck | None = None
    """The check of the expected pictures, if there are any."""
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
    def light(self) -> Shares | None:
        """Each output's light at the end, with NaN where unknown. None if the pins cannot tell."""
        return None if self.model.light_unchecked else self.model.final_light()

    @property
    def rows(self) -> int:
        """The number of rows in a scan, which is 1 for a bare chain."""
        return self.model.rows or 1

    @property
    def has_panel(self) -> bool:
        """Whether the LEDs are drawn as a panel, and not only device by device."""
        return self.layout is not None or self.rows > 1

    @cached_property
    def led_light(self) -> Shares | None:
        """The same as `light`, but indexed [row, device, channel] if rows are scanned."""
        if self.light is None or not self.model.rows:
            return self.light
        return self.model.final_row_light()

    def led_light_between(self, cuts: Times) -> Shares:
        """Return each LED's light, shaped like `led_light`, between each cut and the next."""
        model = self.model
        return model.row_light_between(cuts) if model.rows else model.light_between(cuts)

    @property
    def values_only(self) -> int:
        """How many expected pictures stood too briefly to be held against the light."""
        return self.pictures.values_only if self.pictures else 0

    @property
    def mismatch(self) -> Mismatch | None:
        """The first picture that was wrong, unless its finding was waived."""
        is_reported = any(group.rule == "wrong-picture" for group in self.groups)
        return self.pictures.mismatch if self.pictures and is_reported else None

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
