"""The value changes of a VCD, decoded a block at a time with no Python loop over them."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Final

import numpy as np
from numpy.typing import NDArray

from ..errors import CannotCheck
from . import limits
from .levels import LEVEL_OF, NO_LEVEL, Bytes, Ints, Levels, TraceCollector
from .text_file import excerpt
from .timebase import PeriodFinder, to_picoseconds
from .words import Words

# What a word is, by its first character. A vector's value (or a real's, or a string's) is
# followed by its identifier code as a word of its own, which may begin with anything.
_JUNK, _SCALAR, _CODE, _TIME, _VECTOR, _KEYWORD = range(6)
_KIND_OF: Final[Bytes] = np.where(LEVEL_OF != NO_LEVEL, _SCALAR, _JUNK).astype(np.uint8)
_KIND_OF[list(b"bBrRsS")] = _VECTOR
_KIND_OF[ord("#")] = _TIME
_KIND_OF[ord("$")] = _KEYWORD

_KEYWORDS: Final = {b"$end", b"$dumpvars", b"$dumpall", b"$dumpon", b"$dumpoff"}
_REMARK = re.compile(
    rb"\$(?<!\S\$)(?:comment|attrbegin|vcdclose)(?=\s).*?(\$end(?=\s)|\Z)",
    re.IGNORECASE | re.DOTALL,
)
_PART_WORD_REVERSED = re.compile(rb"\S*")


class Body:
    """Takes the text after the header in any pieces, and fills `collector`."""

    def __init__(
        self,
        codes: Sequence[bytes],
        wanted: Sequence[tuple[int, int]],
        collector: TraceCollector,
        tick: Fraction,
        finder: PeriodFinder | None,
    ) -> None:
        self._collector = collector
        self.start: int | None = None
        self.end = 0
        self.switches: list[tuple[int, bool]] = []
        self._codes, self._tick, self._finder = codes, tick, finder
        words = Words(b" ".join(codes))
        keys = words.keys(words.ends, words.ends - words.starts)
        self._declared = np.sort(keys)
        # Each wanted net is known by the place of its key among the declared ones.
        self._wanted = [
            (int(self._declared.searchsorted(keys[net])), offset) for net, offset in wanted
        ]
        self._ticks = 0
        self._rest = b""
        self._in_section = False

    def feed(self, block: bytes) -> None:
        """Decode as much as is complete, and keep the rest for the next block."""
        text, open_remark = self._rest + block, b""
        if remarks := list(_REMARK.finditer(text)):
            if not remarks[-1][1]:
                text, open_remark = text[: remarks[-1].start()], remarks[-1][0]
            text = _REMARK.sub(b" ", text)
        whole = len(text) - _unfinished_length(text)
        self._rest = self._decode(Words(text[:whole])) + text[whole:] + open_remark
        if len(self._rest) > limits.MAX_LINE_BYTES:
            raise self._damaged(self._rest, "goes on for more than 4 MiB")

    def finish(self) -> bool:
        """Decode a last word that no white space follows. Returns whether the file is whole."""
        words = self._rest.split()
        if not words:
            return not self._in_section
        code = words[1] if len(words) == 2 else words[0][1:]
        # Cut short, one identifier code can read as another.
        is_ambiguous = any(other != code and other.startswith(code) for other in self._codes)
        if words[0].startswith(b"#") or not is_ambiguous:
            try:
                self.feed(b"\n")
            except CannotCheck:
                return False
        # Dumps end with a time or a keyword, and an editor may have dropped the line break.
        return words[0].startswith((b"#", b"$")) and not (self._rest or self._in_section)

    def _decode(self, words: Words) -> bytes:
        """Decode the words. Return a last vector value whose identifier code is still to come."""
        first = words.characters.take(words.starts)
        kinds = _KIND_OF.take(first)
        rest = b""
        if len(values := _vector_values(kinds)):
            if values[-1] == len(words) - 1:
                rest, values = words[-1] + b" ", values[:-1]
            kinds[values + 1] = _CODE
        stamps = np.flatnonzero(kinds == _TIME)
        times = self._times(words, stamps)
        steps = np.cumsum(kinds == _TIME, dtype=np.int32)  # each word's index into times

        def damaged(word: int, cause: str) -> CannotCheck:
            return self._damaged(words[word], cause, int(times[steps[word]]))

        if not kinds.all():
            raise damaged(int(kinds.argmin()), "is neither a time nor a value")
        for word in np.flatnonzero(kinds == _KEYWORD).tolist():
            keyword = words[word].lower()
            if keyword not in _KEYWORDS:
                raise damaged(word, "does not belong among the values")
            self._in_section = keyword != b"$end"
            if keyword in (b"$dumpoff", b"$dumpon"):
                self.switches.append((int(times[steps[word]]), keyword == b"$dumpon"))

        changes = np.flatnonzero(kinds <= _CODE)
        ends = words.ends.take(changes)
        keys = words.keys(ends, ends - words.starts.take(changes) - (kinds[changes] == _SCALAR))
        places = self._declared.searchsorted(keys)
        known = self._declared.take(places, mode="clip") == keys
        if not known.all():
            raise damaged(changes[known.argmin()], "names no declared signal")
        unfilled = self._collector.unfilled(self._wanted)
        changes_of = _by_net(changes, places, {place for _, (place, _) in unfilled})
        for index, (place, offset) in unfilled:
            if (mine := changes_of.get(place)) is None:
                continue
            if len(values) or offset:
                levels = _bit_levels(words, mine, kinds[mine] == _CODE, offset)
                if (wrong := levels == NO_LEVEL).any():
                    raise damaged(mine[wrong.argmax()] - 1, "is not a logic value")
            else:
                levels = LEVEL_OF.take(first.take(mine))
            self._collector.add(index, times.take(steps.take(mine)), levels)

        if self.start is None and (len(stamps) or len(changes)):
            values_first = len(changes) and not steps[changes[0]]
            self.start = 0 if values_first else int(times[1])
        self.end = int(times[-1])
        return rest

    def _times(self, words: Words, stamps: Ints) -> Ints:
        """The time at the start of the block, then that of each stamp."""
        ends = words.ends.take(stamps)
        numbers, wrong = words.numbers(ends, ends - words.starts.take(stamps) - 1)
        ticks = np.concatenate([[self._ticks], numbers])
        if (flawed := wrong | (numbers < ticks[:-1])).any():
            at = int(flawed.argmax())
            cause = "is not a time" if wrong[at] else "goes back in time"
            raise self._damaged(words[stamps[at]], cause, round(int(ticks[at]) * self._tick))
        times = to_picoseconds(ticks, self._tick)
        self._ticks = int(ticks[-1])
        if self._finder:
            self._finder.add(times[1:])
        return times

    def _damaged(self, word: bytes, cause: str, time: int | None = None) -> CannotCheck:
        stamp = round((self.end if time is None else time) / self._tick)
        return CannotCheck(
            f"The VCD is damaged after #{stamp}: {excerpt(word)} {cause}. "
            "Write the dump again, or delete everything from there on."
        )


def _by_net(changes: Ints, nets: NDArray[np.intp], wanted: set[int]) -> dict[int, Ints]:
    """The changes of each wanted net that has any. `nets` has the net of each change."""
    counts = np.bincount(nets)
    present = [net for net in wanted if net < len(counts) and counts[net]]
    if 2 * counts[present].sum() < len(nets):  # most changes belong to the rest of the design
        is_wanted = np.zeros(len(counts), dtype=bool)
        is_wanted[present] = True
        keep = is_wanted.take(nets)
        changes, nets = changes.compress(keep), nets.compress(keep)
    return {net: changes.compress(nets == net) for net in present}


def _unfinished_length(text: bytes) -> int:
    """How many characters follow the last white space."""
    line = text[text.rfind(b"\n") + 1 :]
    word = _PART_WORD_REVERSED.match(line[::-1])
    return word.end() if word else 0


def _vector_values(kinds: Bytes) -> Ints:
    """Find the vectors' values. In a run of words that look like them, every second is a code."""
    alike = np.flatnonzero(kinds == _VECTOR)
    begins_run = np.diff(alike, prepend=-2) != 1
    if begins_run.all():
        return alike
    run_start = np.maximum.accumulate(alike * begins_run)
    return alike.compress((alike - run_start) % 2 == 0)


def _bit_levels(words: Words, changes: Ints, is_vector: NDArray[np.bool_], offset: int) -> Levels:
    """Bit `offset` of each value."""
    starts = words.starts[changes - is_vector]
    rightmost = np.where(is_vector, words.ends[changes - is_vector] - 1, starts)
    levels: Levels = LEVEL_OF.take(words.vector_bits(starts + is_vector, rightmost, offset))
    levels[is_vector & ((words.characters.take(starts) | 0x20) != ord("b"))] = NO_LEVEL
    return levels
