"""Simulated time in picoseconds, whatever the simulator's precision; alarms; the end of a test."""

from asyncio import CancelledError
from collections.abc import Callable

import cocotb
from cocotb import simtime
from cocotb.triggers import Event, NullTrigger, ReadOnly, ReadWrite, Timer, current_gpi_trigger

from ledmodels.core.trace import NEVER

_PICOSECOND = -12


def step() -> int:
    """The shortest wait, in picoseconds."""
    return int(10 ** max(simtime.time_precision - _PICOSECOND, 0))


def steps_per_picosecond() -> int:
    """More than 1 at a precision finer than a picosecond."""
    return int(10 ** max(_PICOSECOND - simtime.time_precision, 0))


def now() -> int:
    """The simulated time in picoseconds."""
    return simtime.get_sim_time() * step() // steps_per_picosecond()


def read_only() -> bool:
    """Whether this time step has settled, so that no signal can be written."""
    return isinstance(current_gpi_trigger(), ReadOnly)


def timer(picoseconds: int) -> Timer:
    """A trigger after that long, rounded up to the simulator's precision."""
    return Timer(-int(-picoseconds // step()) * steps_per_picosecond())


async def sleep(picoseconds: int) -> None:
    """Wait that long, rounded up to the simulator's precision. Zero does not wait."""
    if picoseconds:
        await timer(picoseconds)


async def writes_taken() -> None:
    """Wait, within this time step, until the design has reacted to the writes just made."""
    await ReadWrite()
    # Other simulators have only now applied them. Verilator, with none pending, would move time on.
    if cocotb.SIM_NAME != "Verilator":
        await ReadWrite()


class Alarm:
    """Calls `ring` once, at the start of the time step of the earliest time that was set."""

    def __init__(self, ring: Callable[[], None]) -> None:
        self._ring = ring
        self._due = NEVER
        self._armed = Event()
        self._sleeping = False
        self._task = cocotb.start_soon(self._run())

    def set(self, time: int) -> None:
        """Ring by `time`. One that is not in the future means the next time step."""
        if time < self._due:
            self._due = time
            self._armed.set()
            if self._sleeping:
                self._task.cancel()
                self._sleeping, self._task = False, cocotb.start_soon(self._run())

    async def _run(self) -> None:
        while True:
            if self._due == NEVER:
                self._armed.clear()
                await self._armed.wait()
            self._sleeping = True
            await timer(max(self._due - now(), 1))
            self._sleeping, self._due = False, NEVER
            self._ring()


def at_test_end(check: Callable[[], None]) -> None:
    """Call `check` when the running cocotb test ends. An exception from it fails the test."""

    async def call(function: Callable[[], None]) -> None:
        function()

    async def wait_for_end() -> None:
        try:
            await NullTrigger()
            await Event().wait()
        except CancelledError:
            # cocotb cancels every task at the end, and discards the message of an exception
            # raised here. It does wait for tasks started now, but scores the test before it looks
            # at how the last of them ended. So the check must not be the last.
            cocotb.start_soon(call(check))
            cocotb.start_soon(call(lambda: None))
            raise

    waiting = wait_for_end()
    waiting.send(None)  # into the try block, for a test that ends without ever waiting
    cocotb.start_soon(waiting)
