"""Follows the values that a scanning host latches, until a cycle lights them on a row."""

from collections import deque

from ..core.words import Values


class UnlitRows:
    """Only a cycle tells which row values are for, but they have stood since their first latch."""

    def __init__(self, rows: int) -> None:
        self._rows = rows
        self._latches: deque[tuple[int, Values]] = deque()
        # For the values of one scan at most: their first latch, and how often they came back.
        self._waiting: dict[tuple[int, ...], tuple[int, int]] = {}
        self._latest: tuple[int, ...] = ()

    def latch(self, time: int, values: Values) -> None:
        self._latches.append((time, values))

    def catch_up(self, until: int) -> None:
        """Take the latches up to the time to which the light has been read."""
        while self._latches and self._latches[0][0] <= until:
            time, values = self._latches.popleft()
            key = tuple(values.ravel().tolist())
            if key == self._latest:
                continue
            first, returns = self._waiting.pop(key, (time, -1))
            self._waiting[key], self._latest = (first, returns + 1), key
            if len(self._waiting) > self._rows:
                del self._waiting[next(iter(self._waiting))]

    def light(self, time: int, values: Values) -> tuple[int, int]:
        """Take a cycle's values. Return their first latch, and the scans that left them unlit."""
        self.catch_up(time)
        return self._waiting.pop(tuple(values.ravel().tolist()), (time, 0))
