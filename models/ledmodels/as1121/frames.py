"""The frames and status word of the AS1121's family, as bits and as a waveform."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ..core.trace import NS
from ..core.waveform import LatchedTiming, Waveform, renamed
from ..core.words import DC_BITS, GS_BITS, Bits, Values, checked, pack, unpack, word
from .datasheet import CHANNELS, PIN_NAMES, SECTION_BITS

_WORD_BITS = SECTION_BITS["greyscale"]


@dataclass(frozen=True)
class Status:
    """One device's status word. Bit n of a mask is OUTn. Only an AS1112 has short and warning."""

    led_open: int
    led_short: int
    temp_warn: bool
    temp_error: bool
    dc: tuple[int, ...]


@dataclass(frozen=True)
class HostTiming(LatchedTiming):
    """A host's timing in picoseconds. The default is 10 MHz.

    LD rises `latch_setup` after the last rising clock, and `gap` passes after it has fallen.
    """

    high: int = 50 * NS
    low: int = 50 * NS
    setup: int = 50 * NS
    latch_setup: int = 100 * NS
    latch_high: int = 50 * NS
    gap: int = 50 * NS

    def frame(
        self, bits: ArrayLike, *, mode: int = 0, latch: bool = True, chip: str = "as1121"
    ) -> Waveform:
        """MODE, the bits on CLK and SDI, and a pulse on LD, under `chip`'s names for those pins.

        `mode` is 1 for dot correction.
        """
        if chip not in PIN_NAMES:
            raise ValueError(f"chip is {chip!r}: give one of {', '.join(PIN_NAMES)}")
        if mode not in (0, 1):
            raise ValueError(f"mode is {mode!r}: give 0 for greyscale or 1 for dot correction")
        wave = self._latched(Waveform().set("mode", mode), ("clk", "sdi", "ld"), bits, latch)
        return renamed(wave, PIN_NAMES[chip])


def pack_greyscale(gs: ArrayLike) -> Bits:
    """The frame for 16 values in 0..4095 for each device."""
    return pack(checked(gs, "greyscale", CHANNELS, GS_BITS), GS_BITS)


def pack_dot_correction(dc: ArrayLike) -> Bits:
    """The frame for 16 values in 0..63 for each device."""
    return pack(checked(dc, "dot correction", CHANNELS, DC_BITS), DC_BITS)


def unpack_greyscale(bits: ArrayLike) -> Values:
    """The values in a greyscale frame, a row for each device."""
    return unpack(bits, "the greyscale data", CHANNELS, GS_BITS)


def unpack_dot_correction(bits: ArrayLike) -> Values:
    """The values in a dot correction frame, a row for each device."""
    return unpack(bits, "the dot correction data", CHANNELS, DC_BITS)


@lru_cache(maxsize=256)
def status_bits(led_open: int, led_short: int, temp_warn: int, temp_error: int, dc: bytes) -> bytes:
    """One status word from bit 191 down ("Status Information Data"). `dc` is as on the wire."""
    opens = word(led_open, CHANNELS)
    head = opens + bytes([temp_error, temp_warn]) + bytes(6)
    return head + dc + bytes(40) + opens + word(led_short, CHANNELS)


def unpack_status(bits: ArrayLike) -> list[Status]:
    """Each device's status, from the bits that came out of the far end."""
    weights = 1 << np.arange(CHANNELS)
    # Column n is bit n of the word.
    words = unpack(bits, "the status data", _WORD_BITS, 1)
    dc = words[:, 72:168].reshape(-1, CHANNELS, DC_BITS) @ weights[:DC_BITS]
    return [
        Status(
            led_open=int(row[176:] @ weights),
            led_short=int(row[:16] @ weights),
            temp_warn=bool(row[174]),
            temp_error=bool(row[175]),
            dc=tuple(corrections),
        )
        for row, corrections in zip(words, dc.tolist(), strict=True)
    ]
