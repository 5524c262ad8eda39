"""Hands over each frame of a live model, once it has been judged and every device has it."""

from collections import deque
from collections.abc import Callable

from ledmodels import Chain, Frame

from ..simulator.lifetime import Lifetime
from ..simulator.time import Alarm, now


class FrameQueue:
    """Calls `update` to bring the model up to now, and then `deliver` with each settled frame.

    If `update` returns False, the frames wait until the model has decided on its findings.
    """

    def __init__(
        self,
        model: Chain,
        life: Lifetime,
        update: Callable[[], bool | None],
        deliver: Callable[[Frame], None],
    ) -> None:
        self._model, self._update, self._deliver = model, update, deliver
        self._unsettled: deque[Frame] = deque()
        self._last: Frame | None = None
        self._alarm = Alarm(life.guard(self._release))
        life.on_stop.append(self._alarm.stop)

    @property
    def saw_any(self) -> bool:
        """Whether there has been a frame, settled or not."""
        return bool(self._last or self._model.frames)

    def collect(self) -> None:
        """Queue the model's new frames. Call it after each feed, before the model forgets them."""
        frames = self._model.frames
        first = len(frames)
        while first and frames[first - 1] is not self._last:
            first -= 1
        if frames[first:]:
            self._unsettled += frames[first:]
            self._last = frames[-1]
            self._alarm.set(self._model.settled_at(self._unsettled[0]))

    def _release(self) -> None:
        if self._update() is False:
            self._alarm.set(self._model.decide_by)
            return
        while self._unsettled and self._model.settled_at(self._unsettled[0]) <= now():
            self._deliver(self._unsettled.popleft())
        if self._unsettled:
            self._alarm.set(self._model.settled_at(self._unsettled[0]))
