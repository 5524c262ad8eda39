"""Judges an AS1122 host's clock against every corner at once, whichever one the devices model."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..core.pins import PinBatch
from ..core.trace import LONG_AGO, NEVER, Times, format_time
from ..rules.checker import Checker
from ..rules.frames import report_unlatched
from ..rules.log import Reporter
from ..rules.supersede import When
from ..rules.timing import Extreme, Margin
from .chips import AS1122Chips
from .datasheet import (
    CORNERS,
    IDENTIFIER_BITS,
    LONGEST_LOW,
    LONGEST_PERIOD,
    SURE_LATCH,
)
from .frame_checks import Burst, FrameChecks
from .frames import Command

# Device 1 is clocked by device 0's CLKO, which is high for only tH_CLKO of each CLKI period. So a
# long period can make it latch in mid-frame, or break its tLOW, and it sees less silence.
_SPLITTING_PERIOD = CORNERS["min"].capture + CORNERS["min"].clko_high
_STRETCHING_PERIOD = LONGEST_LOW + CORNERS["min"].clko_high
_SURE_LATCH_IN_CHAIN = SURE_LATCH + CORNERS["max"].clko_high


class ClockChecks(Checker):
    """Cuts CLKI into bursts, and has `frames` judge the bits that one lane gets in each."""

    def __init__(self, report: Reporter, chips: AS1122Chips, lane: int) -> None:
        self._report, self._setup = report, chips.setup
        setup, sample_period = chips.setup, chips.setup.sample_period
        self._chain, self._sample_period, self._data_pin = (
            setup.chain,
            sample_period,
            setup.data_pins[lane],
        )
        self._command = chips.lanes[lane][0].registers.command
        self._silence = max(SURE_LATCH - sample_period, CORNERS["typ"].capture)
        self._burst: Burst | None = None
        self._last_rise = self._last_fall = LONG_AGO
        self._start = NEVER
        self._in_reset = self._after_frame = False
        self.frames = FrameChecks(report, setup, lane)
        self.frame_starts: list[int] = []
        """The times at which frames began in the last batch."""
        self._low = Extreme("tLOW", "CLKI low inside a frame", LONGEST_LOW, is_maximum=True)
        self._period = Extreme("fCLK", "CLKI period (warning)", LONGEST_PERIOD, is_maximum=True)
        self._gap = Extreme("tCAPT", "CLKI low between frames", SURE_LATCH, is_maximum=False)

    def margins(self) -> list[Margin]:
        return [
            extreme.margin(self._sample_period) for extreme in (self._period, self._low, self._gap)
        ]

    @property
    def next_event(self) -> int:
        """When the open burst will be judged, if CLKI stays low."""
        waiting = self._burst and self._last_fall > self._last_rise
        return self._last_fall + self._silence if waiting else NEVER

    def steady_clocks(self, time: int) -> int:
        """Return the open burst's number of clocks, or 0 if one more at `time` would be late."""
        steady = time - self._last_rise <= LONGEST_PERIOD
        return len(self._burst.bits) if self._burst and steady else 0

    def feed(self, batch: Mapping[str, PinBatch], events: Sequence[object], until: int) -> None:
        rises, falls, self.frame_starts = batch["clki"].rises, batch["clki"].falls, []
        if self._last_rise == LONG_AGO:
            self._start = int(batch["clki"].raw.times[:1].min(initial=self._start))
            self.frames.lead_in = int(rises[0]) - self._start if len(rises) else 0
        bits = (
            batch[self._data_pin].sample(rises, bool(self._sample_period)).tobytes()
            if len(rises)
            else b""
        )
        rise = fall = 0
        for time, reset in batch["rst"].known.pairs() if batch["rst"].known else ():
            rise_end, fall_end = (
                int(edges.searchsorted(time, "right")) for edges in (rises, falls)
            )
            self._take_edges(rises[rise:rise_end], falls[fall:fall_end], bits[rise:rise_end], time)
            rise, fall = rise_end, fall_end
            self._set_reset(bool(reset))
        self._take_edges(rises[rise:], falls[fall:], bits[rise:], until)

    def _take_edges(self, rises: Times, falls: Times, bits: bytes, until: int) -> None:
        """Take CLKI's edges up to `until`, through which RST does not change."""
        if len(rises):
            skip = int(len(falls) > 0 and falls[0] < rises[0])
            fell = np.concatenate(([self._last_fall], falls))[skip : skip + len(rises)]
            lows, periods = rises - fell, np.diff(rises, prepend=self._last_rise)
            firsts = [0, *self._late_clocks(lows[1:], periods[1:])]
            for first, end in zip(firsts, [*firsts[1:], len(rises)], strict=True):
                self._last_fall = int(fell[first])
                burst = self._burst_of_clock(
                    int(rises[first]), int(lows[first]), int(periods[first])
                )
                if end > first + 1:
                    for extreme, values in ((self._low, lows), (self._period, periods)):
                        worst = first + 1 + int(values[first + 1 : end].argmax())
                        extreme.see(int(values[worst]), int(rises[worst]))
                self.frames.append(burst, rises[first:end], bits[first:end])
                self._last_rise = int(rises[end - 1])
        if len(falls):
            self._last_fall = int(falls[-1])
        if self.next_event <= until:
            self._end_burst()

    def _late_clocks(self, lows: Times, periods: Times) -> list[int]:
        """Return the clocks, counted from 1, that follow a pause or begin a run of slow clocks.

        Only these need checking one by one.
        """
        paused = (lows > LONGEST_LOW) | (periods >= _SPLITTING_PERIOD)
        late = paused.copy()
        for limit in (LONGEST_PERIOD, _STRETCHING_PERIOD):
            slow = (periods > limit + self._sample_period) & ~paused
            slow[1:] &= ~slow[:-1].copy()
            late |= slow
        return [index + 1 for index in np.flatnonzero(late).tolist()]

    def _set_reset(self, high: bool) -> None:
        """Follow RST. It drops a frame on purpose, so that is no finding."""
        self._in_reset = high
        if high:
            self._burst, self._after_frame = None, False
            self.frames.start_afresh()

    def _burst_of_clock(self, time: int, low: int, period: int) -> Burst:
        """Check the pause before one clock, and return the burst that the clock belongs to."""
        if self._burst and low >= self._silence:
            self._end_burst()
        if self._burst:
            self._check_pause(self._burst, time, low, period)
            return self._burst
        if self._after_frame:
            self._check_gap(time, low, period)
        first = self._last_rise == LONG_AGO and not self._setup.from_power_up
        reads_status = bool(self._command.at(time) & Command.READ_STATUS)
        self._burst = self.frames.begin(time, reads_status, self._in_reset, first)
        self.frame_starts.append(time)
        return self._burst

    def _check_gap(self, time: int, low: int, period: int) -> None:
        self._gap.see(low, time)
        if self._chain > 1 and period < _SURE_LATCH_IN_CHAIN - self._sample_period:
            seen = period - CORNERS["max"].clko_high
            self._report(
                "chain-gap",
                time,
                f"Device 0 can keep CLKO high for longer than CLKI was, leaving device 1 only "
                f"{format_time(seen)} of silence (tCAPT: up to {format_time(SURE_LATCH)}). A slow "
                f"part would drop both frames. Leave {format_time(_SURE_LATCH_IN_CHAIN)} from a "
                "frame's last rising edge to the next one's first.",
                device=1,
                pin="clki",
                symbol="tCAPT",
                measured=seen,
                limit=SURE_LATCH,
            )

    def _check_pause(self, burst: Burst, time: int, low: int, period: int) -> None:
        count, expected = len(burst.bits), burst.expected
        between_frames = expected is not None and count == expected
        if between_frames and low > LONGEST_LOW:
            self._gap.see(low, time)
        else:
            self._low.see(low, time)
            self._period.see(period, time)
        if burst.is_explained or burst.in_reset:
            return
        place = f"after bit {count}" + (f" of {expected}" if expected else "")
        if low > LONGEST_LOW + self._sample_period:
            burst.is_explained = True
            self._report_gap(time, low, place, between_frames, burst.reads_status)
        elif period - low >= SURE_LATCH and count >= (expected or IDENTIFIER_BITS):
            burst.is_explained = True
            self._report_idle_high(time, count)
        elif self._chain > 1 and period >= _SPLITTING_PERIOD + self._sample_period:
            burst.is_explained = True
            self._report_stretched("clock-gap", time, period, place)
        elif period > LONGEST_PERIOD + self._sample_period:
            self._check_slow_clock(burst, time, period, place)

    def _check_slow_clock(self, burst: Burst, time: int, period: int, place: str) -> None:
        if (
            self._chain > 1
            and period > _STRETCHING_PERIOD + self._sample_period
            and not burst.is_stretched
        ):
            burst.is_stretched = True
            self._report_stretched("clock-too-slow", time, period, place)
        if not burst.is_slow:
            burst.is_slow = True
            self._report(
                "clock-too-slow",
                time,
                f"A CLKI period lasted {format_time(period)} {place} (fCLK: at least 1 MHz). A "
                "little slower, and the frame is latched in pieces and lost. Clock faster.",
                pin="clki",
                symbol="fCLK",
                measured=period,
                limit=LONGEST_PERIOD,
            )

    def _report_stretched(self, rule: str, time: int, period: int, place: str) -> None:
        seen = period - CORNERS["min"].clko_high
        self._report(
            rule,
            time,
            f"A CLKI period of {format_time(period)} {place} leaves the regenerated clock low "
            f"for up to {format_time(seen)} (tLOW: at most {format_time(LONGEST_LOW)}). "
            "Later devices can latch there and lose the frame. Clock at 1 MHz or more.",
            when=[When.STRETCHED] * (rule == "clock-too-slow"),
            severity="error",
            device=1,
            pin="clki",
            symbol="tLOW",
            measured=seen,
            limit=LONGEST_LOW,
        )

    def _report_gap(
        self, time: int, low: int, place: str, between_frames: bool, reads_status: bool
    ) -> None:
        if between_frames:
            symbol, limit, bound = "tCAPT", SURE_LATCH, "up to"
            advice = "A slow part has not latched yet, and drops both frames. Wait longer."
        else:
            symbol, limit, bound = "tLOW", LONGEST_LOW, "at most"
            advice = (
                "A fast part takes this for the end of the frame, and the LEDs keep their old "
                "values. Feed the whole frame from a buffer, so that nothing can hold it up."
            )
        if reads_status:
            advice += self._report.assume("End of a read")
        self._report(
            "clock-gap",
            time,
            f"CLKI was low for {format_time(low)} {place} ({symbol}: {bound} "
            f"{format_time(limit)}). {advice}",
            pin="clki",
            symbol=symbol,
            measured=low,
            limit=limit,
        )

    def _report_idle_high(self, time: int, bits: int) -> None:
        self._report(
            "never-latched",
            time,
            f"CLKI rested high after {bits} bits. The chip latches only while CLKI is low, so the "
            "LEDs never change. Let the clock idle low (SPI mode 0).",
            severity="error",
            pin="clki",
            measured=bits,
        )

    def _end_burst(self) -> None:
        burst, known_at = self._burst, self._last_fall + self._silence
        assert burst is not None
        self._burst, self._after_frame = None, True
        self.frames.judge(burst, self._last_fall + CORNERS["typ"].capture, known_at)

    @property
    def frame_is_complete(self) -> bool:
        """Whether the open burst lacks only its silence."""
        burst = self._burst
        return bool(burst and self.next_event < NEVER and len(burst.bits) == burst.expected)

    def finish(self, time: int) -> None:
        burst = self._burst
        if not burst or burst.is_explained:
            return
        count, expected = len(burst.bits), burst.expected or NEVER
        resting_high = self._last_rise > self._last_fall and time - self._last_rise >= SURE_LATCH
        if resting_high and count >= (burst.expected or IDENTIFIER_BITS):
            self._report_idle_high(time, count)
        elif resting_high or burst.in_reset or count > expected or not self._after_frame:
            fix = "Finish the frame, and then hold CLKI low."
            report_unlatched(self._report, time, count, "clki", fix)
            if count > expected and not burst.in_reset:
                self.frames.report_length(burst, expected, time, time, When.NO_SILENCE)
