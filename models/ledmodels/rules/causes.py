"""Names the mistake behind a run's findings, and marks them as its symptoms.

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
from ..core.pins import PinTracker
from ..core.trace import LONG_AGO, NEVER, NS
from .findings import Finding
from .log import Entry
from .mistakes import LOOK_AROUND, MISTAKES, Case, Mistake
from .resolve import Kind
from .shared_bus import SERIAL_RULES
from .supersede import COVERED_BY_CAUSES
from .traffic import TooSoonError, Traffic
from .undriven import uninitialised

_OF_ONE_FRAME = frozenset(
    {"frame-short", "frame-long", "partial-frame", "identifier", "mode-change", "latch-while-lit"}
    | {"unknown-register", "scan-limit", "external-clock", "odd-word"}
)
_OF_THE_LIGHT = frozenset({"never-lit", "partly-dark", "stuck-on", "wrong-light", "flicker"})
_OF_SOME_MISTAKES = frozenset(rule for mistake in MISTAKES for rule in mistake.also)
_SYMPTOMS = (
    _OF_ONE_FRAME | _OF_THE_LIGHT | _OF_SOME_MISTAKES | COVERED_BY_CAUSES | {"undefined-shown"}
)

_HABIT_FRAMES = 3
# A finding about the state of the chips may come of any of the last few frames.
_LATEST_FRAMES = 4
FRAMES_KEPT = _LATEST_FRAMES + LOOK_AROUND
# An AS1122's finding has the typical latch time, and its frame has that of the corner.
_CORNER_SPREAD = 500 * NS
# Once a mistake has explained this many like findings in a row, it is taken to explain the next.
_PROVEN_AFTER = 100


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
        traffic: Traffic,
        clock: PinTracker,
        traits: frozenset[str],
        shape: Callable[[Frame], Shape | None],
        is_meant: Callable[[bytes], bool],
        is_foreign: Callable[[Finding], bool],
    ) -> None:
        self.undecided: list[Entry] = []
        """The entries that wait for more traffic, and those that came after them."""
        self.decide_by = NEVER
        self._traffic, self._shape, self._is_meant = traffic, shape, is_meant
        self._clock, self._is_foreign = clock, is_foreign
        self._mistakes = [mistake for mistake in MISTAKES if traits.intersection(mistake.traits)]
        self._named: list[Mistake] = []
        self._decided: list[Entry] = []
        self._first_frame_end = NEVER
        # The mistake behind the latest symptom, its frame, and when that frame should have ended.
        self._explained: tuple[Mistake, Frame, int] | None = None
        self._streak: dict[str, tuple[Mistake | None, int | None, int]] = {}

    @property
    def any_named(self) -> bool:
        return bool(self._named)

    def review(self, frames: Sequence[Frame], new: Sequence[Entry], wait: bool) -> list[Entry]:
        """Take a batch's frames and entries, and return the entries that are now decided.

        Unless it may `wait`, it goes by the traffic so far.
        """
        traffic, queue = self._traffic, [*self.undecided, *new]
        if frames:
            self._first_frame_end = min(self._first_frame_end, frames[0].time)
        latest = islice((f for f in reversed(frames) if f.data), None if queue else FRAMES_KEPT)
        traffic.frames += reversed(list(latest))
        traffic.ended, self.decide_by, self._decided, done = not wait, NEVER, [], 0
        try:
            for entry in queue:
                if not self._is_foreign(entry.finding):
                    cause = self._lost_first_clock(entry) or self._cause_of(entry)
                    if cause:
                        entry = entry._replace(kind=entry.kind._replace(explained_by=cause))
                    self._decided.append(entry)
                done += 1
        except TooSoonError as error:
            in_doubt = _SYMPTOMS | {"wrong-picture"}
            in_doubt |= set() if queue[done].kind.rule in _SYMPTOMS else SERIAL_RULES
            kinds = (entry.kind for entry in queue[done:])
            is_urgent = any(k.severity == "error" and k.rule not in in_doubt for k in kinds)
            self.decide_by = LONG_AGO if is_urgent else error.until
        self.undecided = queue[done:]
        oldest = min((entry.finding.time for entry in self.undecided), default=NEVER)
        traffic.keep_from(self._frames_begun(oldest) - FRAMES_KEPT)
        return self._decided

    def _name(self, symptom: Entry, cause: Finding, name: str, can_cover: bool = False) -> str:
        kind = Kind(cause.rule, "error", names=name, can_cover=can_cover)
        self._decided.append(symptom._replace(finding=cause, kind=kind))
        return name

    def _lost_first_clock(self, entry: Entry) -> str:
        """A clock's first driven level is no edge. Only the first frame can show that it was."""
        finding, clock = entry.finding, self._clock
        if not clock.rose_from or finding.time > self._first_frame_end:
            return ""
        lacks_one = finding.rule == "frame-short" and finding.limit == (finding.measured or 0) + 1
        if not (lacks_one or finding.rule == "identifier"):
            return ""
        message = uninitialised(clock, "the first bit")
        cause = Finding("unknown-level", "error", finding.time, message, pin=clock.pin.name)
        return self._name(entry, replace(cause, replaces=(finding.rule,)), "first clock")

    def _frames_begun(self, time: int) -> int:
        return bisect_right(self._traffic.frames, time, key=attrgetter("start"))

    def _cause_of(self, entry: Entry) -> str:
        """The name of the mistake that explains an entry, or "" if none does."""
        finding, traffic = entry.finding, self._traffic
        serial = (None, traffic.clock_pin, traffic.data_pin, traffic.latch_pin)
        is_of_light = finding.rule in _OF_THE_LIGHT or finding.rule == "left-dark"
        if finding.rule not in _SYMPTOMS or (is_of_light and finding.pin not in serial):
            return ""
        # Only an explanation is ever presumed. A finding that was harmless is looked into anew.
        mistake, length, count = self._streak.get(finding.rule, (None, None, 0))
        bits = finding.measured if finding.rule.startswith("frame-") else None
        # Pieces are explained a whole frame at a time, so none of them can be skipped.
        in_pieces = self._explained and self._explained[1].time < self._explained[2]
        is_presumed = count > _PROVEN_AFTER and count % _PROVEN_AFTER and length == bits
        found = mistake if mistake and is_presumed and not in_pieces else self._find(entry)
        self._streak[finding.rule] = found, bits, count + 1 if found == mistake else 1
        return str(MISTAKES.index(found)) if found else ""

    def _find(self, symptom: Entry) -> Mistake | None:
        rule = symptom.kind.rule
        mistakes = sorted(self._mistakes, key=lambda mistake: mistake not in self._named)
        if rule in _OF_SOME_MISTAKES:
            mistakes = [mistake for mistake in mistakes if rule in mistake.also]
        for place in self._places(symptom.finding, symptom.known_at) if mistakes else ():
            for mistake in mistakes:
                if self._explains(mistake, place, symptom):
                    return mistake
        return None

    def _places(self, finding: Finding, known_at: int) -> range:
        """The frames that a finding may be about, the latest first."""
        traffic = self._traffic
        if finding.rule not in _OF_ONE_FRAME:
            # The light is read late, and by then the frames before it may have been dropped.
            end = max(bisect_right(traffic.frames, known_at, key=attrgetter("time")), 1)
            end = min(end, len(traffic.frames))
            return range(max(end - _LATEST_FRAMES, 0), end)[::-1]
        end = self._frames_begun(finding.time)
        if end and finding.time <= traffic.frames[end - 1].time + _CORNER_SPREAD:
            return range(end - 1, end)
        if end == len(traffic.frames) and not traffic.ended:
            raise TooSoonError(LONG_AGO)  # a wrong identifier, whose message has its own guess
        return range(0)

    def _explains(self, mistake: Mistake, place: int, symptom: Entry) -> bool:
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
            plain = not self._sense(frame) and symptom.kind.rule != "partial-frame"
            proof = self._prove(mistake, place, repeated=mistake.habit or not plain)
            if proof is None:
                return False
            self._name_mistake(mistake, frame, symptom, proof)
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
        """Return the message for this mistake, or None if a nearby frame contradicts it."""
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

    def _name_mistake(self, mistake: Mistake, frame: Frame, symptom: Entry, message: str) -> None:
        finding, traffic = symptom.finding, self._traffic
        if finding.rule != mistake.rule:
            finding = Finding(mistake.rule, "error", frame.time, "", pin=traffic.data_pin)
            if (shape := self._shape(frame)) and not mistake.habit:
                finding = replace(finding, measured=frame.bits, limit=shape.length)
        # A waiver of a warning must not hide what is an error even without its cause.
        can_cover = mistake.rule != "frame-short" and traffic.latch_pin is not None
        cause = replace(finding, severity="error", message=message)
        self._name(symptom, cause, str(MISTAKES.index(mistake)), can_cover)
        self._named.append(mistake)
