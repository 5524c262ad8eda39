"""Checks what a user says about a display."""

import numpy as np

from ..core.light import FULL_CYCLE
from ..core.trace import NS, SECOND
from .rows import MOST_ROWS


def check_display(
    chip: str, has_greyscale: bool, lanes: int, rows: int, row_off_time: int, cycle_clocks: int
) -> None:
    """Raise ValueError for an option that is out of range, or that this chip cannot have."""
    options = {
        "lanes": (lanes, 1, 1, 4096, "the number of chains"),
        "rows": (rows, 0, 0, MOST_ROWS, "the number of rows"),
        "row_off_time": (row_off_time, 0, 0, SECOND, "picoseconds"),
        "cycle_clocks": (cycle_clocks, FULL_CYCLE, 2, FULL_CYCLE, "the clocks of a cycle"),
    }
    for name, (value, default, least, most, what) in options.items():
        if not isinstance(value, int | np.integer) or not least <= value <= most:
            raise ValueError(f"{name} is {value!r}: give {what}, from {least} to {most}")
        if value != default and not has_greyscale:
            raise ValueError(f"{name} is for greyscale chips: leave it out for the {chip.upper()}")
    if 0 < row_off_time < NS:
        raise ValueError(
            f"row_off_time is {row_off_time}: give picoseconds, as in 2 * ledmodels.US"
        )
    if row_off_time and not rows:
        raise ValueError("row_off_time needs rows: name the row pins, or give their number")
