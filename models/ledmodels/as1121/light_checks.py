"""Judges the light that a host makes with GSCLK and OEN."""

import numpy as np
from numpy.typing import NDArray

from ..core.light import GLANCE
from ..core.trace import LONG_AGO, NEVER, Times
from ..core.words import Values
from ..rules.flicker import DARK_SPELL, Flicker, mask_of
from ..rules.light import Darkness, LightRules, is_far_off
from .datasheet import CHANNELS, CYCLE_CLOCKS

_FLICKER_FIX = (
    "Run more than 80 PWM cycles a second, with no long blank or black picture between them."
)
_TWO_CYCLES = (GLANCE, 2, 2 * CYCLE_CLOCKS)  # by the counters of `_odometer`

_NOTABLE_BLANK = 0.1


class LightChecks:
    """Follows a chain's PWM cycles. Calls come in time order. Arrays are [device, channel]."""

    def __init__(self, rules: LightRules, gs: Values, dc: Values, from_power_up: bool) -> None:
        self._rules, self._gs, self._dc = rules, gs, dc
        self._flicker = Flicker(self._flickers)
        self.first_cycle_end = NEVER
        self._masked = self._has_picture = self._picture_ignored = False
        self._pulses = self._edges = 0
        # The running cycle. A recording may begin inside one, which then has no `_opened`.
        self._opened: int | None = 0 if from_power_up else None
        self._clocks: list[Times] = []  # as many as count
        self._count = 0
        self._last_clock = LONG_AGO
        self._blanked_edges = 0  # just ahead of this cycle
        self._stuck = False
        self.stuck_in_cycle = False
        """Whether the cycle that is running, or has just closed, left an LED stuck on."""
        self._dark_since = np.full(gs.shape, LONG_AGO)
        self._last_lit = 0
        # The cycles before.
        self._wrong_since: int | None = None
        self.distorted = False
        """Whether the cycles are reported as wrong, which covers their other findings."""
        self._good_length = NEVER
        self._dimming = 1.0
        self._last_close: int | None = None
        # Since the first picture.
        self._seen: set[str] = set()
        self._had_current = np.zeros(len(gs), dtype=bool)
        self._unshown_since = NEVER  # the latch of a new picture that no clock has counted for

    @property
    def has_light_to_judge(self) -> bool:
        return self._rules.enabled and self._rules.first_picture < NEVER

    def _odometer(self, time: int) -> tuple[int, int, int]:
        """The time, the OEN pulses and the GSCLK edges."""
        return time, self._pulses, self._edges

    def greyscale(self, time: int, gs: Values) -> None:
        is_new = not np.array_equal(gs, self._gs)
        self._change(time, is_new)
        if is_new:
            self._unshown_since = min(self._unshown_since, time)
        self._gs, self._has_picture = gs, True
        self._had_current |= (gs * self._dc).any(axis=1)
        for device, brightest in enumerate(gs.max(axis=1).tolist()):
            self._rules.picture(device, not brightest, *self._odometer(time))

    def dot_correction(self, time: int, dc: Values) -> None:
        """The values in force from now on."""
        self._change(time, not np.array_equal(dc, self._dc))
        self._dc = dc
        self._had_current |= (self._gs * dc).any(axis=1) & self._has_picture

    def ignored_bits(self, bits: bytes, kind: str) -> None:
        """Bits that come while PD is high."""
        self._picture_ignored |= kind == "greyscale" and 1 in bits

    def ignored_latch(self, time: int) -> None:
        if self._picture_ignored and not self._has_picture:
            self._rules.picture(0, False, *self._odometer(time))

    def set_masked(self, time: int, masked: bool) -> None:
        self._change(time, masked != self._masked)
        self._masked = masked

    def _change(self, time: int, is_new: bool) -> None:
        self._advance(time)
        if is_new:
            self._rules.changed_at = time

    def clocks(self, times: Times, blanked: bool) -> None:
        """Rising GSCLK edges, through which nothing else changes."""
        if not self._rules.enabled:
            return
        if self._edges < CYCLE_CLOCKS <= self._edges + len(times):
            self.first_cycle_end = int(times[CYCLE_CLOCKS - self._edges - 1])
        self._edges += len(times)
        if self._rules.first_picture < NEVER:
            self._seen.add("blanked" if blanked else "counted" if self._counting else "spent")
        if blanked:
            self._blanked_edges += len(times)
            return
        self._advance(int(times[0]))
        if not self._count:
            self._begin_cycle(int(times[0]))
        if self._counting:
            counted = times[: CYCLE_CLOCKS - self._count]
            self._clocks.append(counted)
            self._unshown_since = NEVER
            if counted[-1] - counted[0] >= GLANCE:
                self._stuck = False
                for index in np.flatnonzero(np.diff(counted) >= GLANCE).tolist():
                    self._check_stuck(int(counted[index]), self._count + index + 1)
        self._count += len(times)
        self._last_clock, self._stuck = int(times[-1]), False

    @property
    def _counting(self) -> bool:
        return self._count < CYCLE_CLOCKS

    @property
    def _shining(self) -> NDArray[np.bool_]:
        """The LEDs that light in a cycle."""
        return (self._gs * self._dc > 0) & (self._has_picture and not self._masked)

    @property
    def stuck_at(self) -> int:
        """When an LED may have been on for too long, if GSCLK stays still."""
        running = self._count and self._counting and not self._stuck
        return self._last_clock + GLANCE if running else NEVER

    def _advance(self, time: int) -> None:
        """There has been no further clock up to `time`."""
        if self.stuck_at <= time:
            self._stuck = True
            self._check_stuck(self._last_clock, self._count)

    def _check_stuck(self, since: int, count: int) -> None:
        stuck = self._shining & (self._gs >= count) & (self._gs < CYCLE_CLOCKS - 1)
        if stuck.any() and self._opened is not None:
            why = (
                f"GSCLK stopped after clock {count} of a cycle, with OEN low. Finish the cycle, or "
                "raise OEN."
            )
            device, channel = np.argwhere(stuck)[0].tolist()
            self.stuck_in_cycle = True
            self._rules.stuck_on(since, device, channel, why, "gsclk")

    def _begin_cycle(self, time: int) -> None:
        shining = self._shining
        lit = mask_of(shining)
        if leds := mask_of(shining & (self._dark_since <= time - DARK_SPELL)):
            self._flicker.come_on(time, leds, lit, moved=bool(self._last_lit & ~lit))
        self._last_lit = lit

    def _flickers(self, time: int, led: int, period: int) -> None:
        device, channel = divmod(led, CHANNELS)
        self._rules.flickers(device, time, channel, period)

    def set_blanked(self, time: int, blanked: bool) -> None:
        if not blanked:
            self._opened, self.stuck_in_cycle = time, False
        elif self._rules.enabled:
            self._close(time)

    def _close(self, time: int) -> None:
        self._advance(time)
        self._pulses += 1
        shining = self._shining
        # Edge GS + 1 turns an output off, or else OEN does.
        clocks = np.concatenate([*self._clocks, [time]])
        ends = clocks.take(self._gs, mode="clip")
        if self._count:
            self._dark_since = np.where(shining, ends, self._dark_since)
        if self._opened is not None and shining.any():
            self._judge_cycle(self._opened, time, (ends - clocks[0]) * shining, shining)
        self._clocks, self._count, self._blanked_edges = [], 0, 0
        self._opened, self._last_close = None, time

    def _judge_cycle(self, opened: int, time: int, lit: Times, shining: NDArray[np.bool_]) -> None:
        count = self._count
        if not count and 2 * (time - opened) < self._good_length:
            return  # a second pulse, or GSCLK has yet to start
        # Idling after the last clock dims all LEDs alike, so it is left out of the cycle.
        first = int(self._clocks[0][0]) if count else opened
        clocked = (self._last_clock - first) * count // (count - 1) if count > 1 else time - first
        length = max(clocked, int(lit.max()), 1)
        whole = time - (opened if self._last_close is None else self._last_close)
        inverted = 2 * self._blanked_edges > CYCLE_CLOCKS > 16 * count
        wrong = shining & is_far_off(
            lit * (CYCLE_CLOCKS / (whole if inverted else length)), self._gs
        )
        if not wrong.any():
            self._wrong_since, self.distorted, self._good_length = None, False, length
            self._dimming = length / max(whole, length)
        elif self._wrong_since is None:
            self._wrong_since = opened
        elif not self.distorted:
            self.distorted = True
            replaces = ("cycle-cut-short",) if count < CYCLE_CLOCKS else ("cycle-not-restarted",)
            self._rules.report.withdraw(replaces, LONG_AGO if inverted else self._wrong_since)
            device, channel = np.argwhere(wrong)[0].tolist()
            self._rules.wrong_light(
                time,
                device,
                channel,
                int(self._gs[device, channel]),
                float(lit[device, channel] / max(whole, 1)),
                self._explain_cycle(inverted),
                pin="gsclk",
                measured=count,
                limit=CYCLE_CLOCKS,
                replaces=replaces,
            )

    def _explain_cycle(self, inverted: bool) -> str:
        if inverted:
            return "GSCLK runs mostly while OEN is high, which holds the outputs off. Invert it."
        if abs(self._count - CYCLE_CLOCKS) < CYCLE_CLOCKS // 8:
            return "GSCLK pauses or changes its rate inside each cycle. Keep it steady."
        return f"Each cycle has {self._count} GSCLK pulses. Give {CYCLE_CLOCKS} between OEN pulses."

    def end_batch(self, until: int) -> None:
        self._advance(until)
        self._rules.end_batch(_FLICKER_FIX)

    def finish(self, time: int, powered_down: bool, excused: bool) -> None:
        self._rules.finish(
            self._odometer(time),
            _TWO_CYCLES,
            lambda device: None if excused else self._darkness(device, powered_down),
        )
        stopped = self._unshown_since <= time - GLANCE and "counted" in self._seen
        if stopped and self._shining.any() and not (excused or powered_down):
            self._report_unshown(time)
        if self._dimming < 1 - _NOTABLE_BLANK:
            self._rules.notes.append(
                f"The blank between PWM cycles dims all LEDs alike, to {self._dimming:.0%}."
            )

    def _report_unshown(self, time: int) -> None:
        report = self._rules.report
        if not report.has_given(("never-lit", "stuck-on", "cycle-not-restarted")):
            report(
                "partly-dark",
                self._unshown_since,
                "The last picture was latched and never shown, as no PWM cycle followed it. The "
                "chip has no PWM of its own: keep running GSCLK, and pulse OEN after each cycle.",
                known_at=time,
                pin="gsclk",
            )

    def _darkness(self, device: int, powered_down: bool) -> Darkness:
        """Why a device never lit."""
        also = () if self._had_current[device] else ("dark-channel",)
        if powered_down or not self._has_picture:
            return Darkness("PD was high, so the chip was off. Lower it.", "pd", ("never-latched",))
        if not self._seen:
            why = "GSCLK never rose after it. The chip has no PWM clock of its own: run GSCLK."
            return Darkness(why, "gsclk", also)
        if self._seen == {"blanked"}:
            why = (
                "OEN was high whenever GSCLK ran, which holds the outputs off. It may be "
                "inverted: keep it low through each cycle, and pulse it high between cycles."
            )
            return Darkness(why, "oen", also)
        # Dot correction 0 may have followed the picture before any cycle could show it.
        if "counted" not in self._seen or (self._had_current[device] and self._dc[device].any()):
            why = "OEN did not pulse to start a new PWM cycle. Pulse it high after each cycle."
            return Darkness(why, "oen", (*also, "cycle-not-restarted"))
        why = "Its dot correction is 0, so no current flows. Write a dot correction above 0."
        return Darkness(why, "sdi", also)
