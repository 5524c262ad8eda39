"""Holds the light against each expected picture, for as long as that picture stands."""

from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import median

import numpy as np
from numpy.typing import NDArray

from ..core.light import FULL_CYCLE, VISIBLE_TIME
from ..core.spans import Tally
from ..core.trace import NEVER, format_time
from ..core.words import Values
from ..display.display import Display, Period
from .comparison import Fault, explain, wrong_leds
from .light import Advice, LightRule
from .log import Reporter

# A host's usual cycle is the median of its latest, once it has run enough to have a rhythm.
_CYCLES_REMEMBERED, _CYCLES_NEEDED = 9, 5
# A picture that stands for two cycles has room for both, even if the host's timing wavers.
_NEARLY = 0.05
# A digit chip takes this share of a scan to wake up.
_WAKE_UP_CYCLES = 0.25


@dataclass
class Standing:
    """One row of an expected picture, from its latch until other values take its place."""

    picture: int
    row: int
    values: Values
    start: int
    tally: Tally
    """The counts at its start."""
    mid_cycle: bool
    overridden: NDArray[np.bool_] | bool = False
    """The LEDs that its expected settings turn off, or on."""
    end: int = NEVER
    counted: Tally = field(default_factory=Tally)
    """The counts from its start to its end."""
    unlit_scans: int = 0
    """The scans that latched it and did not light it, ahead of the first that did."""
    full_cycles: int = 0
    """The cycles that the host ran from first clock to last in that time, whatever their light."""
    right_cycles: float = 0
    """A restart that spoils the light sets this back, but not `most_right_cycles`."""
    most_right_cycles: float = 0
    longest_right: int = 0
    """The time of its longest right cycle."""
    fault: Fault | None = None
    saw_wrong_light: bool = True
    # Since the last whole cycle began: the on-times, the time that they count out of, and how much
    # of that time is in `right_cycles` already.
    joined_on: Values | int = 0
    joined_time: int = 0
    credited_time: int = 0


