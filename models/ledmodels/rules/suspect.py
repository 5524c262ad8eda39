"""A frame that may show a usual mistake, and what an undoing of that mistake may ask about it."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Final, NamedTuple, TypeAlias

from ..core.frame import Frame, Shape
from ..core.trace import Times
from ..core.words import hexadecimal
from .traffic import Traffic

BYTE: Final = 8
WORD: Final = 16

Undone: TypeAlias = Iterator[tuple[Frame, str]]
"""Frames that the host may have meant, each with the message to give if it makes sense.

The message is empty if the frame fits the mistake, but a working driver could send it too.
"""


class Protocol(NamedTuple):
    """A chip's tests of a frame's length and content. `words` is true for a digit driver."""

    shape: Callable[[Frame], Shape | None]
    is_meant: Callable[[bytes], bool]
    words: bool


class Suspect:
    """The frame at `place` in the traffic, as it was sent or with a mistake already undone."""

    def __init__(self, traffic: Traffic, protocol: Protocol, place: int, frame: Frame) -> None:
        self.traffic, self.protocol, self.place, self.frame = traffic, protocol, place, frame
        self.shape, self.has_words = protocol.shape(frame), protocol.words
        self.undone_by: tuple[Callable[[Suspect], Undone], int] | None = None

    def after(self, undo: Callable[["Suspect"], Undone], variant: int, meant: Frame) -> "Suspect":
        """This frame as `meant`, which is result number `variant` of an undoing."""
        mended = Suspect(self.traffic, self.protocol, self.place, meant)
        mended.undone_by = undo, variant
        return mended

    @cached_property
    def clocks(self) -> Times:
        return self.traffic.clocks(self.frame.start, self.frame.time)

    @cached_property
    def gaps(self) -> Times:
        return self.clocks[1:] - self.clocks[:-1]

    def is_valid(self, data: bytes) -> bool:
        """Whether a working driver could send these bits, to a chain of some length."""
        if self.has_words:
            return not len(data) % WORD and self.protocol.is_meant(data)
        return bool(self.protocol.shape(self.frame._replace(data=data)))

    def earlier(self, count: int) -> list[Frame]:
        return self.traffic.frames[max(self.place - count, 0) : self.place]

    def neighbours(self, earlier: int = 1) -> Iterator[Frame]:
        """Yield the `earlier` frames before this one, and then the next one."""
        yield from self.earlier(earlier)
        if following := self.traffic.frame(self.place + 1):
            yield following

    def joined(self, length: int) -> Frame:
        """This frame and the next ones of its size, as one frame of up to `length` bits."""
        pieces, size, place = [self.frame], self.frame.bits, self.place
        while len(pieces) * size < length:
            place = max(place + 1, self.traffic.latched_by(pieces[-1].time))
            if not (piece := self.traffic.frame(place)):
                break
            latched = piece.time
            if self.undone_by:  # The next frames have the same mistake.
                undo, variant = self.undone_by
                meant = [f for f, _ in undo(Suspect(self.traffic, self.protocol, place, piece))]
                piece = next((f for f in meant[variant:] + meant if f.bits == size), piece)
            if piece.bits != size:
                break
            pieces.append(piece._replace(time=max(piece.time, latched)))
        return self.frame._replace(time=pieces[-1].time, data=b"".join(p.data for p in pieces))


def cut(data: bytes, size: int) -> list[bytes]:
    """The whole pieces of `size` bits."""
    return [data[start : start + size] for start in range(0, len(data) - size + 1, size)]


def is_filler(data: bytes) -> bool:
    """Whether these bits are less than a word, or one byte over and over."""
    return len(data) < WORD or data[BYTE:] == data[:-BYTE]


def quote(suspect: Suspect, taken: bytes, meant: bytes) -> str:
    """Name the first word, or the first byte of an AS1122's frame, in which the two differ."""
    size = WORD if suspect.has_words else BYTE
    pairs = zip(cut(taken, size), cut(meant, size), strict=False)
    got, wanted = next((pair for pair in pairs if pair[0] != pair[1]), (taken, meant))
    return f"{hexadecimal(got)} arrives in place of {hexadecimal(wanted)}"
