"""Where the reports draw each LED."""

from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledmodels import Layout
from ledmodels.core.words import Values
from ledmodels.layout.wirings import NO_LED

from .report import Report


class Panel(NamedTuple):
    """An image of LED numbers, as `Layout.leds` gives it."""

    leds: Values
    is_digits: bool = False
    """Whether it is indexed [place from the left, bit], and not [y, x] or [y, x, colour]."""

    def image(self, values: NDArray[Any]) -> NDArray[Any]:
        """Put each LED's value in its place, and 0 where there is no LED."""
        return np.where(self.leds == NO_LED, 0, values.ravel()[self.leds])


def panel_of(report: Report) -> Panel:
    """Return the layout's panel. With no layout, a line of pixels stands for a row or a device."""
    shape = report.model.shape
    if layout := report.layout or ("digits" in report.model.traits and Layout("digits")):
        return Panel(layout.leds(shape, report.rows), layout.is_digits)
    lines = report.rows if report.rows > 1 else shape[0]
    return Panel(np.arange(report.rows * prod(shape)).reshape(lines, -1))
