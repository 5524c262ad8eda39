"""Which of the rule checker's findings fail a test."""

from collections.abc import Iterable

from ledmodels import Chain, Finding, check_rule_names

RuleNames = str | Iterable[str]


class RuleVerdict:
    """An error fails unless its rule is waived or expected. An expected rule must occur."""

    def __init__(self, model: Chain, *, expect: RuleNames = (), waive: RuleNames = ()) -> None:
        self._model = model
        self._expected = _names(expect)
        self._allowed = self._expected | _names(waive)
        self._judged = 0

    def new_error(self) -> Finding | None:
        """The earliest finding since the last call that fails the test."""
        findings = self._model.findings[self._judged :]
        self._judged += len(findings)
        errors = (f for f in findings if f.severity == "error" and f.rule not in self._allowed)
        return min(errors, key=lambda finding: finding.time, default=None)

    def check_expected(self) -> None:
        """At the end of a test: fail if an expected rule never fired."""
        found = {finding.rule for finding in self._model.findings}
        if missing := self._expected - found:
            raise AssertionError(
                f"Expected a finding of {', '.join(sorted(missing))}, but the checker reported "
                f"{', '.join(sorted(found)) or 'nothing'}."
            )


def _names(names: RuleNames) -> frozenset[str]:
    chosen = frozenset([names] if isinstance(names, str) else names)
    check_rule_names(chosen)
    return chosen
