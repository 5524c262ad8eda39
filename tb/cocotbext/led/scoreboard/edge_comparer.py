"""Compares one line's edges with the expected ones, batch after batch."""

from dataclasses import dataclass

import numpy as np

from ledmodels import Trace, X, Z, format_time

_NOTHING = Trace.of()


@dataclass(frozen=True)
class Difference:
    """At `time` the line should have been at `expected`, and was at `actual`."""

    time: int
    expected: int
    actual: int
    remark: str

    def __str__(self) -> str:
        expected, actual = ({X: "X", Z: "Z"}.get(n, str(n)) for n in (self.expected, self.actual))
        return f"expected {expected}, got {actual} ({self.remark})"


class EdgeComparer:
    """Pairs the n-th actual edge with the n-th expected one. The first level counts as a pair.

    A pair agrees if the levels are equal and not X, and the times are within `tolerance`.
    """

    def __init__(self, tolerance: int) -> None:
        self.matched = 0
        self._tolerance = tolerance
        self._agreed: int | None = None
        # Edges near the end of a batch, whose partners may still come.
        self._expected = self._actual = _NOTHING

    def advance(self, expected: Trace, actual: Trace, end: int) -> Difference | None:
        """Take both sides' changes before `end`, and return the first difference."""
        expected = Trace.join([self._expected, expected]).settled(self._agreed)
        actual = Trace.join([self._actual, actual])
        paired = min(len(expected), len(actual))
        if paired:
            levels = actual.levels[:paired]
            wrong = np.abs(actual.times[:paired] - expected.times[:paired]) > self._tolerance
            wrong |= (levels != expected.levels[:paired]) | (levels == X)
            if wrong.any():
                paired = int(wrong.argmax())
        if paired:
            self.matched += paired
            self._agreed = int(actual.levels[paired - 1])
        self._expected, self._actual = _after(expected, paired), _after(actual, paired)
        return self._first_difference(end)

    def _first_difference(self, end: int) -> Difference | None:
        due, seen = _first(self._expected), _first(self._actual)
        before = X if self._agreed is None else self._agreed
        if due and seen and abs(due[0] - seen[0]) <= self._tolerance:
            return Difference(seen[0], due[1], seen[1], "wrong level")
        if due and (not seen or due[0] < seen[0]):
            if not seen and due[0] + self._tolerance >= end:
                return None
            late = f"; the pin next changes {format_time(seen[0] - due[0])} later" if seen else ""
            return Difference(due[0], due[1], before, "missing edge" + late)
        if seen:
            if not due and seen[0] + self._tolerance >= end and seen[1] != X:
                return None
            early = f"; the next is due {format_time(due[0] - seen[0])} later" if due else ""
            return Difference(seen[0], before, seen[1], "extra edge" + early)
        return None


def _first(trace: Trace) -> tuple[int, int] | None:
    return (int(trace.times[0]), int(trace.levels[0])) if len(trace) else None


def _after(trace: Trace, count: int) -> Trace:
    return Trace(trace.times[count:], trace.levels[count:]) if count < len(trace) else _NOTHING
