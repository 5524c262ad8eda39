"""What the columns of a CSV export mean, whichever tool wrote it."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final

from .csv_values import number_or_nan
from .recording import Signal
from .timebase import SECOND, UNITS

TIME_COLUMN = re.compile(
    r"(?:time(?:[ _]?stamp)?(?: unit)?(?![a-z])[ _:(\[]*(?P<unit>[a-zµμ_]*)[ )\]]*"
    r"|(?P<word>(?:milli|micro|nano|pico|femto)?seconds))"
)
COUNT_COLUMN = re.compile(r"samples?(?:[ _](?:number|index|in[ _]buffer))?")
_UNIT_NAMES: Final[dict[str, Fraction]] = {
    **UNITS,
    **dict.fromkeys(("µs", "μs"), UNITS["us"]),
    "sec": SECOND,
    **{
        prefix + "seconds": SECOND / 1000**power
        for power, prefix in enumerate(("", "milli", "micro", "nano", "pico", "femto"))
    },
}


@dataclass
class Layout:
    """What each column holds, and the time base. A signal's `net` is its column's number."""

    format: str
    names: list[str]
    signals: list[Signal] = field(default_factory=list)
    radixes: dict[int, str] = field(default_factory=dict)
    time_column: int | None = None
    """None where each row is the next sample."""
    unit: Fraction | None = None
    """Picoseconds for each count of the time column (or each row); None for ISO 8601 times."""
    stated_unit: Fraction | None = None
    """The unit that the time column names."""
    has_times: bool = False
    start: int = 0
    """The time of the first row, where each row is the next sample."""
    first_count: int = 0
    """The count that stands for time 0."""
    period: Fraction | None = None
    """The sample period, if the file states it."""
    window_column: int | None = None


def count_of(stamp: str) -> float:
    """A time as a number, however a spreadsheet has spaced it."""
    return number_or_nan("".join(stamp.split()).replace(",", "."))


def unit_of(name: str) -> Fraction | None:
    """The picoseconds in the unit that a time column names."""
    found = TIME_COLUMN.fullmatch(name.lower())
    return _UNIT_NAMES.get(found["unit"] or found["word"]) if found else None
