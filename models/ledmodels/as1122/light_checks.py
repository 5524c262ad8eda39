"""Judges what an AS1122 host makes the LEDs show."""

from functools import partial

import numpy as np

from ..core.trace import format_time
from ..core.words import Values
from ..pwm import scrambled_time
from ..rules.flicker import Flicker, mask_of
from ..rules.light import Darkness, LightRules, is_far_off
from .datasheet import CHANNELS, CYCLE_CLOCKS
from .light import Cycles

FLICKER_FIX = (
    "Change the picture in one frame, with no black frame between, and leave the outputs on and "
    "the PWM repeating."
)
# With more cycles than this between restarts, no value is far off.
_SAFE_CYCLES = 4


class LightChecks:
    """Watches one device. Calls come in time order."""

    def __init__(self, rules: LightRules, device: int, period: int) -> None:
        self._rules, self._device, self._period = rules, device, period
        self._cycle = period * CYCLE_CLOCKS
        self._flicker = Flicker(partial(rules.flickers, device))
        self._cycles: Cycles | None = None
        self._last: dict[str, object] = {}
        self._with_value = self._with_current = 0
        self._steady: list[int] = []  # the restarts, in quick succession, of one picture
        self._shown_at = 0
        self._distorted = False
        self._was_on = self._had_current = self._sent_in_reset = False

    def greyscale(self, time: int, gs: Values) -> None:
        if self._rules.enabled and self._is_new("gs", time, gs.tobytes()):
            self._with_value = mask_of(gs > 0)
            self._rules.picture(self._device, not self._with_value, time)

    def dot_correction(self, time: int, dc: Values) -> None:
        if self._rules.enabled and self._is_new("dc", time, dc.tobytes()):
            self._with_current = mask_of(dc > 0)
            self.shown(time, self._cycles)

    def reset(self, time: int) -> None:
        """RST has cleared the registers."""
        self.greyscale(time, np.zeros(CHANNELS, np.int64))
        self.dot_correction(time, np.zeros(CHANNELS, np.int64))

    def _is_new(self, what: str, time: int, value: object) -> bool:
        if is_new := self._last.get(what) != value:
            self._last[what] = value
            self._rules.changed_at = max(self._rules.changed_at, time)
        return is_new

    def sent_in_reset(self, time: int) -> None:
        """A picture that is not black came while RST was high."""
        self._sent_in_reset = True
        self._rules.picture(self._device, False, time)

    def shown(self, time: int, cycles: Cycles | None) -> None:
        """The PWM that the outputs follow from now on, if any."""
        if not self._rules.enabled:
            return
        self._is_new("on", time, cycles is not None)
        old, self._cycles = self._cycles, cycles
        if old and self._shown_at <= old.stop < time:
            self._flicker.show(old.stop, 0)
        self._shown_at = time
        running = cycles is not None and time <= cycles.stop
        self._flicker.show(time, self._with_value & self._with_current if running else 0)
        if self._with_value:
            self._was_on |= running
            self._had_current |= bool(self._with_value & self._with_current)
        if not (old and cycles and old.origin == cycles.origin):
            self._restarted(time, old, cycles)

    def _restarted(self, time: int, old: Cycles | None, new: Cycles | None) -> None:
        soon = old and time < min(old.stop, old.origin + _SAFE_CYCLES * self._cycle)
        if not (soon and old and new and old.gs.tobytes() == new.gs.tobytes()):
            self._steady, self._distorted = [time], False
        elif not self._distorted:
            self._steady.append(time)
            if len(self._steady) > 2 and time - self._steady[0] >= 2 * self._cycle:
                self._judge_restarts(np.array(self._steady), new.gs)
                self._steady = [time]

    def _judge_restarts(self, times: Values, gs: Values) -> None:
        lengths = np.diff(times)[:, None]
        lit = scrambled_time(gs, lengths, self._period)
        shares = lit.sum(axis=0) / lengths.sum()
        repeatedly = is_far_off(lit / lengths * CYCLE_CLOCKS, gs).sum(axis=0) > 1
        has_current = self._with_current >> np.arange(len(gs)) & 1 == 1
        wrong = is_far_off(shares * CYCLE_CLOCKS, gs) & repeatedly & has_current
        if wrong.any():
            self._distorted, led = True, int(wrong.argmax())
            self._rules.wrong_light(
                int(times[-1]),
                self._device,
                led,
                int(gs[led]),
                float(shares[led]),
                f"A greyscale frame comes every {format_time(int(times[-1] - times[-2]))}, and a "
                f"PWM cycle takes {format_time(self._cycle)}. Send a "
                "picture only when it changes, or let several cycles pass between frames.",
                pin="clki",
            )

    def darkness(self, switched_on: bool, command_off: bool) -> Darkness:
        """Why this device never lit, given how the run left its two switches."""
        if self._sent_in_reset:
            why = "RST was high, so the chip took nothing. Pull RST low first."
            return Darkness(why, "rst", ("never-latched",))
        # With no current the LEDs would stay dark whatever else was mended.
        also = () if self._had_current else ("dark-channel",)
        if not self._was_on and command_off:
            return Darkness("Command bit 0 holds the outputs off. Clear it.", "sdi", also)
        if not self._was_on and not switched_on:
            why = (
                "The identifiers have bit 3 set (0xC9, 0xCA, 0xCC), which turns the outputs off. "
                "Send 0xC1, 0xC2 or 0xC4."
            )
            return Darkness(why, "sdi", also)
        if not self._had_current:
            why = "Its dot correction is 0, as after a reset, so no current flows. Write it first."
            return Darkness(why, "sdi", also)
        why = (
            "The PWM was stopped or restarted before it reached a pulse. Leave the outputs on, "
            f"and {format_time(self._cycle)} or more between greyscale frames."
        )
        return Darkness(why, "clki")
