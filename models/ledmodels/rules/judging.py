"""Runs a model's checkers, has the causes of their findings looked for, and logs the results."""

from collections.abc import Mapping, Sequence

from ..core.frame import Frame
from ..core.pins import PinBatch
from ..core.trace import NEVER
from ..display.display import Display
from .causes import FRAMES_KEPT, Causes
from .checker import Checker
from .darkness import Darkness
from .distortion import Distortion
from .findings import Finding
from .flicker import Flicker
from .light import Advice, LightReader, LightRule
from .log import Entry, Log
from .rows import RowRules
from .supersede import ABOUT_THE_HOST
from .timing import Extreme
from .traffic import Traffic


class Judging:
    """Runs two groups of checkers.

    The `protocol` checkers test the traffic against the datasheet. The `host` checkers, the light
    rules and the causes ask whether the LEDs show what the host meant.
    """

    def __init__(
        self,
        log: Log,
        traffic: Traffic,
        causes: Causes,
        protocol: Sequence[Checker],
        host: Sequence[Checker],
        display: Display,
        advice: Advice,
        missing_light_pins: Sequence[str],
    ) -> None:
        self.advice, self.darkness = advice, Darkness(log, display, advice)
        self.extremes: list[Extreme] = []
        rules: list[LightRule] = [self.darkness]
        rules += [rule(log, display, advice) for rule in (Distortion, Flicker)]
        if display.switches:
            rules.append(rows := RowRules(log, display, advice))
            self.extremes.append(rows.dead_time)
        self._readers = [LightReader(display, rules, missing_light_pins)]
        self._log, self._traffic, self._protocol = log, traffic, list(protocol)
        self._causes: Causes | None = causes
        self._checkers = [*protocol, *host, *self._readers]
        self._findings: list[Finding] = []
        self._listed: list[Entry] = []
        self._listed_version: object = None
        self._removed: set[object] = set()

    def spare_the_host(self) -> None:
        self._checkers, self._readers, self._causes = self._protocol, [], None
        self._log.left_out = ABOUT_THE_HOST

    def add(self, reader: LightReader) -> None:
        self._checkers.append(reader)
        self._readers.append(reader)

    @property
    def next_event(self) -> int:
        return min(checker.next_event for checker in self._checkers)

    @property
    def decide_by(self) -> int:
        return self._causes.decide_by if self._causes else NEVER

    @property
    def has_named_a_cause(self) -> bool:
        return bool(self._causes and self._causes.any_named)

    def feed(self, batch: Mapping[str, PinBatch], events: Sequence[object], until: int) -> None:
        for checker in self._checkers:
            checker.feed(batch, events, until)

    def see(self, events: Sequence[object]) -> None:
        """Take events that came with no new edges."""
        for event in events:
            for checker in self._checkers:
                checker.see(event)

    def finish(self, time: int) -> None:
        # Read the remaining light first, so that its findings are not marked as end-of-run ones.
        for reader in self._readers:
            reader.read(time)
        self._log.at_end = True
        for checker in self._checkers:
            checker.finish(time)

    def read_light(self, until: int) -> int:
        """Read the light before it is forgotten, and return the time from which it has to stay."""
        for reader in self._readers:
            reader.read(until)
        return min((reader.seen_to for reader in self._readers), default=NEVER)

    def review(self, frames: Sequence[Frame], *, wait: bool = True) -> None:
        """Take the new frames, and file the entries that need not `wait` for their cause."""
        log, entries = self._log, self._log.take_new()
        if not (frames or entries or log.undecided):
            return
        if self._causes:
            entries = self._causes.review(frames, entries, wait)
            log.undecided = self._causes.undecided
        else:
            self._traffic.frames += [frame for frame in frames if frame.data]
            self._traffic.keep_from(len(self._traffic.frames) - FRAMES_KEPT)
        log.file(entries)
        if self._listed_version is not None:
            self.findings()  # A user may have kept the list, so it must stay up to date.

    def findings(self) -> list[Finding]:
        """Return the resolved log, always as the same list.

        A finding that a user removes from the list is not put back.
        """
        if self._listed_version != self._log.version:
            if len(self._findings) < len(self._listed):
                kept = set(self._findings)
                self._removed |= {e.order for e in self._listed if e.finding not in kept}
            self._listed = [e for e in self._log.resolved() if e.order not in self._removed]
            self._findings[:] = [entry.finding for entry in self._listed]
            self._listed_version = self._log.version
        return self._findings
