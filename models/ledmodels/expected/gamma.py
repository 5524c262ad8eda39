"""How an image's 8-bit levels become greyscale values."""

from numbers import Real
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..core.words import Values

WHITE_LEVEL: Final = 255
_LEAST_GAMMA, _MOST_GAMMA = 0.2, 5.0


def check_gamma(gamma: float) -> None:
    """Raise `ValueError` unless `gamma` is one that a controller might use."""
    if not isinstance(gamma, Real) or not _LEAST_GAMMA <= gamma <= _MOST_GAMMA:
        raise ValueError(
            f"the gamma {gamma!r}: give a number from {_LEAST_GAMMA:g} to {_MOST_GAMMA:g}, "
            "such as 2.2"
        )


class Curve(NamedTuple):
    """A level becomes the value `white * (level / 255) ** gamma`."""

    gamma: float
    white: int

    def values(self, levels: ArrayLike) -> Values:
        """Return the nearest value for each level."""
        return np.rint(self._exact(levels)).astype(np.int64)

    def accepted(self, levels: ArrayLike) -> tuple[Values, Values]:
        """Return the lowest and highest values within one level of each, however they are rounded.

        White accepts one more, since a cycle of 1024 clocks is fully lit only by the value 1024.
        """
        lowest = np.floor(self._exact(np.subtract(levels, 1.0)))
        highest = np.ceil(self._exact(np.add(levels, 1.0))) + np.equal(levels, WHITE_LEVEL)
        return lowest.astype(np.int64), highest.astype(np.int64)

    def _exact(self, levels: ArrayLike) -> np.typing.NDArray[np.float64]:
        shares = np.clip(np.divide(levels, WHITE_LEVEL), 0, 1)
        return np.asarray(self.white * shares**self.gamma)
