"""Feeds recorded edges to a model, a slice at a time."""

from collections.abc import Callable
from dataclasses import dataclass

from ledmodels import Chain, Trace

# Bounds the model's working memory, whatever the length of the recording.
_SLICE_EDGES = 500_000


@dataclass(frozen=True, slots=True)
class Replay:
    """A recording's input pins from `start` to `end`, inclusive."""

    inputs: dict[str, Trace]
    start: int
    end: int

    def feed(self, model: Chain, progress: Callable[[float], None] = lambda share: None) -> None:
        """Feed all the edges, and tell `progress` the share that is done after each slice."""
        spans = [trace.between(self.start, self.end + 1).times for trace in self.inputs.values()]
        cuts = {int(time) for times in spans for time in times[_SLICE_EDGES::_SLICE_EDGES]}
        since, done, total = self.start, 0, sum(map(len, spans))
        for cut in sorted({*cuts, self.end}):
            edges = {pin: trace.between(since, cut + 1) for pin, trace in self.inputs.items()}
            model.feed(edges, cut)
            since, done = cut + 1, done + sum(map(len, edges.values()))
            progress(done / max(total, 1))

    def run(self, model: Chain, progress: Callable[[float], None] = lambda share: None) -> Chain:
        """Feed all the edges, apply the end-of-run rules, and return the model."""
        self.feed(model, progress)
        model.finish()
        return model
