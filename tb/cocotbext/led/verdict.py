"""What a test does with the checker's findings: drop them, log them, keep them, or fail."""

import logging
from collections import Counter, deque
from collections.abc import Iterable
from typing import Literal, TypeAlias

from ledmodels import RULES, Chain, Finding
from ledmodels.rules.table import check_rule_names

RuleNames: TypeAlias = str | Iterable[str]
FailOn: TypeAlias = Literal["error", "warning", "never"]

_FATAL = {"error": {"error"}, "warning": {"error", "warning"}, "never": set()}
# For each rule, since one fault may fire in every frame.
_KEPT = 100
_LOGGED = 3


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

    def ignores(self, finding: Finding) -> bool:
        """Whether the finding is waived."""
        rules = {finding.rule, *finding.replaces}
        return bool(rules & self._waived) and not rules & self._expected

    def fails(self, rule: str, severity: str, replaces: Iterable[str] = ()) -> bool:
        """Whether such a finding fails the test."""
        return severity in self._fatal and not {rule, *replaces} & (self._waived | self._expected)

    def check_expected(self, fired: Iterable[str]) -> None:
        """At the end of a test: fail if an expected rule is not among those that fired."""
        found = set(fired)
        if missing := self._expected - found:
            raise AssertionError(
                f"Expected a finding of {', '.join(sorted(missing))}, but the checker reported "
                f"{', '.join(sorted(found)) or 'nothing'}."
            )


class Judge:
    """Works on a model's own list of `findings`, and leaves there those that are to be kept."""

    def __init__(
        self, model: Chain, verdict: RuleVerdict, log: logging.Logger, keep_all: bool
    ) -> None:
        self.failed = False
        self.warnings: list[str] = []
        self._model, self._verdict, self._log, self._keep_all = model, verdict, log, keep_all
        self._findings = model.findings
        self._put_off: list[Finding] = []
        self._kept: dict[int, Finding] = {}
        self._replaced: set[str] = set()
        self._counts: Counter[str] = Counter()

    @property
    def _undecided(self) -> list[Finding]:
        return self._findings[len(self._findings) - self._model.causes.undecided :]

    @property
    def is_about_to_fail(self) -> bool:
        """Whether a failure waits only for the model to find its cause."""
        return any(self._verdict.fails(f.rule, f.severity, f.replaces) for f in self._undecided)

    def warn(self, text: str) -> None:
        """Log it, and keep it for the results file."""
        self._log.warning("%s", text)
        self.warnings.append(text)

    def add(self, *findings: Finding | None) -> None:
        """Check findings that are not the model's own."""
        if new := list(filter(None, findings)):
            decided = len(self._findings) - len(self._undecided)
            self._findings[decided:decided] = new
            self.check()

    def check(self) -> None:
        """Go through the new findings. Raises AssertionError for those that fail."""
        undecided = self._undecided
        del self._findings[len(self._findings) - len(undecided) :]
        # The model may have withdrawn some of those kept, so the new ones are found from the end.
        new: deque[Finding] = deque()
        while self._findings and id(self._findings[-1]) not in self._kept:
            finding = self._findings.pop()
            if not self._verdict.ignores(finding):
                new.appendleft(finding)
        failures = []
        for finding in new:
            self._counts[finding.rule] += 1
            self._replaced.update(finding.replaces)
            count = self._counts[finding.rule]
            if self._keep_all or count <= _KEPT:
                self._findings.append(finding)
                self._kept[id(finding)] = finding
            if self._fails(finding):
                failures.append(finding)
            elif count <= _LOGGED:
                self.warn(str(finding))
        self._findings += undecided
        self._fail(failures)

    def _fails(self, finding: Finding) -> bool:
        """A cause is put off if a waived or expected rule may yet turn out to follow from it."""
        verdict, may_replace = self._verdict, self._model.causes.may_yet_replace(finding)
        if not verdict.fails(finding.rule, finding.severity, finding.replaces):
            return False
        if verdict.fails(finding.rule, finding.severity, may_replace):
            return True
        self._put_off.append(finding)
        return False

    def _fail(self, failures: list[Finding]) -> None:
        if failures:
            self.failed = True
            raise AssertionError("\n".join(map(str, failures)))

    def finish(self) -> None:
        """The last check, after the model's end-of-run rules."""
        self.check()
        self._fail([cause for cause in self._put_off if self._model.causes.may_yet_replace(cause)])
        for rule, count in self._counts.items():
            if count > _LOGGED:
                self.warn(f"{rule} fired {count} times in all.")
        self._verdict.check_expected({*self._counts, *self._replaced, *self._model.excused_rules})
