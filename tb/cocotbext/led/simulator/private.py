"""Every use of cocotb's private names. None is touched on import.

On a release that is not `TESTED`, only the first row is used.

| Name                               | Buys                             | Without it               |
|------------------------------------|----------------------------------|--------------------------|
| A handle's `_path` and `_items`    | Signals' names, in any case      | cocotb documents these   |
| `cocotb.simulator`, `_handle`      | A call for each edge or alarm    | A task wakes for each    |
| `Timer._react`                     | Tasks run after such a call      | The same                 |
| `_GPISetAction`, `_trust_inertial` | Writes from such a call          | A task sets `value`      |
| `_test_manager`                    | Knowing if a task can fail tests | The last check does too  |
| The same                           | Why a test failed, for its page  | Only its own task tells  |
| `regression._manager_inst`         | Warnings in the results file     | They are only in the log |

Times here are simulator steps.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import cocotb
import cocotb.regression
from cocotb.handle import SimHandleBase
from cocotb.triggers import Timer

TESTED = cocotb.__version__.startswith("2.1.")


def path_of(handle: SimHandleBase) -> str:
    """The full name, from the toplevel down."""
    return handle._path


def children(scope: Any) -> dict[str, SimHandleBase]:
    """All that a scope holds, by name."""
    return dict(scope._items())


def is_plain_test() -> bool:
    """Whether a test is running, and not a fixture, and `exception_of_test` can speak for it."""
    return TESTED and type(cocotb._test_manager._current_test).__name__ == "TestManager"


def exception_of_test() -> BaseException | None:
    """What has ended the running test early, in any of its tasks or by its timeout."""
    test = cocotb._test_manager._current_test
    return test.exception() if test else None


def a_task_can_fail_the_test() -> bool:
    """Under cocotb's pytest plugin it cannot between tests, nor ahead of a fixture's `yield`."""
    return not TESTED or is_plain_test()


def add_to_results(lines: Sequence[str]) -> None:
    """Give the running test's entry in cocotb's results file some output."""
    manager = getattr(cocotb.regression, "_manager_inst", None) if TESTED and lines else None
    if manager is None:  # as under the pytest plugin, which has a report of its own
        return
    results, add_testcase = manager.xunit, manager.xunit.add_testcase

    def with_lines(*arguments: Any, system_out: str = "", **keywords: Any) -> None:
        results.add_testcase = add_testcase
        add_testcase(*arguments, system_out="\n".join([*lines, system_out]), **keywords)

    results.add_testcase = with_lines


def task_runner() -> Callable[[], None]:
    """Firing a trigger that nobody waits for runs the tasks that are ready, in a Timer's phase."""
    return Timer(1)._react


def deposit(signal: SimHandleBase, text: str) -> Callable[[], None]:
    """A function that writes at once. The simulator may wake tasks from inside it."""
    action = cocotb.handle._GPISetAction.DEPOSIT.value
    return partial(signal._handle.set_signal_val_binstr, action, text)


class Callback:
    """A call after a delay. One that `writes` comes in the phase in which cocotb would write."""

    def __init__(self, function: Callable[[], None], *, writes: bool = False) -> None:
        self._function = function
        self._pending: cocotb.simulator.sim_callback | None = None
        self._after = cocotb.simulator.register_timed_callback
        self._arrive = self._defer if writes and not cocotb.handle._trust_inertial else self._call

    def call_after(self, steps: int) -> None:
        """In place of a call that is still to come."""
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
    """Report one character's `levels`, with the time scaled by a fraction. Returns the way to stop.

    `on_change` returns whether it has woken a task.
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
    """Append each change's time, as a high and a low word, and text. Returns the way to stop."""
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
