"""Feed recorded edges to a model, and work out the chain's length from its frames."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ledmodels import Chain, Trace

from .wording import counted, some_of

MAX_CHAIN = 4096

# Bounds the model's working memory, whatever the length of the recording.
_SLICE_EDGES = 500_000
# How much of the clock is looked at for a first guess at the chain's length.
_GUESS_EDGES = 20_000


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
        """Run with the chain length that most frames fit. Also gives the grounds for it."""
        opening = self.new_model(1)
        clock = self.inputs[opening.clock_pin].times
        self.advance(opening, self.start, int(clock[:_GUESS_EDGES][-1]))
        model = self.run(_winner(_votes(opening)), progress)
        votes = _votes(model)
        if _winner(votes) != model.chain:
            del model
            model = self.run(_winner(votes), progress)
        return model, _grounds(votes, model.chain)

    def _slices(self, model: Chain, since: int, until: int) -> Iterator[int]:
        span = [trace.between(since, until + 1).times for trace in self.inputs.values()]
        cuts = {int(time) for times in span for time in times[_SLICE_EDGES::_SLICE_EDGES]}
        for cut in sorted({*cuts, until}):
            edges = {pin: trace.between(since, cut + 1) for pin, trace in self.inputs.items()}
            model.feed(edges, cut)
            since = cut + 1
            yield sum(map(len, edges.values()))


def _votes(model: Chain) -> Counter[int]:
    """How many frames suggest each chain length."""
    shapes = [(frame.kind, len(frame.data)) for frame in model.frames]
    examples = dict(zip(shapes, model.frames, strict=True))
    votes: Counter[int] = Counter()
    for shape, count in Counter(shapes).items():
        if (chain := model.fitting_chain(examples[shape])) and chain <= MAX_CHAIN:
            votes[chain] += count
    return votes


def _winner(votes: Counter[int]) -> int:
    # A tie goes to the longer chain, under which the other frames are errors and get looked at.
    return max(votes, key=lambda chain: (votes[chain], chain), default=1)


def _grounds(votes: Counter[int], chain: int) -> str:
    if not votes:
        return "assumed, as no frame fits any length; set it with --chain"
    grounds = f"inferred from {counted(votes[chain], 'frame')}"
    others = [str(other) for other in sorted(votes) if other != chain]
    if others:
        rest = counted(votes.total() - votes[chain], "frame")
        grounds += f"; {rest} would fit a chain of {some_of(others, 4, ' or ')}"
    return f"{grounds}; set it with --chain"
