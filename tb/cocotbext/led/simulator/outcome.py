"""Finds out, as a cocotb test ends, whether it has failed."""

from cocotb.task import current_task
from cocotb.triggers import SimTimeoutError

from . import private

# These end a test early and do not fail it. They go by name, as cocotb exports none of them.
_NO_FAILURES = ("EndTest", "Skipped", "TestSuccess", "XFailed")


class Outcome:
    """The outcome of the test that is running when this is made."""

    def __init__(self) -> None:
        creator = current_task()
        name = creator.get_name()
        is_the_test = name.startswith("Test ") and not name.startswith("Test Setup ")
        self._test = creator if is_the_test else None
        self._ask_cocotb = private.is_plain_test()

    @property
    def is_known(self) -> bool:
        """It is not in a pytest fixture, which ends apart from its test."""
        return self._ask_cocotb or self._test is not None

    def failure(self) -> str:
        """Return why the test failed, or "" if nothing has failed it so far."""
        if self._ask_cocotb:
            return describe(private.exception_of_test())
        if self._test is None or not self._test.done():
            return ""
        if self._test.cancelled():
            return "It was stopped before its end, as by a timeout or a failure in another task."
        return describe(self._test.exception())


def describe(error: BaseException | None) -> str:
    """Return an exception's type and message, or "" if it fails no test."""
    if isinstance(error, BaseExceptionGroup):
        return " ".join(filter(None, map(describe, error.exceptions)))
    if error is None or type(error).__name__ in _NO_FAILURES:
        return ""
    message = str(error) or ("the test ran out of time" if type(error) is SimTimeoutError else "")
    return f"{type(error).__name__}: {message}".removesuffix(": ")
