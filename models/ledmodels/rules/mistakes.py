"""The usual mistakes of a host, each with the transformation of the traffic that undoes it."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Final, NamedTuple, TypeAlias

import numpy as np

from ..core.frame import Frame, Shape
from ..core.words import hexadecimal
from .traffic import Traffic
from .wide_words import WIDTHS, fills_a_chain, unpadded

LOOK_AROUND: Final = 8
"""How many frames to either side of one can bear on its cause."""

_BYTE, _WORD = 8, 16
# A burst has ended once the clock rests this much longer than at any point since the latch.
_PAUSE = 1.5
# The clock has stopped at a latch if it rests this much longer than anywhere in the frame.
_STOP = 8
# So many pieces are no accident, even if they make no whole frame.
_MANY_PIECES = 4


class Case(NamedTuple):
    """One frame of the recent traffic. `shape` and `is_meant` are the chip's tests of any frame."""

    traffic: Traffic
    place: int
    shape: Callable[[Frame], Shape | None]
    is_meant: Callable[[bytes], bool]

    @property
    def frame(self) -> Frame:
        return self.traffic.frames[self.place]

    def around(self) -> Iterator[Frame]:
        """The frames before this one, and then the next."""
        yield from self.traffic.frames[max(self.place - LOOK_AROUND, 0) : self.place]
        if following := self.traffic.frame(self.place + 1):
            yield following


Undone: TypeAlias = Iterator[tuple[Frame, str]]
"""What the host may have meant, each with the words to use if that makes sense."""


class Mistake(NamedTuple):
    """It can happen on the chips with one of `traits`, and is reported as an error of `rule`.

    Chance can make one frame look like a `habit`, so that is named only if undoing it suits every
    frame around. `also` has the rules that follow from this
    mistake and not from the others.
    """

    traits: tuple[str, ...]
    rule: str
    undo: Callable[[Case], Undone]
    habit: bool = False
    also: tuple[str, ...] = ()


def _read_as(frame: Frame, meant: Frame, shown: int) -> str:
    """Quotes the first word of `shown` bits in which the two differ."""
    words = (slice(start, start + shown) for start in range(0, frame.bits, shown))
    word = next((word for word in words if frame.data[word] != meant.data[word]), slice(shown))
    return f"{hexadecimal(frame.data[word])} arrives in place of {hexadecimal(meant.data[word])}"


def _lsb_first(case: Case, shown: int) -> Undone:
    frame = case.frame
    if frame.bits % _BYTE == 0:
        bits = np.frombuffer(frame.data, dtype=np.uint8)
        for width in (_BYTE, _WORD if shown == _WORD else frame.bits):
            if frame.bits % width == 0:
                meant = frame._replace(data=bits.reshape(-1, width)[:, ::-1].tobytes())
                yield (
                    meant,
                    f"The bits are sent least significant first: {_read_as(frame, meant, shown)}. "
                    "The LEDs do not show what was meant. Send the MSB first.",
                )


def _wrong_edge(case: Case, shown: int) -> Undone:
    """A host in SPI mode 1 means its data to be taken at the falling clock."""
    traffic, frame = case.traffic, case.frame
    rises = traffic.clocks(frame.start, frame.time)
    if len(rises) == frame.bits >= shown:
        high = traffic.edges(traffic.clock_pin, 0, frame.start, frame.time)[:1] - rises[0]
        if len(high):
            late = rises + high[0] // 2
            traffic.wait_until(int(late[-1]))
            meant = frame._replace(data=traffic.levels(traffic.data_pin, late))
            yield (
                meant,
                f"{traffic.data_pin.upper()} changes just after {traffic.clock_pin.upper()} rises, "
                f"so the chip takes each bit one clock late: {_read_as(frame, meant, shown)}. The "
                "LEDs do not show what was meant. Use SPI mode 0 (CPOL = 0, CPHA = 0).",
            )


