"""Tells which tool wrote a CSV export, and so what its columns mean."""

import re
import unicodedata
from fractions import Fraction

from ..errors import CannotCheck
from .csv_columns import COUNT_COLUMN, TIME_COLUMN, Layout, count_of, unit_of
from .csv_fpga import ila_layout, signaltap_layout
from .csv_instruments import add_signals, rigol_layout
from .csv_table import Table, split
from .csv_values import ISO_TIME, level
from .levels import NO_LEVEL
from .recording import Signal
from .text_file import excerpt
from .timebase import UNITS, Given, no_time_base, stated_period

_SIGROK_CHANNELS = re.compile(r"channels \(\d+/\d+\):(.*)", re.IGNORECASE)
_SIGROK_RATE = re.compile(r"sample ?rate:(.*)", re.IGNORECASE)
_DECODED = re.compile(
    r"packet[ _]id|start_time|analyzer name|decoded protocol"
    r"|\bspi(?:-\d+)?: ",
    re.IGNORECASE,
)


def not_a_capture(lines: list[str]) -> CannotCheck:
    """The refusal of text with no table of levels."""
    if _DECODED.search("\n".join(lines[:20])):
        return CannotCheck(
            "The file holds decoded bytes or words, and the check needs the pins themselves. "
            "Export the raw channels with a column for each: in Saleae Logic, Export Raw Data "
            "as CSV; in PulseView, save the session as .sr."
        )
    first = next((line for line in lines if line.strip()), "")
    return CannotCheck(
        f"The file begins with {excerpt(first)} and has no rows of logic levels that can be "
        "read. Give a VCD, FST or GHW dump, a sigrok .sr file, or a CSV export of the digital "
        "channels of a logic analyser."
    )


def find_layout(table: Table, given: Given) -> Layout:
    """Tell the tool from the lines above the values."""
    layout = rigol_layout(table, given.period) or _by_header(table, given)
    layout.signals = [signal for signal in layout.signals if _is_logic(table, signal)]
    if not layout.signals:
        raise not_a_capture(table.above)
    return layout


def _by_header(table: Table, given: Given) -> Layout:
    names, radixes = _header(table)
    lowered = [name.lower().replace("_", " ") for name in names]
    if "sample in buffer" in lowered:
        return ila_layout(names, lowered, radixes, given.period)
    if times := [n for n, name in enumerate(lowered) if name.startswith("time unit")]:
        return signaltap_layout(table, names, times[0], given)
    if _DECODED.search(",".join(names)):
        raise not_a_capture([",".join(names)])
    return _analyser(table, names, given)


def _header(table: Table) -> tuple[list[str], list[str]]:
    """The column names, and the row of radixes if there is one."""
    rows = {
        number: row
        for number, line in enumerate(table.above, 1)
        if not _is_comment(line) and (row := split(line, table.delimiter))
    }
    with_time = [n for n, row in rows.items() if len(row) > 1 and any(map(_names_time, row))]
    header = max(with_time or rows, default=0)
    radixes: list[str] = []
    for number, row in rows.items():
        if number > header and any(cell.lower().startswith("radix") for cell in row):
            radixes = row
        elif number > header and re.search(r"\d", "".join(row)):  # a row of units has no digit
            raise CannotCheck(
                f"Line {number}: {excerpt(table.above[number - 1])} is not a row of times and "
                "levels. Export the capture again, or mend that line."
            )
    return rows.get(header, []), radixes


def _names_time(name: str) -> bool:
    return bool(TIME_COLUMN.fullmatch(name.lower()) or COUNT_COLUMN.fullmatch(name.lower()))


def _is_logic(table: Table, signal: Signal) -> bool:
    """Whether a column holds logic levels, and not voltages or remarks."""
    cells = (row[signal.net] for row in table.first_rows if signal.net < len(row))
    return bool(signal.name) and (signal.width > 1 or any(level(c) != NO_LEVEL for c in cells))


