"""Undoes the mistakes that give a frame the wrong clocks, or take the wrong edge of them."""

from collections.abc import Iterator

import numpy as np

from ..core.trace import MS, NEVER, Times
from .suspect import BYTE, WORD, Suspect, Undone, quote

# A burst has ended once the clock rests this much longer than at any point since the latch.
_BURST_END = 1.5
# The clock has stopped at a latch if it rests this much longer than anywhere in the frame.
_STOP = 8
# A pause is this much longer than any wait between the clocks that it sets apart.
_PAUSE = 2
# So many pieces are no accident, even if they make no whole frame.
_MANY_PIECES = 4


def _long_gaps(gaps: Times, ratio: float) -> list[int]:
    """The indices of the gaps that are `ratio` times as long as all before them."""
    is_long = gaps[1:] >= ratio * np.maximum.accumulate(gaps)[:-1]
    return [index + 1 for index in is_long.nonzero()[0].tolist()]


def early_latch(suspect: Suspect) -> Undone:
    """Take the latch to the end of the burst of clocks that it interrupts."""
    traffic, frame, clocks, gaps = suspect.traffic, suspect.frame, suspect.clocks, suspect.gaps
    if not (suspect.shape and traffic.latch_pin and len(gaps)):
        return
    # The frame's first clocks may be the end of the burst before.
    pause = int(gaps.argmax())
    has_pause = gaps[pause] >= _BURST_END * gaps.min()
    # In a frame of less than a word, a wait after the first byte is only the gap between bytes.
    is_first_byte = pause + 1 == BYTE and frame.bits < WORD
    for first in (0, pause + 1) if has_pause and not is_first_byte else (0,):
        longest = int(gaps[first:].max(initial=0))
        patience = min(_STOP * longest, longest + MS)
        for rest in _rest_of_burst(suspect, int(clocks[-1]), patience, suspect.shape.length):
            latch = traffic.latch_pin.upper()
            sent = frame.data[first:] + traffic.levels(traffic.data_pin, rest - 1)
            yield (
                frame._replace(start=int(clocks[first]), time=int(rest[-1]), data=sent),
                f"{latch} rises too early, with {len(rest)} of a frame's {len(sent)} clocks still "
                "to come. The chip takes a mix of two frames, and the LEDs show wrong values. Wait "
                f"until the SPI unit has sent its last bit, and then raise {latch}.",
            )


def _rest_of_burst(suspect: Suspect, last: int, patience: int, most: int) -> Iterator[Times]:
    """Each run of at `most` so many clocks that follows `last`, and ends without a latch."""
    traffic, latch = suspect.traffic, suspect.traffic.latch_pin or ""
    times = traffic.clocks(last, last + patience * (most + 1))[: most + 2]
    if len(times) > 1 and times[1] - last > patience:
        return
    gaps = np.append(times[1:], NEVER) - times
    for count in _long_gaps(gaps, _BURST_END):
        if count > most or (longest := int(gaps[:count].max())) > patience:
            return
        quiet_until = int(times[count]) + int(_BURST_END * longest) - 1
        if len(traffic.edges(latch, 1, int(times[1]), quiet_until)):
            return
        traffic.wait_until(quiet_until)
        yield times[1 : count + 1]
    traffic.wait_until(int(times[-1]) + patience)


def other_traffic(suspect: Suspect) -> Undone:
    """Keep only a burst of clocks that a pause sets apart from those that follow it."""
    frame, shape, gaps = suspect.frame, suspect.shape, suspect.gaps
    if not (shape and len(gaps) + 1 == frame.bits > shape.section + 1):
        return
    # The waits to compare with are the one just before, and the one a byte before.
    usual = np.maximum(gaps[WORD - 2 : -2], gaps[BYTE - 1 : -BYTE - 1])
    extra = frame.bits - shape.length
    ends_validly = extra > 0 and suspect.is_valid(frame.data[extra:])
    ends = ((gaps[WORD - 1 : -1] >= _PAUSE * usual).nonzero()[0] + WORD - 1).tolist()
    if suspect.has_words and gaps[BYTE - 1] >= _PAUSE * gaps[BYTE:].max():
        ends.insert(0, BYTE - 1)  # The host may latch each byte as well.
    for end in reversed(ends):
        # A spare clock, or more of the other chip's traffic, may come ahead of the burst.
        for first in (0, 1, *(end - back for back in _long_gaps(gaps[end - 1 :: -1], _PAUSE))):
            longest = gaps[first:end].max()
            if ends_validly and gaps[extra - 1] >= _PAUSE * min(longest, gaps[extra:].max()):
                return  # The chip keeps the last bits, and those are a frame of their own.
            if gaps[end] < _PAUSE * longest or end + 1 - first < (WORD if first else BYTE):
                continue
            in_doubt = ends_validly and (suspect.has_words or _is_interrupted(suspect, end))
            start, time = suspect.clocks[[first, end]].tolist()
            meant = frame._replace(start=start, time=time, data=frame.data[first : end + 1])
            message = (
                f"A frame of {meant.bits} bits is followed by a pause and {frame.bits - end - 1} "
                "more bits, so another chip's traffic seems to come before the latch. It pushes "
                "the frame along, and the LEDs show wrong values. Latch each frame before the bus "
                "is used again."
            )
            yield meant, "" if in_doubt else message


