"""The light of a panel: the chips' light, cut at the edges of its rows."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import prod
from typing import NamedTuple

import numpy as np

from ..core.chips import Chips
from ..core.light import VISIBLE_TIME, Shares
from ..core.pins import PinBatch
from ..core.spans import Span
from ..core.trace import EMPTY, LONG_AGO, MS, NEVER, SECOND, Times
from ..core.words import Values
from .rows import RowOn, RowSwitches

# This bounds the working memory when the light of many windows is asked for.
_MOST_VALUES = 200_000
# The end of a run is searched this far back for whole scans.
_LAST_SCANS = 500 * MS


class Period(NamedTuple):
    """The light of one span. Arrays are indexed [device, LED]. A bare chain has only row 0."""

    span: Span
    on: Values
    """Each output's on-time."""
    row: int | None
    """The row that was on for the longest, if any was."""
    rows: Mapping[int, Values]
    """The on-time that fell on each row."""
    intervals: Sequence[RowOn] = ()

    @property
    def visible(self) -> Values:
        """The on-time for which an LED had current, and some row was on."""
        on = (
            self.on if self.rows.get(0) is self.on else np.minimum(sum(self.rows.values()), self.on)
        )
        return np.asarray(on * self.span.enabled)

    @property
    def dark_from(self) -> Values | int:
        """When each LED was last lit. On a host's clock, its pulse opens the cycle."""
        return self.span.end if self.span.clocks is None else self.span.start + self.on