def _analyser(table: Table, names: list[str], given: Given) -> Layout:
    """The columns of an export from Saleae Logic, sigrok, WaveForms or an unknown tool."""
    comments = "\n".join(line.replace('"', "") for line in table.above if _is_comment(line))
    comments = unicodedata.normalize("NFKC", comments)
    rate, listed = _SIGROK_RATE.search(comments), _SIGROK_CHANNELS.search(comments)
    channels = re.split(f"[,{table.delimiter}]", listed[1]) if listed else []
    channels = [name.strip() for name in channels if name.strip()]
    is_sigrok = bool(listed) or "libsigrok" in comments.lower() or "logic" in names
    if len(names) < 2 and channels:  # sigrok wrote it with label=off.
        names = ["Time"] * (len(table.first_rows[0]) > len(channels)) + channels
        if table.first_rows[0] == channels:  # Names that are numbers were taken for values.
            table.above.append(table.delimiter.join(table.first_rows.pop(0)))
    if len(names) < 2:
        raise CannotCheck(
            "The CSV has no row of column names. Export it with its header, or add a first "
            "line such as: Time [s],CLK,DIN,LOAD"
        )
    is_waveforms = "digilent waveforms" in comments.lower()
    layout = Layout(
        "sigrok CSV" if is_sigrok else "WaveForms CSV" if is_waveforms else "CSV", names
    )
    layout.period = stated_period(rate[1]) if rate else None
    _find_time(layout, table, given.period or layout.period, given.tick)
    columns = [column for column in range(len(names)) if column != layout.time_column]
    if "logic" in names:  # sigrok's default labels are units, and a comment has the names
        for number, column in enumerate(columns):
            names[column] = channels[number] if len(channels) == len(columns) else f"D{number}"
    add_signals(layout, columns, "dec" if is_waveforms else None)
    return layout


def _find_time(
    layout: Layout, table: Table, period: Fraction | None, tick: Fraction | None
) -> None:
    lowered = [name.lower() for name in layout.names]
    timed = [column for column, name in enumerate(lowered) if TIME_COLUMN.fullmatch(name)]
    counted = [column for column, name in enumerate(lowered) if COUNT_COLUMN.fullmatch(name)]
    if not timed:
        begins_with_levels = all(level(row[0]) != NO_LEVEL for row in table.first_rows)
        if not (counted or begins_with_levels or layout.format == "sigrok CSV"):
            raise _no_unit(layout.names[0])
        if period is None:
            raise no_time_base("the CSV has no column of times and states no sample rate")
        layout.time_column, layout.unit = counted[0] if counted else None, period
        return
    column = layout.time_column = timed[0]
    stamps = [row[column] for row in table.first_rows if column < len(row)]
    if lowered[column].replace(" ", "") == "time[s]":
        layout.format = "Saleae CSV"
    if stamps and ISO_TIME.fullmatch(stamps[0]):
        return
    is_sigroks_own = (
        lowered[column] in ("time", "time (sample_rate)") or "seconds" in lowered[column]
    )
    if not (layout.period and period and is_sigroks_own):
        layout.has_times, layout.stated_unit = True, unit_of(layout.names[column])
        layout.unit = tick or layout.stated_unit
        if layout.unit is None:
            raise _no_unit(layout.names[column])
        return
    # sigrok counts in the largest unit, by thousands, that is no longer than a sample.
    unit = next(unit for unit in UNITS.values() if unit <= layout.period)
    step = layout.period // unit
    counts = list(map(count_of, stamps))
    if counts and counts[0] and all(count % step == 0 for count in counts):
        # Up to version 0.5.2 its times start at one step, and drift as the step is rounded down.
        layout.unit, layout.first_count = period / step, step
    else:
        layout.unit = unit * period / layout.period


def _no_unit(name: str) -> CannotCheck:
    return CannotCheck(
        f"There is no time base: the column {excerpt(name)} does not name a unit of time. "
        "If it holds the times, name it Time and give their unit, as in --timescale 1us."
    )


def _is_comment(line: str) -> bool:
    return bool(
        re.match(r'[\s"]*(?:;[;"]*\s|#\s|#digilent|#sample rate|meta\s)', line, re.IGNORECASE)
    )
