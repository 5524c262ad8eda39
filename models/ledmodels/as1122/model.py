"""A chain of AS1122s."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ..core.chain import Chain
from ..core.frame import Frame, Shape
from ..core.light import GLANCE, Shares, dimmed, last_glance
from ..core.outlook import Outlook
from ..core.pins import PinBatch
from ..core.timeline import PinHistory, Timeline, derived_trace, pin_trace
from ..core.trace import NEVER, SECOND, US, Edges, Times, Trace
from ..core.words import Values
from ..rules.frames import report_dark_channels
from ..rules.timing import Margin
from ..rules.wide_words import chain_for_wide_words
from . import datasheet, decode
from .clock_checks import ClockChecks
from .datasheet import CORNERS, OUTPUT_DELAY
from .device import FOLLOWS_SDI, Clocks, Device
from .frames import Command, Status, kind_of, shape_of
from .light import Light
from .light_checks import FLICKER_FIX, LightChecks
from .outlook import outlook
from .registers import REGISTERS, Registers

_PIPELINE_PERIODS = 2  # from the synthesizable module's PWM to OUT0


class AS1122(Chain):
    """A chain of AS1122s. `corner` is "min", "typ" or "max": one for all, or one for each."""

    name = family = "as1122"
    traits = frozenset({"silence", "greyscale"})
    channels = datasheet.CHANNELS
    variants = ("", "B")
    clock_pin = "clki"
    data_pin = "sdi"
    inputs = datasheet.INPUTS
    outputs = datasheet.OUTPUTS
    fault_inputs: ClassVar = {"led_open": channels, "temp_warn": 1, "temp_error": 1}
    limits = datasheet.LIMITS
    ratings = datasheet.RATINGS
    register_names = tuple(REGISTERS.values())

    def __init__(
        self,
        chain: int = 1,
        *,
        variant: str = "",
        corner: str | Sequence[str] = "typ",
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
        corners = [corner] * self.chain if isinstance(corner, str) else list(corner)
        if len(corners) != self.chain or not set(corners) <= CORNERS.keys():
            raise ValueError(
                f"corner is {corner!r}: give 'min', 'typ' or 'max', or a list of {self.chain}"
            )
        self._devices = [self._make_device(index, name) for index, name in enumerate(corners)]
        self._devices[0].frames = self.frames
        for device, follower in pairwise(self._devices):
            device.downstream = follower.inbox
        self._sdi: PinHistory = Timeline(0)
        command = self._devices[0].registers.command
        self._rules = ClockChecks(
            self._report,
            self._opening,
            self.chain,
            sample_period,
            reading=lambda time: bool(command.at(time) & Command.READ_STATUS),
        )

    def _make_device(self, index: int, corner_name: str) -> Device:
        timebase, corner = self._timebase, CORNERS[corner_name]
        if timebase.period:
            corner = replace(CORNERS["typ"], clko_delay=0, sdo_delay=0)
        step = 0 if self.variant == "B" else OUTPUT_DELAY
        lags = np.array([timebase.duration(step * channel) for channel in range(self.channels)])
        lags += _PIPELINE_PERIODS * timebase.period
        period = timebase.duration(corner.pwm_period)
        checks = LightChecks(self.light_rules, index, period)
        on_write = partial(self._unknowns.write, devices=[index])
        return Device(
            corner, timebase, Registers(Light(period, lags, checks.shown), checks, on_write)
        )

    @property
    def gs(self) -> Values:
        """The greyscale registers, indexed [device, channel]."""
        return np.array([device.registers.gs.latest for device in self._devices])

    @property
    def dc(self) -> Values:
        """The dot correction registers, indexed [device, channel]."""
        return np.array([device.registers.dc.latest for device in self._devices])

    @property
    def command(self) -> Values:
        """Each device's command register."""
        return np.array([device.registers.command.latest for device in self._devices])

    @property
    def status(self) -> list[Status]:
        """What each device would report now."""
        return [device.registers.status for device in self._devices]

    def _state_at(self, time: int) -> list[dict[str, Any]]:
        return [device.registers.state_at(time) for device in self._devices]

    def unknown_leds(self, at: int = NEVER - 1) -> NDArray[np.bool_]:
        """Few drivers write the command register, so it is taken to be clear."""
        running = (device.registers.light.shown.at(at) is not None for device in self._devices)
        rows = zip(self.unknown_registers(at), running, strict=True)
        in_doubt = [["gs" in names or ("dc" in names and on)] for names, on in rows]
        return np.repeat(in_doubt, self.channels, axis=1)

    def describe(self, frame: Frame, *, full: bool = False) -> str:
        return decode.describe(frame, full)

    def _shape(self, frame: Frame) -> Shape | None:
        return shape_of("status" if frame.kind == "status" else kind_of(frame.data), self.chain)

    def fitting_chain(self, frame: Frame) -> int | None:
        return chain_for_wide_words(frame, self._shape(frame)) or decode.fitting_chain(frame)

    def refresh_rate(self) -> float | None:
        light = self._devices[0].registers.light
        return SECOND / light.cycle if light.repeats else None

    def margins(self) -> list[Margin]:
        stated = [margin for margin in super().margins() if margin.symbol != datasheet.RUNT]
        return stated + self._rules.margins()

    def status_words(self, edges: Edges) -> list[tuple[Frame, Sequence[Any]]]:
        delay = sum(device.corner.clko_delay for device in self._devices)
        return list(decode.status_words(self.frames, edges, self.chain, delay))

    def _schedule_faults(self, time: int, device: int, faults: Mapping[str, int]) -> None:
        self._devices[device].schedule_faults(time, faults)

    def _advance(self, batch: Mapping[str, PinBatch], until: int) -> Mapping[str, Times]:
        clki, sdi = batch["clki"], batch["sdi"]
        bits = sdi.sample(clki.rises, new_value=bool(self._sample_period)).tobytes()
        if len(known := sdi.known):
            self._sdi.add(int(known.times[0]), lambda: known)
        resets = batch["rst"].known.pairs()
        self._send_clocks(clki.rises, clki.falls, bits)
        for device in self._devices:
            for time, level in resets:
                device.schedule_reset(time, bool(level))
            device.advance(until)
        rise = fall = 0
        for time, new_level in [*resets, (until, None)]:
            rise_end = int(clki.rises.searchsorted(time, "right"))
            fall_end = int(clki.falls.searchsorted(time, "right"))
            self._rules.feed(
                clki.rises[rise:rise_end], clki.falls[fall:fall_end], bits[rise:rise_end], time
            )
            rise, fall = rise_end, fall_end
            if new_level is not None:
                self._rules.set_reset(bool(new_level))
        self.light_rules.end_batch(FLICKER_FIX)
        return {"frame": self._rules.take_frame_starts()}

    def _send_clocks(self, rises: Times, falls: Times, bits: bytes) -> None:
        """Give device 0 the clocks in runs, split wherever some device might latch."""
        inbox = self._devices[0].inbox
        if len(falls) and (not len(rises) or falls[0] < rises[0]):
            inbox.append(int(falls[0]))
            falls = falls[1:]
        if len(rises):
            splits = (np.flatnonzero(rises[1:] - rises[:-1] > CORNERS["min"].capture) + 1).tolist()
            for first, end in pairwise([0, *splits, len(rises)]):
                inbox.append(Clocks(rises[first:end], 0, bits[first:end]))
                if end <= len(falls):
                    inbox.append(int(falls[end - 1]))

    def _next_event(self) -> int:
        return min(self._rules.next_event, *(device.next_event for device in self._devices))

    def outlook(self, serial_out: bool) -> Outlook:
        return outlook(self._devices, self._rules, self.now, serial_out)

    def settled_at(self, frame: Frame) -> int:
        corners = [device.corner for device in self._devices]
        silence, passed = CORNERS["max"].capture, 0
        for corner, follower in pairwise(corners):
            passed += corner.clko_delay
            silence = max(silence, passed + corner.clko_high + follower.capture)
        return frame.time - corners[0].capture + silence

    def _end_of_run(self) -> None:
        # A dump often stops at its last edge. A whole frame then lacks only the silence.
        if self._rules.frame_is_complete:
            while self._rules.next_event < NEVER or any(d.latching for d in self._devices):
                self.feed({}, self._next_event())
        self._rules.finish(self.now)
        if "dc" not in self.unknown_registers()[0]:
            report_dark_channels(self._report, self.now, self.gs, self.dc)
        # The frame's own error says why no current flows, and the host did write the register.
        lost_dc = self._rules.frames.lost_dot_correction and self._report.judges_host
        if lost_dc:
            self._report.excuse("dark-channel")
        self._judge_light(lost_dc)

    def _judge_light(self, lost_dc: bool) -> None:
        if (
            lost := self._rules.frames.picture_lost_to_reset
        ) and self.light_rules.first_picture == NEVER:
            self._devices[0].registers.checks.sent_in_reset(lost)
        cycle = max(device.registers.light.cycle for device in self._devices)
        unknown = [
            (("dc" in names or lost_dc) and device.registers.has_run) or self._undriven.reported
            for names, device in zip(self.unknown_registers(), self._devices, strict=True)
        ]
        self.light_rules.finish(
            [self.now],
            [2 * cycle],
            lambda device: None if unknown[device] else self._devices[device].registers.darkness(),
            ahead=cycle + US,
        )

    def _first_cycle_end(self) -> int:
        return self.light_rules.first_picture + self._devices[0].registers.light.cycle

    def _trace(self, pin: str, device: int, channel: int, start: int, end: int) -> Trace:
        registers = self._devices[device].registers
        if pin == "out":
            return registers.light.trace(channel, start, end)
        if pin == "dc":
            return derived_trace([registers.dc], lambda dc: dc[channel], start, end)
        if pin == "irq":
            return derived_trace([registers.irq], int, start, end)
        if pin == "clko":
            return pin_trace(self._devices[device].clko, start, end)
        return self._sdo(device, start, end)

    def _sdo(self, index: int, start: int, end: int) -> Trace:
        """Walk upstream for as long as SDO follows SDI, then put the trace together."""
        sources: list[tuple[Trace | None, int]] = []
        for device in self._devices[index::-1]:
            lag, through = device.corner.sdo_delay, device.corner.clko_delay
            source = None  # where it follows throughout
            spans = device.sdo_source.spans(start - lag, end - lag)
            if any(entry != FOLLOWS_SDI for _, _, entry in spans):
                source = pin_trace(device.sdo_source, start - lag, end - lag).shifted(lag)
                if not (source.levels == FOLLOWS_SDI).any():
                    upstream = source
                    break
            sources.append((source, through))
            start, end = start - through, end - through
        else:
            upstream = pin_trace(self._sdi, start, end)
        for source, through in reversed(sources):
            upstream = sdi = upstream.shifted(through)
            if source is not None:
                times = np.sort(np.concatenate([source.times, sdi.times]), kind="stable")
                own = source.at(times)
                upstream = Trace(times, np.where(own == FOLLOWS_SDI, sdi.at(times), own)).settled()
        return upstream

    def _on_times(self, cuts: Times) -> Values:
        return Light.on_times_of([device.registers.light for device in self._devices], cuts)

    def _lit_times(self, cuts: Times) -> Shares:
        registers = (device.registers for device in self._devices)
        return np.stack([dimmed(r.light.on_times, r.dc, cuts) for r in registers], axis=1)

    def cycle_starts(self, start: int, end: int) -> Times:
        return self._devices[0].registers.light.cycle_starts(start, end)

    def _final_light(self) -> Shares:
        changed, now, rows = max(self.light_rules.changed_at, self._remembered_from), self.now, []
        for device in self._devices:
            light = device.registers.light
            if now - changed < 2 * light.cycle and light.repeats:
                start, end = now + US, now + US + light.cycle  # the chip goes on by itself
            else:
                starts = light.cycle_starts(max(changed, now - 10 * GLANCE), now + 1)
                start, end = last_glance(starts, changed, now)
            lit = dimmed(light.on_times, device.registers.dc, np.array([start, end]))
            rows.append(lit[0] / (end - start))
        return np.array(rows)

    def _forget(self, before: int) -> None:
        before -= self.chain * CORNERS["max"].clko_delay
        self._sdi.forget(before)
        for device in self._devices:
            device.forget(before)
