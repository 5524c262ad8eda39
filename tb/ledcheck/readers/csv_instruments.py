"""The habits of bench instruments: channels packed into one column, and time in the header."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Final

from .csv_table import Table, split
from .recording import Signal
from .timebase import SECOND

_NUMBER: Final = r"[-+]?\d{1,12}(?:[.,]\d{0,20})?(?:e[-+]?\d{1,2})?"
_RIGOL_TIMES = re.compile(rf"t0 ?= ?({_NUMBER}) ?s?\W+tinc ?= ?({_NUMBER})", re.IGNORECASE)
_POD = re.compile(r"d(\d{1,2}) ?[-~:] ?d(\d{1,2})", re.IGNORECASE)
_WORD = re.compile(r"(data|bus)(?: ?\[(hex|dec|bin)\w*\])?", re.IGNORECASE)
_WORD_BITS: Final = 32


@dataclass(frozen=True)
class Sweep:
    """An oscilloscope's table, in which each row is the next sample. Times are in picoseconds."""

    names: list[str]
    start: int
    period: Fraction


def rigol_sweep(table: Table) -> Sweep | None:
    """Rigol puts the first time and the step after the last column's name, or below it."""
    rows = [row for line in table.above if (row := split(line, table.delimiter))]
    for names, below in zip(rows, [*rows[1:], []], strict=False):
        last = [name.lower() for name in names[-2:]]
        if found := _RIGOL_TIMES.fullmatch(" ".join(last).removesuffix("s")):
            numbers = [found[1], found[2]]
        elif last == ["start", "increment"] and len(below) == len(names):
            numbers = below[-2:]
        else:
            continue
        if all(re.fullmatch(_NUMBER, number, re.IGNORECASE) for number in numbers):
            start, period = (Fraction(number.replace(",", ".")) * SECOND for number in numbers)
            if 1 <= period <= SECOND and abs(start) < 10**5 * SECOND:
                return Sweep(names[:-2], round(start), period)
    return None


def unpack(name: str, column: int, is_alone: bool) -> tuple[list[Signal], str | None]:
    """A column's signals, and the radix if its name gives one. `is_alone` is beside the times."""
    if pod := _POD.fullmatch(name):
        low, high = sorted(map(int, pod.groups()))
        # The bits of D15-D8 answer to their channels' numbers, and to their places in the byte.
        ranges = dict.fromkeys([(high, low), (high - low, 0)])
        return [Signal(name, (), high - low + 1, bits, column) for bits in ranges], None
    if (word := _WORD.fullmatch(name)) and (word[2] or is_alone):
        radix = word[2] and word[2].lower()
        return [Signal(word[1], (), _WORD_BITS, (_WORD_BITS - 1, 0), column)], radix
    return [Signal.declared(name, (), None, column)], None
