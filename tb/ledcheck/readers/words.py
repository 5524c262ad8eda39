"""Splits text into words and reads them as numbers or keys, eight bytes at a time."""

from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .levels import Bytes, Ints

Keys: TypeAlias = NDArray[np.uint64]

MAX_DIGITS: Final = 19
MAX_KEY_BYTES: Final = 64

# Lets a word at the very start be read backwards from its end like any other.
_MARGIN: Final = b" " * MAX_KEY_BYTES
_EACH_BYTE: Final = 0x0101010101010101
# Entry n is a mask of the last n characters of eight, which are the high bytes.
_LAST: Final[Keys] = np.array([2**64 - 2 ** (64 - 8 * n) for n in range(9)], dtype=np.uint64)
# A VCD leaves out a vector's leading bits. This gives them, from the first character written.
_EXTENSION: Final[Bytes] = np.arange(256, dtype=np.uint8)
_EXTENSION[list(b"1hH")] = ord("0")


class Words:
    """The runs of characters between white space. `starts` and `ends` index `text`."""

    margin: Final = len(_MARGIN)
    """How far into `text` the given text begins."""

    def __init__(self, text: bytes) -> None:
        self.text = b"".join((_MARGIN, text, b" "))
        self.characters: Bytes = np.frombuffer(self.text, dtype=np.uint8)
        solid = self.characters > ord(" ")
        border = np.zeros(len(solid), dtype=bool)
        np.not_equal(solid[1:], solid[:-1], out=border[1:])
        borders = np.flatnonzero(border)
        self.starts: Ints = borders[0::2].copy()
        self.ends: Ints = borders[1::2].copy()
        # Element i is the eight bytes from character i on.
        self._octets: Keys = np.ndarray(len(self.text) - 7, "<u8", self.text, strides=(1,))

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: int) -> bytes:
        return self.text[self.starts[index] : self.ends[index]]

    def numbers(self, ends: Ints, lengths: Ints) -> tuple[Ints, NDArray[np.bool_]]:
        """The decimal numbers that end at `ends`, and which of them are not numbers at all."""
        total = np.zeros(len(ends), dtype=np.uint64)
        flaws = np.zeros(len(ends), dtype=np.uint64)
        for done in range(0, min(int(lengths.max(initial=0)), MAX_DIGITS), 8):
            digits = self._octets[ends - (done + 8)] ^ (ord("0") * _EACH_BYTE)
            digits &= _LAST.take(lengths - done, mode="clip")
            flaws |= digits | (digits + 6 * _EACH_BYTE)  # a byte above 9 reaches its high half
            # Each step joins neighbours: digits to pairs, pairs to fours, fours to the eight.
            digits = (digits * (10 * 2**8 + 1) >> 8) & 0x00FF00FF00FF00FF
            digits = (digits * (100 * 2**16 + 1) >> 16) & 0x0000FFFF0000FFFF
            total += (digits * (10_000 * 2**32 + 1) >> 32) * 10**done
        numbers = total.view(np.int64)
        wrong = (flaws & (0xF0 * _EACH_BYTE)) != 0
        return numbers, wrong | (lengths < 1) | (lengths > MAX_DIGITS) | (numbers < 0)

    def vector_bits(self, leftmost: Ints, rightmost: Ints, offsets: Ints | int) -> Bytes:
        """The characters of these bits of VCD values, which leave out leading 0s, Xs or Zs."""
        positions = rightmost - offsets
        found = self.characters.take(np.maximum(positions, leftmost))
        return np.where(
            positions < leftmost, _EXTENSION.take(self.characters.take(leftmost)), found
        )

    def keys(self, ends: Ints, lengths: Ints) -> Keys:
        """A number for each string: the string itself up to eight bytes, then a 64-bit hash."""
        keys = self._octets[ends - 8] & _LAST.take(lengths, mode="clip")
        for done in range(8, min(int(lengths.max(initial=0)), MAX_KEY_BYTES), 8):
            more = self._octets[ends - (done + 8)] & _LAST.take(lengths - done, mode="clip")
            keys += (more ^ (more >> 31)) * pow(0x9E3779B97F4A7C15, done // 8, 2**64)
        return keys
