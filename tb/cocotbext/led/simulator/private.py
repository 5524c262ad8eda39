"""Every use of cocotb's private names. None is touched on import.

Waking a task for each edge is slow, so on the cocotb that we test, the simulator calls plain
functions. On any other release only the first row below is used.

| Name                               | What it is for                 | Without it                 |
|------------------------------------|--------------------------------|----------------------------|
| A handle's `_path` and `_items`    | Signals' names, in any case    | (cocotb documents these)   |
| `cocotb.simulator`, `_handle`      | A call for each edge or alarm  | A task wakes for each      |
| `Timer._react`                     | Running tasks after such calls | cocotb runs them itself    |
| `_GPISetAction`, `_trust_inertial` | Writing from such a call       | A task sets `value`        |
| `_test_manager`                    | Knowing that a test is running | The last check fails again |

Times here are simulator steps.
"""

import os
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import cocotb
from cocotb.handle import SimHandleBase
from cocotb.triggers import Timer

TESTED = cocotb.__version__.startswith("2.1.")
# The variable lets the kit's tests take the public triggers, as users of a newer cocotb will.
DIRECT_CALLS = TESTED and os.environ.get("LED_PUBLIC_TRIGGERS") != "1"


def path_of(handle: SimHandleBase) -> str:
    """Return the full name, from the toplevel down."""
    return handle._path


def children(scope: Any) -> dict[str, SimHandleBase]:
    """Return all that a scope holds, by name."""
    return dict(scope._items())


def is_plain_test() -> bool:
    """Whether a test is running, and not a fixture, and `exception_of_test` can speak for it."""
    return TESTED and type(cocotb._test_manager._current_test).__name__ == "TestManager"


def exception_of_test() -> BaseException | None:
    """What has ended the running test early, in any of its tasks or by its timeout."""
    test = cocotb._test_manager._current_test
    return test.exception() if test else None


def a_task_can_fail_the_test() -> bool:
    """Return whether an exception in a new task would fail a test.

    Under cocotb's pytest plugin it would not between tests, nor ahead of a fixture's `yield`.
    """
    return not TESTED or is_plain_test()


def task_runner() -> Callable[[], None]:
    """Return a function that runs the tasks that are ready, as if a Timer had fired."""
    return Timer(1)._react


def deposit(signal: SimHandleBase, text: str) -> Callable[[], None]:
    """Return a function that writes `text` at once. The simulator may wake tasks inside it."""
    action = cocotb.handle._GPISetAction.DEPOSIT.value
    return partial(signal._handle.set_signal_val_binstr, action, text)


class Callback:
    """Calls a function after a delay. With `writes`, it waits for the phase of cocotb's writes."""

    def __init__(self, function: Callable[[], None], *, writes: bool = False) -> None:
        self._function = function
        self._pending: cocotb.simulator.sim_callback | None = None
        self._after = cocotb.simulator.register_timed_callback
        self._arrive = self._defer if writes and not cocotb.handle._trust_inertial else self._call

    def call_after(self, steps: int) -> None:
        """Schedule the call. It replaces any that is still to come."""
        if self._pending:
            self._pending.deregister()
        self._pending = self._after(steps, self._arrive)

    def cancel(self) -> None:
        """Drop the call that is to come, if any."""
        if self._pending:
            self._pending.deregister()
            self._pending = None

    def _defer(self) -> None:
        self._pending = cocotb.simulator.register_rwsynch_callback(self._call)

    def _call(self) -> None:
        self._pending = None
        self._function()


def watch(
    signal: SimHandleBase,
    position: int,
    levels: Mapping[str, int],
    on_change: Callable[[int, int], bool],
    scale: tuple[int, int],
) -> Callable[[], None]:
    """Call `on_change(time, level)` when one bit changes, and return a function that stops this.

    Args:
        signal: The signal that has the bit.
        position: The bit's place in the text of the signal's value.
        levels: The level for each character that the simulator may give.
        on_change: Returns whether it has woken a task, which is then run.
        scale: The multiplier and the divisor that turn simulator steps into picoseconds.
    """
    handle, simulator, run_tasks = signal._handle, cocotb.simulator, task_runner()
    read, get_time = handle.get_signal_val_binstr, simulator.get_sim_time
    register, any_change = simulator.register_value_change_callback, simulator.VALUE_CHANGE
    multiplier, divisor = scale
    level = levels[read()[position]]
    pending: cocotb.simulator.sim_callback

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


def log(signal: SimHandleBase, words: list[int], texts: list[str]) -> Callable[[], None]:
    """Log each change, and return a function that stops this.

    The time goes into `words`, as the simulator's high and low 32 bits, and the value into `texts`.
    """
    handle, simulator = signal._handle, cocotb.simulator
    read, get_time = handle.get_signal_val_binstr, simulator.get_sim_time
    register, any_change = simulator.register_value_change_callback, simulator.VALUE_CHANGE
    pending: cocotb.simulator.sim_callback

    def changed() -> None:
        nonlocal pending
        pending = register(handle, changed, any_change)
        words.extend(get_time())
        texts.append(read())

    pending = register(handle, changed, any_change)
    return lambda: pending.deregister()
