"""The protocol of a chain of AS1121s or AS1112s."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import numpy as np

from ..core.chain import Chain
from ..core.frame import Frame, Shape
from ..core.light import Shares, dimmed, last_glance
from ..core.outlook import Echo, Outlook
from ..core.pins import Input, PinBatch
from ..core.timeline import Timeline, derived_trace
from ..core.trace import NEVER, Edges, Times, Trace
from ..core.words import Values
from ..rules.wide_words import chain_for_wide_words
from . import datasheet, decode
from .cycle_checks import CycleChecks
from .datasheet import CHANNELS, POWER_UP_DC, POWER_UP_GS, SDO_AFTER_CLK, SECTION_BITS, Part
from .flags import Faults, Flags
from .frame_checks import FrameChecks
from .frames import Status, unpack_status
from .light import Light
from .light_checks import LightChecks
from .shifter import Shifter

_DC_SECTION = SECTION_BITS["dot-correction"]


class Family(Chain):
    """The protocol as the ams chips have it. Its pins go by their names for every chip."""

    family = "as1121"
    traits = frozenset({"latch-pin", "greyscale", "gsclk", "host-timed", "all-on-power-up"})
    channels = CHANNELS
    clock_pin = "clk"
    data_pin = "sdi"
    latch_pin = "ld"
    outputs = datasheet.OUTPUTS
    light_pins = ("oen", "gsclk")
    register_names = ("gs", "dc")
    _parts: ClassVar[Mapping[str, Part]]
    _power_up: ClassVar = (POWER_UP_GS, POWER_UP_DC)
    _shifter_type: ClassVar[type[Shifter]] = Shifter
    _flags_type: ClassVar[type[Faults]] = Flags
    _frame_checks_type: ClassVar[type[FrameChecks]] = FrameChecks

    def __init__(
        self,
        chain: int = 1,
        *,
        variant: str = "",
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
        self._part = self._parts[variant]
        gs, dc = self._power_up
        self._gs: Values = np.full((self.chain, CHANNELS), gs)
        self._latched, self._masked = Timeline(self._gs), Timeline(False)
        self._dc: Timeline[Values] = Timeline(np.full_like(self._gs, dc))
        self._dc_bits = b"\1" * _DC_SECTION * self.chain
        self._oen, self._mode = Timeline(0), Timeline(0)
        self._powered_down = self._test_wrong = False
        self._pwm_undisturbed = False  # GSCLK has risen since the last latch or change of level
        self._shifter = self._shifter_type(self.chain, delayed=not self._timebase.period)
        self._light = Light(self.chain, self._part, self._timebase)
        outputs = (partial(self._light.trace, device) for device in range(self.chain))
        self._flags: Sequence[Faults] = [
            self._flags_type(self._part, self._timebase, output, self._oen, self._mode)
            for output in outputs
        ]
        self._frame_checks = self._frame_checks_type(
            self._report, self._opening, self._traffic, self.chain
        )
        self._light_checks = LightChecks(self.light_rules, self._gs, self._dc.latest, from_power_up)
        self._cycle_checks = CycleChecks(
            self._report, self._opening, self._light, self._light_checks
        )

    def _wired_inputs(self) -> Sequence[Input]:
        part = self._parts[self.variant]
        changes: dict[str, dict[str, Any]] = {
            "pd": {"connected": part.has_power_down},
            "test": {"tied": part.test_level, "undriven": part.test_level},
        }
        return [replace(pin, **changes.get(pin.name, {})) for pin in self.inputs]

    @property
    def gs(self) -> Values:
        """The greyscale registers, indexed [device, channel]."""
        return self._gs.copy()

    @property
    def dc(self) -> Values:
        """The dot correction registers, indexed [device, channel]."""
        return self._dc.latest.copy()

    @property
    def status(self) -> list[Status]:
        """What each device would report if greyscale were latched now."""
        return unpack_status(self._status_bits(self.now + 1))

    def _state_at(self, time: int) -> list[dict[str, Any]]:
        rows = zip(self._latched.at(time).tolist(), self._dc.at(time).tolist(), strict=True)
        on = not self._masked.at(time)
        return [{"gs": gs, "dc": dc, "outputs_on": on} for gs, dc in rows]

    def describe(self, frame: Frame, *, full: bool = False) -> str:
        return decode.describe(frame, self.chain, full)

    def _shape(self, frame: Frame) -> Shape:
        return Shape(frame.kind, SECTION_BITS[frame.kind], self.chain)

    def fitting_chain(self, frame: Frame) -> int | None:
        chain = chain_for_wide_words(frame, self._shape(frame)) or decode.fitting_chain(frame)
        pwm_ran = self._opening.from_power_up and self.refresh_rate() is not None
        if chain and chain % 2 == 0 and decode.is_lost_greyscale(frame, self.frames, pwm_ran):
            return chain // 2
        return chain

    def refresh_rate(self) -> float | None:
        return self._light.refresh_rate

    def status_words(self, edges: Edges) -> list[tuple[Frame, Sequence[Any]]]:
        if words := list(decode.status_words(self.frames, edges, self.chain)):
            self._report.assume("SDO", "LD during the test", "LED flags")
        return list(words)

    def _schedule_faults(self, time: int, device: int, faults: Mapping[str, int]) -> None:
        self._flags[device].set_faults(time, faults)

    def _advance(self, batch: Mapping[str, PinBatch], until: int) -> Mapping[str, Times]:
        clk, gsclk = batch["clk"].rises, batch["gsclk"].rises
        bits = batch["sdi"].sample(clk, new_value=bool(self._sample_period)).tobytes()
        self._cycle_checks.opening.feed(self._start, gsclk)
        events = self._control_events(batch)
        cuts = [event[0] for event in events] + [until]
        clk_ends = clk.searchsorted(cuts, "right").tolist()
        gsclk_ends = gsclk.searchsorted(cuts, "right").tolist()
        clk_done = gsclk_done = 0
        for index, (clk_end, gsclk_end) in enumerate(zip(clk_ends, gsclk_ends, strict=True)):
            if clk_end > clk_done:
                self._shift(clk[clk_done:clk_end], bits[clk_done:clk_end])
            if gsclk_end > gsclk_done:
                self._light_checks.clocks(gsclk[gsclk_done:gsclk_end], self._light.blanked)
            if gsclk_end > gsclk_done and not self._light.blanked:
                self._cycle_checks.clocks(gsclk[gsclk_done:gsclk_end], self._dc.latest)
                self._light.clock(gsclk[gsclk_done:gsclk_end], self._gs)
                self._pwm_undisturbed = True
            clk_done, gsclk_done = clk_end, gsclk_end
            if index < len(events):
                events[index][1]()
                self._pwm_undisturbed = False
        for flags in self._flags:
            flags.advance(until)
        self._light_checks.end_batch(until)
        return {"frame": batch["ld"].rises, "cycle": batch["oen"].rises}

    def _control_events(
        self, batch: Mapping[str, PinBatch]
    ) -> list[tuple[int, Callable[[], None]]]:
        """Everything but the clocks, in order, each with the time of the last clock ahead of it.

        Within an instant come the clocks, LD, and then the levels. A capture has the levels first.
        """
        events: list[tuple[int, Callable[[], None]]]
        events = [(time, partial(self._latch, time)) for time in batch["ld"].rises.tolist()]
        early = int(bool(self._sample_period))
        setters = {"mode": self._set_mode, "oen": self._set_oen, "pd": self._set_pd}
        for pin, setter in {**setters, "test": self._set_test}.items():
            if pin in batch and len(batch[pin].known):
                changes = batch[pin].known.pairs()
                events += [(time - early, partial(setter, time, level)) for time, level in changes]
        return sorted(events, key=lambda event: event[0])

    def _shift(self, times: Times, bits: bytes) -> None:
        if self._powered_down:
            self._frame_checks.ignore_clocks(len(bits))
            self._light_checks.ignored_bits(bits, self._shifter.kind)
        else:
            self._frame_checks.clocks(int(times[0]), bits)
            self._shifter.shift(times, bits)

    def _latch(self, time: int) -> None:
        if self._powered_down:
            self._frame_checks.ignore_latch(time)
            self._light_checks.ignored_latch(time)
            return
        self._take_frame(time)
        if self._shifter.kind == "greyscale":
            self._shifter.load(time, self._status_bits(time))

    def _take_frame(self, time: int) -> None:
        kind = self._shifter.kind
        self.frames.append(frame := self._frame_checks.latch(time, kind))
        reached = min(frame.bits // SECTION_BITS[kind], self.chain)
        self._unknowns.write(time, "gs" if kind == "greyscale" else "dc", range(reached))
        self._write_register(time)

    def _write_register(self, time: int) -> None:
        kind, bits = self._shifter.kind, self._shifter.path
        values = decode.values(bits, kind)
        if kind == "greyscale":
            self._cycle_checks.greyscale(time, self._gs, values)
            self._gs = values
            self._latched.add(time, values)
            self._light_checks.greyscale(time, values)
        else:
            self._write_dot_correction(time, values, bits)

    def _write_dot_correction(self, time: int, values: Values, bits: bytes) -> None:
        self._cycle_checks.dot_correction(time, self._dc.latest, values, self._gs)
        self._dc.add(time, values)
        self._light_checks.dot_correction(time, values)
        self._dc_bits = bits

    def _status_bits(self, time: int) -> bytes:
        return b"".join(
            flags.status(time, self._dc_bits[row * _DC_SECTION : (row + 1) * _DC_SECTION])
            for row, flags in enumerate(reversed(self._flags))
        )

    def _set_mode(self, time: int, level: int) -> None:
        self._frame_checks.mode_changed(time)
        self._shifter.set_mode(time, level)
        self._mode.add(time, level)

    def _set_oen(self, time: int, level: int) -> None:
        self._light_checks.set_blanked(time, bool(level))
        if level:
            self._cycle_checks.blanking(time, self._gs)
        self._light.set_blanked(time, bool(level))
        self._oen.add(time, level)

    def _set_pd(self, time: int, level: int) -> None:
        self._powered_down = bool(level)
        self._mask(time)

    def _set_test(self, time: int, level: int) -> None:
        self._test_wrong = level != self._part.test_level
        self._mask(time)
        if self._test_wrong:
            self._report(
                "test-pin",
                time,
                f"TEST is {level}, and the AS1112{self.variant} works only with it at {1 - level}. "
                f"The LEDs stay dark. Tie it to {'GND' if level else 'VCC'}, or name the right "
                "variant.",
                pin="test",
                measured=level,
                limit=1 - level,
            )

    def _mask(self, time: int) -> None:
        self._light.set_masked(time, self._powered_down or self._test_wrong)
        self._masked.add(time, self._light.masked)
        self._light_checks.set_masked(time, self._light.masked)

    def _first_cycle_end(self) -> int:
        return self._light_checks.first_cycle_end

    def _next_event(self) -> int:
        return min(self._light_checks.stuck_at, *(flags.next_sample for flags in self._flags))

    def outlook(self, serial_out: bool) -> Outlook:
        rises, echo = {"clk": NEVER, "sdi": NEVER}, None
        if self._light.blanked:
            rises["gsclk"] = NEVER
        elif self._pwm_undisturbed:  # so no output can turn on, and no new LED sample fall due
            rises["gsclk"] = self._cycle_checks.quiet_clocks
        if serial_out and not self._powered_down:
            echo = Echo("sdo", 1, SDO_AFTER_CLK, self._shifter.path)
            rises["clk"] = echo.rises
        return Outlook(rises, self._next_event(), echo=echo)

    def _end_of_run(self) -> None:
        self._frame_checks.finish(self.now, self._shifter.kind)
        self._cycle_checks.finish(self.now, self._gs, self._dc.latest)
        # These have a finding of their own.
        excused = self._test_wrong or bool(self._undriven.reported)
        self._light_checks.finish(self.now, self._powered_down, excused)

    def _trace(self, pin: str, device: int, channel: int, start: int, end: int) -> Trace:
        if pin == "out":
            return self._light.trace(device, channel, start, end)
        if pin == "dc":
            return derived_trace([self._dc], lambda dc: dc[device, channel], start, end)
        if pin == "sdo":
            return self._shifter.sdo(device, start, end)
        return self._flags[device].xerr(start, end)

    def _on_times(self, cuts: Times) -> Values:
        return self._light.on_times(cuts)

    def _lit_times(self, cuts: Times) -> Shares:
        return dimmed(self._light.on_times, self._dc, cuts)

    def cycle_starts(self, start: int, end: int) -> Times:
        return self._light.cycle_starts(start, end)

    def _final_light(self) -> Shares:
        changed = max(self.light_rules.changed_at, self._remembered_from)
        starts = self.cycle_starts(self._remembered_from, self.now + 1)
        return self.light(*last_glance(starts, changed, self.now))

    def _forget(self, before: int) -> None:
        for line in (self._latched, self._masked, self._dc, self._oen, self._mode):
            line.forget(before)
        for flags in self._flags:
            flags.forget(before)
        self._shifter.forget(before)
        self._light.forget(before)
