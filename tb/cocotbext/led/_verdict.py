"""Which of the rule checker's findings fail a test."""

from collections.abc import Iterable
from typing import Literal, TypeAlias

from ledmodels._rule_table import RULES, check_rule_names

RuleNames: TypeAlias = str | Iterable[str]
FailOn: TypeAlias = Literal["error", "warning", "never"]

_FATAL = {"error": {"error"}, "warning": {"error", "warning"}, "never": set()}


class RuleVerdict:
    """A finding fails unless its rule is waived or expected. An expected rule must occur."""

    def __init__(
        self, chip: str, *, expect: RuleNames = (), waive: RuleNames = (), fail_on: FailOn = "error"
    ) -> None:
        if fail_on not in _FATAL:
            raise ValueError(f"fail_on is {fail_on!r}. Choose from {', '.join(map(repr, _FATAL))}.")
        self._expected = check_rule_names(expect)
        for rule in sorted(self._expected):
            if chip not in RULES[rule].chips:
                raise ValueError(
                    f"The {chip.upper()} has no rule {rule!r}, so it cannot be expected."
                )
        self._waived = check_rule_names(waive) - self._expected
        self._fatal = _FATAL[fail_on]

    def ignores(self, rule: str) -> bool:
        """Whether the rule is waived."""
        return rule in self._waived

    def fails(self, rule: str, severity: str) -> bool:
        """Whether such a finding fails the test."""
        return severity in self._fatal and rule not in self._waived and rule not in self._expected

    def check_expected(self, fired: Iterable[str]) -> None:
        """At the end of a test: fail if an expected rule is not among those that fired."""
        found = set(fired)
        if missing := self._expected - found:
            raise AssertionError(
                f"Expected a finding of {', '.join(sorted(missing))}, but the checker reported "
                f"{', '.join(sorted(found)) or 'nothing'}."
            )
