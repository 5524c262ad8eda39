"""What is reported when a rule is broken."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from ..core.trace import LONG_AGO, format_time
from .readings import Assumptions
from .table import SEVERITIES, Severity


@dataclass(frozen=True, slots=True)
class Finding:
    """One broken rule. `measured` and `limit` are picoseconds for timing, else counts."""

    rule: str
    severity: Severity
    time: int
    message: str
    device: int = 0
    pin: str | None = None
    symbol: str | None = None
    measured: int | None = None
    limit: int | None = None
    replaces: tuple[str, ...] = ()
    """Rules whose findings have the same cause. To waive or expect one covers this finding too."""

    def __str__(self) -> str:
        return f"{self.severity}  {self.rule}  at {format_time(self.time)}: {self.message}"


Timed: TypeAlias = tuple[int, Finding]
"""A finding, and the time at which it came to light."""


class Reporter:
    """Collects one batch's findings from several checks, and orders them as they came to light."""

    def __init__(self, chip: str, pin_names: Mapping[str, str]) -> None:
        self.assume = Assumptions(chip)
        self._pin_names = pin_names
        self.findings: list[Finding] = []
        self.excused: set[str] = set()
        """Rules whose findings gave way to a cause, or proved harmless."""
        self.judges_host = True
        """False for a scoreboard, whose tests are about the chip and may well leave it dark."""
        self._pending: list[Timed] = []

    def __call__(
        self,
        rule: str,
        time: int,
        message: str,
        *,
        severity: Severity | None = None,
        known_at: int | None = None,
        device: int = 0,
        pin: str | None = None,
        symbol: str | None = None,
        measured: int | None = None,
        limit: int | None = None,
        replaces: tuple[str, ...] = (),
    ) -> None:
        """Report a finding. `known_at` is for one that only later traffic could settle."""
        severity = severity or SEVERITIES[rule]
        message += self.assume.behind(rule, symbol)
        if self._pin_names:
            message, pin = self.own_names(message), pin and self._pin_names.get(pin, pin)
        finding = Finding(
            rule, severity, time, message, device, pin, symbol, measured, limit, replaces
        )
        self._pending.append((time if known_at is None else known_at, finding))

    def own_names(self, text: str) -> str:
        """A family's checks are shared, and word their findings with its first chip's pins."""
        names = {pin.upper(): own.upper() for pin, own in self._pin_names.items()}
        return re.sub(r"\b[A-Z]+\b", lambda word: names.get(word[0], word[0]), text)

    def has_given(self, rules: Collection[str]) -> bool:
        """Whether there is a finding of one of these rules."""
        pending = (finding for _, finding in self._pending)
        return any(finding.rule in rules for finding in (*self.findings, *pending))

    def withdraw(self, rules: Collection[str], since: int = LONG_AGO) -> None:
        """Take back these rules' findings from `since` on, because a cause explains them."""

        def stands(finding: Finding) -> bool:
            return finding.rule not in rules or finding.time < since

        self._pending = [item for item in self._pending if stands(item[1])]
        self.findings[:] = filter(stands, self.findings)

    def excuse(self, rule: str) -> None:
        """Take back a rule's findings, which follow from another. To expect one still holds."""
        if self.has_given([rule]):
            self.withdraw([rule])
            self.excused.add(rule)

    def take(self) -> list[Timed]:
        pending, self._pending = self._pending, []
        pending.sort(key=lambda item: (item[0], item[1].rule, item[1].device, item[1].message))
        return pending