class Display:
    """All the chips of a panel, and its row switches if it has any."""

    def __init__(self, chips: Chips, shape: tuple[int, ...], switches: RowSwitches | None) -> None:
        self.chips, self.shape, self.switches = chips, shape, switches
        self._step = max(2, _MOST_VALUES // prod(shape) // 2 * 2)
        self._first_picture = NEVER
        self._counted_to = LONG_AGO

    def feed(self, batch: Mapping[str, PinBatch], until: int) -> None:
        """Take the row pins' edges, after the chips have taken theirs."""
        if not self.switches:
            return
        # An outside counter steps once for each cycle, and the first picture is row 0.
        if self._first_picture == NEVER and self.chips.pictures.latest:
            self._first_picture = self.chips.pictures.times[1]
        since, steps = max(self._counted_to + 1, self._first_picture), EMPTY.times
        if self.switches.is_counted and since <= until:
            steps = self.chips.host_starts(since, until + 1)
        self.switches.feed(batch, steps)
        self._counted_to = until

    def _chunks(self, cuts: Times) -> Iterator[tuple[int, Times]]:
        return ((n, cuts[n : n + self._step + 1]) for n in range(0, len(cuts) - 1, self._step))

    def light_between(self, cuts: Times) -> Shares:
        """Each output's share of full light, from each cut to the next."""
        parts = [self.chips.lit_times(chunk) for _, chunk in self._chunks(cuts)]
        return np.asarray((np.concatenate(parts).T / np.diff(cuts)).T)

    def row_light_between(self, cuts: Times) -> Shares:
        """Each LED's share of full light, indexed [window, row, device, channel]."""
        if not self.switches:
            return self.light_between(cuts)[:, None]
        total = np.zeros((len(cuts) - 1, self.switches.rows, *self.shape))
        intervals = self.switches.intervals(int(cuts[0]), int(cuts[-1]))
        edges = np.array([each[1:3] for each in intervals], dtype=np.int64)
        fine = np.union1d(cuts, edges.clip(cuts[0], cuts[-1]))
        for _, chunk in self._chunks(fine):
            lit, windows = self.chips.lit_times(chunk), cuts.searchsorted(chunk[:-1], "right") - 1
            for row, on, off, _ in self.switches.intervals(int(chunk[0]), int(chunk[-1])):
                pieces = slice(*chunk.searchsorted([on, off]))
                np.add.at(total[:, row], windows[pieces], lit[pieces])
        return np.asarray((total.T / np.diff(cuts)).T)

    def periods(self, since: int, until: int, *, final: bool) -> tuple[Iterator[Period], int]:
        """The periods that are over by `until`, and the time to go on from. See `Chips.spans`."""
        if self.switches and not final:
            # The outputs lag, so a cycle's last light may fall on a row that has yet to come on.
            until -= int(self.chips.output_lags.max()) + self.switches.glitch + 1
        spans, resume = self.chips.spans(since, until, final=final, by_row=bool(self.switches))
        chunks = (spans[n : n + self._step // 2] for n in range(0, len(spans), self._step // 2))
        return (period for chunk in chunks for period in self._measure(chunk)), max(resume, since)

    def _on_times(self, windows: Times) -> Values:
        """The on-time in each window, indexed [window, device, LED]."""
        on = self.chips.on_times(windows.reshape(2 * len(windows), *windows.shape[2:]))[::2]
        return on.reshape(len(windows), self.shape[0], -1)

    def _measure(self, spans: Sequence[Span]) -> Iterator[Period]:
        # Each channel's window is moved by its lag, so that it holds the light of just that span.
        windows = np.array([span[:2] for span in spans])
        if (lags := self.chips.output_lags).any() or self.switches:
            windows = windows[:, :, None] + lags
        on_times = self._on_times(windows)
        if not self.switches:
            return (Period(span, on, 0, {0: on}) for span, on in zip(spans, on_times, strict=True))
        return self._cut_at_rows(spans, windows, on_times)

    def _cut_at_rows(self, spans: Sequence[Span], windows: Times, on: Values) -> Iterator[Period]:
        assert self.switches
        bounds = list(zip(windows.min((1, 2)).tolist(), windows.max((1, 2)).tolist(), strict=True))
        intervals = [self.switches.intervals(*pair) for pair in bounds]
        cut = {
            (index, each): np.clip([[each.on], [each.off]], *windows[index])
            for index, (start, end) in enumerate(bounds)
            for each in intervals[index]
            if not each.is_glitch and (each.on > start or each.off < end)
        }
        parts = (
            dict(zip(cut, self._on_times(np.array([*cut.values()])), strict=True)) if cut else {}
        )
        for index, span in enumerate(spans):
            rows: dict[int, Values] = {}
            for each in intervals[index]:
                if not each.is_glitch:
                    rows[each.row] = rows.get(each.row, 0) + parts.get((index, each), on[index])
            # Of rows that are on for equally long, the last to come on is taken.
            times = row_times(span, intervals[index])
            row = max(reversed(times), key=times.__getitem__, default=None)
            yield Period(span, on[index], row if span.cycles else None, rows, intervals[index])

    def scan_starts(self, start: int, end: int) -> Times:
        """When in [start, end) a scan began: a cycle without rows, or else its lowest row."""
        if not self.switches:
            return self.chips.cycle_starts(start, end)
        intervals = [each for each in self.switches.intervals(start, end) if not each.is_glitch]
        lowest = min((each.row for each in intervals), default=0)
        rows_before = [None, *(each.row for each in intervals)]
        pairs = zip(intervals, rows_before, strict=False)
        starts = [each.on for each, before in pairs if each.row == lowest != before]
        return np.array(starts[bisect_left(starts, start) :], dtype=np.int64)

    def last_scans(self, earliest: int, now: int) -> tuple[int, int, float | None]:
        """A window with the last picture's whole scans, and the scans in a second.

        If the scan does not repeat, or has stopped, it is the end of the run, and there is no rate.
        """
        periods, _ = self.periods(max(earliest, now - _LAST_SCANS), now, final=True)
        visits: list[Period] = []  # The first cycle of each visit to a row.
        for period in periods:
            if period.row is not None and not (visits and visits[-1].row == period.row):
                visits.append(period)
        again = [n for n, visit in enumerate(visits) if visit.row == visits[-1].row]
        starts = [visits[n].span.start for n in again]
        if len(starts) < 2 or now - starts[-1] > 2 * (starts[-1] - starts[-2]):
            return max(earliest, now - VISIBLE_TIME, 0), now, None
        latest = {visit.row: visit.span.values for visit in visits}
        older = (visit.span for visit in visits if not visit.span.has_values(latest[visit.row]))
        changed = max((span.end for span in older), default=earliest)
        first = starts[min(bisect_left(starts, max(changed, now - VISIBLE_TIME)), len(starts) - 2)]
        # If the last picture has had only one scan, that scan ends with the last row's visit.
        shift = 0
        if first < changed:
            shift = min(visits[again[-2] + 1].span.start - first, now - starts[-1])
        rate = SECOND * (len(starts) - 1) / (starts[-1] - starts[0])
        return first + shift, starts[-1] + shift, rate


def row_times(span: Span, intervals: Sequence[RowOn]) -> Counter[int]:
    """For how long each row was on while a span's PWM ran, glitches apart."""
    times = Counter[int]()
    end = min(span.start + span.running, span.end)
    for row, on, off, is_glitch in intervals:
        if not is_glitch and (time := min(off, end) - max(on, span.start)) > 0:
            times[row] += time
    return times
