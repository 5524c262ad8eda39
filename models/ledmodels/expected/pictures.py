"""The pictures that a user expects, and their settings, from a file, an array or a list."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Final, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.words import GS_BITS, Values, is_whole
from ..layout.layout import Layout
from ..layout.wirings import DIGIT_BITS, NO_LED
from .csv_file import Entry, read_csv
from .gamma import WHITE_LEVEL, Curve, check_gamma
from .image_file import image_size, read_frames, require_size
from .settings import Settings, State, checked_setting
from .size import PictureSize

__all__ = ["ExpectedPictures", "Mismatch", "Pictures", "Settings", "read_pictures"]

Pictures: TypeAlias = (
    ArrayLike | os.PathLike[str] | Sequence[ArrayLike | os.PathLike[str] | Mapping[str, ArrayLike]]
)

COLOUR_NAMES: Final = ("red", "green", "blue")


@dataclass(frozen=True, eq=False)
class ExpectedPictures:
    """The arrays of values are indexed [picture, row, device, value].

    They have one row where each picture is one latch, and not a whole scan.
    """

    values: Values
    lowest: Values
    highest: Values
    """An LED is right from its `lowest` value to its `highest`. Only an image leaves any room."""
    settings: list[Settings]
    """Those in force for each picture."""
    pixels: Values | None
    """The layout's image of LED numbers, which count through one picture. A digit has 8 LEDs."""
    digits: bool
    """Whether the values are a digit chip's registers, and not greyscale."""
    curve: Curve
    levels: Values | None
    """The 8-bit levels that `curve` turned into the values, if they all came from image files."""

    def astray(self, picture: int, shown: Values) -> NDArray[np.bool_]:
        """Mark the values in `shown` that the picture with this index does not accept."""
        return np.asarray((shown < self.lowest[picture]) | (shown > self.highest[picture]))

    def pixel_of(self, row: int, device: int, index: int) -> str:
        """Name an LED's place, as in "red of pixel x=3, y=1". It is empty if there is none."""
        if self.pixels is None or self.digits:
            return ""
        led = np.ravel_multi_index((row, device, index), self.values.shape[1:])
        for y, x, *colour in np.argwhere(self.pixels == led).tolist():
            return f"{COLOUR_NAMES[colour[0]] + ' of ' if colour else ''}pixel x={x}, y={y}"
        return ""


class Mismatch(NamedTuple):
    """The first picture that was wrong, for a report to draw."""

    expected: ExpectedPictures
    picture: int
    """Its index in `expected`."""
    shown: Values
    """What stood in its place, indexed [row, device, value]."""


def read_pictures(
    given: Pictures,
    state: State,
    *,
    rows: int = 1,
    layout: Layout | None = None,
    gamma: float | None = None,
    cycle_clocks: int | None = None,
) -> ExpectedPictures:
    """Read and check what a user gave as the expected pictures.

    Args:
        given: The path of a CSV, PNG or GIF file, an array of pictures, or a list of pictures,
            paths and mappings of settings.
        state: The chain's `state()`, which gives its size and the settings that it has.
        rows: The number of rows in a scan.
        layout: The panel's wiring, which lets pictures be images.
        gamma: How the levels of an image file become values. By default they are in proportion.
        cycle_clocks: The length of a PWM cycle that is short on purpose, which white then fills.

    Raises:
        ValueError: The message is a phrase that can follow "Cannot use".
    """
    if gamma is not None:
        check_gamma(gamma)
    curve = Curve(gamma or 1.0, min(cycle_clocks or 1 << GS_BITS, 1 << GS_BITS) - 1)
    reader = _Reader(state, rows, layout, curve)
    if isinstance(given, str | os.PathLike):
        with _naming(given):
            blocks, settings = reader.collect(reader.entries_of_file(Path(given)))
    elif isinstance(given, list | tuple) and given:
        blocks, settings = reader.collect(reader.entries_of_list(given))
    else:
        blocks = [reader.from_array(given)]
        settings = [{}] * len(blocks[0].values)

    levels = [block.levels for block in blocks if block.levels is not None]
    if gamma is not None and not levels:
        raise ValueError(
            "a gamma with these pictures: it is for a greyscale chip's PNG or GIF, so leave it out"
        )
    values = np.concatenate([block.values for block in blocks])
    return ExpectedPictures(
        values=values,
        lowest=np.concatenate([block.lowest for block in blocks]) if levels else values,
        highest=np.concatenate([block.highest for block in blocks]) if levels else values,
        settings=settings,
        pixels=reader.pixels.get(values.shape[1]),
        digits=reader.digits,
        curve=curve,
        levels=np.concatenate(levels) if len(levels) == len(blocks) else None,
    )


@contextmanager
def _naming(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"the expected pictures in {os.fspath(path)}: {error}") from None


class _Block(NamedTuple):
    """The pictures from one array, one line or one image file, as in `ExpectedPictures`."""

    values: Values
    lowest: Values
    highest: Values
    levels: Values | None = None