def _early_latch(case: Case) -> Undone:
    """Take the latch to the end of the burst of clocks that it interrupts."""
    traffic, frame, shape = case.traffic, case.frame, case.shape(case.frame)
    own = traffic.clocks(frame.start, frame.time)
    if not (shape and traffic.latch_pin and len(own) > 1):
        return
    gaps = np.diff(own)
    # The frame's first clocks may be the end of the burst before.
    paused = gaps.max() >= _PAUSE * gaps.min()
    for first in (0, int(gaps.argmax()) + 1) if paused else (0,):
        longest = int(gaps[first:].max(initial=0))
        owed = shape.length - (len(own) - first)
        if owed > 0 and (rest := _rest_of_burst(case, int(own[-1]), owed, _STOP * longest)):
            latch = traffic.latch_pin.upper()
            sent = frame.data[first:] + traffic.levels(traffic.data_pin, np.array(rest) - 1)
            yield (
                frame._replace(data=sent),
                f"{latch} rises too early, with {owed} of a frame's {shape.length} clocks still to "
                "come. The chip takes a mix of two frames, and the LEDs show wrong values. Wait "
                f"until the SPI unit has sent its last bit, and then raise {latch}.",
            )


def _rest_of_burst(case: Case, last: int, count: int, stop: int) -> list[int]:
    """The clocks that follow the one at `last`, if a pause comes after just `count` of them."""
    traffic, times = case.traffic, [last]
    while len(times) <= count:
        more = traffic.clocks(times[-1] + 1, times[-1] + stop)[: count + 1 - len(times)]
        if not len(more):
            traffic.wait_until(times[-1] + stop)
            return []
        times += more.tolist()
    quiet_until = times[-1] + int(_PAUSE * np.diff(times).max()) - 1
    if len(traffic.clocks(times[-1] + 1, quiet_until)):
        return []
    traffic.wait_until(quiet_until)
    assert traffic.latch_pin
    return [] if len(traffic.edges(traffic.latch_pin, 1, times[1], quiet_until)) else times[1:]


def _latch_in_pieces(case: Case) -> Undone:
    """Join frames of a byte, or of a 16-bit word where that is less than a device takes."""
    traffic, frame, shape = case.traffic, case.frame, case.shape(case.frame)
    if not (shape and frame.bits in (_BYTE, _WORD) and frame.bits < shape.header + shape.section):
        return
    pieces = [frame]
    while len(pieces) * frame.bits < shape.length:
        following = traffic.frame(case.place + len(pieces))
        if following and following.bits == frame.bits:
            pieces.append(following)
        elif _pieces_before(case) + len(pieces) >= _MANY_PIECES:
            break  # the run began or ended in mid-frame
        else:
            return
    joined = b"".join(piece.data for piece in pieces).ljust(shape.length, b"\0")
    if shape.section == _WORD and not _sends_a_one(case):
        return  # no-ops make sense however they are cut
    unit = "byte" if frame.bits == _BYTE else "16-bit word"
    if latch := (traffic.latch_pin or "").upper():
        what, fix = f"{latch} rises", f"Hold chip select ({latch}) low for the whole frame."
    else:
        what, fix = f"{traffic.clock_pin.upper()} falls silent", "Send each frame with no pause."
    yield (
        frame._replace(time=pieces[-1].time, data=joined),
        f"{what} after each {unit}, so the chip latches pieces of a frame of {shape.length} bits, "
        f"and the LEDs do not show what was meant. {fix}",
    )


def _pieces_before(case: Case) -> int:
    earlier = case.traffic.frames[max(case.place - _MANY_PIECES, 0) : case.place]
    return sum(frame.bits == case.frame.bits for frame in earlier)


def _sends_a_one(case: Case) -> bool:
    """Whether a piece of this size nearby has a bit set."""
    for place in range(case.place - LOOK_AROUND, case.place + LOOK_AROUND):
        piece = case.traffic.frame(place)
        if piece and piece.bits == case.frame.bits and 1 in piece.data:
            return True
    return False


def _no_padding(case: Case) -> Undone:
    frame, shape = case.frame, case.shape(case.frame)
    if shape and frame.bits % shape.section == 0 and frame.bits < shape.length:
        words = frame.bits // shape.section
        yield (
            frame._replace(data=frame.data.rjust(shape.length, b"\0")),
            f"The frame has {frame.bits} bits, and a chain of {shape.chain} takes a word for each "
            "device. The far ones repeat earlier writes, and show wrong values. Pad each frame to "
            f"{shape.length} bits with no-ops (0x0000), or correct the chain length: this frame "
            f"fits a chain of {words}.",
        )


