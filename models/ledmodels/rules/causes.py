"""Names the mistakes behind a run's findings, and marks those as their symptoms.

A finding that a mistake could lead to is a symptom. For each one, the usual mistakes are undone on
its frame, singly and in pairs. If the frame then makes sense, and did not before, they are the
cause. Traffic with no symptom is never looked at.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from enum import IntEnum
from functools import lru_cache
from itertools import islice

from ..core.frame import Frame, Shape
from ..core.pins import PinTracker
from ..core.trace import LONG_AGO, NEVER, NS
from .findings import Finding
from .log import Entry
from .mistakes import MISTAKES, Explanation, Mistake, undo
from .resolve import Kind
from .shared_bus import SERIAL_RULES
from .supersede import OF_ONE_FRAME, OF_SOME_MISTAKES, OF_THE_LIGHT, SYMPTOMS
from .suspect import Protocol, Suspect, is_filler
from .traffic import TooSoonError, Traffic
from .undriven import uninitialised

# A mistake that must repeat has to show in this many frames, within this many to either side.
_REPEATS, _LOOK_AROUND = 3, 8
# A finding about the state of the chips may come of any of the last few frames.
_LATEST_FRAMES = 4
FRAMES_KEPT = _LATEST_FRAMES + _LOOK_AROUND
# An AS1122's finding has the typical latch time, and its frame has that of the corner.
_CORNER_SPREAD = 500 * NS


class _Fit(IntEnum):
    """How near a frame comes to what a working driver sends."""

    WRONG_LENGTH = 0
    RIGHT_LENGTH = 1
    VALID = 2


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
        self._traffic, self._protocol = traffic, Protocol(shape, is_meant, "digits" in traits)
        self._clock, self._is_foreign = clock, is_foreign
        self._mistakes = [mistake for mistake in MISTAKES if traits.intersection(mistake.traits)]
        self._names: dict[Mistake, str] = {}  # The mistakes that have been found.
        self._decided: list[Entry] = []
        self._first_frame_end = NEVER
        # The last frame to be explained, and whether it was joined with those after it.
        self._latest: tuple[Frame, Explanation, bool] | None = None
        self._explanations = lru_cache(4 * FRAMES_KEPT)(self._explain)

    @property
    def any_named(self) -> bool:
        return bool(self._names)

    def review(self, frames: Sequence[Frame], new: Sequence[Entry], wait: bool) -> list[Entry]:
        """Take a batch's frames and entries, and return the entries that are now decided.

        Unless it may `wait`, it goes by the traffic so far.
        """
        traffic, queue = self._traffic, [*self.undecided, *new]
        if frames:
            self._first_frame_end = min(self._first_frame_end, frames[0].time)
        latest = islice((f for f in reversed(frames) if f.data), None if queue else FRAMES_KEPT)
        traffic.frames += reversed(list(latest))
        if traffic.ended:
            self._explanations.cache_clear()  # They assumed that no more traffic would come.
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
            in_doubt = SYMPTOMS | {"wrong-picture"}
            in_doubt |= set() if queue[done].kind.rule in SYMPTOMS else SERIAL_RULES
            kinds = (entry.kind for entry in queue[done:])
            is_urgent = any(k.severity == "error" and k.rule not in in_doubt for k in kinds)
            self.decide_by = LONG_AGO if is_urgent else error.until
        self.undecided = queue[done:]
        oldest = min((entry.finding.time for entry in self.undecided), default=NEVER)
        traffic.keep_from(self._traffic.begun_by(oldest) - FRAMES_KEPT)
        return self._decided

    def _name(self, symptom: Entry, cause: Finding, name: str, can_cover: bool = False) -> str:
        kind = Kind(cause.rule, "error", names=name, can_cover=can_cover)
        self._decided.append(symptom._replace(finding=cause, kind=kind))
        return name

    def _lost_first_clock(self, entry: Entry) -> str:
        """Name the cause if the first frame lost a bit because its clock rose from X or Z."""
        finding, clock = entry.finding, self._clock
        if not clock.rose_from or finding.time > self._first_frame_end:
            return ""
        lacks_one = finding.rule == "frame-short" and finding.limit == (finding.measured or 0) + 1
        if not (lacks_one or finding.rule == "identifier"):
            return ""
        message = uninitialised(clock, "the first bit")
        cause = Finding("unknown-level", "error", finding.time, message, pin=clock.pin.name)
        return self._name(entry, replace(cause, replaces=(finding.rule,)), "first clock")

    def _cause_of(self, entry: Entry) -> str:
        """The name of the mistake that explains an entry, or "" if none does."""
        finding, traffic = entry.finding, self._traffic
        serial = (None, traffic.clock_pin, traffic.data_pin, traffic.latch_pin)
        rule = finding.rule
        if rule not in SYMPTOMS or (rule in OF_THE_LIGHT and finding.pin not in serial):
            return ""
        suspects = [
            m for m in self._mistakes if rule in m.own_symptoms or rule not in OF_SOME_MISTAKES
        ]
        for place in self._places(finding, entry.known_at) if suspects else ():
            for found in self._candidates(place, rule):
                if any(m in suspects for m in found.mistakes) and self._holds(found, place, entry):
                    if not (self._latest and found is self._latest[1]):
                        was_joined = traffic.latched_by(found.meant.time) > place + 1
                        self._latest = traffic.frames[place], found, was_joined
                    return self._names[found.mistakes[0]]
        return ""

    def _places(self, finding: Finding, known_at: int) -> range:
        """The frames that a finding may be about, the latest first."""
        traffic = self._traffic
        if finding.rule not in OF_ONE_FRAME:
            # The light is read late, and by then the frames before it may have been dropped.
            end = min(max(self._traffic.latched_by(known_at), 1), len(traffic.frames))
            return range(max(end - _LATEST_FRAMES, 0), end)[::-1]
        end = self._traffic.begun_by(finding.time)
        if end and finding.time <= traffic.frames[end - 1].time + _CORNER_SPREAD:
            return range(end - 1, end)
        if end == len(traffic.frames) and not traffic.ended:
            raise TooSoonError(LONG_AGO)  # A wrong identifier's message has a guess of its own.
        return range(0)

    def _candidates(self, place: int, rule: str) -> Iterator[Explanation]:
        """What may explain a frame, the likeliest first."""
        frame = self._traffic.frames[place]
        if self._latest:
            first, found, was_joined = self._latest
            # Pieces may run on past the end, if the chain is longer than we were told.
            is_piece = was_joined and frame.bits == first.bits and not self._fit(frame)
            if first.time <= frame.time and (frame.time <= found.meant.time or is_piece):
                yield found
        if self._names:
            named = [mistake for mistake in self._mistakes if mistake in self._names]
            yield from self._explain(frame, named)
            if before := self._traffic.frame(place - 1):  # This frame may be its second half.
                yield from (e for e in self._explain(before, named) if e.meant.time >= frame.time)
            if rule not in OF_ONE_FRAME:
                return  # After one mistake, the state of the chips is no sign of another.
        if rule == "frame-long" and self._is_padded(frame):
            return
        by_content = [found for found in self._explanations(frame) if not found.is_by_length]
        if len({found.mistakes for found in by_content}) > 1:
            suited = self._frames_suited(place)
            by_content.sort(key=lambda found: (-len(suited[found.mistakes]), len(found.mistakes)))
        yield from by_content
        # Of the mistakes that need only mend the length, the later ones ask more of the content.
        yield from (found for found in reversed(self._explanations(frame)) if found.is_by_length)

    def _is_padded(self, frame: Frame) -> bool:
        """Whether a digit driver takes valid writes from a frame, and loses nothing but filler.

        Working drivers send these by the thousand. Such a frame can prove no mistake, and any
        frame nearby that can has a symptom of its own, so nothing is lost by not searching it.
        """
        shape = self._protocol.shape(frame)
        if not (self._protocol.words and shape and frame.bits > shape.length):
            return False
        lost, kept = frame.data[: -shape.length], frame.data[-shape.length :]
        return is_filler(lost) and (1 in kept or 1 not in lost) and self._protocol.is_meant(kept)

    def _frames_suited(self, place: int) -> Mapping[tuple[Mistake, ...], set[int]]:
        """Chance lets a wrong explanation suit a few frames, but the right one suits more."""
        suited: defaultdict[tuple[Mistake, ...], set[int]] = defaultdict(set)
        for other in range(place - _LOOK_AROUND, place + _LOOK_AROUND):
            for found in self._explanations(frame) if (frame := self._traffic.frame(other)) else ():
                suited[found.mistakes].update(
                    [other], range(other, self._traffic.latched_by(found.meant.time))
                )
        return suited

    def _fit(self, frame: Frame) -> _Fit:
        shape = self._protocol.shape(frame)
        if not shape or frame.bits != shape.length:
            return _Fit.WRONG_LENGTH
        return _Fit.VALID if self._protocol.is_meant(frame.data) else _Fit.RIGHT_LENGTH

    def _explain(self, frame: Frame, mistakes: Sequence[Mistake] = ()) -> list[Explanation]:
        """The undoings that make sense of a frame."""
        place, sent = self._traffic.latched_by(frame.time) - 1, self._fit(frame)
        suspect = Suspect(self._traffic, self._protocol, place, frame)
        return [
            found._replace(messages=("",) * len(found.mistakes)) if sent == _Fit.VALID else found
            for found in undo(suspect, mistakes or self._mistakes)
            if self._fit(found.meant)
            >= (min(sent + 1, _Fit.VALID) if found.is_by_length else _Fit.VALID)
            and found.meant != frame
        ]

    def _holds(self, found: Explanation, place: int, symptom: Entry) -> bool:
        """Whether these mistakes have been named, or the frames nearby now prove them."""
        if all(mistake in self._names for mistake in found.mistakes):
            return True
        frame = self._traffic.frames[place]
        # A wrong length is proof by itself, unless the start of a recording made it so.
        is_plain = not self._fit(frame) and symptom.kind.rule != "partial-frame"
        once = is_plain and len(found.mistakes) == 1 and not found.mistakes[0].must_repeat
        messages = self._proof(found.mistakes, place, 1 if once else _REPEATS)
        name = " and ".join(mistake.summary for mistake in found.mistakes)
        for mistake, message in zip(found.mistakes, messages, strict=False):
            if mistake not in self._names:
                self._names[mistake] = name
                self._report(mistake, frame, symptom, message)
        return bool(messages)

    def _proof(self, mistakes: tuple[Mistake, ...], place: int, repeats: int) -> Sequence[str]:
        """The message for each mistake, if a run of frames around `place` shows them all.

        A frame of the same length that they do not explain ends a run. The count starts where a
        mistake first shows, so harmless frames ahead of it count neither for nor against.
        """
        length, is_pair = self._traffic.frames[place].bits, len(mistakes) > 1
        messages: Sequence[str] = [""] * len(mistakes)
        run: set[bytes | int] = set()
        other, ahead = max(place - _LOOK_AROUND * (repeats > 1), 0), 0
        while ahead <= _LOOK_AROUND:
            if not (frame := self._traffic.frame(other)):
                # Where the traffic ends, two frames have to do for a single mistake.
                return messages if all(messages) and len(run) >= repeats - (not is_pair) else []
            explanations = self._explanations(frame)
            if found := next((e for e in explanations if e.mistakes == mistakes), None):
                messages = [old or new for old, new in zip(messages, found.messages, strict=True)]
                if any(messages):
                    # One of the many pairs may suit a word by chance, so repeats do not count.
                    run.add(found.meant.data if is_pair and self._protocol.words else frame.time)
                other = max(other, self._traffic.latched_by(found.meant.time) - 1)
            elif any({*e.mistakes} < {*mistakes} for e in explanations):
                pass  # One of two mistakes may leave no trace in a frame.
            elif frame.bits == length and 1 in frame.data:
                if other > place:
                    return []
                messages, run = [""] * len(mistakes), set()
            if other >= place and all(messages) and len(run) >= repeats:
                return messages
            ahead += other >= place
            other += 1
        return []

    def _report(self, mistake: Mistake, frame: Frame, symptom: Entry, message: str) -> None:
        finding, traffic = symptom.finding, self._traffic
        if finding.rule != mistake.rule:
            finding = Finding(mistake.rule, "error", frame.time, "", pin=traffic.data_pin)
            if (shape := self._protocol.shape(frame)) and mistake.rule.startswith("frame-"):
                finding = replace(finding, measured=frame.bits, limit=shape.length)
        # A waiver of a warning must not hide what is an error even without its cause.
        can_cover = mistake.rule != "frame-short" and traffic.latch_pin is not None
        cause = replace(finding, severity="error", message=message)
        self._name(symptom, cause, self._names[mistake], can_cover)
