"""Simulated time in picoseconds, whatever the simulator's precision, and the end of a test."""

from asyncio import CancelledError
from collections.abc import Callable

import cocotb
from cocotb import simtime
from cocotb.triggers import Event, Timer

_PICOSECOND = -12


def step() -> int:
    """The shortest wait, in picoseconds."""
    return int(10 ** max(simtime.time_precision - _PICOSECOND, 0))


def _steps_per_picosecond() -> int:
    return int(10 ** max(_PICOSECOND - simtime.time_precision, 0))


def now() -> int:
    """The simulated time in picoseconds."""
    return simtime.get_sim_time() * step() // _steps_per_picosecond()


async def sleep(picoseconds: int) -> None:
    """Wait that long, rounded up to the simulator's precision. Zero does not wait."""
    if picoseconds:
        await Timer(-(-int(picoseconds) // step()) * _steps_per_picosecond())


def at_test_end(check: Callable[[], None]) -> None:
    """Call `check` when the running cocotb test ends. An exception from it fails the test."""

    async def run_check() -> None:
        check()

    async def wait_for_end() -> None:
        try:
            await Event().wait()
        except CancelledError:
            # cocotb cancels every task at the end, and discards the message of an exception
            # raised here. It does wait for a task started now, and reports that one's in full.
            cocotb.start_soon(run_check())
            raise

    cocotb.start_soon(wait_for_end())
