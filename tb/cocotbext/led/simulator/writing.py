"""Writing timed levels to wires, at the least cost for each change."""

from collections import deque
from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from . import private
from .time import sleep, steps_in, writes_taken
from .wire import Wire


class Change(NamedTuple):
    """At `time` from now, `wire` goes to `level`. `clocks` marks a rise of the serial clock."""

    time: int
    wire: Wire
    level: int
    clocks: bool


async def drive(changes: Sequence[Change], duration: int) -> None:
    """Make the changes, and return after `duration`.

    They must be in time order, with a rising clock first in its instant.
    """
    # Direct calls are cheaper than a task. But the changes of the first and last instants stay in
    # this task, to keep their order among the caller's own writes.
    inner = [change for change in changes if 0 < change.time < duration]
    if not (inner and _need_no_task(inner)):
        await _drive_from_task(changes, duration)
        return
    left = deque(inner)

    def write() -> None:
        time = left[0].time
        while left and left[0].time == time:
            _, wire, level, _ = left.popleft()
            wire.deposits[level]()  # This may wake a task that cancels us, and so empty `left`.
        if left:
            callback.call_after(steps_in(left[0].time - time))

    callback = private.Callback(write, writes=True)
    callback.call_after(steps_in(inner[0].time))
    try:
        await _drive_from_task([c for c in changes if not 0 < c.time < duration], duration)
    finally:
        left.clear()
        callback.cancel()


async def _drive_from_task(changes: Sequence[Change], duration: int) -> None:
    elapsed = 0
    for time, instant in groupby(changes, itemgetter(0)):
        await sleep(time - elapsed)
        elapsed = time
        clock_rose = False
        for change in instant:
            if clock_rose:
                await writes_taken()  # with a hold time of zero, the clock must find the old data
            change.wire.write(change.level)
            clock_rose = change.clocks
    await sleep(duration - elapsed)


def _need_no_task(changes: Sequence[Change]) -> bool:
    """Return whether each wire takes deposits, and nothing changes along with a rising clock."""
    rises = {change.time for change in changes if change.clocks}
    return all(c.wire.deposits and (c.clocks or c.time not in rises) for c in changes)
