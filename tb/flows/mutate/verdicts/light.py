"""Measures whether the light on the Verilog chips' pins is what a picture asks for."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from flows.mutate.verdicts.datasheet import edge_times
from harness.panel.rig import History, Observed
from harness.panel.scenes import Picture
from harness.panel.traffic import AS1122_CLOCK, Integers, Panel, Traffic
from ledmodels import US

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Answer: TypeAlias = Literal["yes", "no", "borderline"]

# The segments A to G of each code B character, from the digit chips' datasheets.
_CODE_B = np.frombuffer(bytes.fromhex("7e306d79335b5f707f7b014f370e6700"), np.uint8)
_FULL_SEGMENT = 4096
_STARTS_PER_CYCLE = 16


@dataclass(frozen=True)
class Tolerance:
    """An LED's light may be off its value by this share of it, and by so many PWM clocks more."""

    share: float
    clocks: float


EXACT = Tolerance(share=0.001, clocks=1)
"""Light within this is right."""
NEAR = Tolerance(share=0.05, clocks=3)
"""Light beyond this is wrong."""
_NEAR_SCRAMBLED = Tolerance(NEAR.share, clocks=32)  # A restart can move one slot of 32 clocks.


def fits(light: Floats, asked: ArrayLike, tolerance: Tolerance) -> Flags:
    """For each window of `light`: is there one dimming under which every LED has what it asks for?

    No dimming turns a picture into darkness, or darkness into light.
    """
    asked = np.broadcast_to(asked, light.shape).reshape(len(light), -1)
    light = light.reshape(asked.shape)
    slack = asked * tolerance.share + np.where(asked > 0, tolerance.clocks, EXACT.clocks)
    least = (light / (asked + slack)).max(axis=1)
    bounded = asked > slack
    most = np.where(bounded, light / np.where(bounded, asked - slack, 1), np.inf).min(axis=1)
    return np.asarray(np.where(asked.any(axis=1), (least > 0) & (least <= most), least == 0))


def _answer(is_exact: object, is_near: object) -> Answer:
    return "yes" if is_exact else "borderline" if is_near else "no"


