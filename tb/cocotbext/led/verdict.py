"""Applies a test's policy to a model's log while the test runs: it logs findings, or fails."""

import logging
from collections import Counter

from ledmodels import RULES, Chain, Finding
from ledmodels.rules.policy import Policy
from ledmodels.rules.resolve import Kind, could_excuse

# One fault may fire in every frame, so only the first few findings of a rule are logged.
_LOGGED = 3


class Judge:
    """Applies `policy` to a model's findings. Those that do not fail go to `logger`, if given."""

    def __init__(self, model: Chain, policy: Policy, logger: logging.Logger | None = None) -> None:
        for rule in sorted(policy.expected):
            if model.name not in RULES[rule].chips:
                raise ValueError(
                    f"The {model.name.upper()} has no rule {rule!r}, so it cannot be expected."
                )
        self.failed = False
        self._log, self._policy, self._logger = model.log, policy, logger
        self._judged: object = None
        # How many of each kind have failed a test. A fixture's stand-in goes on to the next test.
        self._raised = Counter[Kind]()
        self._logged: dict[str, set[object]] = {}

    @property
    def is_about_to_fail(self) -> bool:
        """Whether a failure waits only for the model to find its cause."""
        return any(self._policy.fails(entry.finding) for entry in self._log.undecided)

    def failures(self, *, final: bool = False) -> list[Finding]:
        """A finding of each kind that fails the test, and has fired since the last call.

        Until the `final` call, one is held back if a waived or expected rule may yet supersede it.
        So a test gets the verdict that ledcheck would give on its dump.
        """
        policy, version = self._policy, self._log.version
        if version == self._judged and not final:
            return []
        self._judged = version
        failures: dict[Kind, Finding] = {}
        counts, seen = self._log.counts, Counter[Kind]()
        most = _LOGGED + max(self._raised.values(), default=0)
        for entry in self._log.resolved(most, undecided=False):
            kind = entry.kind
            seen[kind] += 1
            if not policy.fails(entry.finding):
                self._log_once(entry.finding, entry.order)
            elif seen[kind] - 1 <= self._raised[kind] < counts[kind] and (
                final or not policy.allows_any(could_excuse(kind))
            ):
                failures[kind] = entry.finding
        for kind in failures:
            self._raised[kind] = counts[kind]
        self.failed |= bool(failures)
        return list(failures.values())

    def _log_once(self, finding: Finding, key: object) -> None:
        logged = self._logged.setdefault(finding.rule, set())
        is_new = key not in logged and len(logged) < _LOGGED
        if self._logger and is_new and not self._policy.waiver_of(finding):
            logged.add(key)
            self._logger.warning("%s", finding)

    def check(self, *, final: bool = False) -> None:
        """Raise AssertionError for the findings that fail the test."""
        if failures := self.failures(final=final):
            raise AssertionError("\n".join(map(str, failures)))

    def finish(self) -> None:
        """The last check, after the model's end-of-run rules."""
        self.check(final=True)
        totals = Counter[str]()
        for kind, count in self._log.counts.items():
            totals[kind.rule] += count
        for rule, logged in self._logged.items():
            if self._logger and len(logged) == _LOGGED < totals[rule]:
                self._logger.warning("%s fired %d times in all.", rule, totals[rule])
        fired = self._log.fired()
        if missing := self._policy.expected - fired:
            raise AssertionError(
                f"Expected a finding of {', '.join(sorted(missing))}, but the checker reported "
                f"{', '.join(sorted(fired)) or 'nothing'}."
            )
