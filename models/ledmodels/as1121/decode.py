"""Decodes latched frames, and the status words that came back during them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ..core.frame import Frame
from ..core.trace import Edges, Levels, Trace, rising_edges
from ..core.words import DC_BITS, GS_BITS, Values, fields, summarise
from .datasheet import CHANNELS, SECTION_BITS
from .frames import Status, unpack_status

_VALUE_BITS = {"greyscale": GS_BITS, "dot-correction": DC_BITS}


def values(bits: bytes, kind: str) -> Values:
    """Return the register values in these bits, a row for each device."""
    return fields(bits, _VALUE_BITS[kind]).reshape(-1, CHANNELS)


def describe(frame: Frame, chain: int, full: bool) -> str:
    expected = SECTION_BITS[frame.kind] * chain
    if frame.bits < expected:
        return f"{frame.kind}, {frame.bits} of {expected} bits"
    return f"{frame.kind} {summarise(values(frame.data[-expected:], frame.kind), full)}"


def fitting_chain(frame: Frame) -> int | None:
    sections, extra = divmod(frame.bits, SECTION_BITS[frame.kind])
    # Working drivers send a dummy byte, or a spare clock for each device.
    return sections if sections and extra <= max(8, sections) else None


def is_lost_greyscale(frame: Frame, frames: Sequence[Frame], pwm_ran: bool) -> bool:
    """Whether what looks like dot correction for a long chain is greyscale sent with MODE high.

    It is if no frame is longer, and either some are half as long or the PWM runs with no greyscale.
    """
    if frame.kind == "greyscale" or any(other.bits > frame.bits + 1 for other in frames):
        return False
    if any(other.bits // 8 == frame.bits // 16 for other in frames):
        return True
    return pwm_ran and len(frames) > 1 and all(other.kind == frame.kind for other in frames)


def status_reads(
    frames: Sequence[Frame], clock: Trace, serial_out: Trace, chain: int, lead: int = 0
) -> Iterator[tuple[Frame, Levels]]:
    """Yield each frame that read the status, with the bits that came out during it.

    A greyscale latch takes the status, and the next greyscale frame shifts it out. If `lead` clocks
    pass before the first bit appears, the last `lead` bits never come out. They are reserved bits,
    and are given as 0.
    """
    rises = rising_edges(clock)
    length = SECTION_BITS["greyscale"] * chain
    for loaded, frame in pairwise(frames):
        if loaded.kind == frame.kind == "greyscale" and frame.bits >= length:
            first = rises.searchsorted(loaded.time, "right")
            window = serial_out.window(loaded.time, frame.time + 1)
            bits = window.at(rises[first + lead : first + length] - 1)
            if bits.min() >= 0:
                yield frame, np.append(bits, np.zeros(lead, bits.dtype))


def status_words(
    frames: Sequence[Frame], edges: Edges, chain: int
) -> Iterator[tuple[Frame, list[Status]]]:
    if "sdo" in edges:
        for frame, bits in status_reads(frames, edges["clk"], edges["sdo"], chain):
            yield frame, unpack_status(bits)


def ti_status(bits: ArrayLike) -> list[Status]:
    """Unpack a TI status word, which reserves the AS1112's bits for shorts and the warning."""
    return [replace(word, led_short=0, temp_warn=False) for word in unpack_status(bits)]