class Light:
    """A run's light. Where the user expects no dot correction, any but 0 counts as full."""

    def __init__(self, panel: Panel, traffic: Traffic, observed: Observed, weigh_dc: bool) -> None:
        self._panel, self._traffic, self._settings = panel, traffic, observed.settings
        self._near = _NEAR_SCRAMBLED if panel.chip == "as1122" else NEAR
        self.current = observed.lit
        if not panel.digits:
            dc = observed.settings["dc"]
            times = np.union1d(observed.lit.times, dc.times)
            weights = (dc.states if weigh_dc else dc.states > 0).astype(np.int8)
            currents = observed.lit.at(times) * History(dc.times, weights).at(times)[:, None]
            self.current = History(times, currents)

    def of(self, picture: Picture, starts: ArrayLike, ends: ArrayLike) -> Floats:
        """Return each LED's on-time at its expected current, indexed [window, row, device, LED]."""
        return np.asarray(self.current.integral(starts, ends) / picture.settings.get("dc", 1))

    def shows(self, picture: Picture, start: int, end: int) -> Answer:
        """Does the light show the picture for two cycles or scans, between these times?"""
        if self._panel.row_coding:
            return self._shows_in_row_scans(picture)
        if self._panel.has_gsclk:
            return self._shows_in_host_cycles(picture, start, end)
        return self._shows_in_own_cycles(picture, start, end)

    def _asked(self, picture: Picture) -> Integers:
        """Return a greyscale picture's values, or zeros if its settings ask for the dark."""
        return np.asarray(picture.values * picture.settings.get("outputs_on", 1))

    def _shows_in_host_cycles(self, picture: Picture, start: int, end: int) -> Answer:
        if not picture.values.any():  # The dark needs no cycles.
            return "no" if self.of(picture, [(start + end) // 2], [end]).any() else "yes"
        oen = self._traffic.edges["oen"]
        cuts = np.append(oen.times[oen.levels == 0], self._traffic.end)
        overlaps = (cuts[1:] > start) & (cuts[:-1] < end)
        if not overlaps.any():
            return "no"
        light = self.of(picture, cuts[:-1][overlaps], cuts[1:][overlaps])
        exact, near = (fits(light, picture.values, tolerance) for tolerance in (EXACT, self._near))
        return _answer((exact[1:] & exact[:-1]).any(), near.sum() >= 2)

    def _shows_in_row_scans(self, picture: Picture) -> Answer:
        cuts, rows = np.append(self._traffic.row_slots, self._traffic.end), self._panel.rows
        light = self.of(picture, cuts[:-rows], cuts[rows:])
        exact, near = (fits(light, picture.values, tolerance) for tolerance in (EXACT, self._near))
        return _answer((exact[rows:] & exact[:-rows]).any(), _span(near) >= rows)

    def _shows_in_own_cycles(self, picture: Picture, start: int, end: int) -> Answer:
        """The chip's cycles have no known start, so windows of one cycle slide over the time."""
        stride = self._panel.own_cycle // _STARTS_PER_CYCLE
        starts = np.arange(start, end, stride)
        if self._panel.digits:
            lengths = self._scan_lengths(starts)
            exact, near = self._segments_fit(picture, starts, lengths)
            length = lengths.max(axis=1)
        else:
            length = np.full(len(starts), self._panel.own_cycle)
            light = self.of(picture, starts, starts + length)
            exact, near = (fits(light, self._asked(picture), t) for t in (EXACT, self._near))
            # A scrambled cycle that is lit for a moment looks like a dimmed one, and is none.
            lit_clocks = light.sum(axis=(1, 2, 3)) / AS1122_CLOCK
            near &= lit_clocks >= self._asked(picture).sum() / 2
        is_inside = starts + length <= end
        exact &= is_inside
        near &= starts + length <= end + stride
        # A window can fit though its first or last moments are dark, so there is a margin each way.
        needed = _STARTS_PER_CYCLE + _STARTS_PER_CYCLE // 4
        in_a_row = np.convolve(exact, np.ones(needed)).max()
        apart = length[near].min(initial=self._panel.own_cycle) / stride - 2
        is_right_throughout = is_inside.any() and exact[is_inside].all()
        return _answer(in_a_row >= needed or is_right_throughout, _span(near) >= apart)

    def _scan_lengths(self, times: Integers) -> Integers:
        """Return how long each device takes to scan its digits, indexed [time, device]."""
        limit, test = (self._settings[name].at(times) for name in ("scan_limit", "display_test"))
        digits = self._panel.digits
        scanned = np.where(test, digits, np.minimum(limit + 1, digits))[..., 0]
        return np.asarray(scanned * (self._panel.own_cycle // digits))

    def _segments_fit(self, picture: Picture, starts: Integers, lengths: Integers) -> list[Flags]:
        """Return which windows fit exactly, and which nearly. Each device has its own intensity."""
        each_device = enumerate(lengths.T)
        on_times = [self.of(picture, starts, starts + scan)[:, 0, d] for d, scan in each_device]
        light, asked = np.stack(on_times, axis=1), self._segments_asked(picture, starts)
        if (intensity := picture.settings.get("intensity")) is None:
            light /= light.max(axis=2, keepdims=True).clip(US)
        elif self._panel.chip == "max7221":
            light /= np.minimum(intensity + 1, 15)
        else:
            light /= 2 * intensity + 1
        return [fits(light, asked * _FULL_SEGMENT, tolerance) for tolerance in (EXACT, NEAR)]

    def _segments_asked(self, picture: Picture, times: Integers) -> Integers:
        """Return 1 for each LED that should be lit, indexed [time, device, LED]."""
        values, settings, digit = picture.values[0], picture.settings, np.arange(self._panel.digits)
        decode_mode = settings.get("decode_mode", self._settings["decode_mode"].at(times))
        segments = np.where(decode_mode >> digit & 1, values & 0x80 | _CODE_B[values & 15], values)
        segments = (
            segments * (digit <= settings.get("scan_limit", 7)) * (1 - settings.get("shutdown", 0))
        )
        bits = segments[..., None] >> np.arange(8) & 1
        return np.broadcast_to(bits, (len(times), *bits.shape[-3:])).reshape(
            len(times), len(values), -1
        )

    def is_due(self, start: int, end: int) -> Answer:
        """Is this stretch as long as two cycles or scans, or 20 ms?"""
        duration, edges = end - start, self._traffic.edges
        if duration >= 20_000 * US:
            return "yes"
        if not self._panel.has_gsclk:
            cycle = shortest = self._panel.own_cycle
            if self._panel.digits:
                shortest = int(self._scan_lengths(np.array([start, end - 1])).min())
            return _answer(duration >= 2.25 * cycle, duration >= 2 * shortest)
        falls, rises, clocks = (edge_times(edges, kind) for kind in ("oen-", "oen+", "gsclk+"))
        falls, rises, clocks = (t[(t >= start) & (t <= end)] for t in (falls, rises, clocks))
        whole_cycles = np.count_nonzero(rises > falls[0]) if len(falls) else 0
        clocked_cycles = len(clocks) / self._panel.cycle_clocks
        # Clocks that finish a cycle which began before the stretch cannot show the picture.
        begins_lit = edges["oen"].at(np.array([start]))[0] == 0
        surely = whole_cycles >= 2 or clocked_cycles >= 2 + begins_lit
        # Time in the blank may count as well, if it would have had room for the cycles.
        periods = np.diff(edge_times(edges, "gsclk+"))
        room = duration / (np.median(periods) * self._panel.cycle_clocks) if len(periods) else 0
        return _answer(surely, max(len(falls), len(rises), clocked_cycles, room + 0.1) >= 2)


def _span(flags: Flags) -> int:
    """Return the distance from the first true flag to the last, or -1 if there is none."""
    where = np.flatnonzero(flags)
    return int(where[-1] - where[0]) if len(where) else -1
