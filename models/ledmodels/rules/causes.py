"""Names the mistake behind a run's findings, and puts it in their place.

A finding that a mistake could lead to is a symptom. For each one, the usual mistakes are undone on
its frame in turn. If the frame then makes sense, and did not before, that mistake is the cause.
Traffic with no symptom is never looked at.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import IntEnum
from itertools import islice
from operator import attrgetter

from ..core.frame import Frame, Shape
from ..core.trace import LONG_AGO, NEVER, NS
from .findings import Finding, Reporter, Timed
from .mistakes import LOOK_AROUND, MISTAKES, Case, Mistake
from .shared_bus import SERIAL_RULES
from .traffic import TooSoonError, Traffic

# Warnings that a test may have waived or expected before their causes were errors.
_COVERING = frozenset(
    {"unknown-register", "scan-limit", "external-clock"}
    | {"left-dark", "left-in-test", "dark-channel", "lit-before-data"}
)
_OF_ONE_FRAME = frozenset(
    {"frame-short", "frame-long", "partial-frame", "identifier", "mode-change", "latch-while-lit"}
    | {"unknown-register", "scan-limit", "external-clock", "odd-word"}
)
_OF_THE_LIGHT = frozenset({"never-lit", "partly-dark", "stuck-on", "wrong-light", "flicker"})
_OF_SOME_MISTAKES = frozenset(rule for mistake in MISTAKES for rule in mistake.also)
_SYMPTOMS = _OF_ONE_FRAME | _OF_THE_LIGHT | _OF_SOME_MISTAKES | _COVERING | {"undefined-shown"}

_HABIT_FRAMES = 3
_LATEST_FRAMES = 4  # which answer for the state that the chips are in
_FRAMES_KEPT = _LATEST_FRAMES + LOOK_AROUND
_CORNER_SPREAD = 500 * NS  # an AS1122's finding has the typical latch time, its frame the corner's
_STREAK = 100  # of like outcomes for a rule, after which only one in as many is looked into


class _Sense(IntEnum):
    NONE = 0
    RIGHT_LENGTH = 1
    FULL = 2


class Causes:
    """`shape` and `is_meant` are the chip's tests of a frame's length and of its content.

    `is_foreign` tells the findings about another chip's traffic, which are dropped.
    """

    def __init__(
        self,
        report: Reporter,
        traffic: Traffic,
        traits: frozenset[str],
        shape: Callable[[Frame], Shape | None],
        is_meant: Callable[[bytes], bool],
        is_foreign: Callable[[Finding], bool],
    ) -> None:
        self.undecided = 0
        """How many of the last findings wait for more traffic, which may yet replace them."""
        self.decide_by = NEVER
        self._report, self._traffic, self._shape, self._is_meant = report, traffic, shape, is_meant
        self._is_foreign = is_foreign
        self._mistakes = [mistake for mistake in MISTAKES if traits.intersection(mistake.traits)]
        self._named: dict[Mistake, Finding] = {}
        self._waiting: dict[int, int] = {}  # when each undecided finding came to light, by its id
        self._explained: tuple[Mistake, Frame, int] | None = None  # and when it should have ended
        self._streaks: dict[str, tuple[Mistake | None, int]] = {}

    @property
    def any_named(self) -> bool:
        return bool(self._named)

    def decide(self, new: Sequence[Timed] = ()) -> None:
        """Wait no longer, and go by the traffic so far."""
        self._traffic.ended = True
        self.review((), new)
        self._traffic.ended = False

    def review(self, frames: Sequence[Frame], new: Sequence[Timed]) -> None:
        """Take a batch's frames, and add its findings to the model's."""
        traffic, findings = self._traffic, self._report.findings
        queue = list(new)
        if not (queue or frames or self._waiting):
            return
        first = len(findings)
        while first and id(findings[first - 1]) in self._waiting:
            first -= 1
        queue[:0] = [(self._waiting[id(finding)], finding) for finding in findings[first:]]
        del findings[first:]
        latest = islice((f for f in reversed(frames) if f.data), None if queue else _FRAMES_KEPT)
        traffic.frames += reversed(list(latest))
        done, self.decide_by = 0, NEVER
        try:
            for known_at, finding in queue:
                if self._report.judges_host and self._is_foreign(finding):
                    self._report.excused.add(finding.rule)
                elif not self._replace(finding, known_at):
                    findings.append(finding)
                done += 1
        except TooSoonError as error:
            in_doubt = _SYMPTOMS if queue[done][1].rule in _SYMPTOMS else _SYMPTOMS | SERIAL_RULES
            urgent = any(f.severity == "error" and f.rule not in in_doubt for _, f in queue[done:])
            self.decide_by = LONG_AGO if urgent else error.until
            findings += [finding for _, finding in queue[done:]]
        self._waiting = {id(finding): known_at for known_at, finding in queue[done:]}
        self.undecided = len(queue) - done
        oldest = min((finding.time for _, finding in queue[done:]), default=NEVER)
        traffic.keep_from(self._frames_begun(oldest) - _FRAMES_KEPT)

    def may_yet_replace(self, finding: Finding) -> frozenset[str]:
        """The rules that can still join a finding's `replaces`, if it is a cause."""
        for mistake, cause in self._named.items():
            if cause is finding and self._can_be_covered(mistake):
                return _COVERING - _OF_SOME_MISTAKES | _COVERING.intersection(mistake.also)
        return frozenset()

    def _can_be_covered(self, mistake: Mistake) -> bool:
        """A waiver of a warning must not hide what is an error even without its cause."""
        return mistake.rule != "frame-short" and self._traffic.latch_pin is not None

    def _frames_begun(self, time: int) -> int:
        return bisect_right(self._traffic.frames, time, key=attrgetter("start"))

    def _replace(self, finding: Finding, known_at: int) -> bool:
        """Whether a mistake explains the finding, and now stands for it."""
        if finding.rule not in _SYMPTOMS or not self._report.judges_host:
            return False
        serial = (None, self._traffic.clock_pin, self._traffic.data_pin, self._traffic.latch_pin)
        if finding.rule in _OF_THE_LIGHT and finding.pin not in serial:
            return False
        last, streak = self._streaks.get(finding.rule, (None, 0))
        # Pieces are explained a whole frame at a time, so none of them can be skipped.
        in_pieces = self._explained and self._explained[1].time < self._explained[2]
        presumed = streak > _STREAK and streak % _STREAK and not (last and in_pieces)
        mistake = last if presumed else self._find(finding, known_at)
        self._streaks[finding.rule] = mistake, streak + 1 if mistake == last else 1
        if mistake:
            self._absorb(mistake, finding)
        return mistake is not None

    def _find(self, symptom: Finding, known_at: int) -> Mistake | None:
        mistakes = sorted(self._mistakes, key=lambda mistake: mistake not in self._named)
        if symptom.rule in _OF_SOME_MISTAKES:
            mistakes = [mistake for mistake in mistakes if symptom.rule in mistake.also]
        for place in self._places(symptom, known_at) if mistakes else ():
            for mistake in mistakes:
                if self._explains(mistake, place, symptom):
                    return mistake
        return None

    def _places(self, finding: Finding, known_at: int) -> range:
        """The frames that a finding may be about, the latest first."""
        traffic = self._traffic
        if finding.rule not in _OF_ONE_FRAME:
            end = bisect_right(traffic.frames, known_at, key=attrgetter("time"))
            return range(max(end - _LATEST_FRAMES, 0), end)[::-1]
        end = self._frames_begun(finding.time)
        if end and finding.time <= traffic.frames[end - 1].time + _CORNER_SPREAD:
            return range(end - 1, end)
        if end == len(traffic.frames) and not traffic.ended:
            raise TooSoonError(LONG_AGO)  # a wrong identifier, whose message has its own guess
        return range(0)

    def _explains(self, mistake: Mistake, place: int, symptom: Finding) -> bool:
        frame = self._traffic.frames[place]
        if self._explained and self._explained[0] == mistake:
            _, first, end = self._explained
            # Pieces may run on past the end, if the chain is longer than we were told.
            is_piece = first.time < end < frame.time and frame.bits == first.bits
            if first.time <= frame.time <= end or is_piece:
                return True
        known = mistake in self._named
        if not (known or mistake.habit or self._sense(frame) < _Sense.FULL):
            return False
        undone = self._undo(mistake, place)
        if not undone or undone[0] == frame:
            return False
        if not known:
            # A wrong length is proof by itself, unless the start of a recording made it so.
            plain = not self._sense(frame) and symptom.rule != "partial-frame"
            proof = self._prove(mistake, place, repeated=mistake.habit or not plain)
            if proof is None:
                return False
            self._named[mistake] = self._cause(mistake, frame, symptom, proof)
            self._report.findings.append(self._named[mistake])
        self._explained = (mistake, frame, undone[0].time)
        return True

    def _sense(self, frame: Frame) -> _Sense:
        shape = self._shape(frame)
        if not shape or frame.bits != shape.length:
            return _Sense.NONE
        return _Sense.FULL if self._is_meant(frame.data) else _Sense.RIGHT_LENGTH

    def _undo(self, mistake: Mistake, place: int) -> tuple[Frame, str] | None:
        """The frame as it was meant, if that makes sense, or at least more than what was sent."""
        enough = min(self._sense(self._traffic.frames[place]) + 1, _Sense.FULL)
        undone = mistake.undo(Case(self._traffic, place, self._shape, self._is_meant))
        return next((pair for pair in undone if self._sense(pair[0]) >= enough), None)

    def _prove(self, mistake: Mistake, place: int, repeated: bool) -> str | None:
        """The words for a frame that undoing the mistake improves, if none contradicts it."""
        proof, suited = None, 0
        first, last = (place - LOOK_AROUND, place + LOOK_AROUND) if repeated else (place, place)
        for other in range(max(first, 0), last + 1):
            if not (frame := self._traffic.frame(other)):
                return proof if suited > 1 else None
            if undone := self._undo(mistake, other):
                suited += undone[0] != frame
                if not proof and self._sense(frame) < self._sense(undone[0]):
                    proof = undone[1]
            elif self._sense(frame):
                return None
            if proof and other >= place and (not repeated or suited >= _HABIT_FRAMES):
                return proof
        return None

    def _cause(self, mistake: Mistake, frame: Frame, symptom: Finding, message: str) -> Finding:
        if symptom.rule != mistake.rule:
            shape, traffic = self._shape(frame), self._traffic
            symptom = Finding(mistake.rule, "error", frame.time, "", pin=traffic.data_pin)
            if shape and not mistake.habit:
                symptom = replace(symptom, measured=frame.bits, limit=shape.length)
        return replace(symptom, severity="error", message=self._report.own_names(message))

    def _absorb(self, mistake: Mistake, symptom: Finding) -> None:
        rules, cause = {symptom.rule, *symptom.replaces}, self._named[mistake]
        self._report.excused |= rules
        if self._can_be_covered(mistake) and (new := rules & _COVERING - set(cause.replaces)):
            findings = self._report.findings
            self._named[mistake] = replace(cause, replaces=(*cause.replaces, *sorted(new)))
            findings[:] = [finding for finding in findings if finding is not cause]
            findings.append(self._named[mistake])
