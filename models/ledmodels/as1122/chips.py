"""Emulates the AS1122s of one or more lanes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.chips import Chips, Picture, Setup
from ..core.frame import Frame
from ..core.light import VISIBLE_TIME, Shares, dimmed, last_visible_window
from ..core.pins import PinBatch
from ..core.spans import Span, Stretch, cut_at_changes
from ..core.timeline import PinHistory, Timeline, derived_trace, pin_trace
from ..core.trace import NS, SECOND, US, Times, Trace
from ..core.words import GS_BITS, Values, fields
from .datasheet import CHANNELS, CORNERS, CYCLE_CLOCKS, IDENTIFIER_BITS, OUTPUT_DELAY, SECTION_BITS
from .device import FOLLOWS_SDI, Clocks, Device
from .light import Light
from .registers import Registers

# The synthesizable module takes this many reference clocks from its PWM to OUT0.
_PIPELINE_PERIODS = 2
# Wherever a scrambled cycle is cut off, its on-time is within this many clocks of its share.
_BLOCK_CLOCKS = 32


class AS1122Chips(Chips):
    """Each lane has a device for each of `corners`. Lane 0's frames are added to `frames`."""

    # Restarts cut cycles short as a matter of course, which the scrambled PWM is there to bear.
    tolerance = 0.25
    start_up_time = US

    def __init__(
        self, setup: Setup, corners: Sequence[str], has_output_delay: bool, frames: list[Frame]
    ) -> None:
        timebase, step = setup.timebase, OUTPUT_DELAY * has_output_delay
        lags = np.array([timebase.duration(step * channel) for channel in range(CHANNELS)])
        super().__init__(setup, lags + _PIPELINE_PERIODS * timebase.period)
        self.devices = [
            self._make_device(index, name) for index, name in enumerate([*corners] * setup.lanes)
        ]
        self.lanes = [
            self.devices[first : first + setup.chain]
            for first in range(0, setup.devices, setup.chain)
        ]
        self._frames = frames
        self._new_frames: list[list[Frame]] = [[] for _ in self.lanes]
        self._sdi: list[PinHistory] = [Timeline(0) for _ in self.lanes]
        for lane, new_frames in zip(self.lanes, self._new_frames, strict=True):
            lane[0].frames = new_frames
            for device, follower in pairwise(lane):
                device.downstream = follower.inbox
        self._lights = [device.registers.light for device in self.devices]
        periods = {light.period for light in self._lights}
        self._clock = max(periods)
        # The corners run at 8, 10 and 12 MHz, so in a mixed chain all cycles fit a longer one.
        self.cycle_time = CYCLE_CLOCKS * (self._clock if len(periods) == 1 else 500 * NS)

    def _make_device(self, index: int, corner_name: str) -> Device:
        timebase, corner = self.setup.timebase, CORNERS[corner_name]
        if timebase.period:
            corner = replace(CORNERS["typ"], clko_delay=0, sdo_delay=0)
        light = Light(timebase.duration(corner.pwm_period), self.output_lags)
        on_write = partial(self.setup.unknowns.write, devices=[index])
        return Device(corner, timebase, Registers(light, on_write))

    def advance(self, batch: Mapping[str, PinBatch], until: int) -> Sequence[object]:
        clki, resets = batch["clki"], batch["rst"].known.pairs()
        for lane, pin, history in zip(self.lanes, self.setup.data_pins, self._sdi, strict=True):
            bits = batch[pin].sample(clki.rises, bool(self.setup.sample_period)).tobytes()
            if len(known := batch[pin].known):
                history.add(int(known.times[0]), partial(Trace, known.times, known.levels))
            _send_clocks(lane[0], clki.rises, clki.falls, bits)
        for device in self.devices:
            for time, level in resets:
                device.schedule_reset(time, bool(level))
            device.advance(until)
        steps: list[tuple[int, Sequence[Frame]]] = [(time, ()) for time, high in resets if high]
        steps += [(frames[0].time, frames) for frames in zip(*self._new_frames, strict=False)]
        for time, frames in sorted(steps, key=itemgetter(0)):
            if frames:
                self._take_frames(frames)
            elif picture := self.pictures.latest:
                self.pictures.add(time, picture._replace(is_wiped=True))
        for frames_of_lane in self._new_frames:
            frames_of_lane.clear()
        return ()

    def _take_frames(self, frames: Sequence[Frame]) -> None:
        """Take one latch's frame from each lane."""
        time, length = frames[0].time, SECTION_BITS["greyscale"] * self.setup.chain
        self._frames.append(frames[0])
        if frames[1:]:
            self.lane_frames[time] = frames
        whole = {
            lane: fields(frame.data[-length:], GS_BITS)
            for lane, frame in enumerate(frames)
            if frame.kind == "greyscale" and frame.bits >= IDENTIFIER_BITS + length
        }
        if not whole:
            return
        old = self.pictures.latest
        values = np.array(old.values) if old else np.zeros((self.setup.devices, CHANNELS), np.int64)
        for lane, sent in whole.items():
            values.reshape(self.setup.lanes, -1)[lane] = sent
        if not old or old.is_wiped or not np.array_equal(old.values, values):
            self.pictures.add(time, Picture(values))
        if values.any():
            self.first_cycle_end = min(self.first_cycle_end, time + self._lights[0].cycle)

    def set_faults(self, time: int, device: int, faults: Mapping[str, int]) -> None:
        self.devices[device].schedule_faults(time, faults)

    def state_at(self, time: int) -> list[dict[str, Any]]:
        return [device.registers.state_at(time) for device in self.devices]

    def unknown_leds(self, at: int) -> NDArray[np.bool_]:
        """Few drivers write the command register, so it is taken to be clear."""
        running = (light.shown.at(at) is not None for light in self._lights)
        rows = zip(self.setup.unknowns.names(at), running, strict=True)
        in_doubt = [["gs" in names or ("dc" in names and on)] for names, on in rows]
        return np.repeat(in_doubt, CHANNELS, axis=1)

    def trace(self, pin: str, device: int, channel: int, start: int, end: int) -> Trace:
        registers = self.devices[device].registers
        if pin == "out":
            return registers.light.trace(channel, start, end)
        if pin == "dc":
            return derived_trace([registers.dc], lambda dc: dc[channel], start, end)
        if pin == "irq":
            return derived_trace([registers.irq], int, start, end)
        if pin == "clko":
            return pin_trace(self.devices[device].clko, start, end)
        return self._sdo(device, start, end)

    def _sdo(self, index: int, start: int, end: int) -> Trace:
        """Walk upstream for as long as SDO follows SDI, then put the trace together."""
        lane, place = divmod(index, self.setup.chain)
        sources: list[tuple[Trace | None, int]] = []
        for device in self.lanes[lane][place::-1]:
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
            upstream = pin_trace(self._sdi[lane], start, end)
        for source, through in reversed(sources):
            upstream = sdi = upstream.shifted(through)
            if source is not None:
                times = np.sort(np.concatenate([source.times, sdi.times]), kind="stable")
                own = source.at(times)
                upstream = Trace(times, np.where(own == FOLLOWS_SDI, sdi.at(times), own)).settled()
        return upstream

    def on_times(self, cuts: Times) -> Values:
        return Light.on_times_of(self._lights, cuts)

    def lit_times(self, cuts: Times) -> Shares:
        registers = (device.registers for device in self.devices)
        return np.stack([dimmed(r.light.on_times, r.dc, cuts) for r in registers], axis=1)

    def cycle_starts(self, start: int, end: int) -> Times:
        return self._lights[0].cycle_starts(start, end)

    def host_starts(self, start: int, end: int) -> Times:
        """A latch that closely follows the identifier's start of the PWM is no start of its own."""
        light = self._lights[0]
        starts = [
            time
            for time, old, new in light.shown.between(start - 1, end - 1)
            if new and new.origin == time and not (old and time < old.origin + light.cycle // 4)
        ]
        return np.array(starts, dtype=np.int64)

    def spans(self, since: int, until: int, *, final: bool, by_row: bool) -> tuple[list[Span], int]:
        changes = [change for light in self._lights for change in light.changes(since, until)]
        changes += [(time, False) for time, _, _ in self.pictures.between(since, until)]
        for device in self.devices:
            written = device.registers.dc.between(since, until)
            changes += [(time, False) for time, old, new in written if (old != new).any()]
        table = np.array(sorted(c for c in set(changes) if not (by_row and c[1])), dtype=np.int64)
        times, is_restart = table.reshape(-1, 2).T
        # The devices of a chain take a frame one after another.
        burst = CORNERS["max"].capture - CORNERS["min"].capture + CORNERS["max"].clko_high
        burst += self.setup.chain * CORNERS["max"].clko_delay
        cycle = VISIBLE_TIME if by_row else self.cycle_time
        stretches, resume = cut_at_changes(
            times, since, until, cycle=cycle, burst=burst, final=final
        )
        return [self._span(each, is_restart[each.changes], by_row) for each in stretches], resume

    def _span(self, stretch: Stretch, restarts: Values, by_row: bool) -> Span:
        start, end, cycles, _ = stretch
        registers = [device.registers for device in self.devices]
        running = np.array([[light.is_running(start)] for light in self._lights])
        is_running, is_cut = bool(running.any()), by_row or self.setup.cycle_clocks < CYCLE_CLOCKS
        has_picture = self.pictures.at(start) is not None
        return Span(
            start,
            end,
            int(is_running and has_picture) if by_row else cycles,
            running=(end - start) * is_running,
            closed=bool(len(restarts)),
            steady=bool(restarts.all()) and is_running and (bool(cycles) or bool(len(restarts))),
            values=np.array([r.gs.at(start) for r in registers]) if has_picture else None,
            enabled=(np.array([r.dc.at(start) for r in registers]) > 0) & running,
            clock=self._clock,
            slack=self._clock * (_BLOCK_CLOCKS + 2 if is_cut else 1),
        )

    def final_light(self, earliest: int, now: int) -> Shares:
        changed = max(earliest, *(device.registers.last_change() for device in self.devices))
        rows = []
        for device, light in zip(self.devices, self._lights, strict=True):
            if now - changed < 2 * light.cycle and light.repeats:
                start, end = now + US, now + US + light.cycle  # The chip goes on by itself.
            else:
                starts = light.cycle_starts(max(changed, now - 10 * VISIBLE_TIME), now + 1)
                start, end = last_visible_window(starts, changed, now)
            lit = dimmed(light.on_times, device.registers.dc, np.array([start, end]))
            rows.append(lit[0] / (end - start))
        return np.array(rows)

    def refresh_rate(self) -> float | None:
        return SECOND / self._lights[0].cycle if self._lights[0].repeats else None

    def forget(self, before: int, light_before: int) -> None:
        super().forget(before, light_before)
        through_chain = self.setup.chain * CORNERS["max"].clko_delay
        for history in self._sdi:
            history.forget(before - through_chain)
        for device in self.devices:
            device.forget(before - through_chain)
            device.registers.forget(light_before - through_chain)


def _send_clocks(device: Device, rises: Times, falls: Times, bits: bytes) -> None:
    """Give a lane's first device the clocks in runs, split wherever some device might latch."""
    inbox = device.inbox
    if len(falls) and (not len(rises) or falls[0] < rises[0]):
        inbox.append(int(falls[0]))
        falls = falls[1:]
    if len(rises):
        splits = (np.flatnonzero(rises[1:] - rises[:-1] > CORNERS["min"].capture) + 1).tolist()
        for first, end in pairwise([0, *splits, len(rises)]):
            inbox.append(Clocks(rises[first:end], 0, bits[first:end]))
            if end <= len(falls):
                inbox.append(int(falls[end - 1]))
