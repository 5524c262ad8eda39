"""One bus's candidates for each pin, and their narrowing by what they do."""

from collections.abc import Callable, Mapping
from itertools import islice, product

from ledmodels import Chain, Trace

from ..wording import printable
from . import behaviour
from .names import Match
from .sources import Source

_MOST_TRIALS = 96
_WORD_CLOCKS = 16


class Candidates:
    """A test drops a candidate only in favour of one that passes, and leaves a note if it does.

    So a faulty pin with no rival stays, and gets its findings.
    """

    def __init__(
        self,
        chip: type[Chain],
        matches: dict[str, list[Match]],
        fixed: Mapping[str, list[Source]],
        traces: Mapping[Source, Trace],
        is_capture: bool,
    ) -> None:
        self.matches = {pin: [] if pin in fixed else found for pin, found in matches.items()}
        self.notes: list[str] = []
        self._chip, self._fixed, self._traces = chip, fixed, traces
        self._clock, self._data = chip.clock_pin, chip.data_pin
        self.required = [pin.name for pin in chip.inputs if pin.required]
        self._latches = [pin for pin in self.required if pin not in (self._clock, self._data)]
        self._dropped: dict[str, tuple[Match, str]] = {}
        self._drop_chips_outputs(is_capture)
        self._narrow()

    def sources(self, pin: str) -> list[Source]:
        """What is left for a pin."""
        return self._fixed.get(pin) or [match.source for match in self.matches[pin]]

    def waves(self, pin: str) -> list[Trace]:
        """The different waveforms among them."""
        return list(dict.fromkeys(self._traces[source] for source in self.sources(pin)))

    def doubtful(self) -> list[str]:
        """The required pins that have no candidate, or none that acts the part."""
        return [
            pin
            for pin in self.required
            if pin not in self._fixed and not any(map(self._acts_the_part, self.matches[pin]))
        ]

    def unlikely(self) -> list[str]:
        """Those of them with nothing to speak for them. The others may just be faulty."""
        return [
            pin
            for pin in self.doubtful()
            if all(
                m.everyday or not behaviour.moves(self._traces[m.source]) for m in self.matches[pin]
            )
        ]

    def fit(self) -> tuple[float, int]:
        """How well the frames of the first candidates fill a chain."""
        if not all(self.sources(pin) for pin in self.required):
            return 0, 0
        return behaviour.fit(self._chip, {pin: self.waves(pin)[0] for pin in self.required})

    def _acts_the_part(self, match: Match) -> bool:
        """A telling name is believed of any signal that moves. A weak one has to earn it."""
        trace = self._traces[match.source]
        if not (match.weak and behaviour.moves(trace)):
            return behaviour.moves(trace)
        if match.pin == self._clock:
            return behaviour.is_gated(trace) or self._paces(trace)
        if match.pin == self._data:
            return self._is_in_step(trace)
        if match.everyday:
            return self.fit()[0] >= 0.5
        return not all(behaviour.starts_frames(trace, clock) for clock in self.waves(self._clock))

    def _paces(self, clock: Trace) -> bool:
        return any(behaviour.paces(clock, data) for data in self.waves(self._data))

    def _is_in_step(self, data: Trace) -> bool:
        return any(behaviour.is_in_step(data, clock) for clock in self.waves(self._clock))

    def _narrow(self) -> None:
        for pin in self._chip.inputs:
            self._keep_if(pin.name, behaviour.moves, "never changes")
        self._keep_if(self._clock, behaviour.is_gated, "never pauses")
        self._keep_in_step()
        self._keep_if(self._clock, self._paces, "does not set the pace of the data")
        self._keep_best_fit()
        self._keep_in_step()  # with the clocks that are left
        self._choose_side()
        for pin in self._chip.inputs:
            self._keep(pin.name, lambda match: match.plainly_named, "is not the datasheet's name")
        self._free_outputs()
        for name, (match, reason) in self._dropped.items():
            if len(self.waves(name)) == 1:
                self.notes.append(
                    f"{name.upper()} is taken to be {printable(str(self.sources(name)[0]))}, as "
                    f"{printable(str(match.source))} {reason}. Choose another with --pin."
                )

    def _keep_if(self, pin: str, test: Callable[[Trace], bool], reason: str) -> None:
        if len(waves := self.waves(pin)) > 1:
            passed = set(filter(test, waves))
            self._keep(pin, lambda match: self._traces[match.source] in passed, reason)

    def _keep(self, pin: str, test: Callable[[Match], bool], reason: str) -> None:
        if kept := list(filter(test, self.matches[pin])):
            waves = {self._traces[match.source] for match in kept}
            for match in self.matches[pin]:
                # The chip's own output, or a bit of some word, would be the last thing expected.
                is_rival = not (match.host_side or (match.weak and match.signal.width > 1))
                if is_rival and self._traces[match.source] not in waves:
                    self._dropped.setdefault(pin, (match, reason))
            self.matches[pin] = kept

    def _keep_in_step(self) -> None:
        if not self.has_lanes():
            self._keep_if(self._data, self._is_in_step, "is out of step with the clock")

    def has_lanes(self) -> bool:
        """Whether the data has several lanes left, each of which is a chain of its own."""
        lanes = {match.lane_of if match.spelling else None for match in self.matches[self._data]}
        return len(lanes) == 1 and None not in lanes

    def _keep_best_fit(self) -> None:
        """Try the combinations on the model. Only with no latch pin does data shape the frames."""
        pins = [self._clock, *(self._latches or ([] if self.has_lanes() else [self._data]))]
        if not all(map(self.waves, self.required)) or all(len(self.waves(p)) < 2 for p in pins):
            return
        data = {self._data: self.waves(self._data)[0]}
        shares = {
            trial: behaviour.fit(self._chip, data | dict(zip(pins, trial, strict=True)))[0]
            for trial in islice(product(*map(self.waves, pins)), _MOST_TRIALS)
            if len(set(trial)) == len(trial)
        }
        most = max(shares.values(), default=0)
        best = [trial for trial, share in shares.items() if share == most and share >= 0.5]
        for pin, waves in zip(pins, zip(*best, strict=True), strict=False):
            self._keep_if(pin, waves.__contains__, "gives fewer whole frames")

    def _drop_chips_outputs(self, is_capture: bool) -> None:
        """A `dout` beside a `din` is the chip's own, unless it moves before the chip could.

        A status word can come out of a chip whose data pin is stuck, and so can the frames from
        before a capture.
        """
        matches = self.matches[self._data]
        inputs = [match for match in matches if not match.host_side]
        if is_capture and any(behaviour.moves(self._traces[match.source]) for match in inputs):
            self.matches[self._data] = inputs
        elif inputs:
            self.matches[self._data] = [m for m in matches if not m.host_side or self._leads(m)]

    def _choose_side(self) -> None:
        """Of a live `dout` and a live `din`, the one that answers the other comes later."""
        if any(match.host_side for match in self.matches[self._data]):
            self._keep(self._data, self._leads, "moves only after the first frame")
            self._keep(self._data, lambda match: not match.host_side, "")

    def _leads(self, match: Match) -> bool:
        """Whether it moves within a word's worth of clocks, or else ahead of the first latch."""
        moved = behaviour.changes(self._traces[match.source])
        clocks = [behaviour.rises(clock) for clock in self.waves(self._clock)]
        if not len(moved) or not any(map(len, clocks)):
            return False
        first = max(int(edges[0]) for edges in clocks if len(edges))
        ends = [int(edges[:_WORD_CLOCKS][-1]) for edges in clocks if len(edges)]
        for pin in self._latches:
            latches = (behaviour.rises(latch) for latch in self.waves(pin))
            ends += [int(time) for edges in latches for time in edges[edges > first][:1]]
        return bool(moved[0] < max(ends))

    def _free_outputs(self) -> None:
        """The signal that turned out to be the data is not the chip's output too."""
        data = {match.source for match in self.matches[self._data]}
        for pin in self._chip.outputs:
            if pin.name in self.matches:
                self.matches[pin.name] = [m for m in self.matches[pin.name] if m.source not in data]
