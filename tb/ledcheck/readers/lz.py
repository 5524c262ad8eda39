"""Decoders for LZ4 and FastLZ blocks, which an FST may use in place of zlib.

Both alternate literal bytes with copies of earlier output. Each gives at most `size` bytes, and
raises ValueError or IndexError on data that is no such block.
"""


def unpack_lz4(packed: bytes, size: int) -> bytes:
    """A token's halves hold the lengths of a run of literals and of the copy that follows it."""
    output, at = bytearray(), 0
    while at < len(packed) and len(output) < size:
        token, at = packed[at], at + 1
        literals, length = token >> 4, token & 15
        if literals == 15:
            literals, at = _longer(literals, packed, at)
        output += packed[at : at + literals]
        at += literals + 2
        if at > len(packed):  # The last run of literals has no copy.
            break
        distance = packed[at - 2] | packed[at - 1] << 8
        if length == 15:
            length, at = _longer(length, packed, at)
        _copy(output, distance, min(length + 4, size))
    return bytes(output[:size])


def unpack_fastlz(packed: bytes, size: int) -> bytes:
    """An instruction's top three bits are 0 for literals, and otherwise a copy's length."""
    output, at, is_level_2 = bytearray(), 0, packed[0] >> 5 == 1
    while at < len(packed) and len(output) < size:
        length, low = packed[at] >> 5 if at else 0, packed[at] & 31
        at += 1
        if not length:
            output += packed[at : at + low + 1]
            at += low + 1
            continue
        if length == 7:
            length, at = _longer(7, packed, at) if is_level_2 else (7 + packed[at], at + 1)
        distance, at = low << 8 | packed[at], at + 1
        if is_level_2 and distance == 0x1FFF:
            distance, at = distance + (packed[at] << 8 | packed[at + 1]), at + 2
        _copy(output, distance + 1, min(length + 2, size))
    return bytes(output[:size])


def _longer(length: int, packed: bytes, at: int) -> tuple[int, int]:
    """Add bytes to a length, up to the first that is not 255. Return it and the next position."""
    while packed[at] == 255:
        length, at = length + 255, at + 1
    return length + packed[at], at + 1


def _copy(output: bytearray, distance: int, length: int) -> None:
    if not 0 < distance <= len(output):
        raise ValueError("a copy from before the start")
    first = len(output) - distance
    if length <= distance:
        output += output[first : first + length]
    else:
        output += (output[first:] * (length // distance + 1))[:length]
