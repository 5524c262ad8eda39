"""Turns register values into the bits on the wire, and back.

The farthest device goes first, and within it the highest channel and the top bit. Bits given as
`bytes` have one bit to a byte, and are not checked.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Bits: TypeAlias = NDArray[np.uint8]
Values: TypeAlias = NDArray[np.int64]

GS_BITS = 12
DC_BITS = 6

_WEIGHTS: Values = 1 << np.arange(62, -1, -1, dtype=np.int64)


def as_bits(bits: ArrayLike) -> Bits:
    """Return a sequence of 0 and 1, such as `Frame.data`, as an array, or raise `ValueError`."""
    array = np.frombuffer(bits, dtype=np.uint8) if isinstance(bits, bytes) else np.asarray(bits)
    if array.ndim != 1:
        raise ValueError(f"bits have shape {array.shape}: give a flat sequence of 0 and 1")
    if array.dtype == np.uint8 and not array.tobytes().strip(b"\0\1"):
        return array.copy()  # This is the common case, and ten times as fast as the check below.
    wrong = np.flatnonzero((array != 0) & (array != 1))
    if len(wrong):
        raise ValueError(f"bit {wrong[0]} is {array[wrong[0]].item()!r}: a bit is 0 or 1")
    return array.astype(np.uint8)


def checked(values: ArrayLike, what: str, channels: int, width: int) -> Values:
    """Return `values` as a table with a row for each device, or raise `ValueError`."""
    top = (1 << width) - 1
    wanted = f"give {channels} whole numbers in 0..{top} for each device, OUT0 to OUT{channels - 1}"
    try:
        table = np.atleast_2d(np.asarray(values))
    except ValueError:
        raise ValueError(f"{what} rows differ in length: {wanted}") from None
    if table.ndim != 2 or table.shape[1] != channels or not len(table):
        raise ValueError(f"{what} has shape {np.shape(values)}: {wanted}")
    if table.dtype.kind not in "iu" or table.min() < 0 or table.max() > top:
        given = np.atleast_2d(np.asarray(values, dtype=object))
        for (device, channel), value in np.ndenumerate(given):
            if not is_whole(value, top):
                raise ValueError(
                    f"{what} of device {device} OUT{channel} is {value!r}: "
                    f"give a whole number in 0..{top}"
                )
    return table.astype(np.int64)


def is_whole(value: object, top: int) -> bool:
    """Return whether `value` is a whole number in 0..top."""
    if not isinstance(value, int | float | np.integer | np.floating | np.bool_):
        return False
    return bool(0 <= value <= top and value == int(value))


def pack(table: Values, width: int) -> Bits:
    """Serialise a table of `width`-bit values."""
    shifts = np.arange(width - 1, -1, -1)
    return (table.reshape(-1)[::-1, None] >> shifts & 1).astype(np.uint8).reshape(-1)


def unpack(bits: ArrayLike, what: str, channels: int, width: int) -> Values:
    """Return the table, with a row for each device, that `pack` turns into these bits."""
    array = as_bits(bits)
    if not len(array) or len(array) % (channels * width):
        raise ValueError(f"{what} has {len(array)} bits: give {channels * width} for each device")
    return fields(array.tobytes(), width).reshape(-1, channels)


def fields(bits: bytes, width: int) -> Values:
    """Cut bits into `width`-bit values. The last one sent comes first."""
    return (np.frombuffer(bits, dtype=np.uint8).reshape(-1, width) @ _WEIGHTS[-width:])[::-1]


_TO_TEXT = bytes.maketrans(b"\0\1", b"01")
_FROM_TEXT = bytes.maketrans(b"01", b"\0\1")


def number(bits: bytes) -> int:
    """Return the bits as one number."""
    return int(bits.translate(_TO_TEXT), 2)


def word(value: int, width: int) -> bytes:
    """Return a number as `width` bits."""
    return f"{value:0{width}b}".encode().translate(_FROM_TEXT)


def hexadecimal(bits: bytes) -> str:
    """Return the bits as text, as in "0x0C01"."""
    return f"0x{number(bits):0{-(-len(bits) // 4)}X}"


def summarise(table: Values, full: bool) -> str:
    """Write a table on one line. Unless `full`, only the first two devices are shown."""
    rows = [" ".join(map(str, row)) for row in (table if full else table[:2]).tolist()]
    more = f" | and {len(table) - len(rows)} more" if len(table) > len(rows) else ""
    return " | ".join(rows) + more


def flagged(mask: int) -> list[int]:
    """Return the channels whose bit is set."""
    return [channel for channel in range(mask.bit_length()) if mask >> channel & 1]