def _clocks_after_the_data(case: Case) -> Undone:
    """Spare clocks ahead of the data are harmless, so the end of some frame must be nonsense."""
    frame, shape = case.frame, case.shape(case.frame)
    if not (shape and 0 < (extra := frame.bits - shape.length) <= _BYTE):
        return
    alike = (other for other in chain([frame], case.around()) if other.bits == frame.bits)
    if not all(case.is_meant(other.data[extra:]) for other in alike):
        meant = frame._replace(data=frame.data[:-extra])
        taken = _read_as(frame._replace(data=frame.data[extra:]), meant, _WORD)
        yield (
            meant,
            f"The clock runs on after the data, to {frame.bits} pulses, and the chip keeps the "
            f"last {shape.length} bits: {taken}. The LEDs do not show what was meant. Stop the "
            "clock after the last bit.",
        )


def _mode_left_high(case: Case) -> Undone:
    frame = case.frame
    meant = frame._replace(kind="greyscale")
    shape = case.shape(meant)
    if frame.kind == meant.kind or not shape or not 0 <= frame.bits - shape.length <= 1:
        return
    # It is dot correction after all if the chain is twice as long, or the first half is padding.
    padded = 1 not in frame.data[: shape.length // 2]
    least = shape.length if padded else 2 * shape.length
    mode = case.traffic.mode_pin.upper()
    if not any(other.kind == meant.kind and other.bits >= least for other in case.around()):
        yield (
            meant._replace(data=frame.data[-shape.length :]),
            f"A frame of {frame.bits} bits, the size of greyscale data, was latched with {mode} "
            "high. Its end lands in the dot correction register, and the greyscale values never "
            f"arrive. Lower {mode} for greyscale frames.",
        )


def _wide_words(case: Case) -> Undone:
    frame, shape = case.frame, case.shape(case.frame)
    if not (shape and (data := unpadded(frame, shape)) and len(data) == shape.length):
        return
    # A black frame that would fill a longer chain shows nothing by itself.
    in_doubt = 1 not in data[shape.header :] and fills_a_chain(frame, shape)
    if not in_doubt or any(
        other.bits == frame.bits and 1 in (unpadded(other, shape) or b"")[shape.header :]
        for other in case.around()
    ):
        width, room = WIDTHS[shape.kind]
        yield (
            frame._replace(data=data),
            f"Each {width}-bit value is sent in {'a 16-bit word' if room == _WORD else 'a byte'}, "
            f"which makes {frame.bits} bits where a chain of {shape.chain} takes {shape.length}. "
            f"The LEDs do not show what was meant. Pack the values into {width} bits each.",
        )


_OF_LATE_BITS = ("never-latched", "mode-change", "extra-clock")
_OF_NO_GREYSCALE = ("lit-before-data", "write-order")

# Greyscale data has no invalid values, so only an identifier or an address can betray a habit.
MISTAKES: Final = (
    Mistake(("latch-pin",), "frame-short", _early_latch, also=_OF_LATE_BITS),
    Mistake(("latch-pin", "silence"), "frame-short", _latch_in_pieces, also=("latch-while-lit",)),
    Mistake(("digits",), "frame-short", _no_padding, habit=True),
    Mistake(("digits",), "frame-long", _clocks_after_the_data, habit=True),
    Mistake(("gsclk",), "frame-long", _mode_left_high, also=_OF_NO_GREYSCALE),
    Mistake(("greyscale",), "frame-long", _wide_words),
    Mistake(("digits",), "bit-order", partial(_lsb_first, shown=_WORD), habit=True),
    Mistake(("digits",), "spi-mode", partial(_wrong_edge, shown=_WORD), habit=True),
    Mistake(("silence",), "identifier", partial(_lsb_first, shown=_BYTE), habit=True),
    Mistake(("silence",), "identifier", partial(_wrong_edge, shown=_BYTE), habit=True),
)
