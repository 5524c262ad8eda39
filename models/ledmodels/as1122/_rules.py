"""Judges an AS1122 host against every corner at once, whichever one the devices model."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from .._findings import Reporter
from .._frame_rules import report_length, report_partial, report_unlatched
from .._opening import Opening
from .._timing import Margin
from .._trace import LONG_AGO, NEVER, Times, format_time
from .._words import number
from ._datasheet import (
    CORNERS,
    IDENTIFIER_BITS,
    IDENTIFIERS,
    LONGEST_LOW,
    LONGEST_PERIOD,
    SECTION_BITS,
)
from ._frames import Command, kind_of, sections_in, unpack_command

_SURE_LATCH = CORNERS["max"].capture
# Device 1 sees CLKO, which is low for all of a period but tH_CLKO.
_SPLITTING_PERIOD = CORNERS["min"].capture + CORNERS["min"].clko_high
_SURE_LATCH_IN_CHAIN = _SURE_LATCH + CORNERS["max"].clko_high
_RESERVED = 0xE0


@dataclass
class _Burst:
    """The clocks between two silences that every part takes for a latch."""

    start: int
    reads_status: bool
    in_reset: bool
    excused: bool  # a finding already explains whatever else is wrong with it
    owed: int  # bits missing from the burst before, of which this may be the rest
    may_be_cut: bool
    slow: bool = False
    bits: bytearray = field(default_factory=bytearray)

    @property
    def kind(self) -> str | None:
        return "status" if self.reads_status else kind_of(bytes(self.bits[:IDENTIFIER_BITS]))


class _Extreme:
    """The longest or shortest value of an interval that the timing table limits."""

    def __init__(self, symbol: str, what: str, limit: int, is_maximum: bool) -> None:
        self._row = (symbol, what, limit, is_maximum)
        self._sign = 1 if is_maximum else -1
        self._worst: int | None = None
        self._time: int | None = None

    def see(self, value: int, time: int) -> None:
        if self._worst is None or self._sign * value > self._sign * self._worst:
            self._worst, self._time = value, time

    def margin(self, sample_period: int) -> Margin:
        return Margin(*self._row, self._worst, self._time, sample_period < self._row[2])


class Rules:
    """`reading(time)` says whether device 0 is waiting to send its status."""

    def __init__(
        self,
        report: Reporter,
        opening: Opening,
        chain: int,
        sample_period: int,
        reading: Callable[[int], bool],
    ) -> None:
        self._report, self._opening, self._chain = report, opening, chain
        self._slack = sample_period
        self._reading = reading
        self._silence = max(_SURE_LATCH - sample_period, CORNERS["typ"].capture)
        self._burst: _Burst | None = None
        self._last_rise = self._last_fall = LONG_AGO
        self._in_reset = self._excuse_next = self._after_frame = False
        self._owed = 0
        self._starts: list[int] = []
        self._low = _Extreme("tLOW", "CLKI low inside a frame", LONGEST_LOW, is_maximum=True)
        self._period = _Extreme("fCLK", "CLKI period (warning)", LONGEST_PERIOD, is_maximum=True)
        self._gap = _Extreme("tCAPT", "CLKI low between frames", _SURE_LATCH, is_maximum=False)

    def margins(self) -> list[Margin]:
        return [extreme.margin(self._slack) for extreme in (self._period, self._low, self._gap)]

    @property
    def next_event(self) -> int:
        """When the open burst will be judged, if CLKI stays low."""
        waiting = self._burst and self._last_fall > self._last_rise
        return self._last_fall + self._silence if waiting else NEVER

    @property
    def in_identifier(self) -> bool:
        return self._burst is None or len(self._burst.bits) < IDENTIFIER_BITS

    def take_frame_starts(self) -> Times:
        starts, self._starts = self._starts, []
        return np.array(starts, dtype=np.int64)

    def feed(self, rises: Times, falls: Times, bits: bytes, until: int) -> None:
        """Take CLKI's edges up to `until`, through which RST does not change."""
        if len(rises):
            skip = int(len(falls) > 0 and falls[0] < rises[0])
            fell = np.concatenate(([self._last_fall], falls))[skip : skip + len(rises)]
            lows, periods = rises - fell, np.diff(rises, prepend=self._last_rise)
            # Only a clock that comes late needs a look of its own.
            late = np.flatnonzero(periods[1:] > LONGEST_PERIOD) + 1
            firsts = [0, *late.tolist()]
            for first, end in zip(firsts, [*firsts[1:], len(rises)], strict=True):
                self._last_fall = int(fell[first])
                burst = self._clock(int(rises[first]), int(lows[first]), int(periods[first]))
                if end > first + 1:
                    for extreme, values in ((self._low, lows), (self._period, periods)):
                        worst = first + 1 + int(values[first + 1 : end].argmax())
                        extreme.see(int(values[worst]), int(rises[worst]))
                self._append(burst, rises[first:end], bits[first:end])
                self._last_rise = int(rises[end - 1])
        if len(falls):
            self._last_fall = int(falls[-1])
        if self.next_event <= until:
            self._close()

    def set_reset(self, high: bool) -> None:
        """RST drops a frame on purpose, so that is no finding."""
        self._in_reset = high
        if high:
            self._burst, self._owed = None, 0
            self._excuse_next = self._after_frame = False

    def _clock(self, time: int, low: int, period: int) -> _Burst:
        """Look at the pause ahead of one clock, and return the burst that it belongs to."""
        if self._burst and low >= self._silence:
            self._close()
        if self._burst:
            self._check_pause(self._burst, time, low, period)
            return self._burst
        if self._after_frame:
            self._check_gap(time, low, period)
        first = self._last_rise == LONG_AGO and not self._opening.from_power_up
        self._burst = _Burst(
            time, self._reading(time), self._in_reset, self._excuse_next, self._owed, first
        )
        self._excuse_next, self._owed = False, 0
        self._starts.append(time)
        return self._burst

    def _check_gap(self, time: int, low: int, period: int) -> None:
        self._gap.see(low, time)
        if self._chain > 1 and period < _SURE_LATCH_IN_CHAIN - self._slack:
            seen = period - CORNERS["max"].clko_high
            self._report(
                "chain-gap",
                time,
                f"Device 0 can keep CLKO high for longer than CLKI was, leaving device 1 only "
                f"{format_time(seen)} of silence (tCAPT: up to {format_time(_SURE_LATCH)}). A slow "
                f"part would drop both frames. Leave {format_time(_SURE_LATCH_IN_CHAIN)} from a "
                "frame's last rising edge to the next one's first.",
                device=1,
                pin="clki",
                symbol="tCAPT",
                measured=seen,
                limit=_SURE_LATCH,
            )

    def _check_pause(self, burst: _Burst, time: int, low: int, period: int) -> None:
        count, expected = len(burst.bits), self._expected(burst)
        between_frames = expected is not None and count == expected
        if between_frames and low > LONGEST_LOW:
            self._gap.see(low, time)
        else:
            self._low.see(low, time)
            self._period.see(period, time)
        if burst.excused or burst.in_reset:
            return
        place = f"after bit {count}" + (f" of {expected}" if expected else "")
        if low > LONGEST_LOW + self._slack:
            burst.excused = True
            self._report_gap(time, low, place, between_frames)
        elif period - low >= _SURE_LATCH and count >= (expected or IDENTIFIER_BITS):
            burst.excused = True
            self._report_idle_high(time, count)
        elif self._chain > 1 and period >= _SPLITTING_PERIOD + self._slack:
            burst.excused = True
            seen = period - CORNERS["min"].clko_high
            self._report(
                "clock-gap",
                time,
                f"A CLKI period of {format_time(period)} {place} leaves the regenerated clock low "
                f"for up to {format_time(seen)} (tLOW: at most {format_time(LONGEST_LOW)}). "
                "Later devices can latch there and lose the frame. Clock at 1 MHz or more.",
                device=1,
                pin="clki",
                symbol="tLOW",
                measured=seen,
                limit=LONGEST_LOW,
            )
        elif period > LONGEST_PERIOD + self._slack and not burst.slow:
            burst.slow = True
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

    def _report_gap(self, time: int, low: int, place: str, between_frames: bool) -> None:
        if between_frames:
            symbol, limit, bound = "tCAPT", _SURE_LATCH, "up to"
            advice = "A slow part has not latched yet, and drops both frames. Wait longer."
        else:
            symbol, limit, bound = "tLOW", LONGEST_LOW, "at most"
            advice = (
                "A fast part takes this for the end of the frame, and the LEDs keep their old "
                "values. Feed the whole frame from a buffer, so that nothing can hold it up."
            )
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

    def _append(self, burst: _Burst, rises: Times, bits: bytes) -> None:
        missing = IDENTIFIER_BITS - len(burst.bits)
        burst.bits += bits
        in_doubt = burst.excused or burst.in_reset or burst.owed or burst.may_be_cut
        if 0 < missing <= len(bits) and not burst.kind and not in_doubt:
            self._report_identifier(burst, int(rises[missing - 1]), None)

    def _report_identifier(self, burst: _Burst, time: int, known_at: int | None) -> None:
        got = bytes(burst.bits[:IDENTIFIER_BITS])
        guesses = [(got[::-1], "with its bits reversed: send the top bit first")]
        for bit in (b"\0", b"\1"):
            guesses.append((got[1:] + bit, "one clock late: look for a stray clock or SPI mode 1"))
            guesses.append((bit + got[:-1], "one clock early: look for a lost first clock"))
        known = ", ".join(f"0x{value:02X} ({kind})" for kind, value in IDENTIFIERS.items())
        fix = next(
            (
                f"It looks like 0x{number(guess):02X} {how}."
                for guess, how in guesses
                if kind_of(guess)
            ),
            f"Start with {known}.",
        )
        self._report(
            "identifier",
            time,
            f"The frame starts with 0x{number(got):02X}, which is no identifier, so the chip "
            f"ignores it and the LEDs do not change. {fix}",
            known_at=known_at,
            pin="sdi",
            measured=number(got),
        )

    def _expected(self, burst: _Burst) -> int | None:
        if not (kind := burst.kind):
            return None
        return (0 if burst.reads_status else IDENTIFIER_BITS) + self._chain * SECTION_BITS[kind]

    def _close(self) -> None:
        burst, known_at = self._burst, self._last_fall + self._silence
        assert burst is not None
        self._burst, self._after_frame = None, True
        time = self._last_fall + CORNERS["typ"].capture
        kind, count, expected = burst.kind, len(burst.bits), self._expected(burst)
        if burst.in_reset:
            self._report(
                "never-latched",
                burst.start,
                f"A frame of {count} bits began while RST was high, so the LEDs do not show it. "
                "Pull RST low first.",
                known_at=known_at,
                pin="rst",
                measured=count,
            )
        elif burst.excused:
            pass
        elif count == expected:
            if kind == "command":
                self._check_commands(bytes(burst.bits), time, known_at)
        elif count == burst.owed or (count < burst.owed and not kind):
            self._owed = burst.owed - count
        elif burst.may_be_cut and (
            self._opening.lead_in < _SURE_LATCH
            or (not kind and count == self._chain * SECTION_BITS["status"])
        ):
            report_partial(self._report, time, count, known_at)
        elif kind or count < IDENTIFIER_BITS:
            self._report_length(burst, time, known_at)
        elif burst.owed or burst.may_be_cut:
            self._report_identifier(burst, time, known_at)

    def _report_length(self, burst: _Burst, time: int, known_at: int) -> None:
        kind, count = burst.kind, len(burst.bits)
        expected = self._expected(burst) or IDENTIFIER_BITS + self._chain * SECTION_BITS["command"]
        fits = sections_in(count, kind) if kind else None
        if kind == "status":
            effect = "It follows a read command, so it only shifts the status out."
        elif fits:
            effect = "The devices accept it, and the values land on the wrong LEDs."
        else:
            effect = "The chip ignores it, and the LEDs do not change."
        if count < expected:
            effect += " A pause of the clock also ends a frame."
            longest = IDENTIFIER_BITS + self._chain * SECTION_BITS["greyscale"]
            self._owed = (expected if kind else longest) - count
        report_length(
            self._report,
            time,
            bits=count,
            expected=expected,
            chain=self._chain,
            fits=fits,
            effect=effect,
            pin="clki",
            severity="error",
            known_at=known_at,
        )

    def _check_commands(self, bits: bytes, time: int, known_at: int) -> None:
        commands = unpack_command(bits)
        reserved = np.flatnonzero(commands & _RESERVED).tolist()
        if reserved:
            self._report(
                "reserved-bits",
                time,
                f"The command 0x{commands[reserved[0]]:02X} for device {reserved[0]} sets bits "
                "that the datasheet does not define. Keep bits 7:5 at 0.",
                known_at=known_at,
                device=reserved[0],
                pin="sdi",
                measured=int(commands[reserved[0]]),
            )
        reads = (commands & Command.READ_STATUS.value) != 0
        if reads.any() and not reads.all():
            self._excuse_next = True
            self._report(
                "mixed-readback",
                time,
                f"Device {reads.argmax()} is told to send its status and device {reads.argmin()} "
                "is not. The next burst is status for one and a frame for the other, and both get "
                "nonsense. Set command bit 4 in every device or in none.",
                known_at=known_at,
                device=int(reads.argmin()),
                pin="sdi",
                measured=int(reads.sum()),
                limit=self._chain,
            )

    @property
    def frame_is_complete(self) -> bool:
        """Whether the open burst lacks only its silence."""
        burst = self._burst
        return bool(burst and self.next_event < NEVER and len(burst.bits) == self._expected(burst))

    def finish(self, time: int) -> None:
        burst = self._burst
        if not burst or burst.excused:
            return
        count = len(burst.bits)
        resting_high = self._last_rise > self._last_fall and time - self._last_rise >= _SURE_LATCH
        if resting_high and count >= (self._expected(burst) or IDENTIFIER_BITS):
            self._report_idle_high(time, count)
        else:
            fix = "Finish the frame and hold CLKI low, unless the run ended in mid-frame."
            report_unlatched(self._report, time, count, "clki", fix)
