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
    """One device's status word.

    Attributes:
        led_open, led_short: Masks, in which bit n is OUTn. Only an AS1112 detects shorts.
        temp_warn, temp_error: The temperature flags. Only an AS1112 reports the warning.
        dc: Each channel's dot correction, OUT0 first.
    """

    led_open: int
    led_short: int
    temp_warn: bool
    temp_error: bool
    dc: tuple[int, ...]


@dataclass(frozen=True)
class HostTiming(LatchedTiming):
    """A host's timing in picoseconds. The default is 10 MHz.

    Args:
        high, low: The phases of CLK.
        setup: From a change of SDI to the rising clock.
        latch_setup: From the last rising clock to the rise of LD.
        latch_high: The width of the LD pulse.
        gap: The silence after it.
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
        """Return the waveform of one frame.

        Args:
            bits: What to shift in on SDI, first bit first.
            mode: The level of MODE: 0 for greyscale, 1 for dot correction.
            latch: Whether a pulse on LD follows.
            chip: The chip whose pin names to use, such as "tlc5940".
        """
        if chip not in PIN_NAMES:
            raise ValueError(f"chip is {chip!r}: give one of {', '.join(PIN_NAMES)}")
        if mode not in (0, 1):
            raise ValueError(f"mode is {mode!r}: give 0 for greyscale or 1 for dot correction")
        wave = self._latched(Waveform().set("mode", mode), ("clk", "sdi", "ld"), bits, latch)
        return renamed(wave, PIN_NAMES[chip])


def pack_greyscale(gs: ArrayLike) -> Bits:
    """Return the frame for `gs`: 16 values in 0..4095 for each device."""
    return pack(checked(gs, "greyscale", CHANNELS, GS_BITS), GS_BITS)


def pack_dot_correction(dc: ArrayLike) -> Bits:
    """Return the frame for `dc`: 16 values in 0..63 for each device."""
    return pack(checked(dc, "dot correction", CHANNELS, DC_BITS), DC_BITS)


def unpack_greyscale(bits: ArrayLike) -> Values:
    """Return the values in a greyscale frame's `bits`, a row for each device."""
    return unpack(bits, "the greyscale data", CHANNELS, GS_BITS)


def unpack_dot_correction(bits: ArrayLike) -> Values:
    """Return the values in a dot correction frame's `bits`, a row for each device."""
    return unpack(bits, "the dot correction data", CHANNELS, DC_BITS)


@lru_cache(maxsize=256)
def status_bits(led_open: int, led_short: int, temp_warn: int, temp_error: int, dc: bytes) -> bytes:
    """Return a status word from bit 191 down ("Status Information Data"). `dc` is wire bits."""
    opens = word(led_open, CHANNELS)
    head = opens + bytes([temp_error, temp_warn]) + bytes(6)
    return head + dc + bytes(40) + opens + word(led_short, CHANNELS)


def unpack_status(bits: ArrayLike) -> list[Status]:
    """Return each device's status, from the `bits` that came out of the last device."""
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
