"""What a digit driver's words say about the length of its chain.

Any whole number of words fills some chain, so the length of a frame is not enough. Its words may
also be filler, or be meant for one chip and only lack a latch between them.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from ledmodels import Frame
from ledmodels.as1105.datasheet import WORD_BITS, Register
from ledmodels.as1105.decode import is_meant

_DIGIT_ADDRESSES = range(1, 9)
_MOSTLY = 0.8
# So many addresses in a row are one chip's registers, and no coincidence.
_RUN = 4


class Words:
    """A digit chip's distinct frames, grouped by their number of words.

    Each group is an array indexed [frame, device]. A word is *meant* if a working driver could send
    it.
    """

    def __init__(self, frames: Sequence[Frame], from_power_up: bool) -> None:
        by_length: defaultdict[int, list[bytes]] = defaultdict(list)
        distinct = dict.fromkeys(map(attrgetter("data"), frames))
        for data in distinct:
            if data and not len(data) % WORD_BITS:
                by_length[len(data) // WORD_BITS].append(data)
        self._frames = {count: _as_words(found, count) for count, found in by_length.items()}
        self._from_power_up = from_power_up
        self._shortest = min((len(data) // WORD_BITS for data in distinct if data), default=0)

        longest = max(self._frames, default=0)
        self._written = np.zeros((longest, 16), dtype=bool)
        """Which addresses each device is sent a meant word for."""
        self._woken = np.zeros(longest, dtype=bool)
        for count, words in self._frames.items():
            _, devices = np.nonzero(is_write := _is_write(words))
            self._written[devices, _address(words[is_write])] = True
            self._woken[:count] |= (words == Register.SHUTDOWN << 8 | 1).any(axis=0)
        self._devices = {count: self._devices_for(count) for count in self._frames}

    def devices_for(self, count: int) -> int:
        """The number of devices that the frames of `count` words are meant for."""
        return self._devices.get(count, count)

    @property
    def least_chain(self) -> int:
        """The shortest possible chain: its last device is set up, or is reached through no-ops."""
        least = 1
        for count, words in self._frames.items():
            if self._devices[count] == count:
                is_padded = _is_write(words[:, -1]) & ~words[:, :-1].any(axis=1)
                is_set_up = self._woken[count - 1] and self._written[count - 1].sum() > 1
                least = max(least, count * bool(is_padded.any() or is_set_up))
        return least

    def share_meant(self, chain: int) -> float:
        """Of the frames that write anything to a chain, the share that a driver could send."""
        kept = [words[:, :chain] for words in self._frames.values()]
        writes = [_is_meant(words[words.any(axis=1)]) for words in kept]
        meant = sum(int(frames.all(axis=1).sum()) for frames in writes)
        return meant / max(sum(map(len, writes)), 1)

    def rival_of(self, chain: int) -> int | None:
        """Another length that the frames bear out as well."""
        if chain in self._frames and (shorter := self._sequence_chain(chain)):
            return shorter if self._looks_like_one_chips_registers(chain, shorter) else None
        # Zeros ahead of some words are filler, or are no-ops that the other frames lack.
        padded = (n for n, w in self._frames.items() if n > chain and not w[:, chain:].any())
        return max((n for n in padded if self._devices[n] == chain), default=None)

    def _devices_for(self, count: int) -> int:
        shorter = self._sequence_chain(count)
        has_digits = self._written[:count, _DIGIT_ADDRESSES].any(axis=1)
        some_stay_dark = self._woken.any() and (has_digits & ~self._woken[:count]).any()
        if shorter and some_stay_dark and self._from_power_up:
            return shorter
        return self._without_filler(count)

    def _sequence_chain(self, count: int) -> int | None:
        """The shorter chain for which the frames are several writes in a row, if they can be.

        A driver for a chain writes one register of all devices at once, or pads with no-ops.
        """
        words = self._frames[count]
        if not _is_write(words).all():
            return None
        _, boundaries = np.nonzero(np.diff(_address(words), axis=1))
        return int(np.gcd.reduce([count, *np.unique(boundaries + 1)])) if len(boundaries) else None

    def _looks_like_one_chips_registers(self, count: int, shorter: int) -> bool:
        """Whether no two devices share a register, and their addresses count up or down."""
        if (self._written[:count:shorter].sum(axis=0) > 1).any():
            return False
        steps = np.diff(_address(self._frames[count][:, ::shorter]), axis=1)
        counts = (steps == 1).all(axis=1) | (steps == -1).all(axis=1)
        wakes_only_one = self._from_power_up and self._woken[:count:shorter].sum() == 1
        return bool(wakes_only_one or (counts.any() and count // shorter >= _RUN))

    def _without_filler(self, count: int) -> int:
        """Return the number of devices once any filler is left out.

        Filler is junk, or one byte over and over, ahead of words that make sense.
        """
        words = self._frames[count]
        is_junk = ~_is_meant(words)
        is_filler = is_junk | (words >> 8 == words & 0xFF)
        in_use = (is_filler.mean(axis=0) < _MOSTLY) | self._woken[:count]
        in_use &= is_junk.mean(axis=0) < 1 / 2
        used = int(np.flatnonzero(in_use).max(initial=-1)) + 1
        if used in (0, count) or not in_use[:used].all():
            return count
        if not words[:, used:].any():
            # A chain whose far devices are never used is padded in every frame.
            is_ever_written = self._written[used:count].any()
            return used if self._shortest == used and not is_ever_written else count
        is_never_woken = self._woken.any() and self._from_power_up
        return used if is_never_woken or is_junk[:, used:].mean() >= 1 / 2 else count


def _as_words(frames: list[bytes], count: int) -> NDArray[np.int64]:
    bits = np.frombuffer(b"".join(frames), dtype=np.uint8)
    return np.packbits(bits).view(">u2").reshape(-1, count)[:, ::-1].astype(np.int64)


def _address(words: NDArray[np.int64]) -> NDArray[np.int64]:
    return words >> 8 & 0xF


def _is_write(words: NDArray[np.int64]) -> NDArray[np.bool_]:
    return np.asarray(_is_meant(words) & (words != 0))


def _is_meant(words: NDArray[np.int64]) -> NDArray[np.bool_]:
    return np.asarray(_meant_high_bytes()[words >> 8] | (words == 0))


@cache
def _meant_high_bytes() -> NDArray[np.bool_]:
    """For each first byte of a word that is not all zeros, whether a driver could send it."""
    words = np.unpackbits(np.array([[high, 1] for high in range(256)], dtype=np.uint8), axis=1)
    return np.array([is_meant(word.tobytes()) for word in words])
