"""Emulates a chain of multiplexing digit drivers."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.chips import Chips, Picture, Setup, Stall
from ..core.frame import Frame
from ..core.light import VISIBLE_TIME, Shares
from ..core.pins import PinBatch
from ..core.spans import Span, Tally, cut_at_changes
from ..core.timeline import pin_trace
from ..core.trace import EMPTY, NEVER, SECOND, Times, Trace
from ..core.words import Values
from .datasheet import SEGMENTS, SLOT_STEPS, WAKE_UP, WORD_BITS, WRITE_DELAY, Register
from .digits import Digits, changed, last_written
from .frames import split
from .multiplex import Multiplexer
from .part import Part
from .registers import Registers, patterns_of
from .shifter import Shifter
from .unwritten import Unwritten


class Latched(NamedTuple):
    """An event: a batch's frames, each with every bit since the latch before."""

    frames: list[Frame]


class Written(NamedTuple):
    """An event: a device took a word. Plain no-ops and most digits give none."""

    time: int
    frame: Frame
    device: int
    word: int
    old: Registers
    new: Registers
    unwritten_digits: set[int]


class DigitChips(Chips):
    """`step` is the time of one of a slot's steps. `dout_updates` tells when DOUT moves on."""

    def __init__(
        self,
        setup: Setup,
        part: Part,
        step: int,
        latch_pin: str,
        dout_updates: Callable[[Mapping[str, PinBatch]], Times],
    ) -> None:
        super().__init__(setup, output_lags=0)
        self._part, self._step, self._timebase = part, step, setup.timebase
        self._latch_pin, self._dout_updates = latch_pin, dout_updates
        self.cycle_time, self.start_up_time = step * SLOT_STEPS * part.digits, WAKE_UP + step
        self._digits = digits = Digits(part, setup.chain)
        self.devices = [
            Multiplexer(part, step, setup.timebase, digits, n) for n in range(setup.chain)
        ]
        self.shifter = Shifter(setup.chain, 0 if setup.timebase.period else part.dout_delay)
        self._unwritten = Unwritten(setup.unknowns, part, setup.chain)
        # What has happened on the pins, and has yet to cross into the scan's clock domain.
        self._frames: list[Frame] = []
        self._write_times: Times = EMPTY.times
        self._words: Values = np.empty((0, setup.chain), np.int64)
        self._steps: Times = EMPTY.times
        self._on_external_clock: set[Multiplexer] = set()
        self._sent: Values = np.full_like(digits.history.latest, -1)
        self._clocks = 0
        self._events: list[object] = []

    @property
    def registers(self) -> list[Registers]:
        return [device.registers_at(NEVER) for device in self.devices]

    def advance(self, batch: Mapping[str, PinBatch], until: int) -> Sequence[object]:
        clk, loads, timebase = batch["clk"], batch[self._latch_pin].rises, self._timebase
        bits = batch["din"].sample(clk.rises, new_value=bool(self.setup.sample_period)).tobytes()
        frames, words = self.shifter.shift(clk.rises, bits, self._dout_updates(batch), loads)
        self._events = []
        if frames:
            self._events.append(Latched(frames))
            written = timebase.crossed(loads) if timebase.period else loads + WRITE_DELAY
            self._frames += frames
            self._write_times = np.concatenate([self._write_times, written])
            self._words = np.concatenate([self._words, words])
        if len(clk.rises):
            self._steps = np.concatenate([self._steps, timebase.crossed(clk.rises)])
        # The chip's own write delay is too short for a legal clock to fall into it.
        self._act(until if timebase.period else until + WRITE_DELAY)
        self.next_event = int(self._write_times[0]) if self._frames else NEVER
        self._collect_stalls(until)
        return self._events

    def run_out(self) -> Sequence[object]:
        """Carry out the writes that are still crossing as the run ends."""
        self._events = []
        self._act(NEVER)
        return self._events

    def _collect_stalls(self, until: int) -> None:
        for index, device in enumerate(self.devices):
            device.wait(until)
            while device.stalls:
                since, leds = device.stalls.pop(0)
                lit = np.zeros((len(self.devices), self._part.digits * SEGMENTS), dtype=bool)
                lit[index] = [leds >> led & 1 for led in range(lit.shape[1])]
                self._events.append(Stall(since, lit))
        self.next_stall = min((d.next_stall for d in self._on_external_clock), default=NEVER)

    def _act(self, until: int) -> None:
        """Carry out the writes and external steps up to `until`. On a tie the step is first."""
        stepped = 0
        if count := int(self._write_times.searchsorted(until, "right")):
            times, self._write_times = np.split(self._write_times, [count])
            words, self._words = np.split(self._words, [count])
            frames, self._frames = self._frames[:count], self._frames[count:]
            for time, frame, device, word in self._write_digits(times, frames, words):
                was_external = bool(self._on_external_clock)
                if was_external:
                    stepped = self._step_to(time, stepped)
                self._write(time, frame, device, word)
                if self._on_external_clock and not was_external:
                    stepped = int(self._steps.searchsorted(time, "right"))
        self._steps = self._steps[self._step_to(until, stepped) :]
        for each in self.devices:
            each.drop_cache()

    def _step_to(self, time: int, first: int) -> int:
        end = int(self._steps.searchsorted(time, "right"))
        for device in self._on_external_clock:
            device.external_steps(self._steps[first:end].tolist())
        return end

    def _write_digits(
        self, times: Times, frames: list[Frame], words: Values
    ) -> Iterator[tuple[int, Frame, int, int]]:
        """Write every digit at once, and give the arguments of `_write` for the words that need it.

        `words` is indexed [frame, device].
        """
        addresses, data = words >> 8 & 0xF, words & 0xFF
        bits = np.array([len(frame.data) for frame in frames])
        self._digits.write(times, addresses, data)
        self._add_pictures(times, addresses, data, is_whole=bits >= WORD_BITS * len(self.devices))
        clocks = self._clocks + np.add.accumulate(bits)
        self._clocks = int(clocks[-1])
        is_seen = clocks[:, None] >= WORD_BITS * (np.arange(len(self.devices)) + 1)
        is_digit = (addresses > 0) & (addresses <= self._part.digits)
        needs_more = (words > 0) & ~is_digit
        if self._on_external_clock or (addresses == Register.RESET_AND_CLOCK).any():
            needs_more |= is_digit
        elif any(self._unwritten.digits):  # Only the first write makes a digit known.
            places = (addresses + 16 * np.arange(len(self.devices))) * (is_digit & is_seen)
            needs_more.flat[np.unique(places, return_index=True)[1]] = True
        for index, device in np.argwhere(needs_more & (words > 0)).tolist():
            self._unwritten.clocks = int(clocks[index])
            yield int(times[index]), frames[index], device, int(words[index, device])

    def _add_pictures(
        self, times: Times, addresses: Values, data: Values, is_whole: NDArray[np.bool_]
    ) -> None:
        is_sent = self._digits.selected(addresses) & is_whole[:, None, None]
        tables = last_written(self._sent, data[:, :, None], is_sent)
        # The same digits ask for other segments once they are decoded otherwise.
        is_new = changed(self._sent, tables) | (addresses == Register.DECODE_MODE).any(axis=1)
        is_wiped = np.asarray(self._digits.resets(addresses, data).any(axis=1))
        is_new |= is_wiped
        flags = repeat(Tally()), repeat(False), is_wiped[is_new].tolist()
        self.pictures.extend(times[is_new].tolist(), map(Picture, tables[is_new], *flags))
        self._sent = tables[-1]

    def _write(self, time: int, frame: Frame, index: int, word: int) -> None:
        (address, data), device = split(word), self.devices[index]
        old = device.controls.latest
        device.write(time, new := old.written(address, data))
        if new.external_clock != old.external_clock:
            self._on_external_clock ^= {device}
        if new.external_clock:
            device.hold(time)
        self._unwritten.write(time, index, address, data)
        unwritten = self._unwritten.digits[index]
        self._events.append(Written(time, frame, index, word, old, new, unwritten))

    def state_at(self, time: int) -> list[dict[str, Any]]:
        return [device.registers_at(time).state() for device in self.devices]

    def unknown_leds(self, at: int) -> NDArray[np.bool_]:
        rows = zip(self.devices, self.setup.unknowns.names(at), strict=True)
        in_doubt = self._unwritten.digits_in_doubt
        digits = [in_doubt(device.controls.at(at), set(names)) for device, names in rows]
        return np.array(digits)[:, :, None].repeat(SEGMENTS, axis=2)

    def asked_of_leds(self, values: Values, time: int) -> Shares:
        """Drivers clear the digits that they do not scan with 0, which code B would show."""
        controls = [device.controls.at(time) for device in self.devices]
        decode_modes, scan_limits = np.array([(r.decode_mode, r.scan_limit) for r in controls]).T
        is_asked = values >= (np.arange(self._part.digits) > scan_limits[:, None])
        patterns = (patterns_of(values, decode_modes) * is_asked).astype(np.uint8)
        return np.unpackbits(patterns, axis=1, bitorder="little").astype(np.float64)

    def trace(self, pin: str, device: int, channel: int, start: int, end: int) -> Trace:
        if pin == "dout":
            return pin_trace(self.shifter.dout, start, end, device)
        return self.devices[device].trace(pin, channel, start, end)

    def on_times(self, cuts: Times) -> Values:
        return np.stack([device.on_times(cuts) for device in self.devices], axis=1)

    def lit_times(self, cuts: Times) -> Shares:
        return self.on_times(cuts).astype(np.float64)

    def cycle_starts(self, start: int, end: int) -> Times:
        return self.devices[0].scan_starts(start, end)

    def spans(self, since: int, until: int, *, final: bool, by_row: bool) -> tuple[list[Span], int]:
        changes = [time for device in self.devices for time in device.changes(since, until)]
        written = self._digits.history.times
        changes += written[bisect_right(written, since) : bisect_right(written, until)]
        times, scan = np.sort(np.array(changes, dtype=np.int64)), self.cycle_time
        stretches, resume = cut_at_changes(times, since, until, cycle=scan, burst=scan, final=final)
        spans = (
            Span(start, end, scans, running=end - start, closed=not scans, steady=False)
            for start, end, scans, _ in stretches
        )
        return [span for span in spans if span.running], resume

    def duty(self) -> Shares:
        """The share of a whole scan for which each LED is lit, once the scan has settled."""
        shown = np.array([registers.shown for registers in self.registers])
        shares = np.array([r.lit_steps / SLOT_STEPS / (r.last_digit + 1) for r in self.registers])
        return np.asarray((shown[:, :, None] >> np.arange(SEGMENTS) & 1) * shares[:, None, None])

    def final_light(self, earliest: int, now: int) -> Shares:
        light = self.duty()
        if external := [device for device, r in enumerate(self.registers) if r.external_clock]:
            changes = (device.controls.times[-1] for device in self.devices)
            start = max(now - VISIBLE_TIME, earliest, self._digits.history.times[-1], *changes)
            cuts = np.array([start, max(now, start + 1)])
            light[external] = self.lit_times(cuts)[0, external] / (cuts[1] - start)
        return light

    def refresh_rate(self) -> float | None:
        registers = self.devices[0].controls.latest
        if registers.external_clock or (registers.shutdown and not registers.display_test):
            return None
        return SECOND / (self._step * SLOT_STEPS * (registers.last_digit + 1))

    def forget(self, before: int, light_before: int) -> None:
        super().forget(before, light_before)
        self.shifter.dout.forget(before)
        self._digits.history.forget(light_before)
        for device in self.devices:
            device.forget(light_before)
