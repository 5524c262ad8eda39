"""The usual wirings. Each gives the number along the chain of the LED at every pixel."""

from collections.abc import Callable
from dataclasses import dataclass
from math import prod
from typing import Final, Protocol, TypeAlias

import numpy as np

from ..core.words import Values

Shape: TypeAlias = tuple[int, ...]
"""The shape of a chain's light: (devices, channels), or (devices, digits, bits)."""

NO_LED: Final = -1
COLOURS: Final = "rgb"
DIGIT_BITS: Final = 8
_SIDE: Final = 8

# The digit and the bit of pixel (x, y), seen from the front with the chain's input on the right.
# These are the four hardware types of the MD_MAX72XX library, version 3.5.1.
MODULES: Final[dict[str, Callable[[Values, Values], tuple[Values, Values]]]] = {
    "fc16": lambda x, y: (y, 7 - x),
    "parola": lambda x, y: (y, x),
    "generic": lambda x, y: (7 - x, 7 - y),
    "icstation": lambda x, y: (7 - y, x),
}


class Misfit(Exception):
    """The layout does not fit the chain. The message is a phrase that follows the layout's name."""


class Wiring(Protocol):
    def leds(self, shape: Shape, rows: int) -> Values:
        """Return an image of LED numbers that count through all `rows`, or raise `Misfit`."""


def stacked(image: Values, shape: Shape, rows: int) -> Values:
    """Repeat the image of one row's LEDs for each row of the scan, from the top down."""
    return np.concatenate(
        [np.where(image == NO_LED, NO_LED, image + row * prod(shape)) for row in range(rows)]
    )


def size_text(shape: Shape) -> str:
    """For example "48 LEDs (4 devices of 12 channels)"."""
    unit = "digits" if len(shape) == 3 else "channels"
    return f"{prod(shape)} LEDs ({_devices(shape[0])} of {shape[1]} {unit})"


def _devices(count: int) -> str:
    return f"{count} device{'s' * (count != 1)}"


@dataclass(frozen=True)
class Grid:
    """Rows from the top left, with a pixel's LEDs side by side. An empty `order` is one colour."""

    order: str
    width: int
    height: int
    serpentine: bool

    def leds(self, shape: Shape, rows: int) -> Values:
        count = self.width * self.height * max(1, len(self.order))

        def devices_for(leds: int) -> int:
            """Channels may be left over, as after five RGB pixels on 16, but not a whole device."""
            return -(-leds // prod(shape[1:]))

        if count % rows or devices_for(count // rows) != shape[0]:
            if devices_for(count) == shape[0]:  # The grid describes one row of the scan.
                return stacked(self.leds(shape, 1), shape, rows)
            if count % rows:
                raise Misfit(f"has {count} LEDs, which cannot be divided among {rows} rows")
            raise Misfit(f"has {count} LEDs, which take {_devices(devices_for(count // rows))}")
        wired = np.arange(count // rows) + prod(shape) * np.arange(rows)[:, None]
        wired = wired.reshape(self.height, self.width, -1)
        if self.serpentine:
            wired[1::2] = wired[1::2, ::-1]
        if not self.order:
            return wired[:, :, 0]
        image = np.full((self.height, self.width, len(COLOURS)), NO_LED)
        image[:, :, [COLOURS.index(colour) for colour in self.order]] = wired
        return image


@dataclass(frozen=True)
class Modules:
    """Rows of 8x8 modules from the top right. With no `size` in pixels, the chain is one row."""

    name: str
    size: tuple[int, int] | None
    serpentine: bool

    def leds(self, shape: Shape, rows: int) -> Values:
        width, height = self.size or (_SIDE * shape[0], _SIDE)
        devices = width * height // _SIDE**2
        if shape != (devices, _SIDE, _SIDE):
            raise Misfit(f"has {size_text((devices, _SIDE, _SIDE))}")
        y, x = np.indices((_SIDE, width))
        digit, bit = MODULES[self.name](x % _SIDE, y)
        strip = ((width - 1 - x) // _SIDE * _SIDE + digit) * _SIDE + bit
        strips = strip + strip.size * np.arange(height // _SIDE)[:, None, None]
        if self.serpentine:  # A strip of modules that runs back is mounted upside down.
            strips[1::2] = strips[1::2, ::-1, ::-1]
        return np.asarray(strips.reshape(height, width))


@dataclass(frozen=True)
class Digits:
    """Every digit of the chain in one row."""

    digit_0_left: bool

    def leds(self, shape: Shape, rows: int) -> Values:
        if len(shape) != 3:
            raise Misfit(f"needs a chip that scans digits of {_SIDE} LEDs")
        places = np.arange(prod(shape)).reshape(-1, shape[2])
        return places if self.digit_0_left else places[::-1]
