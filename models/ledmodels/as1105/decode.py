"""Decodes a digit driver's frames."""

from ..core.frame import Frame
from ..core.words import fields
from .datasheet import WORD_BITS, Register
from .frames import split
from .part import Part

_UNUSED_ADDRESS = 0xD  # No chip of the family has a register here.


def describe(frame: Frame, part: Part, chain: int, full: bool) -> str:
    expected = WORD_BITS * chain
    if frame.bits < expected:
        return f"write, {frame.bits} of {expected} bits"
    return " | ".join(
        _describe_word(word, part) + (f" (0x{word:04X})" if full and not _is_plain(word) else "")
        for word in fields(frame.data[-expected:], WORD_BITS).tolist()
    )


def _describe_word(word: int, part: Part) -> str:
    address, data = split(word)
    if not address:
        return "no-op"
    if address in part.controls:
        name = Register(address).name.lower().replace("_", "-")
    else:
        name = f"digit-{address - 1}" if address <= part.digits else f"address 0x{address:X}"
    return f"{name} = 0x{data:02X}"


def _is_plain(word: int) -> bool:
    """Return whether the word sets no bit that the chip ignores."""
    return not word or 0 < word >> 8 <= 0xF


def is_meant(bits: bytes) -> bool:
    """Return whether every word is an all-zero no-op, or a write that some chip would take."""
    words = fields(bits, WORD_BITS).tolist()
    return all(_is_plain(word) and word >> 8 != _UNUSED_ADDRESS for word in words)