class _Reader:
    """Turns each form that a picture may have into values for one chain."""

    def __init__(self, state: State, rows: int, layout: Layout | None, curve: Curve) -> None:
        self.digits = "digits" in state[0]
        per_device = len(state[0]["digits" if self.digits else "gs"])
        bits = DIGIT_BITS if self.digits else GS_BITS
        self._size = PictureSize(rows, len(state), per_device, (1 << bits) - 1)
        self._state, self._curve = state, curve
        self._leds_of_latch = (len(state), per_device, *([DIGIT_BITS] if self.digits else []))

        self.pixels: dict[int, Values] = {}
        """The image of LED numbers for a picture of this many rows: a whole scan, or one latch."""
        if layout and not layout.is_digits:
            self.pixels[rows] = layout.leds(self._leds_of_latch, rows)
            if layout.fits(self._leds_of_latch):
                self.pixels[1] = layout.leds(self._leds_of_latch)

    def entries_of_file(self, path: Path) -> Iterator[Entry]:
        if size := image_size(path):
            yield "the image", self._from_image_file(path, size)
        else:
            yield from read_csv(path, self._size)

    def entries_of_list(self, entries: Iterable[Any]) -> Iterator[Entry]:
        for number, entry in enumerate(entries, 1):
            if isinstance(entry, str | os.PathLike):
                with _naming(entry):
                    yield from self.entries_of_file(Path(entry))
            else:
                yield f"entry {number} of the pictures", entry

    def collect(self, entries: Iterable[Entry]) -> tuple[list[_Block], list[Settings]]:
        """Return the pictures, and for each one the settings that came before it."""
        pictures: list[Any] = []
        settings: list[Settings] = []
        in_force: Settings = {}
        unused: dict[str, str] = {}  # the places of the settings that no picture has had yet
        for place, entry in entries:
            if not isinstance(entry, Mapping):
                pictures.append(entry)
                settings += [in_force] * (len(entry.values) if isinstance(entry, _Block) else 1)
                unused = {}
                continue
            for name, values in entry.items():
                if name in unused:
                    raise _unused_setting(name, unused[name])
                in_force = {**in_force, name: checked_setting(place, name, values, self._state)}
                unused[name] = place
        if unused:
            raise _unused_setting(*unused.popitem())
        if not any(isinstance(picture, _Block) for picture in pictures):
            return [self.from_array(pictures)], settings
        blocks = [p if isinstance(p, _Block) else self.from_array([p]) for p in pictures]
        if len({block.values.shape[1] for block in blocks}) > 1:
            raise self._sizes_differ()
        return blocks, settings

    def from_array(self, given: Any) -> _Block:
        try:
            table = np.asarray(given)
        except ValueError:
            raise self._sizes_differ() from None
        rows, devices, per_device, highest = self._size
        latch, scan = self._size.counts
        shape = table.shape[1:]
        # An image that has the shape of one latch's table is read as that table.
        as_image = [n for n, pixels in self.pixels.items() if shape == pixels.shape]
        is_image = as_image and not self.digits and shape != (devices, per_device)
        tables = [
            (devices, per_device),
            (latch,),
            (rows, devices, per_device),
            (rows, latch),
            (scan,),
        ]
        if not (is_image or shape in tables) or not len(table):
            raise ValueError(f"the pictures, of shape {table.shape}: give a list, and {self._size}")
        if is_image:
            pixels = self.pixels[as_image[0]]
            images, table = table, np.zeros((len(table), as_image[0] * latch), table.dtype)
            table[:, pixels[pixels != NO_LED]] = images[:, pixels != NO_LED]
        for value in np.unique(table).tolist() if table.dtype.kind in "iufb" else table.flat:
            if not is_whole(value, highest):
                raise ValueError(
                    f"the value {value!r} in a picture: give whole numbers in 0..{highest}"
                )
        values = table.astype(np.int64).reshape(len(table), -1, devices, per_device)
        return _Block(values, values, values)

    def _from_image_file(self, path: Path, size: tuple[int, int]) -> _Block:
        if not self.pixels:
            raise ValueError("it is an image: give a layout of pixels too, such as rgb:8x8 or fc16")
        rows_by_size: dict[tuple[int, int], int] = {}
        for rows, pixels in self.pixels.items():
            rows_by_size.setdefault((pixels.shape[1], pixels.shape[0]), rows)
        require_size(size, rows_by_size)
        rows = rows_by_size[size]
        frames, pixels = read_frames(path, size), self.pixels[rows]
        if pixels.ndim == 2:  # A panel of one colour may be drawn in that colour, or in grey.
            frames = frames.max(axis=-1)

        # An LED at several pixels, or a white one, takes the brightest level that it is given.
        levels = np.full((len(frames), rows, *self._leds_of_latch), -1)
        wired = pixels != NO_LED
        np.maximum.at(levels.reshape(len(frames), -1).T, pixels[wired], frames[:, wired].T)
        if self.digits:
            values = (levels > WHITE_LEVEL // 2) @ (1 << np.arange(DIGIT_BITS))
            return _Block(values, values, values)
        lowest, highest = self._curve.accepted(levels)
        highest[levels < 0] = self._size.highest_value  # a channel with no LED may have any value
        return _Block(self._curve.values(levels), lowest, highest, levels)

    def _sizes_differ(self) -> ValueError:
        return ValueError(f"the pictures, which differ in size: {self._size}")


def _unused_setting(name: str, place: str) -> ValueError:
    return ValueError(f"{place}, whose {name} no picture gets: put or repeat a picture after it")
