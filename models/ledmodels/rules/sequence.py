"""Follows the values that a host sends through the list of pictures that it was meant to."""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from ..core.trace import NEVER
from ..core.words import Values
from ..expected.pictures import ExpectedPictures

_BLANK_DIGITS: Final = (0x00, 0x0F)  # A dark digit, without code B and with it.


class PictureSequence:
    """Takes the values after each change, indexed [row, device, value].

    Repeats of a picture count once, and black does not count ahead of the first. On the way to
    the next picture, each row or digit has its old values or its new ones. A digit may also be
    blank, for too short a time to be seen.
    """

    def __init__(self, expected: ExpectedPictures) -> None:
        self._expected, values = expected, expected.values
        is_new = np.append(True, (values[1:] != values[:-1]).any(axis=(1, 2, 3)))
        self._indices: list[int] = np.flatnonzero(is_new).tolist()
        self._reached = 0
        self.blank_since = np.full(values.shape[1:], NEVER)
        """Since when each digit has been blank in place of its old or its new value."""

    @property
    def length(self) -> int:
        return len(self._indices)

    @property
    def is_complete(self) -> bool:
        return self._reached == self.length

    @property
    def wanted(self) -> int:
        """The index of the picture that is to come next, or of the last one."""
        return self._indices[min(self._reached, self.length - 1)]

    def picture_of(self, values: Values, row: int) -> int | None:
        """The index of the picture just reached, or else of the next, if a row has its values."""
        for index in self._indices[max(self._reached - 1, 0) : self._reached + 1]:
            if not self._expected.astray(index, values)[row].any():
                return index
        return None

    def step(self, time: int, values: Values, known: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Take new values, and mark those that are wrong. `known` marks the rows seen so far."""
        expected = self._expected
        while (
            not self.is_complete and known.all() and not expected.astray(self.wanted, values).any()
        ):
            self._reached += 1
        astray = expected.astray(self.wanted, values) & known
        old = expected.astray(self._indices[self._reached - 1], values) if self._reached else values
        if not expected.digits:
            return np.asarray(astray & old.any(axis=(1, 2), keepdims=True))
        astray &= old != 0
        is_blank = astray & np.isin(values, _BLANK_DIGITS)
        since = np.minimum(self.blank_since, time if self._reached else NEVER)
        self.blank_since = np.where(is_blank, since, NEVER)
        return np.asarray(astray & ~is_blank)
