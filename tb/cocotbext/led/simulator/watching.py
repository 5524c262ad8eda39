"""Calling a function at each change of a wire, or logging it, at the least cost for each change."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

import cocotb
from cocotb import simulator
from cocotb.simtime import get_sim_time
from cocotb.triggers import Event, Timer

from .time import now, step, steps_per_picosecond
from .wire import Signal, Wire

OnChange: TypeAlias = Callable[[int, int], bool]
"""Takes the time and the new level, and returns whether it has woken or started a task."""

# A bare simulator callback costs a fraction of waking a task, but cocotb keeps those to itself.
# So they are used only on a release that they were tested on.
BARE_CALLBACKS = cocotb.__version__.startswith("2.1.")


def watch(wire: Wire, levels: Mapping[str, int], on_change: OnChange) -> Callable[[], object]:
    """Report each change until the returned function is called.

    `levels` has the chip's level for each of the simulator's characters.
    """
    signal = wire.signal
    if signal is None or signal.is_const:
        return lambda: None
    if BARE_CALLBACKS:
        return _watch_bare(wire, signal, levels, on_change)

    async def follow(level: int) -> None:
        while True:
            if (new := levels[wire.read()]) != level:
                level = new
                on_change(now(), level)
            await signal.value_change

    return cocotb.start_soon(follow(levels[wire.read()])).cancel


def _watch_bare(
    wire: Wire, signal: Signal, levels: Mapping[str, int], on_change: OnChange
) -> Callable[[], None]:
    handle, position = signal._handle, wire.position
    read, get_time = handle.get_signal_val_binstr, simulator.get_sim_time
    register, any_change = simulator.register_value_change_callback, simulator.VALUE_CHANGE
    multiplier, divisor = step(), steps_per_picosecond()
    levels = {character: levels[wire.seen(character)] for character in levels}
    level = levels[read()[position]]
    # Firing a trigger that nobody waits for runs the tasks that are ready.
    run_tasks = Timer(1)._react

    pending: simulator.sim_callback

    def changed() -> None:
        nonlocal pending, level
        pending = register(handle, changed, any_change)
        if (new := levels[read()[position]]) != level:
            level = new
            high, low = get_time()
            if on_change((high << 32 | low) * multiplier // divisor, level):
                run_tasks()

    pending = register(handle, changed, any_change)
    return lambda: pending.deregister()


async def log_changes(wire: Wire, steps: list[int], texts: list[str]) -> None:
    """Append the time step and `wire.read()`, now and at each change, until this is cancelled."""
    signal = wire.signal
    if signal is None or signal.is_const:
        return
    while True:
        steps.append(get_sim_time())
        texts.append(wire.read())
        if BARE_CALLBACKS and wire.bit is None and not wire.inverted:
            await _log_bare(signal, steps, texts)  # it never returns
        await signal.value_change


async def _log_bare(signal: Signal, steps: list[int], texts: list[str]) -> None:
    handle, register = signal._handle, simulator.register_value_change_callback
    read, get_time = handle.get_signal_val_binstr, simulator.get_sim_time
    any_change = simulator.VALUE_CHANGE

    pending: simulator.sim_callback

    def changed() -> None:
        nonlocal pending
        pending = register(handle, changed, any_change)
        high, low = get_time()
        steps.append(high << 32 | low)
        texts.append(read())

    pending = register(handle, changed, any_change)
    try:
        await Event().wait()
    finally:
        pending.deregister()
