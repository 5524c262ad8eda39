"""Where the reports draw each LED."""

from math import prod
from typing import Any, Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledmodels import Layout
from ledmodels.core.words import Values
from ledmodels.layout.wirings import NO_LED

from .leds import UNKNOWN
from .report import Report

SHADES: Final = ".:-+*#"


class Panel(NamedTuple):
    """An image of LED numbers, as `Layout.leds` gives it."""

    leds: Values
    is_digits: bool = False
    """Whether it is indexed [place from the left, bit], and not [y, x] or [y, x, colour]."""

    @property
    def wired(self) -> NDArray[np.bool_]:
        """Which pixels have an LED."""
        return np.asarray((np.atleast_3d(self.leds) != NO_LED).any(axis=2))

    def image(self, values: NDArray[Any]) -> NDArray[Any]:
        """Put each LED's value in its place, and 0 where there is no LED."""
        return np.where(self.leds == NO_LED, 0, values.ravel()[self.leds])

    def as_text(self, seen: NDArray[np.float64]) -> list[list[str]]:
        """Spell each pixel's brightness as one of `SHADES`, or as a hex digit for each colour.

        `seen` has each LED's brightness on a screen. Where there is no LED the text is blank.
        """
        levels = np.atleast_3d(self.image(seen))
        scale = SHADES if self.leds.ndim == 2 else "0123456789abcdef"
        indexes = np.nan_to_num(np.rint(levels * (len(scale) - 1)), nan=len(scale)).astype(int)
        letters = np.where(self.wired[:, :, None], np.array([*scale, UNKNOWN])[indexes], " ")
        return [["".join(pixel) for pixel in line] for line in letters.tolist()]


def panel_of(report: Report, rows: int | None = None) -> Panel:
    """Return the layout's panel. With no layout, a line of pixels stands for a row or a device.

    `rows` is 1 for a picture that is a single latch. By default it is the whole scan.
    """
    shape, rows = report.model.shape, rows or report.rows
    layout = report.layout or ("digits" in report.model.traits and Layout("digits"))
    if layout and layout.fits(shape, rows):
        return Panel(layout.leds(shape, rows), layout.is_digits)
    return Panel(np.arange(rows * prod(shape)).reshape(rows if rows > 1 else shape[0], -1))
