"""Undoes the mistakes in how a frame's bits are put together."""

from ..core.words import hexadecimal
from .suspect import BYTE, WORD, Suspect, Undone, cut, is_filler, quote
from .wide_words import WIDTHS, fills_a_chain, unpadded

# So many bytes are looked at to tell whether they pair into words.
_BYTES_TO_PAIR = 16
# A host for a longer chain sends greyscale data within so many frames of its dot correction.
_SET_UP_FRAMES = 8


def lsb_first(suspect: Suspect) -> Undone:
    frame = suspect.frame
    for width in (BYTE, WORD if suspect.has_words else frame.bits):
        if frame.bits % (WORD if suspect.has_words else BYTE) == 0:
            data = b"".join(piece[::-1] for piece in cut(frame.data, width))
            message = (
                f"The bits are sent least significant first: {quote(suspect, frame.data, data)}. "
                "The LEDs do not show what was meant. Send the MSB first."
            )
            yield frame._replace(data=data), "" if suspect.is_valid(frame.data) else message


def byte_in_each_word(suspect: Suspect) -> Undone:
    """The two words may have a latch each, or share one."""
    frame, shape = suspect.frame, suspect.shape
    if not shape or frame.bits % WORD:
        return
    for used in (0, 1):
        if any(1 in byte for byte in cut(frame.data, BYTE)[1 - used :: 2]):
            continue
        joined = frame if 2 * shape.length % frame.bits else suspect.joined(2 * shape.length)
        halves = cut(joined.data, BYTE)
        if not len(halves) % 4 and not any(1 in byte for byte in halves[1 - used :: 2]):
            data = b"".join(halves[used::2])
            message = (
                "The address and the value are each sent in a 16-bit word of their own: "
                f"{' and '.join(map(hexadecimal, cut(joined.data, WORD)[:2]))} arrive in place of "
                f"{hexadecimal(data[:WORD])}. The LEDs do not show what was meant. Send both in "
                "one word, the address in its high byte."
            )
            yield joined._replace(data=data), "" if suspect.is_valid(joined.data) else message


