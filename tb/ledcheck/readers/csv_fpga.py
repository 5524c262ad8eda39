"""The exports of analysers inside an FPGA: Vivado ILA, SignalTap and Gowin."""

import re
from fractions import Fraction
from itertools import pairwise
from statistics import median_low
from typing import Final

from .csv_columns import Layout, count_of, unit_of
from .csv_table import Table, split
from .csv_values import RADIXES
from .recording import Signal
from .timebase import Given, fpga_tick, no_time_base

_ILA_BOOKKEEPING: Final = {"sample in window", "trigger", "gap"}


def ila_layout(
    names: list[str], lowered: list[str], radixes: list[str], given: Fraction | None
) -> Layout:
    """The columns of a Vivado ILA export. `given` is the user's sample period."""
    if given is None:
        raise no_time_base("a Vivado ILA export counts the cycles of the ILA's clock")
    layout = Layout("Vivado ILA CSV", names, unit=given)
    layout.time_column = lowered.index("sample in buffer")
    if "sample in window" in lowered:
        layout.window_column = lowered.index("sample in window")
    layout.radixes = {column: radix.lower() for column, radix in enumerate(radixes)}
    own = {lowered.index(name) for name in {"sample in buffer", *_ILA_BOOKKEEPING} & {*lowered}}
    layout.signals = [
        _in_hierarchy(name, column) for column, name in enumerate(names) if column not in own
    ]
    return layout


def signaltap_layout(table: Table, names: list[str], time: int, given: Given) -> Layout:
    """The columns of a SignalTap export, or of one from Gowin's analyser, which copies it."""
    layout = Layout("SignalTap CSV", names, time_column=time, has_times=True)
    counts = [count_of(row[time]) for row in table.first_rows if time < len(row)]
    steps = [later - earlier for earlier, later in pairwise(counts) if 0 < later - earlier < 1e18]
    step = Fraction(median_low(steps or [1.0])).limit_denominator(10**15) or Fraction(1)
    stated = unit_of(names[time])
    layout.unit = fpga_tick(step, stated, given, "SignalTap or Gowin")
    layout.stated_unit = None if step == 1 else stated
    signals = [_in_hierarchy(name, n) for n, name in enumerate(names) if n != time]
    # Where a bus also has a column for each bit, those are read instead, as they need no radix.
    single = {(signal.full_name, signal.bits) for signal in signals}
    layout.signals = [
        signal
        for signal in signals
        if signal.width == 1
        or not all((signal.full_name, (bit, bit)) in single for bit in signal.indices)
    ]
    for line in table.above:  # groups: "bus[1..0] =, bus[1], bus[0], hex"
        cells = split(line, table.delimiter)
        if cells and (bus := cells[0].rstrip(" =")) in names and cells[-1].lower()[:3] in RADIXES:
            layout.radixes[names.index(bus)] = cells[-1].lower()
    return layout


def _in_hierarchy(path: str, column: int) -> Signal:
    *scope, name = re.split("[|/]", path)
    return Signal.declared(name, scope, None, column)
