"""What the user makes of the findings: the same for a stand-in, a scoreboard and ledcheck."""

from collections.abc import Collection, Iterable
from typing import Literal, TypeAlias

from .findings import Finding
from .table import check_rule_names

RuleNames: TypeAlias = str | Iterable[str]
FailOn: TypeAlias = Literal["error", "warning", "never"]

_FATAL = {"error": {"error"}, "warning": {"error", "warning"}, "never": set()}


class Policy:
    """A finding fails unless its rule is waived or expected. An expected rule must fire.

    It is applied to the resolved log, so a waiver cannot change what else is found.
    `other_rules` are those that the caller adds to the models'.
    """

    def __init__(
        self,
        *,
        expect: RuleNames = (),
        waive: RuleNames = (),
        fail_on: FailOn = "error",
        other_rules: Collection[str] = (),
    ) -> None:
        if fail_on not in _FATAL:
            raise ValueError(f"fail_on is {fail_on!r}. Choose from {', '.join(map(repr, _FATAL))}.")
        self.expected = check_rule_names(expect, other_rules)
        self._waived = check_rule_names(waive, other_rules) - self.expected
        self._fatal = _FATAL[fail_on]

    def waiver_of(self, finding: Finding) -> str | None:
        """The waived rule that takes a finding out of the reports, if any."""
        rules = (finding.rule, *finding.replaces)
        if self.expected.isdisjoint(rules):
            return next((rule for rule in rules if rule in self._waived), None)
        return None

    def allows_any(self, rules: Iterable[str]) -> bool:
        return not (self._waived | self.expected).isdisjoint(rules)

    def would_fail(self, rule: str, severity: str) -> bool:
        return severity in self._fatal and not self.allows_any([rule])

    def fails(self, finding: Finding) -> bool:
        is_covered = self.allows_any(finding.replaces)
        return self.would_fail(finding.rule, finding.severity) and not is_covered
