"""How long a stand-in, a scoreboard or a monitor watches, and how its failures reach the test."""

import atexit
import logging
import os
import re
from asyncio import CancelledError
from collections.abc import Callable
from pathlib import Path

import cocotb
from cocotb.task import current_task
from cocotb.triggers import Event, NullTrigger

from ledmodels import format_time

from . import private
from .time import now

_TEST_ENDED = (
    "the test or fixture that created it ended. "
    "Create one in each test, or in a fixture that uses yield and not return"
)


class Lifetime:
    """Lasts until the running test ends, or until a fixture that yields is torn down.

    Then `last_check` is called, and an exception from it fails the test. The owner's background
    tasks must never return: after one that does, cocotb 2.1's teardown of a fixture hangs.

    Args:
        what: The owner's name in messages, such as "stand-in".
    """

    def __init__(self, what: str) -> None:
        self.last_check: Callable[[], None] | None = None
        self.afterwards: Callable[[bool], None] = lambda passed: None
        """Is called last of all, and told whether the checks passed."""
        self.on_stop: list[Callable[[], object]] = []
        self._what = what
        self._stopped: tuple[int, str] | None = None
        self._failure: BaseException | None = None
        # On an untested cocotb we cannot tell whether a raised failure reached a test. So it is
        # kept with its time, and raised again at the end if the test went on.
        self._unconfirmed: tuple[int, BaseException] | None = None
        self._used = False
        creator = current_task()
        self._fixture = creator if creator.get_name().startswith("Test Setup ") else None
        waiting = self._wait_for_end()
        # Step into its try block now, or a test that ends at once would skip the last check.
        waiting.send(None)
        cocotb.start_soon(waiting)

    @property
    def running(self) -> bool:
        """Whether it is still watching."""
        return self._stopped is None

    def stop(self, cause: str) -> None:
        """Stop watching, once. `cause` is for a later error, such as "finish() was called"."""
        if self.running:
            self._stopped = now(), cause
            for function in self.on_stop:
                function()

    def require(self, until: int | None = None) -> None:
        """Raise a pending failure, or an error if watching stopped before `until` (or now)."""
        self._used = True
        self._raise_failure()
        if self._stopped and self._stopped[0] < (now() if until is None else until):
            time, cause = self._stopped
            raise RuntimeError(
                f"This {self._what} has seen nothing since {format_time(time)}, when {cause}."
            )

    def guard(self, function: Callable[[], None]) -> Callable[[], None]:
        """Wrap a background function, so that an exception in it fails the running test.

        If no test is running, the next use or the last check raises the exception.
        """

        def guarded() -> None:
            try:
                if self.running:
                    function()
            except BaseException as error:
                self._failure = self._failure or error
                if private.a_task_can_fail_the_test():
                    cocotb.start_soon(_call(self._fail_test))

        return guarded

    def _fail_test(self) -> None:
        if self._failure and not private.TESTED:
            self._unconfirmed = now(), self._failure
        self._raise_failure()

    def _raise_failure(self) -> None:
        failure, self._failure = self._failure, None
        if failure:
            raise failure

    async def _wait_for_end(self) -> None:
        try:
            await NullTrigger()
            if self._fixture:
                await self._fixture.complete
                self._fixture = None  # it has yielded
            await Event().wait()
        except CancelledError:
            if private.TESTED:
                # cocotb 2.1 drops the message of an exception raised here, so a new task makes the
                # check. It also ignores how the very last task ends, so an empty one follows.
                cocotb.start_soon(_call(self._end))
                cocotb.start_soon(_call(lambda: None))
            else:
                self._end_on_untested_cocotb()
            raise

    def _end(self) -> None:
        passed = False
        try:
            self._check_at_end()
            passed = True
        finally:
            self.afterwards(passed)

    def _check_at_end(self) -> None:
        was_running, fixture = self.running, self._fixture
        self.stop(_TEST_ENDED)
        self._raise_failure()
        if self._unconfirmed and self._unconfirmed[0] < now():
            raise self._unconfirmed[1]
        if was_running and self.last_check:
            returned = fixture and not fixture.cancelled() and not fixture.exception()
            if fixture and returned and (fixture.result() is not None or not self._used):
                raise RuntimeError(
                    f"This {self._what} stopped when its fixture returned, so it cannot check "
                    "the test. End the fixture with yield in place of return."
                )
            self.last_check()

    def _end_on_untested_cocotb(self) -> None:
        """Check inside the cancelled task. This cocotb may ignore a failure there, so log it."""
        try:
            self._end()
        except BaseException as error:
            logging.getLogger("cocotb").error("The %s's last check failed: %s", self._what, error)
            atexit.register(_fail_a_run_that_passed)
            raise


def _fail_a_run_that_passed() -> None:
    """Exit with status 1 if the results show no failure.

    This is the last resort, because the simulator gets no time to close its dump.
    """
    results = Path(os.environ.get("COCOTB_RESULTS_FILE", "results.xml"))
    if not (results.exists() and re.search(rb"<(failure|error)\b", results.read_bytes())):
        print(f"A last check failed, and cocotb {cocotb.__version__} did not count it.", flush=True)
        os._exit(1)


async def _call(function: Callable[[], None]) -> None:
    function()
