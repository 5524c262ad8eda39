"""A chain of multiplexing digit drivers."""

from collections import deque
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.chain import Chain
from ..core.frame import Frame, Shape
from ..core.light import GLANCE, Shares
from ..core.outlook import Echo, Outlook
from ..core.pins import PinBatch
from ..core.timeline import pin_trace
from ..core.trace import EMPTY, NEVER, SECOND, Times, Trace
from ..core.words import Values
from ..rules.findings import Finding
from ..rules.latch import LatchRules
from . import decode
from .datasheet import DIGIT_RATE_HZ, SEGMENTS, SLOT_STEPS, WAKE_UP, WORD_BITS, WRITE_DELAY
from .display import Display
from .frames import split
from .light_checks import FLICKER_FIX, LightChecks, led_name
from .part import DigitInternals
from .registers import Registers, character_of
from .shifter import Shifter
from .unwritten import Unwritten
from .write_checks import WriteChecks

_PADDING = " Pad with a no-op for each other device."
_SHARED_BUS = " They are another chip's, sent while LOAD was high: only a MAX7221 ignores those."
_NOT_DEAF = " LOAD was high: if this clock is for another chip, only a MAX7221 ignores it."


class DigitChain(DigitInternals, Chain):
    """`digit_rate_hz` is the number of digits scanned in a second.

    `on_time`, `brightness`, `matrix` and `duty` are indexed [device, digit, bit of SEG].
    """

    family = "as1105"
    traits = frozenset({"latch-pin", "digits"})
    channels = SEGMENTS
    clock_pin = "clk"
    data_pin = "din"
    latch_pin = "load"

    def __init__(
        self,
        chain: int = 1,
        *,
        variant: str = "",
        digit_rate_hz: int = DIGIT_RATE_HZ,
        clk_ref_hz: int = 0,
        sample_period: int = 0,
        from_power_up: bool = True,
    ) -> None:
        super().__init__(
            chain,
            variant=variant,
            clk_ref_hz=clk_ref_hz,
            sample_period=sample_period,
            from_power_up=from_power_up,
        )
        part = self.part
        if not 1 <= digit_rate_hz <= SECOND // SLOT_STEPS:
            raise ValueError(f"digit_rate_hz is {digit_rate_hz}: give a rate in Hz, such as 3200")
        step_rate = SLOT_STEPS * digit_rate_hz
        self._step = self._timebase.duration(int((SECOND + step_rate // 2) // step_rate))
        self._displays = [
            Display(part, self._step, self._timebase, LightChecks(self.light_rules, device))
            for device in range(self.chain)
        ]
        self._shifter = Shifter(self.chain, 0 if self._timebase.period else part.dout_delay)
        self._first_latch = True
        # What has happened on the pins and has yet to cross into the scan's clock domain.
        self._writes: deque[tuple[int, Frame, list[int]]] = deque()
        self._steps: Times = EMPTY.times
        self._on_external_clock: set[Display] = set()
        self._lengths = LatchRules(self._report, self._opening, self._traffic, self.chain)
        self._checks = WriteChecks(self._report, part, self._unknowns, self.chain)
        self._unwritten = Unwritten(self._unknowns, self._displays, self._opening)
        self._caveats.remark = self._remark_on_shared_bus

    @property
    def _registers(self) -> list[Registers]:
        return [display.registers.latest for display in self._displays]

    @property
    def digits(self) -> Values:
        """The digit registers, indexed [device, digit]."""
        return np.array([registers.digits for registers in self._registers])

    @property
    def segments(self) -> Values:
        """What is shown, indexed [device, digit]: DP and A to G from bit 7 down."""
        return np.array([registers.shown for registers in self._registers])

    @property
    def matrix(self) -> NDArray[np.bool_]:
        """Which LEDs are shown."""
        return np.asarray(self.segments[:, :, None] >> np.arange(SEGMENTS) & 1, dtype=bool)

    @property
    def duty(self) -> NDArray[np.float64]:
        """The share of a whole scan for which each LED is lit."""
        shares = [r.lit_steps / SLOT_STEPS / (r.last_digit + 1) for r in self._registers]
        return np.asarray(self.matrix * np.array(shares)[:, None, None])

    def text(self, *, digit_0_left: bool = False) -> str:
        """What is shown, as in "12.3-": a place for each digit, and "?" for no known character.

        Digit 0 of device 0 is the rightmost, unless `digit_0_left` mirrors the order.
        """
        shown = zip(self.segments.flat, self._unwritten.digits_in_doubt().flat, strict=True)
        places = ["?" if unknown else character_of(int(pattern)) for pattern, unknown in shown]
        return "".join(places if digit_0_left else reversed(places))

    def _state_at(self, time: int) -> list[dict[str, Any]]:
        return [display.registers.at(time).state() for display in self._displays]

    def unknown_leds(self, at: int = NEVER - 1) -> NDArray[np.bool_]:
        return self._unwritten.digits_in_doubt(at)[:, :, None].repeat(SEGMENTS, axis=2)

    def describe(self, frame: Frame, *, full: bool = False) -> str:
        return decode.describe(frame, self.part, self.chain, full)

    def _shape(self, frame: Frame) -> Shape:
        return Shape(frame.kind, WORD_BITS, self.chain)

    def _is_meant(self, bits: bytes) -> bool:
        return decode.is_meant(bits)

    def assumptions(self) -> dict[str, str]:
        if self.refresh_rate():
            self._report.assume("Scan rate")
        return super().assumptions()

    def fitting_chain(self, frame: Frame) -> int | None:
        words, extra = divmod(frame.bits, WORD_BITS)
        return words if words and not extra else None

    def refresh_rate(self) -> float | None:
        registers = self._registers[0]
        if registers.external_clock or (registers.shutdown and not registers.display_test):
            return None
        return SECOND / (self._step * SLOT_STEPS * (registers.last_digit + 1))

    def _advance(self, batch: Mapping[str, PinBatch], until: int) -> Mapping[str, Times]:
        clk, loads = batch["clk"], batch[self.latch_pin].rises
        bits = batch["din"].sample(clk.rises, new_value=bool(self._sample_period)).tobytes()
        frames, words = self._shifter.shift(clk.rises, bits, self._dout_updates(batch), loads)
        if frames:
            self._latch(loads, frames, words)
        if len(clk.rises):
            self._steps = np.concatenate([self._steps, self._timebase.crossed(clk.rises)])
        # The chip's own write delay is too short for a legal clock to fall into it.
        self._act(until if self._timebase.period else until + WRITE_DELAY)
        for display in self._on_external_clock:
            display.checks.advance(until)
        self.light_rules.end_batch(FLICKER_FIX)
        return {"frame": loads}

    def _dout_updates(self, batch: Mapping[str, PinBatch]) -> Times:
        return batch["clk"].falls

    def _latch(self, loads: Times, frames: list[Frame], words: list[list[int]]) -> None:
        length = WORD_BITS * self.chain
        for index, frame in enumerate(frames):
            if len(frame.data) != length:
                frames[index] = own = self._lengths.own_part(frame, WORD_BITS)
                self._check_length(own, self._first_latch and not index, shared=own is not frame)
        self._first_latch = False
        self.frames += frames
        written = self._timebase.crossed(loads) if self._timebase.period else loads + WRITE_DELAY
        self._writes.extend(zip(written.tolist(), frames, words, strict=True))

    def _check_length(self, frame: Frame, first: bool, shared: bool) -> None:
        """`shared` says that another chip's traffic came ahead of the frame."""
        self._lengths.check(frame, WORD_BITS, first, (_SHARED_BUS if shared else "") + _PADDING)

    def _remark_on_shared_bus(self, finding: Finding) -> str:
        if self.latch_pin != "load" or finding.symbol not in ("tCP", "tCH", "tCL", "tDS"):
            return ""
        (high,) = self._traffic.levels("load", np.array([finding.time - 1]))
        return _NOT_DEAF if high else ""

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
        for display in self._on_external_clock:
            display.external_steps(self._steps[first:end].tolist())
        return end

    def _write(self, time: int, frame: Frame, words: list[int]) -> None:
        self._checks.frame = frame
        digits, unwritten = self.part.digits, self._unwritten
        unwritten.clocks += len(frame.data)
        for device, word in enumerate(words):
            address, data = split(word)
            display = self._displays[device]
            if 1 <= address <= digits:  # most traffic, and it cannot disturb the scan
                if meant := len(frame.data) >= WORD_BITS * self.chain:
                    self._checks.has_digits.add(device)
                display.write_digit(time, address - 1, data, meant)
                if unwritten.digits[device]:
                    unwritten.write(time, device, address, data)
            elif address:
                old = display.registers.latest
                new = old.written(address, data)
                self._checks.write(device, word, old)
                display.write(time, new)
                unwritten.write(time, device, address, data)
                if new.external_clock != old.external_clock:
                    self._on_external_clock ^= {display}
            elif word:
                self._checks.no_op(device, word)

    def _next_event(self) -> int:
        stuck = (display.checks.stuck_at for display in self._on_external_clock)
        return min([self._writes[0][0] if self._writes else NEVER, *stuck])

    def outlook(self, serial_out: bool) -> Outlook:
        shifter = self._shifter
        echo = Echo("dout", 0, shifter.dout_delay, shifter.register) if serial_out else None
        rises = {"clk": echo.rises if echo else NEVER, "din": NEVER}
        return Outlook(rises, self._next_event(), echo=echo)

    def _end_of_run(self) -> None:
        self._act(NEVER)
        self._lengths.finish(self._shifter.unlatched(self.now), WORD_BITS)
        self._checks.finish(self.now, self._registers)
        self._unwritten.finish(self.now, self._report)
        self._judge_light()

    def _judge_light(self) -> None:
        scan = self._step * SLOT_STEPS * self.part.digits
        judged = {
            device: (display.checks, display.registers.latest)
            for device, (display, unknown) in enumerate(
                zip(self._displays, self.unknown_registers(), strict=True)
            )
            if not {"shutdown", "scan_limit"} & set(unknown)
        }
        self.light_rules.finish(
            [self.now],
            [2 * scan],
            lambda device: (
                judged[device][0].darkness(judged[device][1]) if device in judged else None
            ),
            ahead=WAKE_UP + scan + self._step,
        )
        for device, (checks, registers) in judged.items():
            if self.light_rules.stood(device, [2 * scan]):
                checks.check_scan_limit(self.now, registers)

    def _trace(self, pin: str, device: int, channel: int, start: int, end: int) -> Trace:
        if pin == "dout":
            return pin_trace(self._shifter.dout, start, end, device)
        return self._displays[device].trace(pin, channel, start, end)

    def _on_times(self, cuts: Times) -> Values:
        return np.stack([display.on_times(cuts) for display in self._displays], axis=1)

    def _lit_times(self, cuts: Times) -> Shares:
        return self._on_times(cuts).astype(np.float64)

    def cycle_starts(self, start: int, end: int) -> Times:
        return self._displays[0].scan_starts(start, end)

    def led_name(self, led: int) -> str:
        return led_name(led)

    def _final_light(self) -> Shares:
        light = self.duty
        if external := [device for device, r in enumerate(self._registers) if r.external_clock]:
            changed = max(display.registers.times[-1] for display in self._displays)
            start = max(self.now - GLANCE, changed, self._remembered_from)
            light[external] = self.light(start, max(self.now, start + 1))[external]
        return light

    def _forget(self, before: int) -> None:
        self._shifter.dout.forget(before)
        for display in self._displays:
            display.forget(before)
