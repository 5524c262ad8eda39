"""The log of a run: checkers only append to it, and its readers get it resolved."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple, Protocol

from ..core.limits import Severity
from ..core.trace import NEVER
from .findings import Finding
from .readings import Assumptions
from .resolve import Fact, Kind, resolve
from .supersede import When
from .table import SEVERITIES


class Entry(NamedTuple):
    """A finding as its checker saw it."""

    at_end: bool
    """Whether it took the end of the run to tell."""
    known_at: int
    finding: Finding
    kind: Kind

    @property
    def order(self) -> tuple[bool, int, str, int, str]:
        finding = self.finding
        return self.at_end, self.known_at, finding.rule, finding.device, finding.message


class Remark(Protocol):
    def __call__(self, rule: str, time: int, pin: str | None, symbol: str | None) -> str:
        """Return the sentences to add to such a finding, each after a space."""


class Reporter:
    """All that a checker can do with the log."""

    def __init__(self, chip: str) -> None:
        self.assume = Assumptions(chip)
        self.notes: list[str] = []
        self.facts: set[Fact] = set()
        self.remarks: list[Remark] = []
        self.at_end = False
        self._new: list[Entry] = []

    def __call__(
        self,
        rule: str,
        time: int,
        message: str,
        *,
        when: Iterable[When] = (),
        severity: Severity | None = None,
        known_at: int | None = None,
        device: int = 0,
        pin: str | None = None,
        symbol: str | None = None,
        measured: int | None = None,
        limit: int | None = None,
    ) -> None:
        """Append a finding. `known_at` is for one that only later traffic could settle."""
        severity = severity or SEVERITIES[rule]
        message += self.assume.behind(rule, symbol)
        for remark in self.remarks:
            message += remark(rule, time, pin, symbol)
        finding = Finding(rule, severity, time, message, device, pin, symbol, measured, limit)
        kind = Kind(rule, severity, frozenset(when))
        self._new.append(Entry(self.at_end, time if known_at is None else known_at, finding, kind))


class Log(Reporter):
    """Keeps the entries by their kind, which is all that resolving needs."""

    def __init__(self, chip: str) -> None:
        super().__init__(chip)
        self.most_kept = NEVER
        """Further entries of a kind are only counted, which keeps memory flat."""
        self.counts: Counter[Kind] = Counter()
        self.undecided: list[Entry] = []
        """Entries that wait for more traffic, which may yet show their cause."""
        self.left_out: Collection[str] = ()
        """Rules and circumstances whose entries are not to be taken at all."""
        self._entries: dict[Kind, list[Entry]] = {}

    def add_fact(self, fact: Fact) -> None:
        self.facts.add(fact)

    def take_new(self) -> list[Entry]:
        """The entries since the last call, in the order in which they came to light."""
        new, self._new = self._new, []
        if left_out := self.left_out:
            new = [e for e in new if {e.kind.rule, *e.kind.when}.isdisjoint(left_out)]
        # Each lane has checkers of its own, and a fault on a shared pin is one finding.
        return sorted(set(new), key=lambda entry: entry.order)

    def file(self, entries: Iterable[Entry]) -> None:
        """Store entries whose cause has been looked for."""
        for entry in entries:
            self.counts[entry.kind] += 1
            kept = self._entries.setdefault(entry.kind, [])
            if len(kept) < (1 if entry.kind.explained_by else self.most_kept):
                kept.append(entry)

    @property
    def version(self) -> tuple[int, int, int]:
        """It changes whenever the resolved log may have."""
        return self.counts.total(), len(self.undecided), len(self.facts)

    def resolved(self, most: int = NEVER, *, undecided: bool = True) -> list[Entry]:
        """The entries that stand, in order, and at `most` so many of each kind."""
        groups = {kind: entries[:most] for kind, entries in self._entries.items()}
        for entry in self.undecided if undecided else ():
            groups.setdefault(entry.kind, []).append(entry)
        return sorted(_standing(groups, self.facts), key=lambda entry: entry.order)

    def fired(self) -> set[str]:
        """The rules that have fired, superseded or not, and those that a finding stands for."""
        findings = (entry.finding for entry in self.resolved(most=1))
        standing = {rule for finding in findings for rule in (finding.rule, *finding.replaces)}
        return standing | {kind.rule for kind in self.counts}


def _standing(groups: dict[Kind, list[Entry]], facts: Collection[Fact]) -> Iterator[Entry]:
    for kind, outcome in resolve(groups, facts).items():
        for entry in groups[kind][: 1 if outcome.fails_pictures else None]:
            finding = outcome.apply(entry.finding)
            yield entry if finding is entry.finding else entry._replace(finding=finding)
