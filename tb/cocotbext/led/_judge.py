"""What a stand-in does with its model's findings: drop, log, keep, or fail the test."""

import logging
from collections import Counter

from ledmodels import Finding

from ._verdict import RuleVerdict

# For each rule, since one fault may fire in every frame.
_KEPT = 100
_LOGGED = 3


class Judge:
    """Works on a model's own list of `findings`, and leaves there those that are to be kept."""

    def __init__(
        self, findings: list[Finding], verdict: RuleVerdict, log: logging.Logger, keep_all: bool
    ) -> None:
        self.failed = False
        self._findings, self._verdict, self._log, self._keep_all = findings, verdict, log, keep_all
        self._judged = 0
        self._counts: Counter[str] = Counter()

    def check(self) -> None:
        """Go through the new findings. Raises AssertionError, once, for those that fail."""
        new = [f for f in self._findings[self._judged :] if not self._verdict.ignores(f.rule)]
        del self._findings[self._judged :]
        failures = []
        for finding in new:
            self._counts[finding.rule] += 1
            count = self._counts[finding.rule]
            if self._keep_all or count <= _KEPT:
                self._findings.append(finding)
            if self._verdict.fails(finding.rule, finding.severity):
                failures.append(finding)
            elif count <= _LOGGED:
                self._log.warning("%s", finding)
        self._judged = len(self._findings)
        if failures and not self.failed:
            self.failed = True
            raise AssertionError("\n".join(map(str, failures)))

    def finish(self) -> None:
        """The last check, after the model's end-of-run rules."""
        self.check()
        for rule, count in self._counts.items():
            if count > _LOGGED:
                self._log.warning("%s fired %d times in all.", rule, count)
        self._verdict.check_expected(self._counts)
