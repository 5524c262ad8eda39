"""The digit registers of a chain. Nearly all traffic is for them, so they take it in arrays."""

from bisect import bisect_left, bisect_right

import numpy as np
from numpy.typing import NDArray

from ..core.timeline import Timeline
from ..core.trace import Times
from ..core.words import Values
from .datasheet import Register
from .part import Part

_RESET_BIT = 2


def last_written(first: Values, data: Values, is_written: NDArray[np.bool_]) -> Values:
    """What registers hold after each of a row of writes, which is their first axis.

    They start with `first`, and take `data` wherever they are written.
    """
    values = np.concatenate(
        [first[None], np.broadcast_to(data, is_written.shape)], dtype=first.dtype
    )
    steps = np.arange(1, len(values)).reshape(-1, *[1] * first.ndim)
    return np.take_along_axis(values, np.maximum.accumulate(is_written * steps), axis=0)


def changed(first: Values, tables: Values) -> NDArray[np.bool_]:
    """Mark the tables that differ from the one before."""
    return np.asarray((tables != np.concatenate([first[None], tables[:-1]])).any(axis=(1, 2)))


class Digits:
    """`history` has a table for each change, indexed [device, digit]."""

    def __init__(self, part: Part, devices: int) -> None:
        self.history = Timeline[Values](
            np.full((devices, part.digits), part.power_up_digit, np.int16)
        )
        self._part, self._has_reset = part, Register.RESET_AND_CLOCK in part.controls
        self._in_reset: Values = np.zeros(devices, np.int64)
        # Every device asks for the same window, so the tables are stacked only once for all.
        self._stacked: tuple[tuple[int, int], Values] | None = None

    def selected(self, addresses: Values) -> NDArray[np.bool_]:
        """Mark the digits that are addressed, indexed [frame, device, digit]."""
        return np.asarray(addresses[:, :, None] == np.arange(self._part.digits) + Register.DIGIT_0)

    def resets(self, addresses: Values, data: Values) -> NDArray[np.bool_]:
        """Mark the words that put a device into reset."""
        is_control = (addresses == Register.RESET_AND_CLOCK) & self._has_reset
        return np.asarray(is_control & (data & _RESET_BIT > 0))

    def write(self, times: Times, addresses: Values, data: Values) -> None:
        """Take the word that each device gets in each frame, indexed [frame, device]."""
        is_written = self.selected(addresses)
        is_control = addresses == Register.RESET_AND_CLOCK
        if self._has_reset and (is_control.any() or self._in_reset.any()):
            in_reset = last_written(self._in_reset, data & _RESET_BIT, is_control)
            self._in_reset = in_reset[-1]
            is_written |= in_reset[:, :, None] > 0
            data = np.where(in_reset, self._part.power_up_digit, data)
        tables = last_written(self.history.latest, data[:, :, None], is_written)
        is_new = changed(self.history.latest, tables)
        self.history.extend(times[is_new].tolist(), tables[is_new])

    def of_device(self, device: int, start: int, end: int) -> tuple[Times, Values]:
        """One device's digits in a window: when they took new values, and those as rows."""
        times, tables = self.history.times, self.history.values
        first = bisect_right(times, start) - 1
        last = max(bisect_left(times, end), first + 1)
        if self._stacked is None or self._stacked[0] != (times[first], times[last - 1]):
            self._stacked = (times[first], times[last - 1]), np.array(tables[first:last])
        return np.array(times[first:last]), self._stacked[1][:, device]
