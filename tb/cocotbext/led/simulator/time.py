"""Simulated time in picoseconds, whatever the simulator's precision, and alarms."""

from collections.abc import Callable
from functools import cache

import cocotb
from cocotb import simtime
from cocotb.triggers import Event, First, ReadOnly, ReadWrite, Timer, current_gpi_trigger

from ledmodels.core.trace import NEVER

from . import private

_PICOSECOND = -12


@cache
def step() -> int:
    """Return the shortest wait, in picoseconds."""
    return int(10 ** max(simtime.time_precision - _PICOSECOND, 0))


@cache
def steps_per_picosecond() -> int:
    """Return the simulator steps in a picosecond, or 1 if a step is longer than that."""
    return int(10 ** max(_PICOSECOND - simtime.time_precision, 0))


def now() -> int:
    """Return the simulated time in picoseconds."""
    return simtime.get_sim_time() * step() // steps_per_picosecond()


def read_only() -> bool:
    """Return whether this time step has settled, so that no signal can be written."""
    return isinstance(current_gpi_trigger(), ReadOnly)


def steps_in(picoseconds: int) -> int:
    """Return a duration in simulator steps, rounded up."""
    return -int(-picoseconds // step()) * steps_per_picosecond()


def timer(picoseconds: int) -> Timer:
    """Return a trigger that fires after that long, rounded up to the simulator's precision."""
    return Timer(steps_in(picoseconds))


async def sleep(picoseconds: int) -> None:
    """Wait that long, rounded up to the simulator's precision. Zero does not wait."""
    if picoseconds:
        await timer(picoseconds)


async def writes_taken() -> None:
    """Wait, within this time step, until the design has reacted to the writes just made."""
    await ReadWrite()
    # Most simulators have only now applied the writes, so the design needs one more round. On
    # Verilator a second wait with no write pending would let time move on.
    if cocotb.SIM_NAME != "Verilator":
        await ReadWrite()


class Alarm:
    """Calls `ring` once, at the start of the time step of the earliest time that was set.

    Args:
        ring: The function to call.
        not_before: Asked when the alarm is due. If its time is still to come, the alarm waits.
        deposits: `ring` only writes to wires, through `Wire.deposits`. It can then be called more
            cheaply, later in the time step.
    """

    def __init__(
        self,
        ring: Callable[[], None],
        *,
        not_before: Callable[[], int] | None = None,
        deposits: bool = False,
    ) -> None:
        self._ring, self._not_before = ring, not_before
        self._due = NEVER
        self._moved = Event()
        self._callback = (
            private.Callback(self._go_off, writes=deposits) if private.DIRECT_CALLS else None
        )
        self._run_tasks = private.task_runner() if self._callback and not deposits else None
        if not self._callback:
            cocotb.start_soon(self._go_off_from_task())

    def stop(self) -> None:
        """Never ring again."""
        self._ring, self._not_before = lambda: None, None
        if self._callback:
            self._callback.cancel()

    def set(self, time: int, present: int | None = None) -> None:
        """Ring by `time`, or in the next time step if that is later. `present` saves a `now()`."""
        if time < self._due:
            self._due = time
            if self._callback:
                wait = time - (now() if present is None else present)
                self._callback.call_after(steps_in(wait if wait > 0 else 1))
            else:
                self._moved.set()

    def _go_off(self) -> None:
        self._due = NEVER
        if self._not_before and (time := self._not_before()) > (present := now()):
            self.set(time, present)
        elif self._run_tasks:
            self._run_tasks()  # This tells cocotb that it has left the phase of its last trigger.
            self._ring()
            self._run_tasks()
        else:
            self._ring()

    async def _go_off_from_task(self) -> None:
        while True:
            self._moved.clear()
            if self._due == NEVER:
                await self._moved.wait()
                continue
            ringing = timer(max(self._due - now(), 1))
            if await First(ringing, self._moved.wait()) is ringing:
                self._go_off()
