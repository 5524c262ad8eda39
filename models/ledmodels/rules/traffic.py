"""The last few frames and the serial pins beneath them, kept for when something looks wrong."""

from collections.abc import Mapping
from functools import partial

from ..core.frame import Frame
from ..core.pins import PinBatch
from ..core.timeline import PinHistory, Timeline, pin_trace
from ..core.trace import LONG_AGO, MS, Times, Trace

# How long a running simulation is asked to wait for a host's next frame.
_NEXT_FRAME = MS
# Memory stays flat even if the clock runs on and nothing latches.
_MOST_BATCHES = 20_000


class TooSoonError(Exception):
    """The answer depends on traffic still to come. It is worth waiting for until `until`."""

    def __init__(self, until: int) -> None:
        self.until = until


class Traffic:
    """Keeps the recent batches as they are, and works out edges and levels only on demand."""

    def __init__(self, clock: str, data: str, latch: str | None, mode: str) -> None:
        self.clock_pin, self.data_pin, self.latch_pin = clock, data, latch
        self.mode_pin = mode
        """The chip's name for MODE, for messages."""
        self.frames: list[Frame] = []
        """The recent frames that have any bits, up to the last batch."""
        self.now = LONG_AGO
        self.ended = False
        """No more traffic is to be waited for."""
        self._pins: dict[str, PinHistory] = {p: Timeline(0) for p in (clock, data, latch) if p}

    def feed(self, batch: Mapping[str, PinBatch], until: int) -> None:
        self.now = until
        for pin, history in self._pins.items():
            if len((changes := batch[pin].known).times):
                history.add(int(changes.times[0]), partial(Trace, changes.times, changes.levels))
                if len(history.times) > _MOST_BATCHES:
                    history.forget(history.times[_MOST_BATCHES // 2])

    def keep_from(self, index: int) -> None:
        """Forget the frames ahead of this one."""
        if index > 0:
            del self.frames[:index]
            for history in self._pins.values():
                history.forget(self.frames[0].start - 1)

    def frame(self, index: int) -> Frame | None:
        """Return a frame, or None if the run ended before it. Raise if it may still come."""
        if 0 <= index < len(self.frames):
            return self.frames[index]
        if index < 0 or self.ended:
            return None
        raise TooSoonError(self.frames[-1].time + _NEXT_FRAME)

    def wait_until(self, time: int) -> None:
        """Raise `TooSoonError` if the pins are not yet known up to `time`."""
        if self.now < time and not self.ended:
            raise TooSoonError(time)

    def edges(self, pin: str, level: int, start: int, end: int) -> Times:
        """When a pin went to `level`, from `start` to `end` inclusive."""
        trace = pin_trace(self._pins[pin], start - 1, end + 1)
        return trace.times[1 + int(trace.levels[0] != 1 - level) :: 2]

    def clocks(self, start: int, end: int) -> Times:
        """The rising clocks from `start` to `end` inclusive."""
        return self.edges(self.clock_pin, 1, start, end)

    def levels(self, pin: str, times: Times) -> bytes:
        """A pin's level at each of these times, which are in order."""
        trace = pin_trace(self._pins[pin], int(times[0]), int(times[-1]) + 1)
        return trace.at(times).tobytes()
