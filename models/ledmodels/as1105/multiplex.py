"""One device's multiplex scan, kept as stretches in which it runs undisturbed."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..core.light import VISIBLE_TIME
from ..core.timebase import Timebase
from ..core.timeline import Timeline
from ..core.trace import NEVER, Times, Trace
from ..core.words import Values
from .datasheet import SEGMENTS, SLOT_STEPS, WAKE_UP
from .digits import Digits
from .part import Part
from .registers import Registers, patterns_of


class _Scan(NamedTuple):
    """At `origin` a step of a digit's slot begins. With a `period` of 0 it waits for CLK."""

    origin: int
    digit: int
    step: int
    last_digit: int
    period: int

    def digits(self, slots: Values) -> Values:
        """The digit in each slot, counted from the present one."""
        later = (min(self.digit, self.last_digit) + slots) % (self.last_digit + 1)
        return np.where(slots == 0, self.digit, later)

    def stepped(self, steps: int) -> "_Scan":
        slots, step = divmod(self.step + steps, SLOT_STEPS)
        digit = int(self.digits(np.array(slots))) if slots else self.digit
        return _Scan(self.origin + steps * self.period, digit, step, self.last_digit, self.period)

    def lit(self, steps: int, since: int, until: int) -> tuple[Times, Times, Values]:
        """The start, end and digit of each lit stretch, with `steps` of a slot lit."""
        if not self.period:
            end = until if self.step < steps else since
            return np.array([since]), np.array([end]), np.array([self.digit])
        first, length = self.origin - self.step * self.period, SLOT_STEPS * self.period
        slots = np.arange((since - first) // length, (until - 1 - first) // length + 1)
        starts = first + slots * length
        ends = starts + steps * self.period
        return starts.clip(since, until), ends.clip(since, until), self.digits(slots)


_DARK = _Scan(0, 0, SLOT_STEPS, 0, 0)


def _digit_times(scans: Values, steps: Values, cuts: Times, digits: int) -> Values:
    """For how long each digit is lit between cuts, given a `_Scan` and the lit steps for each."""
    origin, first, step, last, period = scans.T[:, :, None]
    steps, digit = steps[:, None], np.arange(digits)
    width, ends = steps * period, np.array([cuts[:-1], cuts[1:]])[:, :, None]
    slot, in_slot = np.divmod(ends - origin + step * period, np.maximum(SLOT_STEPS * period, 1))
    # Slot 0 is the first digit's. From then on, a digit's slots are `turn` modulo the scan.
    turn = (digit - np.minimum(first, last) - 1) % (last + 1) + 1
    whole = (digit <= last) * ((slot - turn + last) // (last + 1)).clip(0) + (digit == first) * (
        slot > 0
    )
    its_slot = np.where(
        slot == 0, digit == first, (digit <= last) & ((slot - turn) % (last + 1) == 0)
    )
    before, after = whole * width + its_slot * np.minimum(in_slot, width)
    held = (digit == first) * (step < steps) * (ends[1] - ends[0])
    return np.asarray(np.where(period > 0, after - before, held))


class Multiplexer:
    """One device's scan. Every method takes the time at which its cause acts, in time order."""

    def __init__(
        self, part: Part, step_period: int, timebase: Timebase, digits: Digits, device: int
    ) -> None:
        self.widest_scan = 0
        """The most digits that have been scanned outside display test."""
        self.stalls: list[tuple[int, int]] = []
        """When a stopped external clock left LEDs on, and those LEDs, a byte for each digit."""
        self._held_since, self._held = NEVER, 0
        self.controls = Timeline(Registers(part))
        self._part, self._digits, self._device = part, digits, device
        self._step_period = step_period
        self._wake_up = timebase.duration(WAKE_UP)
        self._lag = timebase.period
        self._awake_at = NEVER
        self._scan: Timeline[_Scan | None] = Timeline(None)
        self._cached: tuple[tuple[int, int], Values] | None = None

    def registers_at(self, time: int) -> Registers:
        """All of the device's registers, with its digits."""
        digits = self._digits.history.at(time)[self._device]
        return self.controls.at(time)._replace(digits=tuple(digits.tolist()))

    def write(self, time: int, new: Registers) -> None:
        old = self.controls.latest
        if new != old:
            self.controls.add(time, new)
            if new.shutdown != old.shutdown:
                self._awake_at = NEVER if new.shutdown else time + self._wake_up
            self._steer_scan(time, new)
            self.widest_scan = max(self.widest_scan, new._replace(display_test=False).scanned)
            self.hold(time)

    def hold(self, time: int) -> None:
        """Note which LEDs are on, if the scan waits for CLK."""
        scan, lit = self._scan.latest, 0
        if scan and not scan.period and scan.step < self.controls.latest.lit_steps:
            lit = self.registers_at(time).patterns[scan.digit] << SEGMENTS * scan.digit
        self.wait(time)
        if lit & self._held:
            self._held &= lit
        else:
            self._held_since, self._held = time, lit

    @property
    def next_stall(self) -> int:
        return min(self._held_since + VISIBLE_TIME, NEVER) if self._held else NEVER

    def wait(self, time: int) -> None:
        """The scan has taken no further step up to `time`."""
        if self.next_stall <= time:
            self.stalls.append((self._held_since, self._held))
            self._held_since = NEVER

    def changes(self, start: int, end: int) -> Iterator[int]:
        """When a control changed or the scan was disturbed, with start < time <= end."""
        for times in (self.controls.times, self._scan.times):
            yield from times[bisect_right(times, start) : bisect_right(times, end)]

    def _steer_scan(self, time: int, new: Registers) -> None:
        period = 0 if new.external_clock else self._step_period
        scan = self._scan.at(time)
        if not new.display_test and time < self._awake_at:
            self._scan.add(time, None)
            if self._awake_at < NEVER:
                self._scan.add(self._awake_at, _Scan(self._awake_at, 0, 0, new.last_digit, period))
        elif scan is None:
            self._scan.add(time, _Scan(time, 0, 0, new.last_digit, period))
        else:
            if scan.period:
                scan = scan.stepped((time - scan.origin) // scan.period)
            else:
                scan = scan._replace(origin=time)
            self._scan.add(time, scan._replace(last_digit=new.last_digit, period=period))

    def external_steps(self, times: list[int]) -> None:
        """Rising CLK edges while the external clock is selected."""
        for time in times:
            # A step at the very instant of waking comes first, and finds no scan yet.
            waking = time == self._awake_at and not self.controls.latest.display_test
            if not waking and (scan := self._scan.at(time)):
                self._scan.add(time, scan.stepped(1))
                self.hold(time)

    def _register_changes(self, start: int, end: int) -> list[int]:
        """The start of a window, and each time in it at which one of the registers changes."""
        written, digits = self._digits.of_device(self._device, start, end)
        own = written[1:][(digits[1:] != digits[:-1]).any(axis=1)]
        return sorted({*own.tolist(), *(time for time, _, _ in self.controls.spans(start, end))})

    def drop_cache(self) -> None:
        self._cached = None

    def _lit(self, start: int, end: int) -> Values:
        """The lit stretches at the pins: rows of their starts, ends, digits and patterns."""
        # A scoreboard asks for the same window once for each pin.
        if self._cached is None or self._cached[0] != (start, end):
            lag, parts = self._lag, [np.empty((4, 0), dtype=np.int64)]
            for first, last, scan in self._scan.spans(start - lag, end - lag):
                changes = self._register_changes(first, last) if scan else []
                for since, until in pairwise([*changes, last]):
                    assert scan is not None
                    registers = self.registers_at(since)
                    starts, ends, digits = scan.lit(registers.lit_steps, since, until)
                    patterns = np.array(registers.patterns)[digits]
                    parts.append(np.array([starts + lag, ends + lag, digits, patterns]))
            self._cached = (start, end), np.concatenate(parts, axis=1)
        return self._cached[1]

    def trace(self, pin: str, channel: int, start: int, end: int) -> Trace:
        starts, ends, digits, patterns = self._lit(start, end)
        active = digits == channel if pin == "dig" else patterns >> channel & 1 == 1
        trace = Trace.pulses(starts[active], ends[active]).window(start, end, before=0)
        levels = (self._part.dig_off, 0) if pin == "dig" else (self._part.seg_off, 1)
        return Trace(trace.times, np.array(levels, dtype=np.int8)[trace.levels])

    def on_times(self, cuts: Times) -> Values:
        """The on-times between cuts, indexed [stretch, digit, bit]."""
        cuts = cuts - self._lag
        start, end = int(cuts[0]), int(cuts[-1])
        scans, controls = list(self._scan.spans(start, end)), list(self.controls.spans(start, end))
        if not any(scan for _, _, scan in scans):
            return np.zeros((len(cuts) - 1, self._part.digits, SEGMENTS), dtype=np.int64)
        written, digits = self._digits.of_device(self._device, start, end)
        scanned, controlled = (np.array([span[0] for span in spans]) for spans in (scans, controls))
        # Between two of these times, neither the scan nor a register changes.
        fine = np.sort(np.concatenate([cuts, written[1:], scanned, controlled]))
        scan, control, digit = (
            times.searchsorted(fine[:-1], "right") - 1 for times in (scanned, controlled, written)
        )
        settings = [(r.lit_steps, r.decode_mode, 0xFF * r.display_test) for _, _, r in controls]
        steps, decode_modes, in_test = np.array(settings)[control].T
        patterns = (patterns_of(digits[digit], decode_modes) | in_test[:, None]).astype(np.uint8)
        rows = np.array([scan or _DARK for _, _, scan in scans])[scan]
        lit = _digit_times(rows, steps, fine, self._part.digits)
        total = np.zeros((len(fine), self._part.digits, SEGMENTS), dtype=np.int64)
        segments = np.unpackbits(patterns[:, :, None], axis=2, bitorder="little")
        np.add.accumulate(lit[:, :, None] * segments, out=total[1:])
        return np.diff(total[fine.searchsorted(cuts)], axis=0)

    def scan_starts(self, start: int, end: int) -> Times:
        runs = [np.empty(0, np.int64)]
        for since, until, scan in self._scan.spans(start, end):
            if scan and scan.period:
                slot = SLOT_STEPS * scan.period
                length = slot * (scan.last_digit + 1)
                zero = scan.origin - scan.step * scan.period - scan.digit * slot
                runs.append(np.arange(since + (zero - since) % length, until, length))
        return np.concatenate(runs)

    def forget(self, before: int) -> None:
        self.controls.forget(before)
        self._scan.forget(before)