class ShownCheck(LightRule):
    """A picture that stands for two cycles, or visibly long, must have right light for two.

    If a picture stands so briefly that only one whole cycle is sure to fit, that one is enough.
    `scanned` says that pictures are whole scans, so that a scan counts as one cycle of each row.
    """

    def __init__(
        self,
        report: Reporter,
        display: Display,
        advice: Advice,
        scanned: bool,
        on_hidden: Callable[[Standing, Fault, str], None],
    ) -> None:
        super().__init__(report, display, advice)
        self.seen_shown: set[int] = set()
        """The indices of the pictures whose light was right."""
        self._scanned, self._on_hidden = scanned, on_hidden
        self._standing: defaultdict[int, deque[Standing]] = defaultdict(deque)
        self._in_doubt: list[Standing] = []
        self._cycle_lengths: deque[int] = deque(maxlen=_CYCLES_REMEMBERED)
        self._last_starts: dict[int, int] = {}
        self._last_row: int | None = None

    def begin(self, standing: Standing) -> None:
        self.end(standing.row, standing.start, standing.tally)
        self._standing[standing.row].append(standing)

    def current(self, row: int) -> Standing | None:
        queue = self._standing[row]
        return queue[-1] if queue and queue[-1].end == NEVER else None

    def end(self, row: int, time: int, tally: Tally) -> None:
        if standing := self.current(row):
            standing.end = time
            standing.counted = Tally() if self._scanned else tally.since(standing.tally)

    def see(self, period: Period) -> None:
        span, row = period.span, period.row if self._scanned else 0
        if row is None:
            return
        self._judge_ended(row, span.start)
        if span.cycles and (not self._scanned or row != self._last_row):
            if row in self._last_starts:
                self._cycle_lengths.append(span.start - self._last_starts[row])
            self._last_starts[row], self._last_row = span.start, row
        queue = self._standing[row]
        if queue and queue[0].start <= span.start and queue[0].most_right_cycles < 2:
            self._credit(queue[0], period)
        if len(self._cycle_lengths) >= _CYCLES_NEEDED:
            self._judge_doubtful()

    def _credit(self, standing: Standing, period: Period) -> None:
        span, on, time = period.span, period.visible, period.span.running
        is_full = (span.clocks or 0) >= self._chips.cycle_clocks
        if is_full and not self._scanned and span.start + span.running <= standing.end:
            standing.full_cycles += span.cycles
        is_piece = bool(self._chips.cycle_time and not span.cycles)
        if is_piece:  # It is judged together with the light just before it.
            on, time = on + standing.joined_on, time + standing.joined_time
        else:
            standing.credited_time = 0
        standing.joined_on, standing.joined_time = on, time
        if is_piece and time < self._chips.cycle_time:
            return
        wrong = wrong_leds(self._chips, standing.values, span, on, time)
        wrong &= np.logical_not(standing.overridden)
        if not wrong.any():
            new_time, standing.credited_time = time - standing.credited_time, time
            standing.right_cycles += new_time / self._chips.cycle_time if is_piece else span.cycles
            standing.most_right_cycles = max(standing.most_right_cycles, standing.right_cycles)
            standing.longest_right = max(standing.longest_right, span.running)
        elif not is_piece or span.end < standing.end:
            tally = span.tally.since(standing.tally)
            standing.fault = explain(
                self._advice, standing.values, period, wrong, on > 0, standing.start, tally
            )
            if is_piece and not span.steady:
                return
            standing.joined_on = standing.joined_time = standing.credited_time = 0
            if is_piece:
                standing.right_cycles = 0

    def caught_up(self, seen_to: int, now: int) -> None:
        for row in self._standing:
            self._judge_ended(row, seen_to)

    def _judge_ended(self, row: int, until: int) -> None:
        queue = self._standing[row]
        while queue and queue[0].end <= until:
            standing = queue.popleft()
            asked = self._chips.asked_of_leds(standing.values, standing.start) > 0
            asked &= np.logical_not(standing.overridden)
            # A black picture needs no cycles, but it must not be lit either.
            is_dark = not (asked.any() or (standing.fault and not np.all(standing.overridden)))
            if standing.most_right_cycles >= 2 or is_dark:
                self.seen_shown.update([standing.picture] * bool(standing.most_right_cycles))
                continue
            if not standing.fault:  # No cycle was wrong, so too few ran.
                standing.saw_wrong_light = False
                device, led = np.argwhere(asked)[0].tolist()
                window = standing.start, standing.end - 1
                reason = self._advice.darkness(device, asked[device], *window, standing.counted)
                standing.fault = Fault(
                    reason and reason._replace(when=()), device, led, np.zeros_like(asked)
                )
            self._in_doubt.append(standing)
        if self._chips.cycle_time and not self._scanned:
            self._judge_doubtful()

    def _judge_doubtful(self) -> None:
        for standing in self._in_doubt:
            length, cycle = standing.end - standing.start, self._usual_cycle(standing)
            # A cycle that is never restarted looks like one long cycle, but its clocks tell.
            clocked = (standing.counted.counted + standing.counted.surplus) / FULL_CYCLE
            room = max(length / cycle, standing.unlit_scans, clocked) + _NEARLY
            counted_two = standing.counted.blanks >= 2 or standing.counted.clocks >= 2 * FULL_CYCLE
            if room < 2 and length < VISIBLE_TIME and not counted_two:
                continue
            assert standing.fault
            right = int(standing.most_right_cycles)
            if right >= self._cycles_needed(standing, room):
                self.seen_shown.update([standing.picture] * bool(right))
            elif standing.fault.reason:
                unit = "scan" if self._scanned else "cycle"
                how = f"is shown for only one {unit}" if right else "is not shown"
                self._on_hidden(
                    standing, standing.fault, f"stands for {format_time(length)}, and {how}"
                )
        self._in_doubt.clear()

    def _cycles_needed(self, standing: Standing, room: float) -> int:
        """As many whole cycles as are sure to fit, up to two."""
        if self._scanned or not self._chips.cycle_time:
            return 2 if room >= 2 + standing.mid_cycle or standing.full_cycles >= 2 else 1
        if standing.saw_wrong_light:
            return 2 if room >= 2 + _WAKE_UP_CYCLES else 1
        # The cycle at either end may be mixed with other writes, and so not have been judged.
        return min(int(room) - 2, 2)

    def _usual_cycle(self, standing: Standing) -> float:
        usual = median(self._cycle_lengths) if self._cycle_lengths else NEVER
        if self._scanned:
            return usual
        # However seldom a host starts a cycle, two have room in the time that the eye takes.
        return self._chips.cycle_time or min(usual, max(standing.longest_right, VISIBLE_TIME / 2))

    def judge_the_rest(self, time: int) -> None:
        for row in self._standing:
            self.end(row, time, self._chips.tally)
            self._judge_ended(row, time)
        self._judge_doubtful()
