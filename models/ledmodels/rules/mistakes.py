"""The usual mistakes of a host, each with the transformation of the traffic that undoes it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Final, NamedTuple

from ..core.frame import Frame
from . import undo_clocks as clocks
from . import undo_words as words
from .supersede import AFTER_EARLY_LATCH, AFTER_MODE_HIGH, AFTER_PIECES
from .suspect import Suspect, Undone


class Mistake(NamedTuple):
    """It can happen on the chips with one of `traits`, and is reported as an error of `rule`."""

    traits: tuple[str, ...]
    rule: str
    undo: Callable[[Suspect], Undone]
    summary: str
    """Its row in docs/rules.md."""
    must_repeat: bool = False
    """Chance can make one frame look like this mistake, so it takes several."""
    by_length: bool = False
    """If nothing else makes sense of a frame, it is enough that undoing this mends its length."""
    own_symptoms: frozenset[str] = frozenset()
    """The rules that follow from this mistake, and not from the others."""


_DIGITS, _AS1122, _LATCH_PIN = ("digits",), ("silence",), ("latch-pin",)
_LATE_DATA = "Data changes just after the rising clock, and is valid only at the falling one"
_REVERSED = "Bytes or words are valid only when reversed"

# Two mistakes are undone in this order. An AS1122's identifier comes first, as it gives the length.
# Greyscale data has no invalid values, so only an identifier or an address can betray its order.
MISTAKES: Final = (
    Mistake(_AS1122, "identifier", clocks.wrong_edge, _LATE_DATA, must_repeat=True),
    Mistake(_AS1122, "identifier", words.lsb_first, _REVERSED, must_repeat=True),
    Mistake(
        _LATCH_PIN,
        "frame-short",
        clocks.early_latch,
        "The latch rises before its burst of clocks ends",
        by_length=True,
        own_symptoms=AFTER_EARLY_LATCH,
    ),
    Mistake(
        _LATCH_PIN,
        "frame-long",
        clocks.other_traffic,
        "A whole frame, a pause and another chip's bits come before the latch",
    ),
    Mistake(
        _LATCH_PIN + _AS1122,
        "frame-short",
        clocks.latch_in_pieces,
        "A latch follows each byte or 16-bit word",
        by_length=True,
        own_symptoms=AFTER_PIECES,
    ),
    Mistake(_DIGITS, "spi-mode", clocks.wrong_edge, _LATE_DATA, must_repeat=True),
    Mistake(
        _DIGITS,
        "frame-long",
        clocks.clocks_after_the_data,
        "The clock runs on after the data",
        must_repeat=True,
    ),
    Mistake(_DIGITS, "bit-order", words.lsb_first, _REVERSED, must_repeat=True),
    Mistake(
        _DIGITS,
        "odd-word",
        words.byte_in_each_word,
        "The address and the value have a word each",
        must_repeat=True,
    ),
    Mistake(
        ("gsclk",),
        "frame-long",
        words.mode_left_high,
        "A frame of greyscale size is latched with MODE high",
        own_symptoms=AFTER_MODE_HIGH,
    ),
    Mistake(
        ("greyscale",),
        "frame-long",
        words.wide_words,
        "Each 12-bit value fills 16 bits, or each 6-bit value a byte",
    ),
    Mistake(
        _DIGITS,
        "frame-long",
        words.words_under_one_latch,
        "One latch follows more valid words than the chain holds, and a write is lost",
    ),
    Mistake(
        _DIGITS,
        "frame-short",
        words.no_padding,
        "Frames have fewer words than the chain has devices",
        must_repeat=True,
    ),
    Mistake(
        _DIGITS,
        "frame-short",
        words.no_addresses,
        "Bytes do not pair into words, as the addresses are missing",
        by_length=True,
    ),
)


class Explanation(NamedTuple):
    """The frame that is left once `mistakes` are undone, and the message for each of them."""

    mistakes: tuple[Mistake, ...]
    meant: Frame
    messages: tuple[str, ...]

    @property
    def is_by_length(self) -> bool:
        return len(self.mistakes) == 1 and self.mistakes[0].by_length


def undo(suspect: Suspect, mistakes: Sequence[Mistake]) -> Iterator[Explanation]:
    """Undo each of the mistakes on a frame, and then each later one on the result."""
    for index, first in enumerate(mistakes):
        for variant, (meant, message) in enumerate(first.undo(suspect)):
            yield Explanation((first,), meant, (message,))
            mended = suspect.after(first.undo, variant, meant)
            for second in mistakes[index + 1 :]:
                for twice_undone, other_message in second.undo(mended):
                    yield Explanation((first, second), twice_undone, (message, other_message))
