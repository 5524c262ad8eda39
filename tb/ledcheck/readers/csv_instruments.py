"""Exports of bench instruments, which pack channels into a column or put time in the header."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Final

from .csv_columns import Layout
from .csv_table import Table, split
from .recording import Signal
from .timebase import SECOND

_NUMBER: Final = r"[-+]?\d{1,12}(?:[.,]\d{0,20})?(?:e[-+]?\d{1,2})?"
_RIGOL_TIMES = re.compile(rf"t0 ?= ?({_NUMBER}) ?s?\W+tinc ?= ?({_NUMBER})", re.IGNORECASE)
_POD = re.compile(r"d(\d{1,2}) ?[-~:] ?d(\d{1,2})", re.IGNORECASE)
_WORD = re.compile(r"(data|bus)(?: ?\[(hex|dec|bin)\w*\])?", re.IGNORECASE)
_WORD_BITS: Final = 32


def rigol_layout(table: Table, given: Fraction | None) -> Layout | None:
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
                layout = Layout("Rigol CSV", names[:-2], start=round(start), period=period)
                layout.unit = given or period
                add_signals(layout, range(1, len(layout.names)))
                return layout
    return None


def add_signals(layout: Layout, columns: Sequence[int], radix: str | None = None) -> None:
    """Declare these columns. `radix` is how the tool writes a word, if that is known."""
    for column in columns:
        name = layout.names[column]
        word = _WORD.fullmatch(name)
        if pod := _POD.fullmatch(name):
            low, high = sorted(map(int, pod.groups()))
            # A bit of D15-D8 can be named by its channel, 8 to 15, or by its place, 0 to 7.
            ranges = dict.fromkeys([(high, low), (high - low, 0)])
            layout.signals += [Signal(name, (), high - low + 1, bits, column) for bits in ranges]
        elif word and (word[2] or len(columns) == 1):  # beside others, "Data" is a channel
            layout.signals.append(Signal(word[1], (), _WORD_BITS, (_WORD_BITS - 1, 0), column))
            if stated := word[2] or radix:
                layout.radixes[column] = stated.lower()
        else:
            layout.signals.append(Signal.declared(name, (), None, column))
