"""Decides which of a run's findings stand, and in what form. It is a pure function of the log.

The decision depends only on which kinds of entry there are, and never on how many. So a log can
count old entries in place of keeping them, and no verdict depends on the length of a run.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

from ..core.limits import Severity
from .findings import Finding
from .supersede import (
    ASKED_FOR_BY_SETTINGS,
    COVERED_BY_CAUSES,
    FAIL_UNLESS_SHOWN,
    FAIL_WITH_PICTURES,
    SUPERSEDES,
    Effect,
    Row,
    When,
)

Fact: TypeAlias = Literal[
    "pictures-expected", "none-seen-shown", "dark-expected", "dark-measured", "rows-guessed"
]
"""What is known of a run as a whole."""

_ONLY_WARNS: dict[str, Fact] = {
    "never-lit": "dark-measured",
    "ghosting": "rows-guessed",
    "rows-overlap": "rows-guessed",
}


class Kind(NamedTuple):
    """All that decides what becomes of an entry in the log."""

    rule: str
    severity: Severity
    when: frozenset[When] = frozenset()
    names: str = ""
    """The usual mistake that this entry names, if it is a cause."""
    can_cover: bool = False
    """Whether that cause takes over the waivers of the warnings that it explains."""
    explained_by: str = ""
    """The usual mistake of which this entry is a symptom."""


class Outcome(NamedTuple):
    """The form in which a kind of entry stands."""

    severity: Severity
    replaces: tuple[str, ...]
    fails_pictures: bool

    def apply(self, finding: Finding) -> Finding:
        if self.fails_pictures:
            return replace(
                finding,
                rule="wrong-picture",
                severity="error",
                message=f"The pictures are latched, but not shown as expected. {finding.message}",
                replaces=(finding.rule, *self.replaces),
            )
        if self.replaces or self.severity != finding.severity:
            return replace(finding, severity=self.severity, replaces=self.replaces)
        return finding


def resolve(kinds: Collection[Kind], facts: Collection[Fact]) -> dict[Kind, Outcome]:
    """Return an outcome for each kind that stands. The others are superseded."""
    standing = {}
    for kind in kinds:
        if not (kind.explained_by or _is_superseded(kind, kinds, facts)):
            severity = "warning" if _ONLY_WARNS.get(kind.rule) in facts else kind.severity
            standing[kind] = Outcome(severity, _replaces(kind, kinds), _fails_pictures(kind, facts))
    return standing


def _rows_of(kind: Kind) -> Iterator[Row]:
    return (row for row in SUPERSEDES if kind.rule in row.rules and row.when in (None, *kind.when))


def _is_superseded(kind: Kind, kinds: Collection[Kind], facts: Collection[Fact]) -> bool:
    if "dark-expected" in facts and kind.rule in ASKED_FOR_BY_SETTINGS:
        return True
    fired = {other.rule for other in kinds}
    if any(row.effect is Effect.YIELDS and fired & {*row.others} for row in _rows_of(kind)):
        return True
    return any(
        row.effect is not Effect.YIELDS and kind.rule in row.others and row not in _rows_of(kind)
        for other in kinds
        if other.severity == "error" or kind.severity == "warning"
        for row in _rows_of(other)
    )


def _replaces(kind: Kind, kinds: Collection[Kind]) -> tuple[str, ...]:
    rows = (row for row in _rows_of(kind) if row.effect is not Effect.HIDES)
    rules = {rule for row in rows for rule in row.others}
    for symptom in kinds if kind.can_cover else ():
        if symptom.explained_by == kind.names:
            rules |= COVERED_BY_CAUSES & {symptom.rule, *_replaces(symptom, ())}
    return tuple(sorted(rules))


def _fails_pictures(kind: Kind, facts: Collection[Fact]) -> bool:
    failing = FAIL_WITH_PICTURES | (FAIL_UNLESS_SHOWN if "none-seen-shown" in facts else {})
    in_table = kind.rule in failing and failing[kind.rule] in (None, *kind.when)
    return in_table and "pictures-expected" in facts


def could_excuse(kind: Kind) -> set[str]:
    """The rules whose waiver could still come to cover an entry, as the run goes on."""
    rows = (row for row in SUPERSEDES if kind.rule in row.others)
    winners = {rule for row in rows for rule in row.rules}
    if kind.severity == "error":
        winners -= {kind.rule}
    covered = (row for row in SUPERSEDES if row.effect is Effect.COVERS and winners & {*row.rules})
    rules = winners | {rule for row in covered for rule in row.others}
    return rules | COVERED_BY_CAUSES if kind.can_cover else rules
