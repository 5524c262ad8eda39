"""Captures exported as CSV by logic analysers, in an FPGA or on the bench."""

import math
from collections.abc import Container, Sequence
from contextlib import closing

import numpy as np

from ledmodels import Trace, X, format_time

from ..errors import CannotCheck
from .csv_layout import find_layout, not_a_capture
from .csv_table import Rows, Table, head_lines
from .csv_values import Calendar, bus_levels, numbers, scalar_levels, scaled
from .levels import Ints, Levels, TraceCollector
from .recording import Recording
from .text_file import CUT_OFF, TextFile, excerpt
from .timebase import Given, PeriodFinder, to_picoseconds

_UNTOUCHED = "Export the capture again, and do not save it from a spreadsheet"


class CsvRecording(Recording):
    """A table with a row for each sample, or for each moment at which something changed."""

    def __init__(self, file: TextFile, given: Given) -> None:
        lines = head_lines(file)
        table = Table.find(file, lines)
        if table is None:
            raise not_a_capture(lines)
        self._table, self._layout = table, find_layout(table, given)
        self._calendar = Calendar()
        known = given.period or self._layout.period
        super().__init__(self._layout.format, self._layout.signals, math.ceil(known or 0))
        self.has_times = self._layout.has_times
        self.note_timescale(self._layout.stated_unit, self._layout.unit)
        if given.period:
            self.note_override(self._layout.period, given.period)

    def _decode(self, wanted: Sequence[tuple[int, int]], collector: TraceCollector) -> list[Trace]:
        finder = None if self.sample_period else PeriodFinder()
        count = 0
        with closing(self._table.rows(len(self._layout.names))) as blocks:
            for rows in blocks:
                times = self._times(rows, count)
                if not count:
                    self.start = self.end = int(times[0])
                if (backwards := np.diff(times, prepend=self.end) < 0).any():
                    raise rows.damaged(int(backwards.argmax()), "the time goes back", _UNTOUCHED)
                self._refuse_second_window(rows, count)
                for index, (column, offset) in collector.unfilled(wanted):
                    levels = self._levels(rows, column, offset)
                    self._refuse_lost_pulses(rows, column, times, levels)
                    collector.add(index, times, levels)
                if finder:
                    finder.add(times)
                count, self.end = count + len(rows), int(times[-1])
        if not count:
            raise CannotCheck("The CSV ends within its first row. Export the capture again.")
        if self._table.cut_off or self._table.file.cut_off:
            self.losses.append(CUT_OFF)
        if finder:
            self.sample_period, self.period_is_estimated = finder.period(), True
        return self._without_padding(collector.finish(self.start), collector.cuts)

    def _times(self, rows: Rows, rows_before: int) -> Ints:
        column, unit = self._layout.time_column, self._layout.unit
        if unit is None:
            return self._calendar.times(rows, column or 0)
        if column is None:
            counts = np.arange(rows_before, rows_before + len(rows))
            return self._layout.start + to_picoseconds(counts, unit)
        return scaled(numbers(rows, column) - self._layout.first_count, unit)

    def _levels(self, rows: Rows, column: int, offset: int) -> Levels:
        name = self._layout.names[column]
        width = next(signal.width for signal in self.signals if signal.net == column)
        if width == 1:
            return scalar_levels(rows, column, name)
        return bus_levels(rows, column, name, width, self._layout.radixes.get(column), offset)

    def _refuse_second_window(self, rows: Rows, rows_before: int) -> None:
        if self._layout.window_column is None:
            return
        restarts = numbers(rows, self._layout.window_column) == 0
        restarts[0] &= rows_before > 0
        if restarts.any():
            raise rows.damaged(
                int(restarts.argmax()),
                "a second capture window begins, and the time between windows is not recorded",
                "Set the ILA's number of windows to 1, or delete the rows from there on",
            )

    def _refuse_lost_pulses(self, rows: Rows, column: int, times: Ints, levels: Levels) -> None:
        """An analyser cannot see two edges of one pin at once: the times have been rounded."""
        edges = np.flatnonzero(levels[1:] != levels[:-1]) + 1
        if (at_once := np.diff(times[edges]) == 0).any():
            raise rows.damaged(
                edges[at_once.argmax() + 1],
                f"{excerpt(self._layout.names[column])} changes twice at one time, "
                "so the times have lost digits",
                _UNTOUCHED,
            )

    def _without_padding(self, traces: list[Trace], cut: Container[int]) -> list[Trace]:
        """Drop the X that stands for "no data" before a capture, or after one of its channels."""
        live = [trace for trace in traces if len(trace) > 1]
        if live and all(trace.levels[0] == X for trace in live):
            self.start = min(int(trace.times[1]) for trace in live)
        live = [trace for index, trace in enumerate(traces) if len(trace) > 1 and index not in cut]
        end = min((int(t.times[-1]) - 1 for t in live if t.levels[-1] == X), default=self.end)
        is_early = 100 * (self.end - end) > self.end - self.start
        if is_early and any((t.between(end + 1, self.end + 1).levels >= 0).any() for t in live):
            self.losses.append(
                f"A channel has no data (X) from {format_time(end + 1)} on, while others go on "
                "changing. Only the time before that was checked."
            )
        self.end = max(end, self.start)
        return [trace.window(self.start, self.end + 1) for trace in traces]
