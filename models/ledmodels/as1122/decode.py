"""Decodes latched frames, and the status words that came back during them."""

from collections.abc import Iterator, Sequence

from ..core.frame import Frame
from ..core.trace import Edges, rising_edges
from ..core.words import number, summarise
from .datasheet import IDENTIFIER_BITS, OFF_BIT
from .frames import (
    Status,
    kind_of,
    sections_in,
    unpack_command,
    unpack_dot_correction,
    unpack_greyscale,
    unpack_status,
)


def describe(frame: Frame, full: bool) -> str:
    if frame.kind == "status":
        return f"status read, {frame.bits} bits"
    identifier = number(frame.data[:IDENTIFIER_BITS])
    if frame.kind == "greyscale":
        values = summarise(unpack_greyscale(frame.data), full)
    elif frame.kind == "dot-correction":
        values = summarise(unpack_dot_correction(frame.data), full)
    elif frame.kind == "command":
        values = " ".join(f"0x{byte:02X}" for byte in unpack_command(frame.data))
    else:
        return f"ignored, {frame.bits} bits starting 0x{identifier:02X}"
    return f"{frame.kind}{' (outputs off)' if identifier & OFF_BIT else ''} {values}"


def fitting_chain(frame: Frame) -> int | None:
    kind: str | None = frame.kind
    if kind == "ignored":
        # An identifier that is sent LSB first, or taken a clock late, still tells the length.
        first = frame.data[:IDENTIFIER_BITS]
        kind = kind_of(first) or kind_of(first[::-1]) or kind_of(frame.data[1:])
    return sections_in(frame.bits, kind) if kind else None


def status_words(
    frames: Sequence[Frame], edges: Edges, chain: int, chain_delay: int
) -> Iterator[tuple[Frame, list[Status]]]:
    """Yield each status read, with its words.

    SDO is sampled on CLKO or, where that was not recorded, `chain_delay` after CLKI.
    """
    if "sdo" not in edges:
        return
    rises = rising_edges(edges.get("clko", edges["clki"]))
    delay = 0 if "clko" in edges else chain_delay
    for frame in frames:
        if frame.kind == "status" and fitting_chain(frame) == chain:
            first = rises.searchsorted(frame.start)
            bits = edges["sdo"].at(rises[first : first + frame.bits] + delay - 1)
            if len(bits) == frame.bits and bits.min() >= 0:
                yield frame, unpack_status(bits)
