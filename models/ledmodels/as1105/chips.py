"""Emulates a chain of multiplexing digit drivers."""

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.chips import Chips, Picture, Setup, Stall
from ..core.frame import Frame
from ..core.light import VISIBLE_TIME, Shares
from ..core.pins import PinBatch
from ..core.spans import Span, cut_at_changes
from ..core.timeline import pin_trace
from ..core.trace import EMPTY, NEVER, SECOND, Times, Trace
from ..core.words import Values
from .datasheet import SEGMENTS, SLOT_STEPS, WAKE_UP, WORD_BITS, WRITE_DELAY, Register
from .frames import split
from .multiplex import Multiplexer
from .part import Part
from .registers import Registers, pattern_of
from .shifter import Shifter
from .unwritten import Unwritten


class Latched(NamedTuple):
    """An event: a batch's frames, each with every bit since the latch before."""

    frames: list[Frame]


class Written(NamedTuple):
    """An event: a device took a word. The usual no-ops and rewritten digits give none."""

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
        self.devices = [Multiplexer(part, step, setup.timebase) for _ in range(setup.chain)]
        self.shifter = Shifter(setup.chain, 0 if setup.timebase.period else part.dout_delay)
        self._unwritten = Unwritten(setup.unknowns, part, setup.chain)
        # What has happened on the pins, and has yet to cross into the scan's clock domain.
        self._writes: deque[tuple[int, Frame, list[int]]] = deque()
        self._steps: Times = EMPTY.times
        self._on_external_clock: set[Multiplexer] = set()
        self._sent = [-1] * (setup.chain * part.digits)
        self._events: list[object] = []

    @property
    def registers(self) -> list[Registers]:
        return [device.registers.latest for device in self.devices]

    def advance(self, batch: Mapping[str, PinBatch], until: int) -> Sequence[object]:
        clk, loads, timebase = batch["clk"], batch[self._latch_pin].rises, self._timebase
        bits = batch["din"].sample(clk.rises, new_value=bool(self.setup.sample_period)).tobytes()
        frames, words = self.shifter.shift(clk.rises, bits, self._dout_updates(batch), loads)
        self._events = [Latched(frames)] if frames else []
        written = timebase.crossed(loads) if timebase.period else loads + WRITE_DELAY
        self._writes.extend(zip(written.tolist(), frames, words, strict=True))
        if len(clk.rises):
            self._steps = np.concatenate([self._steps, timebase.crossed(clk.rises)])
        # The chip's own write delay is too short for a legal clock to fall into it.
        self._act(until if timebase.period else until + WRITE_DELAY)
        self.next_event = self._writes[0][0] if self._writes else NEVER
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
        while self._writes and self._writes[0][0] <= until:
            time, frame, words = self._writes.popleft()
            if self._on_external_clock:
                stepped = self._step_to(time, stepped)
            was_external = bool(self._on_external_clock)
            self._write(time, frame, words)
            if self._on_external_clock and not was_external:
                stepped = int(self._steps.searchsorted(time, "right"))
        self._steps = self._steps[self._step_to(until, stepped) :]

    def _step_to(self, time: int, first: int) -> int:
        end = int(self._steps.searchsorted(time, "right"))
        for device in self._on_external_clock:
            device.external_steps(self._steps[first:end].tolist())
        return end

    def _write(self, time: int, frame: Frame, words: list[int]) -> None:
        digits, unwritten, sent = self._part.digits, self._unwritten, self._sent
        unwritten.clocks += len(frame.data)
        is_whole, is_new_picture = len(frame.data) >= WORD_BITS * len(words), False
        for index, word in enumerate(words):
            (address, data), device = split(word), self.devices[index]
            old = device.registers.values[-1]
            if 1 <= address <= digits:  # This is most traffic, and it cannot disturb the scan.
                device.write_digit(time, address - 1, data)
                if is_whole and sent[place := index * digits + address - 1] != data:
                    sent[place], is_new_picture = data, True
                if not unwritten.digits[index]:
                    continue
            elif address:
                device.write(time, new := old.written(address, data))
                if new.external_clock != old.external_clock:
                    self._on_external_clock ^= {device}
                # The same digits ask for other segments once they are decoded otherwise.
                is_new_picture |= address == Register.DECODE_MODE and data != old.decode_mode
            elif not word:
                continue
            unwritten.write(time, index, address, data)
            new, left = device.registers.latest, unwritten.digits[index]
            self._events.append(Written(time, frame, index, word, old, new, left))
        if is_new_picture:
            self.pictures.add(time, Picture(tuple(sent)))

    def state_at(self, time: int) -> list[dict[str, Any]]:
        return [device.registers.at(time).state() for device in self.devices]

    def unknown_leds(self, at: int) -> NDArray[np.bool_]:
        rows = zip(self.devices, self.setup.unknowns.names(at), strict=True)
        in_doubt = self._unwritten.digits_in_doubt
        digits = [in_doubt(device.registers.at(at), set(names)) for device, names in rows]
        return np.array(digits)[:, :, None].repeat(SEGMENTS, axis=2)

    def asked_of_leds(self, values: Values, time: int) -> Shares:
        """Drivers clear the digits that they do not scan with 0, which code B would show."""
        registers = [device.registers.at(time) for device in self.devices]
        patterns = [
            pattern_of(data, r.decode_mode >> digit & 1) if data >= (digit > r.scan_limit) else 0
            for r, digits in zip(registers, values.tolist(), strict=True)
            for digit, data in enumerate(digits)
        ]
        segments = np.unpackbits(np.array(patterns, np.uint8), bitorder="little")
        return segments.reshape(len(registers), -1).astype(np.float64)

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
            changed = max(device.registers.times[-1] for device in self.devices)
            start = max(now - VISIBLE_TIME, changed, earliest)
            cuts = np.array([start, max(now, start + 1)])
            light[external] = self.lit_times(cuts)[0, external] / (cuts[1] - start)
        return light

    def refresh_rate(self) -> float | None:
        registers = self.registers[0]
        if registers.external_clock or (registers.shutdown and not registers.display_test):
            return None
        return SECOND / (self._step * SLOT_STEPS * (registers.last_digit + 1))

    def forget(self, before: int, light_before: int) -> None:
        super().forget(before, light_before)
        self.shifter.dout.forget(before)
        for device in self.devices:
            device.forget(light_before)
