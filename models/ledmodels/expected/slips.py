"""Names the likely slip behind a wrong picture, such as a reversed order or swapped colours.

Each candidate is undone on the values that were shown. It explains them if the result is the
picture that was meant, in every LED.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, permutations
from typing import Final, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..core.words import GS_BITS, Values
from ..layout.wirings import DIGIT_BITS, NO_LED
from .gamma import WHITE_LEVEL
from .pictures import COLOUR_NAMES, ExpectedPictures

_Mask: TypeAlias = NDArray[np.bool_]

_UNKNOWN: Final = -1
"""In place of a bit or a value that was not seen, or that a shift pushed out of the picture."""

# The usual ones come first, since a picture with few levels fits its neighbours as well.
_GAMMAS: Final = (1.0, 2.2, 2.0, 2.8, 2.5, 1.8, 2.4, 3.0, 0.45, *(n / 10 for n in range(11, 30)))
_FARTHEST_SHIFT: Final = 2
_LISTED_ROWS: Final = 16


class _Slip(NamedTuple):
    name: str
    """The subject of "would explain it"."""
    undone: Values
    """The shown bits, indexed [row, device, value, bit], as they would be without the slip."""
    advice: str = ""


def likely_slip(
    meant: ExpectedPictures,
    picture: int,
    shown: Values,
    *,
    lanes: int = 1,
    known: _Mask | None = None,
) -> str:
    """Return sentences that name what would explain a wrong picture, or "" if nothing does.

    Args:
        meant: The expected pictures.
        picture: The index of the one that should have been shown.
        shown: The values in its place, indexed [row, device, value].
        lanes: The number of chains that the devices are divided among.
        known: Marks the values in `shown` that count, if the picture is not complete.
    """
    shown = np.broadcast_to(shown, meant.values.shape[1:])
    shown = shown if known is None else np.where(known, shown, _UNKNOWN)
    lowest, highest = meant.lowest[picture], meant.highest[picture]
    if _within(shown, lowest, highest):
        return ""
    if found := _rearranged(meant, shown, lowest, highest, lanes):
        return _sentences(found)
    for name, lowest, highest in _other_gammas(meant, picture, shown):
        if _within(shown, lowest, highest):
            return f"{name.capitalize()} would explain it."
        if found := _rearranged(meant, shown, lowest, highest, lanes):
            return _sentences([found[0]._replace(name=f"{found[0].name}, with {name},")])
    return ""


def _sentences(slips: list[_Slip]) -> str:
    first = slips[0]
    sentences = [f"{first.name[0].upper()}{first.name[1:]} would explain it.", first.advice]
    sentences += [f"It could also be {slip.name}." for slip in slips[1:2]]
    return " ".join(filter(None, sentences))


def _within(values: Values, lowest: Values, highest: Values) -> bool:
    return bool(((values == _UNKNOWN) | ((lowest <= values) & (values <= highest))).all())


def _rearranged(
    meant: ExpectedPictures, shown: Values, lowest: Values, highest: Values, lanes: int
) -> list[_Slip]:
    """Return the simplest slip of each kind that turns `shown` into accepted values."""
    weights = 1 << np.arange(DIGIT_BITS if meant.digits else GS_BITS)
    bits = np.where(shown[..., None] == _UNKNOWN, _UNKNOWN, shown[..., None] & weights > 0)
    wrong = (shown != _UNKNOWN) & ((shown < lowest) | (shown > highest))
    known_in_part = bool((shown == _UNKNOWN).any())

    def explains(slip: _Slip) -> bool:
        seen = slip.undone != _UNKNOWN
        if meant.digits:  # A digit is compared bit by bit, as a shift may lose some of its pixels.
            wanted = lowest[..., None] & weights > 0
            fits, lit = (slip.undone == wanted)[seen].all(), wanted[seen].any()
            mends = (seen & (bits != _UNKNOWN) & (bits != wanted)).any() or known_in_part
        else:
            values = np.where(seen.all(axis=-1), slip.undone @ weights, _UNKNOWN)
            fits, lit = _within(values, lowest, highest), lowest[values != _UNKNOWN].any()
            mends = wrong[values != _UNKNOWN].any() or known_in_part
        # A slip that only hides the wrong LEDs, or all the lit ones, explains nothing.
        return bool(fits and lit and mends)

    kinds = [
        _row_orders(bits, shown, lowest, highest),
        _swapped_colours(bits, meant),
        _reversed_orders(bits, meant.digits, lanes),
        _moved_pixels(bits, meant),
    ]
    if wrong.sum() > 1:  # One dark LED at the end of a plain picture is no sign of a shift.
        kinds.append(_moved_values(bits, meant.digits, lanes))
    return [slip for kind in kinds if (slip := next(filter(explains, kind), None))]


def _reversed_orders(bits: Values, digits: bool, lanes: int) -> Iterator[_Slip]:
    first = "digit 0 to address 1" if digits else "the highest channel first"
    advice = f"Send the farthest device first, {first}, and the top bit first."
    by_lane = bits.reshape(len(bits), lanes, -1, *bits.shape[2:])
    axes = {
        4: "the bits of each value",
        3: f"the {'digits' if digits else 'channels'} of each device",
        2: "the devices",
        1: "the lanes",
    }
    for count in range(1, len(axes) + 1):
        for chosen in combinations([axis for axis in axes if by_lane.shape[axis] > 1], count):
            name = f"a reversed order of {' and of '.join(axes[axis] for axis in chosen)}"
            undone = np.flip(by_lane, chosen).reshape(bits.shape)
            yield _Slip(name, undone, "Lane 0 is the lowest bit." if chosen == (1,) else advice)
    undone = bits.reshape(-1, 8)[:, ::-1].reshape(bits.shape)
    yield _Slip("a reversed order of the bits of each byte", undone, advice)


def _moved_values(bits: Values, digits: bool, lanes: int) -> Iterator[_Slip]:
    """An index that is off by one moves the values along each lane, or within each device."""
    rows, devices, per_device, width = bits.shape
    unit = "digit" if digits else "channel"
    for run in (devices // lanes * per_device, per_device):
        for step, direction in ((1, "up"), (-1, "down")):
            undone = _shifted(bits.reshape(rows, -1, run, width), -step, axis=2)
            yield _Slip(
                f"values moved {direction} by one {unit}",
                undone.reshape(bits.shape),
                "Look for an index that is off by one.",
            )


def _shifted(array: Values, step: int, axis: int) -> Values:
    """Shift along an axis. What comes in at the edge is unknown, unless that is much of it."""
    result = np.roll(array, step, axis)
    if array.shape[axis] >= 4 * abs(step):
        np.moveaxis(result, axis, 0)[slice(step) if step > 0 else slice(step, None)] = _UNKNOWN
    return result


def _row_orders(bits: Values, shown: Values, lowest: Values, highest: Values) -> Iterator[_Slip]:
    rows = len(bits)
    if rows == 1:
        return
    for step, word in ((1, "ahead of"), (-1, "behind")):
        yield _Slip(
            f"rows that are switched one {word} their data",
            np.roll(bits, -step, axis=0),
            f"Row {step % rows} shows the values of row 0.",
        )
    yield _Slip("a reversed order of the rows", bits[::-1])
    if order := _matching_order(rows, lambda r, to: _within(shown[r], lowest[to], highest[to])):
        listed = f"From row 0 on, they show the values of rows {', '.join(map(str, order))}."
        complete = rows <= _LISTED_ROWS and (shown != _UNKNOWN).all()
        yield _Slip("rows in another order", bits[np.argsort(order)], listed if complete else "")


def _matching_order(count: int, fits: Callable[[int, int], bool]) -> list[int] | None:
    """Give each of `count` rows a different row that it `fits`, or return None."""
    order = {row: row for row in range(count) if fits(row, row)}
    free = [row for row in range(count) if row not in order]
    for row in free.copy():
        match = next((other for other in free if fits(row, other)), None)
        if match is None:
            return None
        order[row] = match
        free.remove(match)
    return [order[row] for row in range(count)]


def _through_panel(bits: Values, meant: ExpectedPictures, source: Values) -> Values:
    """Give each pixel what was shown at another. `source` is a rearranged `meant.pixels`."""
    assert meant.pixels is not None
    leds = bits.reshape(-1, 1 if meant.digits else GS_BITS)
    undone, wired = np.full_like(leds, _UNKNOWN), (meant.pixels != NO_LED) & (source != NO_LED)
    undone[meant.pixels[wired]] = leds[source[wired]]
    return undone.reshape(bits.shape)


def _swapped_colours(bits: Values, meant: ExpectedPictures) -> Iterator[_Slip]:
    if meant.pixels is not None and meant.pixels.ndim == 3:
        present = (meant.pixels != NO_LED).any(axis=(0, 1))
        for order in list(permutations(range(3)))[1:]:
            if (present[list(order)] != present).any():
                continue
            moved = [COLOUR_NAMES[n] for n in range(3) if order[n] != n]
            shown_as = [COLOUR_NAMES[n] for n in order]
            name = (
                f"{moved[0]} and {moved[1]} swapped"
                if len(moved) == 2
                else f"red, green and blue shown as {shown_as[0]}, {shown_as[1]} and {shown_as[2]}"
            )
            undone = _through_panel(bits, meant, meant.pixels[:, :, order])
            yield _Slip(name, undone, "Check the order of a pixel's channels.")
    elif meant.pixels is None and not meant.digits:
        # With no layout, pixels are taken as three channels in a row, along the chain or a device.
        rows, devices, per_device, width = bits.shape
        for run in (devices * per_device, per_device):
            for a, b in combinations(range(3), 2):
                source = np.arange(run)
                pixels = source[: run - run % 3].reshape(-1, 3)
                pixels[:, [a, b]] = pixels[:, [b, a]]
                yield _Slip(
                    "two colours swapped",
                    bits.reshape(rows, -1, run, width)[:, :, source].reshape(bits.shape),
                    f"OUT{a} and OUT{b} have each other's values, and so on in every three.",
                )


def _moved_pixels(bits: Values, meant: ExpectedPictures) -> Iterator[_Slip]:
    if (pixels := meant.pixels) is None:
        return
    serpentine = pixels.copy()
    serpentine[1::2] = pixels[1::2, ::-1]
    sources = {
        "a picture mirrored from left to right": pixels[:, ::-1],
        "a picture mirrored from top to bottom": pixels[::-1],
        "a picture turned by 180 degrees": pixels[::-1, ::-1],
        "every second row of pixels running the other way": serpentine,
    }
    if pixels.shape[0] == pixels.shape[1]:
        sources["a picture mirrored so that x and y are swapped"] = pixels.swapaxes(0, 1)
        sources["a picture turned clockwise"] = np.rot90(pixels)
        sources["a picture turned anticlockwise"] = np.rot90(pixels, -1)
    for distance in range(1, _FARTHEST_SHIFT + 1):
        for axis, sign, way in ((1, 1, "right"), (1, -1, "left"), (0, 1, "down"), (0, -1, "up")):
            name = f"a picture shifted {way} by {distance} pixel{'s' * (distance > 1)}"
            sources[name] = _shifted(pixels, -sign * distance, axis)
    for name, source in sources.items():
        yield _Slip(name, _through_panel(bits, meant, source))


def _other_gammas(
    meant: ExpectedPictures, picture: int, shown: Values
) -> Iterator[tuple[str, Values, Values]]:
    """Yield each gamma that gives the shown values in any order, and the values that it accepts."""
    if meant.digits:
        return
    if meant.levels is None:
        levels = meant.values[picture] * (WHITE_LEVEL / meant.curve.white)
        wording = "a gamma of {:g} applied to the values"
    else:
        levels = meant.levels[picture].astype(np.float64)
        wording = f"a gamma of {{:g}} in place of {meant.curve.gamma:g}"
    counted = (levels >= 0) & (shown != _UNKNOWN)
    in_order = np.sort(levels[counted])
    # Some gamma fits any one shade of grey, and a few of them fit two.
    shades = len(np.unique(in_order[(in_order > 0) & (in_order < WHITE_LEVEL)]))
    for gamma in _GAMMAS[: (0, 2, 4)[shades] if shades < 3 else None]:
        curve = meant.curve._replace(gamma=gamma)
        if curve != meant.curve and _within(np.sort(shown[counted]), *curve.accepted(in_order)):
            lowest, highest = curve.accepted(levels)
            yield wording.format(gamma), lowest, np.where(levels < 0, 1 << GS_BITS, highest)
