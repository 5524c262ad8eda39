"""Calling a function at each change of a wire, or logging it, at the least cost for each change."""

from collections.abc import Callable, Mapping

import cocotb
from cocotb.simtime import get_sim_time

from . import private
from .time import now, step, steps_per_picosecond
from .wire import Signal, Wire


def watch(
    wire: Wire, levels: Mapping[str, int], on_change: Callable[[int, int], bool]
) -> Callable[[], object]:
    """Report each change's time and level, until the returned function is called.

    `levels` has the chip's level for each of the simulator's characters. `on_change` returns
    whether it has woken a task.
    """
    if wire.signal is None or wire.signal.is_const:
        return lambda: None
    if private.DIRECT_CALLS:
        seen = {character: levels[wire.seen(character)] for character in levels}
        scale = step(), steps_per_picosecond()
        return private.watch(wire.signal, wire.position, seen, on_change, scale)
    level = levels[wire.read()]

    def sample() -> None:
        nonlocal level
        if (new := levels[wire.read()]) != level:
            level = new
            on_change(now(), level)

    return _from_task(wire.signal, sample)


def log_changes(wire: Wire, words: list[int], texts: list[str]) -> Callable[[], object]:
    """Log the wire now and at each change, until the returned function is called.

    The time step goes into `words`, as its high and low 32 bits, and `wire.read()` into `texts`.
    """

    def sample() -> None:
        words.extend(divmod(get_sim_time(), 1 << 32))
        texts.append(wire.read())

    sample()
    if wire.signal is None or wire.signal.is_const:
        return lambda: None
    if private.DIRECT_CALLS and wire.bit is None and not wire.inverted:
        return private.log(wire.signal, words, texts)
    return _from_task(wire.signal, sample)


def _from_task(signal: Signal, sample: Callable[[], None]) -> Callable[[], object]:
    async def follow() -> None:
        while True:
            sample()
            await signal.value_change

    return cocotb.start_soon(follow()).cancel
