"""Recognises frames whose values were sent as a program holds them, in whole bytes or words."""

from typing import Final

import numpy as np

from ..core.frame import Frame, Shape
from ..core.words import DC_BITS, GS_BITS, fields

WIDTHS: Final = {"greyscale": (GS_BITS, 16), "dot-correction": (DC_BITS, 8)}
"""The bits of a value, and of the variable that holds it."""

_MOSTLY = 0.9


def _body(frame: Frame, shape: Shape) -> bytes:
    spare_clock = frame.bits % 8 == 1 and not shape.header
    return frame.data[shape.header + spare_clock :]


def fills_a_chain(frame: Frame, shape: Shape) -> bool:
    """Whether the frame, as it is, is right for a chain of some length."""
    return len(_body(frame, shape)) % shape.section == 0


def unpadded(frame: Frame, shape: Shape) -> bytes | None:
    """A frame's bits, if its values each fill a whole byte or word with zeros to one side."""
    if shape.kind not in WIDTHS:
        return None
    width, room = WIDTHS[shape.kind]
    body = np.frombuffer(_body(frame, shape), dtype=np.uint8)
    if len(body) and len(body) % (shape.section // width * room) == 0:
        words = body.reshape(-1, room)
        for values in (words[:, -width:], words[:, :width]):
            if values.sum() == words.sum():
                return frame.data[: shape.header] + values.tobytes()
    return None


def chain_for_wide_words(frame: Frame, shape: Shape | None) -> int | None:
    """The chain that such a frame is meant for, if it plainly is one."""
    if not (shape and (data := unpadded(frame, shape))):
        return None
    if fills_a_chain(frame, shape):
        # A sparse picture for a longer chain can have its zeros in just those places.
        values = fields(data[shape.header :], WIDTHS[shape.kind][0])
        if np.count_nonzero(values) < _MOSTLY * len(values):
            return None
    return (len(data) - shape.header) // shape.section