def _is_interrupted(suspect: Suspect, end: int) -> bool:
    """Whether the host sends filler ahead of its frames, and paused in this one by chance."""
    frame = suspect.frame
    filler = frame.data[: frame.bits - end - 1]
    return any(
        np.diff(suspect.traffic.clocks(other.start, other.time)[end : end + 2]).sum() * _PAUSE
        < suspect.gaps[end]
        for other in suspect.neighbours()
        if other.bits == frame.bits and other.data.startswith(filler)
    )


def latch_in_pieces(suspect: Suspect) -> Undone:
    """Join frames of a byte, or of a 16-bit word where that is less than a device takes."""
    traffic, frame, shape = suspect.traffic, suspect.frame, suspect.shape
    if not (shape and frame.bits in (BYTE, WORD) and frame.bits < shape.header + shape.section):
        return
    if latch := (traffic.latch_pin or "").upper():
        what, fix = f"{latch} rises", f"Hold chip select ({latch}) low for the whole frame."
    else:
        what, fix = f"{traffic.clock_pin.upper()} falls silent", "Send each frame with no pause."
    message = (
        f"{what} after each {'byte' if frame.bits == BYTE else '16-bit word'}, so the chip latches "
        f"pieces of a frame of {shape.length} bits, and the LEDs do not show what was meant. {fix}"
    )
    joined = suspect.joined(shape.length)
    earlier = sum(other.bits == frame.bits for other in suspect.earlier(_MANY_PIECES))
    # A run may begin or end in mid-frame.
    if joined.bits >= shape.length or earlier + joined.bits // frame.bits >= _MANY_PIECES:
        are_no_ops = suspect.has_words and 1 not in joined.data  # They make sense however cut.
        meant = joined._replace(data=joined.data.ljust(shape.length, b"\0"))
        yield meant, "" if are_no_ops else message


def wrong_edge(suspect: Suspect) -> Undone:
    """A host in SPI mode 1 means its data to be taken at the falling clock."""
    traffic, frame, rises = suspect.traffic, suspect.frame, suspect.clocks
    if not len(rises) == frame.bits >= BYTE:
        return
    (fall,) = traffic.edges(traffic.clock_pin, 0, int(rises[0]), int(rises[1]))[:1]
    late = rises + (fall - rises[0]) // 2
    traffic.wait_until(int(late[-1]))
    if (data := traffic.levels(traffic.data_pin, late)) != frame.data:
        message = (
            f"{traffic.data_pin.upper()} changes just after {traffic.clock_pin.upper()} rises, "
            f"so the chip takes each bit one clock late: {quote(suspect, frame.data, data)}. The "
            "LEDs do not show what was meant. Use SPI mode 0 (CPOL = 0, CPHA = 0)."
        )
        yield frame._replace(data=data), "" if suspect.is_valid(frame.data) else message


def clocks_after_the_data(suspect: Suspect) -> Undone:
    """Spare clocks ahead of the data are harmless, so only nonsense at the end is proof."""
    frame, shape = suspect.frame, suspect.shape
    if not shape or not 0 < (extra := frame.bits % WORD) <= BYTE < frame.bits:
        return
    meant, taken = frame.data[:-extra], frame.data[extra:]
    # With a second mistake, the end can be valid by chance. It then has no plain filler ahead.
    is_scrambled = len(set(frame.data[:extra])) > 1 and not suspect.is_valid(meant)
    if suspect.is_valid(taken[-shape.length :]) and not is_scrambled:
        yield frame._replace(data=meant), ""
    else:
        yield (
            frame._replace(data=meant),
            f"The clock runs on after the data, to {frame.bits} pulses, and the chip keeps the "
            f"last {shape.length} bits: {quote(suspect, taken, meant)}. The LEDs do not show what "
            "was meant. Stop the clock after the last bit.",
        )
