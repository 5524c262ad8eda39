"""The last few frames and the serial pins beneath them, kept for when something looks wrong."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from operator import attrgetter

from ..core.frame import Frame
from ..core.pins import PinBatch
from ..core.timeline import Timeline
from ..core.trace import LONG_AGO, MS, Times, Trace, one_level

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
        self._pins = {pin: Timeline(one_level(LONG_AGO, 0)) for pin in (clock, data, latch) if pin}

    def feed(self, batch: Mapping[str, PinBatch], until: int) -> None:
        self.now = until
        for pin, history in self._pins.items():
            if len((changes := batch[pin].known).times):
                history.add(int(changes.times[0]), changes)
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

    def begun_by(self, time: int) -> int:
        """How many of the frames began no later than `time`."""
        return bisect_right(self.frames, time, key=attrgetter("start"))

    def latched_by(self, time: int) -> int:
        return bisect_right(self.frames, time, key=attrgetter("time"))

    def wait_until(self, time: int) -> None:
        """Raise `TooSoonError` if the pins are not yet known up to `time`."""
        if self.now < time and not self.ended:
            raise TooSoonError(time)

    def edges(self, pin: str, level: int, start: int, end: int) -> Times:
        """When a pin went to `level`, from `start` to `end` inclusive."""
        trace = self._trace(pin, start, end)
        first, last = trace.times.searchsorted((start, end + 1)).tolist()
        return trace.times[first + bool(first < last and trace.levels[first] != level) : last : 2]

    def clocks(self, start: int, end: int) -> Times:
        """The rising clocks from `start` to `end` inclusive."""
        return self.edges(self.clock_pin, 1, start, end)

    def levels(self, pin: str, times: Times) -> bytes:
        """A pin's level at each of these times, which are in order."""
        trace = self._trace(pin, int(times[0]), int(times[-1]))
        return trace.levels[trace.times.searchsorted(times, "right") - 1].tobytes()

    def _trace(self, pin: str, start: int, end: int) -> Trace:
        """A trace that covers these times. It is usually a whole batch, which needs no copy."""
        history = self._pins[pin]
        first, *rest = history.values[
            bisect_left(history.times, start) - 1 : bisect_right(history.times, end)
        ]
        if not rest:
            return first
        later = (batch.between(start, end + 1) for batch in rest)
        return Trace.join([first.window(start - 1, end + 1, before=0), *later]).settled()
