"""Emulates AS1121s, AS1112s, TLC5940s or TLC5941s. They differ only in the parts they are given."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..core.chips import Chips, Picture, Setup
from ..core.frame import Frame
from ..core.light import Shares, dimmed, last_visible_window
from ..core.pins import PinBatch
from ..core.spans import Span, Tally
from ..core.timeline import Timeline, derived_trace
from ..core.trace import NEVER, Times, Trace
from ..core.words import DC_BITS, Values, pack
from . import decode
from .cycles import Cycles
from .datasheet import CHANNELS, KINDS, SECTION_BITS, Part, Pins
from .dot_correction import DotCorrection
from .events import Blanked, Counted, Latched, LatchIgnored, StatusTaken, Written
from .flags import Faults
from .latches import EdgeLatch, Steps
from .light import Light
from .shifter import Shifter

_DC_SECTION = SECTION_BITS["dot-correction"]


class Design(NamedTuple):
    """The parts in which the two makers' chips differ."""

    latch: type[EdgeLatch]
    shifter: type[Shifter]
    flags: type[Faults]
    power_up_gs: int
    power_up_dc: int


class GsclkChips(Chips):
    """`disabling` gives the pins that turn the outputs off, and the level at which each does."""

    tolerance = 0.01

    def __init__(
        self,
        setup: Setup,
        pins: Pins,
        part: Part,
        design: Design,
        dc: DotCorrection,
        disabling: Mapping[str, int],
    ) -> None:
        self.light = Light(setup.devices, part, setup.timebase)
        super().__init__(setup, self.light.lags)
        self.cycle_clocks = setup.cycle_clocks
        self.cycles, self.dc, self.latch = Cycles(setup), dc, design.latch(self)
        self.gs = Timeline(np.full((setup.devices, CHANNELS), design.power_up_gs))
        is_delayed = not setup.timebase.period
        self.shifters = [design.shifter(setup.chain, is_delayed) for _ in range(setup.lanes)]
        self.disabled_by: set[str] = set()
        self.ignored_picture: tuple[int, Tally] | None = None
        self.ignored_bits = 0
        self.pwm_is_undisturbed = False
        """Whether GSCLK has risen since the last latch or change of a level."""
        self._pins, self._disabling = pins, disabling
        self._blank, self._mode = Timeline(0), Timeline(0)
        self.flags = [
            design.flags(
                part, setup.timebase, partial(self.light.trace, n), self._blank, self._mode
            )
            for n in range(setup.devices)
        ]
        self._dc_bits = pack(dc.in_use.latest, DC_BITS).tobytes()
        self._ignored_greyscale = False
        self._events: list[object] = []
        self._begin_frame()
        self.keep_registers()

    def _begin_frame(self) -> None:
        self._bits = [bytearray() for _ in self.shifters]
        self._first_clock = NEVER
        self._mode_changes: list[tuple[int, int]] = []
        self._mode_moved = False

    @property
    def tally(self) -> Tally:
        return self.cycles.tally

    @property
    def _lighting_since(self) -> int | None:
        return None if self.disabled_by else self.cycles.start

    def advance(self, batch: Mapping[str, PinBatch], until: int) -> Sequence[object]:
        clk, gsclk = batch[self._pins.clk].rises, batch["gsclk"].rises
        is_capture, self._events = bool(self.setup.sample_period), []
        lanes = [batch[pin].sample(clk, is_capture).tobytes() for pin in self.setup.data_pins]
        steps = [*self._steps(batch, early=int(is_capture)), (until, None)]
        cuts = [time for time, _ in steps]
        clk_ends, gsclk_ends = (each.searchsorted(cuts, "right").tolist() for each in (clk, gsclk))
        clk_done = gsclk_done = 0
        for (time, step), clk_end, gsclk_end in zip(steps, clk_ends, gsclk_ends, strict=True):
            if clk_end > clk_done:
                self._shift(clk[clk_done:clk_end], [bits[clk_done:clk_end] for bits in lanes])
            if gsclk_end > gsclk_done:
                self._count(gsclk[gsclk_done:gsclk_end])
            clk_done, gsclk_done = clk_end, gsclk_end
            self._events += self.cycles.stalls(time)
            if step:
                step()
                self.pwm_is_undisturbed = False
        for flags in self.flags:
            flags.advance(until)
        self.first_cycle_end, self.next_stall = self.cycles.first_cycle_end, self.cycles.next_stall
        return self._events

    def _steps(self, batch: Mapping[str, PinBatch], early: int) -> Steps:
        """Everything but the clocks, in order.

        Within an instant come the clocks, the latch, and then the levels. A capture has the levels
        first.
        """
        pins = self._pins
        steps = self.latch.steps(batch[pins.ld], batch[pins.clk].rises, early)
        setters = {pins.mode: self._set_mode, pins.oen: self._set_blank}
        setters |= {pin: partial(self._set_enable, pin) for pin in self._disabling}
        changes = [(setters[pin], batch[pin].known.pairs()) for pin in setters if batch[pin].known]
        for setter, levels in [*changes, (self._set_dc_pin, self.dc.pin_levels(batch))]:
            steps += [(time - early, partial(setter, time, level)) for time, level in levels]
        return sorted(steps, key=lambda step: step[0])

    def _shift(self, times: Times, lanes: list[bytes]) -> None:
        if "pd" in self.disabled_by:
            self.ignored_bits += len(times)
            self._ignored_greyscale |= not self._mode.latest and any(1 in bits for bits in lanes)
            return
        self._first_clock = min(self._first_clock, int(times[0]))
        for shifter, sent, bits in zip(self.shifters, self._bits, lanes, strict=True):
            shifter.shift(times, bits)
            sent += bits
        self.latch.fall_behind()

    def _count(self, times: Times) -> None:
        if not self.cycles.blanked:
            count = self.cycles.count
            self.light.clock(times, self.gs.latest, count)
            can_light = not self.disabled_by and 1 in self._dc_bits
            self._events.append(Counted(times, count, can_light))
            self.pwm_is_undisturbed = True
        self._events += self.cycles.clock(times)

    def unlatched(self, time: int, lane: int = 0) -> Latched:
        """The bits since the last latch, as the event that a latch at `time` would be."""
        kind, start = KINDS[self._mode.latest], min(self._first_clock, time)
        frame = Frame(time, start, kind, bytes(self._bits[lane]))
        return Latched(frame, self._mode_changes, self._mode_moved)

    def take_frame(self, time: int) -> bool:
        if "pd" in self.disabled_by:
            self._events.append(LatchIgnored(time, self.ignored_bits))
            self.ignored_bits = 0
            if self._ignored_greyscale:
                self.ignored_picture = self.ignored_picture or (time, self.tally)
            return False
        self._events.append(latched := self.unlatched(time))
        setup, kind = self.setup, latched.frame.kind
        if setup.lanes > 1:
            self.lane_frames[time] = [self.unlatched(time, n).frame for n in range(setup.lanes)]
        self._begin_frame()
        sections = latched.frame.bits // SECTION_BITS[kind]
        reached = (device for device in range(setup.devices) if device % setup.chain < sections)
        setup.unknowns.write(time, "gs" if kind == "greyscale" else "dc", reached)
        self.write_register(time, by_edge=True, is_whole=sections >= setup.chain)
        return True

    def write_register(self, time: int, by_edge: bool = False, is_whole: bool = False) -> None:
        kind = KINDS[self._mode.latest]
        values = decode.values(b"".join(shifter.path for shifter in reversed(self.shifters)), kind)
        count = self.cycles.count if by_edge and self._lighting_since is not None else None
        self._write(time, kind, values, count, is_whole)

    def keep_registers(self) -> None:
        self._kept = {"greyscale": self.gs.latest, "dot-correction": self.dc.register}

    def _write(
        self, time: int, kind: str, values: Values, count: int | None, is_whole: bool
    ) -> None:
        if kind != "greyscale":
            old = self.dc.in_use.latest
            self.dc.write(time, values)
            self._currents_changed(time, old, count)
            return
        old, picture = self.gs.latest, self.pictures.latest
        self.gs.add(time, values)
        if is_whole and not (picture and np.array_equal(picture.values, values)):
            self.pictures.add(time, Picture(values, self.tally, self.cycles.start is not None))
        self._events.append(Written(time, "gs", old, values, self.dc.in_use.latest, count))
        self._registers_changed(time, is_new=not np.array_equal(old, values))

    def _currents_changed(self, time: int, old: Values, count: int | None) -> None:
        dc = self.dc.in_use.latest
        self._dc_bits = pack(dc, DC_BITS).tobytes()
        self._events.append(Written(time, "dc", old, self.gs.latest, dc, count))
        self.cycles.cut_current((old > 0) & (dc == 0))
        self._registers_changed(time, is_new=not np.array_equal(old, dc))

    def _registers_changed(self, time: int, is_new: bool) -> None:
        self.changed_at = time if is_new else self.changed_at
        if self.pictures.latest:
            enabled = (self.dc.in_use.latest > 0) & (not self.disabled_by)
            self.cycles.set_registers(self.gs.latest, enabled)

    def take_status(self, time: int) -> None:
        if not self._mode.latest:
            self._events.append(StatusTaken(time, self._lighting_since))
            words, length = self.status_bits(time), SECTION_BITS["greyscale"] * self.setup.chain
            for index, shifter in enumerate(reversed(self.shifters)):
                shifter.load_status(time, words[index * length : (index + 1) * length])

    def status_bits(self, time: int) -> bytes:
        """Every device's status word, the last device's first."""
        return b"".join(
            flags.status(time, self._dc_bits[index * _DC_SECTION : (index + 1) * _DC_SECTION])
            for index, flags in enumerate(reversed(self.flags))
        )

    def _set_mode(self, time: int, level: int) -> None:
        if self.latch.is_open:  # This breaks th3, and docs/timing.md gives the outcome.
            kind = KINDS[self._mode.latest]
            self._write(time, kind, self._kept[kind], None, is_whole=False)
        changes, count, self._mode_moved = self._mode_changes, len(self._bits[0]), True
        if changes and changes[-1][1] == count:
            changes.pop()  # A pulse between two clocks reads the thermal warning, and moves no bit.
        elif count:
            changes.append((time, count))
        for shifter in self.shifters:
            shifter.set_mode(time, level)
        self._mode.add(time, level)
        self.latch.follow(time)

    def _set_blank(self, time: int, level: int) -> None:
        if level:
            was_lighting = self._lighting_since is not None
            self._events.append(Blanked(time, self.cycles.count, was_lighting, self.gs.latest))
        self.cycles.set_blanked(time, bool(level))
        self.light.blank(time)
        self._blank.add(time, level)
        self.latch.follow(time, only_if_behind=True)

    def _set_enable(self, pin: str, time: int, level: int) -> None:
        self.disabled_by = self.disabled_by - {pin} | (
            {pin} if level == self._disabling[pin] else set()
        )
        if is_new := bool(self.disabled_by) != self.light.masked.latest:
            self.light.set_masked(time, bool(self.disabled_by))
            self.cycles.disturb()
        self._registers_changed(time, is_new)

    def _set_dc_pin(self, time: int, level: int) -> None:
        old = self.dc.in_use.latest
        self.dc.set_pin(time, level)
        self._currents_changed(time, old, None)

    def set_faults(self, time: int, device: int, faults: Mapping[str, int]) -> None:
        self.flags[device].set_faults(time, faults)

    def settings_switched(self, start: int, end: int) -> list[int]:
        changes = (time for time, _, _ in self.dc.in_use.between(start, end))
        return [time for time in changes if self.dc.state_at(time) != self.dc.state_at(time - 1)]

    def state_at(self, time: int) -> list[dict[str, Any]]:
        rows = zip(self.gs.at(time).tolist(), self.dc.in_use.at(time).tolist(), strict=True)
        rest = {"outputs_on": not self.light.masked.at(time), **self.dc.state_at(time)}
        return [{"gs": gs, "dc": dc, **rest} for gs, dc in rows]

    def trace(self, pin: str, device: int, channel: int, start: int, end: int) -> Trace:
        if pin == "out":
            return self.light.trace(device, channel, start, end)
        if pin == "dc":
            return derived_trace([self.dc.in_use], lambda dc: dc[device, channel], start, end)
        if pin == "xerr":
            return self.flags[device].xerr(start, end)
        lane, place = divmod(device, self.setup.chain)
        return self.shifters[lane].sdo(place, start, end)

    def on_times(self, cuts: Times) -> Values:
        return self.light.on_times(cuts)

    def lit_times(self, cuts: Times) -> Shares:
        return dimmed(self.light.on_times, self.dc.in_use, cuts)

    def cycle_starts(self, start: int, end: int) -> Times:
        return self.cycles.starts(start, end)

    def spans(self, since: int, until: int, *, final: bool, by_row: bool) -> tuple[list[Span], int]:
        return self.cycles.spans(since, until, final)

    def final_light(self, earliest: int, now: int) -> Shares:
        starts = self.cycle_starts(earliest, now + 1)
        start, end = last_visible_window(starts, max(self.changed_at, earliest), now)
        return np.asarray(self.lit_times(np.array([start, end]))[0] / (end - start))

    def refresh_rate(self) -> float | None:
        return self.cycles.refresh_rate

    def forget(self, before: int, light_before: int) -> None:
        super().forget(before, light_before)
        for line in (self.gs, self.dc.in_use, self._blank, self._mode):
            line.forget(before)
        for flags in self.flags:
            flags.forget(before)
        for shifter in self.shifters:
            shifter.forget(before)
        self.light.forget(light_before)
        self.cycles.forget(light_before)
