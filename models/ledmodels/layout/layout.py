"""The description of a panel, and the images that it makes."""

import os
import re
from pathlib import Path
from typing import Any, Final, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.words import Values
from . import wirings
from .listed import ListedWiring
from .wirings import DIGIT_BITS, MODULES, NO_LED, Digits, Grid, Modules, Shape, Wiring

_FORMS: Final = (
    "give a grid such as rgb:4x2, grb:16x1 or mono:8x4:serpentine; a module "
    f"({', '.join(MODULES)}); digits or digits:ltr; or the name of a CSV file"
)
_PANEL = re.compile(r"([a-z0-9]+)(?::(\d{1,6})[x\u00d7](\d{1,6})(:serpentine)?)?", re.ASCII)


class LayoutInternals:
    """What the stand-ins and the reports ask of a layout."""

    _wiring: Wiring
    _description: str

    @property
    def is_digits(self) -> bool:
        """Whether an image is of seven-segment digits, [place, bit], and not of pixels."""
        return isinstance(self._wiring, Digits)

    def leds(self, shape: Shape, rows: int = 1) -> Values:
        """Return an image that holds the number of the LED at each pixel, or `NO_LED`.

        Args:
            shape: That of the chain's light, with the devices of all lanes.
            rows: The number of rows in a scan. LEDs are numbered along the chain, row after row.

        Raises:
            ValueError: The layout does not fit the chain.
        """
        try:
            return self._wiring.leds(shape, rows)
        except wirings.Misfit as needs:
            on_rows = f" on each of {rows} rows" if rows > 1 else ""
            raise ValueError(
                f"the layout {self._description} {needs}, and the chain has "
                f"{wirings.size_text(shape)}{on_rows}: change the layout"
                f"{', the rows' if len(shape) == 2 else ''} or the chain's length"
            ) from None

    def fits(self, shape: Shape, rows: int = 1) -> bool:
        """Whether `leds` accepts these arguments."""
        try:
            self._wiring.leds(shape, rows)
        except wirings.Misfit:
            return False
        return True


class Layout(LayoutInternals):
    """How a chain's LEDs are wired to the pixels of a panel.

    Args:
        description: A grid such as "rgb:4x2", a module such as "fc16", "digits", or the path of
            a CSV file with a line for each LED.

    Example:
        `Layout("rgb:4x2").image(model.gs)[1, 3]` is the colour of the bottom right pixel.
    """

    def __init__(self, description: str | os.PathLike[str]) -> None:
        if not isinstance(description, str | os.PathLike):
            raise ValueError(f"the layout is {description!r}: {_FORMS}")
        self._description = os.fspath(description)
        try:
            named = _named(description) if isinstance(description, str) else None
            self._wiring = named or _from_file(Path(description))
        except ValueError as error:
            raise ValueError(f"the layout {self._description!r}: {error}") from None

    def __str__(self) -> str:
        return self._description

    def __repr__(self) -> str:
        return f"Layout({self._description!r})"

    def image(self, values: ArrayLike) -> NDArray[Any]:
        """Arrange a value for each LED, such as a model's `light()` or `gs`, as the panel has them.

        It is indexed [y, x] from the top left, [y, x, colour] for red, green and blue, or for
        digits [place from the left, bit of SEG]. Where there is no LED it is 0.

        Args:
            values: Indexed [device, channel], [row, device, channel] on a scanned panel, or
                [device, digit, bit].
        """
        table = np.asarray(values)
        if table.ndim not in (2, 3) or not table.size:
            raise ValueError(
                f"the values have shape {table.shape}: give [device, channel], "
                "[row, device, channel] or [device, digit, bit]"
            )
        # No greyscale chip has as few channels as a digit has bits.
        has_rows = table.ndim == 3 and table.shape[2] > DIGIT_BITS
        leds = self.leds(table.shape[1:], len(table)) if has_rows else self.leds(table.shape)
        return np.where(leds == NO_LED, np.zeros((), table.dtype), table.ravel()[leds])


LayoutLike: TypeAlias = Layout | str | os.PathLike[str] | None


def layout_of(given: LayoutLike) -> Layout | None:
    """Turn a `layout=` argument into a `Layout`."""
    return given if given is None or isinstance(given, Layout) else Layout(given)


def _named(description: str) -> Wiring | None:
    text = "".join(description.lower().split())
    if text in ("digits", "digits:rtl", "digits:ltr"):
        return Digits(digit_0_left=text.endswith("ltr"))
    if not (found := _PANEL.fullmatch(text.replace("fc-16", "fc16"))):
        return None
    name, serpentine = found[1], bool(found[4])
    size = (int(found[2]), int(found[3])) if found[2] else None
    if size and not all(size):
        raise ValueError("it has no pixels: give its width and height, as in 4x2")
    if name in MODULES:
        if size and (size[0] % 8 or size[1] % 8):
            raise ValueError(f"modules have 8x8 pixels: give a size in pixels, as in {name}:32x16")
        return Modules(name, size, serpentine)
    if size and (name == "mono" or len(set(name) & set("rgb")) == len(name)):
        return Grid("" if name == "mono" else name, *size, serpentine)
    return None


def _from_file(path: Path) -> Wiring:
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        raise ValueError(f"there is no such layout or file: {_FORMS}")
    return ListedWiring(path)
