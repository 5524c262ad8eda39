"""Writing timed levels to wires, at the least cost for each change."""

from collections import deque
from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import cocotb.handle
from cocotb import simulator

from . import watching
from .time import sleep, step, steps_per_picosecond, writes_taken
from .wire import Wire


class Change(NamedTuple):
    """At `time` from now, `wire` goes to `level`. `clocks` marks a rise of the serial clock."""

    time: int
    wire: Wire
    level: int
    clocks: bool


async def drive(changes: Sequence[Change], duration: int) -> None:
    """Make the changes, which are in order with the clock first, and return after `duration`."""
    # Those of the first and last instants must keep their place among the caller's own writes.
    inner = [change for change in changes if 0 < change.time < duration]
    if not (watching.BARE_CALLBACKS and inner and _are_plain(inner)):
        await _drive_from_task(changes, duration)
        return
    writer = _BareWriter(inner)
    try:
        await _drive_from_task([c for c in changes if not 0 < c.time < duration], duration)
    finally:
        writer.stop()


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


def _are_plain(changes: Sequence[Change]) -> bool:
    """Whether each wire has a handle of its own, and nothing changes along with a rising clock."""
    rises = {change.time for change in changes if change.clocks}
    return all(c.wire.handle is not None and (c.clocks or c.time not in rises) for c in changes)


class _BareWriter:
    """Writes from the simulator's callbacks, in the same phase of a time step as cocotb would."""

    _pending: simulator.sim_callback | None

    def __init__(self, changes: Sequence[Change]) -> None:
        deposit = cocotb.handle._GPISetAction.DEPOSIT.value
        after, in_read_write = (
            simulator.register_timed_callback,
            simulator.register_rwsynch_callback,
        )
        multiplier, divisor = steps_per_picosecond(), step()
        left = self._left = deque(changes)

        def write() -> None:
            self._pending, time = None, left[0].time
            while left and left[0].time == time:
                _, wire, level, _ = left.popleft()
                assert wire.handle is not None
                # A simulator may wake tasks from inside this call, and one of them may stop us.
                wire.handle._handle.set_signal_val_binstr(deposit, wire.character(level))
            if left:
                self._pending = after((left[0].time - time) * multiplier // divisor, arrive)

        def write_later() -> None:
            self._pending = in_read_write(write)

        arrive = write if cocotb.handle._trust_inertial else write_later
        self._pending = after(changes[0].time * multiplier // divisor, arrive)

    def stop(self) -> None:
        self._left.clear()
        if self._pending:
            self._pending.deregister()
