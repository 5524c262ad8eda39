"""How much sense a model's frames make for a chain of each length."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ledmodels import Chain, Frame, Trace

from ..wording import counted, some_of
from .words import Words

MAX_CHAIN = 4096
SENSIBLE = 0.5
"""From this sense on, traffic is taken to be meant for the chip."""

# A frame's score for a chain that it fills exactly, misses by a few bits, or misses by more.
_FILLS, _SLIPS, _FAR_OFF = 1.0, 0.3, 0.1
# A frame of the right length whose words no driver would send is worth this share.
_IMPLAUSIBLE_WORDS = 0.4
# A frame that misses a chain by more than a byte may begin with another chip's traffic.
_SLIP_BITS = 8
# Half of the longest section, so a frame of any length is this near to a whole chain.
_FARTHEST_BITS = 128
_MOST_SHAPES = 200
# The model names these where the words make sense once the mistake is undone.
_MISTAKES_THAT_MAKE_SENSE = frozenset({"bit-order", "spi-mode"})


class _Fit(NamedTuple):
    chain: int
    worth: float


class Sense:
    """Ranks the chain lengths that a model's frames suggest. `clock` is its serial clock."""

    def __init__(self, model: Chain, clock: Trace, from_power_up: bool) -> None:
        self._model, self._clock = model, clock
        frames = model.frames if from_power_up else _without_cut_frames(model)
        self._words = Words(frames, from_power_up) if "digits" in model.traits else None
        self._frames: defaultdict[int, Counter[float]] = defaultdict(Counter)
        """For each length, how many frames are worth how much to it."""
        examples = dict(zip(_shapes(frames), frames, strict=True))
        for rank, (shape, count) in enumerate(Counter(_shapes(frames)).most_common()):
            fit = self._fit(examples[shape], is_rare=rank >= _MOST_SHAPES)
            if fit and fit.chain <= MAX_CHAIN:
                self._frames[fit.chain][fit.worth] += count
        self._judged = max(len(frames), 1)
        self.chain = self._best_chain()

    @property
    def share(self) -> float:
        """The sense of the traffic on the best chain, from 0 to 1."""
        worth = sum(worth * count for worth, count in self._frames[self.chain].items())
        share = min(worth / self._judged, 1.0)
        if not self._words or any(
            finding.rule in _MISTAKES_THAT_MAKE_SENSE for finding in self._model.findings
        ):
            return share
        return share * (
            _IMPLAUSIBLE_WORDS + (1 - _IMPLAUSIBLE_WORDS) * self._words.share_meant(self.chain)
        )

    @property
    def rival_chain(self) -> int | None:
        """Another length that makes as much sense, if there is one."""
        return self._words.rival_of(self.chain) if self._words else None

    def grounds(self) -> str:
        """Why the chain was taken to have its length."""
        own = self._frames[self.chain]
        if not own:
            return "assumed, as no frame fits any length; set it with --chain"
        grounds = f"inferred from {counted(own.total(), 'frame')}"
        if not own[_FILLS]:
            grounds = f"a guess: the nearest to {counted(own.total(), 'frame')} that fit none"
        others = {n: c[_FILLS] for n, c in sorted(self._frames.items()) if c[_FILLS]}
        if others.pop(self.chain, None) is not None and others:
            lengths = some_of(list(map(str, others)), 4, " or ")
            grounds += f"; {counted(sum(others.values()), 'frame')} would fit a chain of {lengths}"
        return f"{grounds}; set it with --chain"

    def _best_chain(self) -> int:
        def near(chain: int) -> tuple[int, int, int]:
            # A tie goes to the longer chain, under which the other frames are errors.
            frames = self._frames[chain]
            return frames[_FILLS] + frames[_SLIPS], frames[_FILLS], chain

        proven = self._words.least_chain if self._words else 1
        lengths = {proven, *(chain for chain in self._frames if chain >= proven)}
        least = max((chain for chain in lengths if near(chain)[0]), key=near, default=proven)
        # The pieces of frames that were cut short say nothing against a longer chain.
        longer = [chain for chain in lengths if chain >= least]
        return max(longer, key=lambda chain: (self._frames[chain].total(), *near(chain)[1:]))

    def _fit(self, frame: Frame, is_rare: bool) -> _Fit | None:
        if chain := self._model.fitting_chain(frame):
            return _Fit(self._words.devices_for(chain) if self._words else chain, _FILLS)
        if is_rare:
            return None
        if chain := self._nearest(frame, _SLIP_BITS) or self._fit_of_burst(frame):
            return _Fit(chain, _SLIPS)
        chain = self._nearest(frame, _FARTHEST_BITS)
        return _Fit(chain, _FAR_OFF) if chain else None

    def _nearest(self, frame: Frame, most: int) -> int | None:
        """The chain that a few bits more or fewer would fill. Half a section suggests none."""
        for slip in range(1, min(most + 1, frame.bits)):
            for data in (frame.data + bytes(slip), frame.data[:-slip]):
                if chain := self._model.fitting_chain(frame._replace(data=data)):
                    return chain
        return None

    def _fit_of_burst(self, frame: Frame) -> int | None:
        """The chain that the frame's end or start fills, where a long pause sets that apart."""
        clock = self._clock.between(frame.start, frame.time + 1)
        gaps = np.diff(clock.times[clock.levels == 1])
        bursts = [frame.data[-bits:] for bits in _burst_lengths(gaps[::-1])]
        bursts += [frame.data[:bits] for bits in _burst_lengths(gaps)]
        fits = (self._model.fitting_chain(frame._replace(data=burst)) for burst in bursts)
        return next(filter(None, fits), None)


def _shapes(frames: list[Frame]) -> Iterator[tuple[str, int]]:
    """Each frame's kind and length. A recording may have millions, so no Python loop sees them."""
    lengths = map(len, map(attrgetter("data"), frames))
    return zip(map(attrgetter("kind"), frames), lengths, strict=True)


def _without_cut_frames(model: Chain) -> list[Frame]:
    """Drop the frames that a capture's start or end may have cut.

    The first frame is kept only if no other follows, and then only if it fits some chain.
    """
    frames = model.frames
    if frames and frames[-1].time >= model.now and not model.fitting_chain(frames[-1]):
        frames = frames[:-1]
    if any(frame.data for frame in frames[1:3]):
        return frames[1:]
    return [frame for n, frame in enumerate(frames) if n or model.fitting_chain(frame)]


def _burst_lengths(gaps: np.ndarray) -> list[int]:
    """The numbers of clocks ahead of each gap that is far longer than all before it."""
    lengths = np.flatnonzero(gaps[1:] > 4 * np.maximum.accumulate(gaps)[:-1]) + 2
    return list(lengths.tolist())
