"""The rules on scanned rows: ghosting, rows-overlap and uneven-rows."""

from collections import Counter
from statistics import median

import numpy as np

from ..core.spans import Span
from ..core.trace import format_time
from ..display.display import Display, Period, row_times
from .distortion import FAR_OFF
from .light import Advice, LightRule
from .log import Reporter
from .timing import Extreme

# A row counts as on for a whole cycle if it is off for less than this share of it.
_NEARLY_ALL = 0.98
# If one row has had every cycle for as long as this many scans would take, the scan is stuck.
_STUCK_SCANS = 4


def _is_left_over(span: Span, before: Span) -> bool:
    is_brief = span.closed and 4 * span.running < before.running
    return span.clocks is None and is_brief and span.has_values(before.values)


class RowRules(LightRule):
    """Reports each rule once in a run, since a fault in a scan repeats on every row."""

    def __init__(self, report: Reporter, display: Display, advice: Advice) -> None:
        super().__init__(report, display, advice)
        assert display.switches
        self._switches = switches = display.switches
        self.dead_time = Extreme(
            "tDEAD", "a row turns off to the next one lights", switches.off_time, is_maximum=False
        )
        self._reported: set[str] = set()
        self._last: Period | None = None
        self._last_off = 0
        self._scan = Counter[int]()  # The time that each row has had in the present scan.
        self._scans = self._cycles = 0
        self._odd_row: int | None = None

    def _once(self, rule: str, time: int, message: str, device: int = 0) -> None:
        if rule not in self._reported:
            self._reported.add(rule)
            self._report(rule, time, message, device=device, pin="row")

    def see(self, period: Period) -> None:
        span, row = period.span, period.row
        if row is None or span.values is None:
            return
        times = row_times(span, period.intervals)
        if not self._switches.is_counted and (period.on * span.enabled).any():
            self._check_overlap(period, times)
            self._check_stray_light(period, row)
        if self._last and self._last.row != row:
            self._measure_dead_time(self._last, period)
            if row in self._scan:
                self._end_scan(span.start)
        self._scan[row] += times[row]
        self._last, self._cycles = period, self._cycles + 1

    def _check_overlap(self, period: Period, times: Counter[int]) -> None:
        span = period.span
        length = min(span.running, span.end - span.start)
        rows = sorted(row for row, time in times.items() if time >= _NEARLY_ALL * length)
        if len(rows) > 1:
            fix = "Turn each row off before the next one comes on."
            if self._switches.has_lines and len(rows) == self._switches.rows - 1:
                fix = (
                    "All rows but one are on, so the lines may be inverted: if a low level turns "
                    "a row on, name them with a ~ in front."
                )
            self._once(
                "rows-overlap",
                span.start,
                f"Rows {rows[0]} and {rows[1]} are both on for a whole PWM cycle, so they show "
                f"the same values and share the current. {fix}",
            )

    def _check_stray_light(self, period: Period, row: int) -> None:
        span, last = period.span, self._last
        strays = {other: on for other, on in period.rows.items() if other != row}
        # An AS1122 that is turned on by a greyscale frame shows the old values until the latch.
        if last and last.row is not None and last.row != row and _is_left_over(span, last.span):
            strays, row = {row: period.rows[row]}, last.row
        for other, on in strays.items():
            on = on * span.enabled
            device, led = map(int, np.unravel_index(on.argmax(), on.shape))
            if (stray := int(on[device, led])) > span.clock + self._chips.setup.sample_period:
                self._once(
                    "ghosting",
                    span.start,
                    f"Light that is meant for row {row} falls on row {other}. The worst is "
                    f"{self._name(device, led)}, with {format_time(stray)}, or "
                    f"{stray / span.clock:.0f} PWM clocks, of stray light. Change rows only while "
                    "the outputs are off, and wait for the old row's switch to open. Later cycles "
                    "are not listed.",
                    device,
                )

    def _measure_dead_time(self, last: Period, period: Period) -> None:
        """From the old row's pin turning it off, until the new row is on and its cycle begins."""
        if self._switches.is_counted:
            return
        start = period.span.start
        intervals = self._switches.intervals(last.span.end - 1, period.span.end)
        offs = [each.off for each in intervals if each.row == last.row and not each.is_glitch]
        lights = max(start, min(each.on for each in period.intervals if each.row == period.row))
        off = offs[0] - self._switches.off_time if offs else last.span.end
        self.dead_time.see(lights - min(off, period.span.end), start)

    def _end_scan(self, time: int) -> None:
        times = [self._scan[row] for row in range(self._switches.rows)]
        self._scan.clear()
        self._scans += 1
        odd_row = self._find_odd_row(times)
        # The first scan may have begun anywhere, which can only take time from a row.
        if odd_row is not None and self._scans == 1 and times[odd_row] <= median(times):
            odd_row = None
        # One odd scan may be an update.
        before, self._odd_row = self._odd_row, odd_row
        if odd_row is not None and odd_row == before:
            self._report_uneven(time, times, odd_row)

    @staticmethod
    def _find_odd_row(times: list[int]) -> int | None:
        if not min(times):
            return times.index(0)
        usual = median(times) if len(times) > 2 else min(times)
        odd = (max(time, usual) >= FAR_OFF * min(time, usual) for time in times)
        return next((row for row, is_odd in enumerate(odd) if is_odd), None)

    def _report_uneven(self, time: int, times: list[int], row: int) -> None:
        what = "never gets a PWM cycle, so it stays dark"
        if times[row]:
            ratio = times[row] / median(times[:row] + times[row + 1 :])
            what = f"gets {ratio:.3g} times the others' time, and so their light"
        fix = "Give every row the same number of cycles, or correct the number of rows."
        self._once("uneven-rows", time, f"Row {row} {what}. {fix}")

    def finish(self, time: int) -> None:
        rows = self._switches.rows
        if not self._scans and len(self._scan) == 1 < rows <= self._cycles // _STUCK_SCANS:
            self._report_uneven(time, [0] * rows, int(0 in self._scan))
