"""The AS1122's frames and status word, as bits and as a waveform."""

from dataclasses import dataclass
from enum import IntFlag

import numpy as np
from numpy.typing import ArrayLike

from ..core.frame import Shape
from ..core.trace import NS
from ..core.waveform import SerialTiming, Waveform
from ..core.words import (
    DC_BITS,
    GS_BITS,
    Bits,
    Values,
    as_bits,
    checked,
    is_whole,
    number,
    pack,
    unpack,
)
from .datasheet import CHANNELS, IDENTIFIER_BITS, IDENTIFIERS, OFF_BIT, SECTION_BITS

_KINDS = {identifier: kind for kind, identifier in IDENTIFIERS.items()}


class Command(IntFlag):
    """The command register's bits (figure 32)."""

    OUTPUTS_OFF = 0x01
    ONE_CYCLE = 0x02
    THERMAL_SHUTDOWN = 0x04
    OPEN_TEST = 0x08
    READ_STATUS = 0x10


@dataclass(frozen=True)
class Status:
    """One device's status word.

    Attributes:
        led_open: A mask, in which bit n is OUTn.
        temp_warn, temp_error: The temperature flags.
        por: The chip has powered up or been reset since the last read.
    """

    led_open: int = 0
    temp_warn: bool = False
    temp_error: bool = False
    por: bool = False

    @property
    def word(self) -> int:
        """The 16 bits as a number."""
        return self.led_open | self.temp_warn << 12 | self.temp_error << 13 | self.por << 14


@dataclass(frozen=True)
class HostTiming(SerialTiming):
    """A host's timing in picoseconds. The default is 5 MHz.

    Args:
        high, low: The phases of CLKI.
        setup: From a change of SDI to the rising clock.
        gap: How long CLKI is low between frames. By default, even 40 devices at the slow corner
            have latched by then.
    """

    high: int = 100 * NS
    low: int = 100 * NS
    setup: int = 50 * NS
    gap: int = 3_400 * NS

    def frame(self, bits: ArrayLike) -> Waveform:
        """Return the waveform of `bits` on CLKI and SDI, and the silence that latches them."""
        wave = Waveform()
        still_high = self._shift(wave, "clki", "sdi", bits, lead=max(self.setup, 2))
        return wave.wait(still_high + max(self.gap - max(self.setup, 2), 0))


def kind_of(bits: bytes) -> str | None:
    """Return the register that a frame's identifier selects, or None."""
    if len(bits) < IDENTIFIER_BITS:
        return None
    return _KINDS.get(number(bits[:IDENTIFIER_BITS]) & ~OFF_BIT)


def shape_of(kind: str | None, chain: int) -> Shape | None:
    """How a frame is built, if its kind is known."""
    header = 0 if kind == "status" else IDENTIFIER_BITS
    return Shape(kind, SECTION_BITS[kind], chain, header) if kind else None


def sections_in(bits: int, kind: str) -> int | None:
    """Return how many devices a frame of this length fills, or None if bits are left over."""
    header = 0 if kind == "status" else IDENTIFIER_BITS
    sections, left_over = divmod(bits - header, SECTION_BITS[kind])
    return sections if sections > 0 and not left_over else None


def _frame(kind: str, table: Values, width: int, outputs_on: bool) -> Bits:
    identifier = IDENTIFIERS[kind] | (0 if outputs_on else OFF_BIT)
    return np.concatenate([np.unpackbits(np.array([identifier], np.uint8)), pack(table, width)])


def _data(bits: ArrayLike, kind: str, channels: int, width: int) -> Values:
    array = as_bits(bits)
    if kind_of(array.tobytes()) != kind:
        raise ValueError(
            f"these bits do not start with the {kind} identifier {IDENTIFIERS[kind]:#X}"
        )
    return unpack(array[IDENTIFIER_BITS:], f"the {kind} data", channels, width)


def pack_greyscale(gs: ArrayLike, *, outputs_on: bool = True) -> Bits:
    """Return the frame for `gs`: 12 values in 0..4095 for each device.

    `outputs_on` chooses the identifier, which also turns all outputs on or off.
    """
    table = checked(gs, "greyscale", CHANNELS, GS_BITS)
    return _frame("greyscale", table, GS_BITS, outputs_on)


def pack_dot_correction(dc: ArrayLike, *, outputs_on: bool = True) -> Bits:
    """Return the frame for `dc`: 12 values in 0..63 for each device.

    `outputs_on` chooses the identifier, which also turns all outputs on or off.
    """
    table = checked(dc, "dot correction", CHANNELS, DC_BITS)
    return _frame("dot-correction", table, DC_BITS, outputs_on)


def pack_command(commands: ArrayLike, *, outputs_on: bool = True) -> Bits:
    """Return the frame for `commands`: one byte or `Command` for each device.

    `outputs_on` chooses the identifier, which also turns all outputs on or off.
    """
    given = np.atleast_1d(np.asarray(commands, dtype=object))
    if given.ndim != 1 or not len(given):
        raise ValueError(f"commands have shape {given.shape}: give one byte for each device")
    for device, command in enumerate(given):
        if not is_whole(command, 0xFF):
            raise ValueError(f"the command of device {device} is {command!r}: give 0..255")
    return _frame("command", given.astype(np.int64), SECTION_BITS["command"], outputs_on)


def unpack_greyscale(bits: ArrayLike) -> Values:
    """Return the values in a greyscale frame's `bits`, a row for each device."""
    return _data(bits, "greyscale", CHANNELS, GS_BITS)


def unpack_dot_correction(bits: ArrayLike) -> Values:
    """Return the values in a dot correction frame's `bits`, a row for each device."""
    return _data(bits, "dot-correction", CHANNELS, DC_BITS)


def unpack_command(bits: ArrayLike) -> Values:
    """Return the bytes in a command frame's `bits`, one for each device."""
    return _data(bits, "command", 1, SECTION_BITS["command"])[:, 0]


def unpack_status(bits: ArrayLike) -> list[Status]:
    """Return each device's status, from the `bits` that came out of the last device."""
    words = unpack(bits, "the status data", 1, SECTION_BITS["status"])[:, 0].tolist()
    return [
        Status(word & 0xFFF, bool(word >> 12 & 1), bool(word >> 13 & 1), bool(word >> 14 & 1))
        for word in words
    ]
