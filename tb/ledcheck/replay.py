"""Feed recorded edges to a model, and work out the chain's length from its frames."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ledmodels import Chain, Frame, Trace

from .wording import counted, some_of

MAX_CHAIN = 4096

# Bounds the model's working memory, whatever the length of the recording.
_SLICE_EDGES = 500_000
# How much of the clock is looked at for a first guess at the chain's length.
_GUESS_EDGES = 20_000
# Half of the longest section, so a frame of any length is this near to a whole chain.
_FARTHEST = 128
# A frame that misses a chain by more than a byte may begin with another chip's traffic.
_SLIP = 8
_MOST_SHAPES = 200


@dataclass
class _Votes:
    """How many frames suggest each chain length, and how many of those fill it."""

    near: Counter[int] = field(default_factory=Counter)
    exact: Counter[int] = field(default_factory=Counter)

    @property
    def winner(self) -> int:
        # A tie goes to the longer chain, under which the other frames are errors and get looked at.
        return max(self.near, key=lambda n: (self.near[n], self.exact[n], n), default=1)

    def grounds(self, chain: int) -> str:
        if not self.near:
            return "assumed, as no frame fits any length; set it with --chain"
        grounds = f"inferred from {counted(self.near[chain], 'frame')}"
        if not self.exact[chain]:
            grounds = f"a guess: the nearest to {counted(self.near[chain], 'frame')} that fit none"
        if others := [str(other) for other in sorted(self.exact) if other != chain]:
            rest = counted(self.exact.total() - self.exact[chain], "frame")
            grounds += f"; {rest} would fit a chain of {some_of(others, 4, ' or ')}"
        return f"{grounds}; set it with --chain"


@dataclass(frozen=True, slots=True)
class Replay:
    """A recording's input pins from `start` to `end`, and a maker of models for them."""

    inputs: dict[str, Trace]
    start: int
    end: int
    new_model: Callable[[int], Chain]
    """Takes the chain's length."""

    def advance(self, model: Chain, since: int, until: int) -> None:
        """Feed the edges with since <= time <= until, a slice at a time."""
        for _ in self._slices(model, since, until):
            pass

    def run(self, chain: int, progress: Callable[[float], None]) -> Chain:
        """A model that has seen the whole recording and applied the end-of-run rules."""
        model = self.new_model(chain)
        total = sum(map(len, self.inputs.values()))
        done = 0
        for fed in self._slices(model, self.start, self.end):
            done += fed
            progress(done / total)
        model.finish()
        return model

    def run_inferred(self, progress: Callable[[float], None]) -> tuple[Chain, str]:
        """Run with the chain length that most frames are nearest to. Also gives the grounds."""
        opening = self.new_model(1)
        clock = self.inputs[opening.clock_pin].times
        self.advance(opening, self.start, int(clock[:_GUESS_EDGES][-1]))
        model = self.run(self._votes(opening).winner, progress)
        votes = self._votes(model)
        if votes.winner != model.chain:
            del model
            model = self.run(votes.winner, progress)
        return model, votes.grounds(model.chain)

    def _votes(self, model: Chain) -> _Votes:
        shapes = [(frame.kind, len(frame.data)) for frame in model.frames]
        examples = dict(zip(shapes, model.frames, strict=True))
        votes, far = _Votes(), Counter[int]()
        for rank, (shape, count) in enumerate(Counter(shapes).most_common()):
            frame = examples[shape]
            if chain := model.fitting_chain(frame):
                votes.exact[chain] += count
                votes.near[chain] += count
            elif rank >= _MOST_SHAPES:
                pass
            elif chain := _nearest(model, frame, _SLIP) or self._fit_of_end(model, frame):
                votes.near[chain] += count
            elif chain := _nearest(model, frame, _FARTHEST):
                far[chain] += count
        # The pieces of frames that were cut short say nothing against a longer chain.
        least = votes.winner
        near = votes.near + Counter({n: count for n, count in far.items() if n >= least})
        return _Votes(
            *(Counter({n: c[n] for n in c if n <= MAX_CHAIN}) for c in (near, votes.exact))
        )

    def _fit_of_end(self, model: Chain, frame: Frame) -> int | None:
        """The chain that the frame's end fills, after a pause far longer than any within it."""
        clock = self.inputs[model.clock_pin].between(frame.start, frame.time + 1)
        backwards = np.diff(clock.times[clock.levels == 1])[::-1]
        breaks = np.flatnonzero(backwards[1:] > 4 * np.maximum.accumulate(backwards)[:-1]) + 2
        bursts = (frame._replace(data=frame.data[-bits:]) for bits in breaks.tolist())
        return next(filter(None, map(model.fitting_chain, bursts)), None)

    def _slices(self, model: Chain, since: int, until: int) -> Iterator[int]:
        span = [trace.between(since, until + 1).times for trace in self.inputs.values()]
        cuts = {int(time) for times in span for time in times[_SLICE_EDGES::_SLICE_EDGES]}
        for cut in sorted({*cuts, until}):
            edges = {pin: trace.between(since, cut + 1) for pin, trace in self.inputs.items()}
            model.feed(edges, cut)
            since = cut + 1
            yield sum(map(len, edges.values()))


def _nearest(model: Chain, frame: Frame, most: int) -> int | None:
    """The chain that a few bits more or fewer would fill. Half a section suggests none."""
    for slip in range(1, min(most + 1, frame.bits)):
        for data in (frame.data + bytes(slip), frame.data[:-slip]):
            if chain := model.fitting_chain(frame._replace(data=data)):
                return chain
    return None