def mode_left_high(suspect: Suspect) -> Undone:
    frame = suspect.frame
    meant = frame._replace(kind="greyscale")
    if frame.kind == meant.kind or not (shape := suspect.protocol.shape(meant)):
        return
    width, room = WIDTHS[meant.kind]
    if frame.bits - shape.length * room // width in (0, 1):
        pass  # Its values may fill whole words as well.
    elif frame.bits - shape.length in (0, 1):
        meant = meant._replace(data=frame.data[-shape.length :])
    else:
        return
    # It is dot correction after all if the chain is twice as long, or the first half is padding.
    is_padded = 1 not in frame.data[: shape.length // 2]
    if any(f.kind == meant.kind for f in suspect.neighbours() if is_padded) or any(
        f.kind == meant.kind and f.bits >= 2 * shape.length
        for f in suspect.neighbours(_SET_UP_FRAMES)
    ):
        yield meant, ""
    else:
        mode = suspect.traffic.mode_pin.upper()
        yield (
            meant,
            f"A frame of {frame.bits} bits, the size of greyscale data, was latched with {mode} "
            "high. Its end lands in the dot correction register, and the greyscale values never "
            f"arrive. Lower {mode} for greyscale frames.",
        )


def wide_words(suspect: Suspect) -> Undone:
    frame, shape = suspect.frame, suspect.shape
    if not (shape and (data := unpadded(frame, shape)) and len(data) == shape.length):
        return
    width, room = WIDTHS[shape.kind]
    message = (
        f"Each {width}-bit value is sent in {'a 16-bit word' if room == WORD else 'a byte'}, "
        f"which makes {frame.bits} bits where a chain of {shape.chain} takes {shape.length}. "
        f"The LEDs do not show what was meant. Pack the values into {width} bits each."
    )
    # A black frame may as well be meant for a longer chain.
    in_doubt = 1 not in data[shape.header :] and fills_a_chain(frame, shape)
    yield frame._replace(data=data), "" if in_doubt else message


def words_under_one_latch(suspect: Suspect) -> Undone:
    frame, shape = suspect.frame, suspect.shape
    if not (shape and frame.bits > shape.length and suspect.is_valid(frame.data)):
        return
    lost, kept = frame.data[: -shape.length], frame.data[-shape.length :]
    writes = [word for word in cut(lost, WORD) if 1 in word and word not in cut(kept, WORD)]
    # Junk ahead of the words makes sense now and then, but not in the frames beside this one.
    alike = (other for other in suspect.neighbours() if other.bits == frame.bits)
    junk = (other.data[: len(lost)] for other in alike if suspect.is_valid(other.data[len(lost) :]))
    if (
        not writes
        or (is_filler(lost) and 1 in kept)
        or not (
            suspect.undone_by or all(is_filler(data) or suspect.is_valid(data) for data in junk)
        )
    ):
        yield frame._replace(data=kept), ""
        return
    count = frame.bits // WORD
    if sum(1 in word for word in cut(frame.data, WORD)) == 1:
        fix = f"The no-ops pad it for a chain of {count}: correct the chain length, and pad all "
        fix += "frames with no-ops to that length."
    else:
        unit = "word" if shape.chain == 1 else f"{shape.chain} words, one for each device"
        fix = f"Latch after each {unit}, unless the chain has {count} devices."
    yield (
        frame._replace(data=kept),
        f"{count} words are sent before {(suspect.traffic.latch_pin or '').upper()} rises, and a "
        f"chain of {shape.chain} keeps only the last {shape.length} bits. The write "
        f"{hexadecimal(writes[0])} is lost, so the LEDs do not show what was meant. {fix}",
    )


def no_padding(suspect: Suspect) -> Undone:
    frame, shape = suspect.frame, suspect.shape
    if shape and frame.bits % WORD == 0 and frame.bits < shape.length:
        yield (
            frame._replace(data=frame.data.rjust(shape.length, b"\0")),
            f"The frame has {frame.bits} bits, and a chain of {shape.chain} takes a word for each "
            "device. The far ones repeat earlier writes, and show wrong values. Pad every frame to "
            f"{shape.length} bits with no-ops (0x0000). If none is that long, check the chain "
            f"length: this frame fits a chain of {frame.bits // WORD}.",
        )


def no_addresses(suspect: Suspect) -> Undone:
    """Any bytes can be values, so this is only for those that make no words.

    What the host meant cannot be told, so the frame that it gives has the right length and no more.
    """
    frame, shape = suspect.frame, suspect.shape
    if not shape or frame.bits % BYTE or frame.bits == shape.length:
        return
    unknown = frame._replace(data=b"\1" * shape.length)
    if frame.bits > shape.length:
        lost, kept = frame.data[: -shape.length], frame.data[-shape.length :]
        if is_filler(lost):
            return
        if suspect.is_valid(kept):
            yield unknown, ""
            return
    earlier = [f.data for f in suspect.earlier(_BYTES_TO_PAIR // 2) if f.bits == frame.bits]
    sent = suspect.joined(_BYTES_TO_PAIR * BYTE).data
    # Single bytes may pair from the second one on, and near the end the earlier ones must tell.
    sent = sent if len(sent) >= _BYTES_TO_PAIR * BYTE else b"".join([*earlier, sent])
    for words in (cut(sent, WORD), cut(sent[BYTE:], WORD))[: 1 + (frame.bits == BYTE)]:
        nonsense = sum(not suspect.is_valid(word) for word in words)
        if nonsense < max(2, sum(1 in word for word in words) / 4):
            return
    yield (
        unknown,
        f"The frame has {frame.bits} bits, and the bytes that are sent do not pair into words, so "
        "the address byte seems to be missing. The LEDs do not show what was meant. Send each "
        f"value after its register's address, in frames of {shape.length} bits.",
    )
