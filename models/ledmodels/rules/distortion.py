"""The rules on light that is out of proportion to its value: wrong-light and stuck-on."""

from typing import Final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.chips import Stall
from ..core.light import VISIBLE_TIME, Shares
from ..core.spans import Span
from ..core.trace import NEVER, format_time
from ..core.words import Values
from ..display.display import Period
from .light import LightRule

FAR_OFF: Final = 1.25
_NOTABLE_DIMMING = 0.9


def is_mostly_blanked(span: Span, cycle_clocks: int) -> bool:
    """Whether the clock ran in the blank ahead of a cycle, and hardly at all in the cycle."""
    mostly_blanked = 2 * span.blanked_clocks > cycle_clocks
    barely_counted = 16 * (span.clocks or 0) < cycle_clocks
    return mostly_blanked and barely_counted


def _is_far_off(on: ArrayLike, due: ArrayLike, slack: int) -> NDArray[np.bool_]:
    longer, shorter = np.maximum(on, due), np.minimum(on, due)
    return np.asarray((longer > FAR_OFF * shorter) & (longer - shorter > slack))


class Distortion(LightRule):
    """Compares on-times with values, from each start of the PWM by the host to the next."""

    _on: Values | int = 0
    _running = 0
    _sound_length = NEVER
    _dimming = 1.0
    # The sums over the latest restarts in a row that had wrong light.
    _wrong_count = _wrong_length = 0
    _wrong_on: Values | int = 0
    _wrong_due: Shares | int = 0
    _is_reported = False

    def see(self, period: Period) -> None:
        span = period.span
        is_second_pulse = span.clocks == 0 and 2 * span.running < self._sound_length
        if span.values is None or is_second_pulse:
            return
        on, length = self._on + period.on, self._running + span.running
        self._on, self._running = (0, 0) if span.closed else (on, length)
        if not span.closed:
            return
        if not span.steady:
            # New values end a run of restarts, but a host's cycles go on as they were.
            if span.clocks is None:
                self._start_afresh()
            return
        asked = self._chips.asked_of_leds(span.values, span.start) * span.enabled
        if not asked.any():
            return
        # A wait after the last clock dims all LEDs alike, so it is no part of the cycle.
        on, whole = on * span.enabled, max(span.end - span.start + span.blank, length)
        length = max(length, int(on.max()), 1)
        if is_mostly_blanked(span, self._chips.cycle_clocks):
            length = whole
        if _is_far_off(on, asked * length, span.slack).any():
            self._add_wrong(span, on, asked * length, length, whole)
        else:
            self._start_afresh()
            self._sound_length, self._dimming = length, length / max(whole, length)

    def _start_afresh(self) -> None:
        self._wrong_count = self._wrong_length = self._wrong_on = self._wrong_due = 0
        self._is_reported = False

    def _add_wrong(self, span: Span, on: Values, due: Shares, length: int, whole: int) -> None:
        self._wrong_count += 1
        self._wrong_length += length
        self._wrong_on, self._wrong_due = self._wrong_on + on, self._wrong_due + due
        has_lasted = self._wrong_count > 1 and self._wrong_length >= 2 * self._chips.cycle_time
        if self._is_reported or not has_lasted:
            return
        wrong = _is_far_off(self._wrong_on, self._wrong_due, span.slack * self._wrong_count)
        for device, led in np.argwhere(wrong & (due > 0))[:1].tolist():
            assert span.values is not None
            self._is_reported, reason = True, self._advice.distortion(span)
            self._report(
                "wrong-light",
                span.end,
                f"{self._name(device, led)} has greyscale {span.values[device, led]}, which is "
                f"{100 * due[device, led] / length:.3g}%, and is on for "
                f"{100 * on[device, led] / max(whole, length):.3g}% of the time. "
                + self._explanation(reason),
                when=reason.when,
                device=device,
                pin=reason.pin,
                measured=span.clocks,
                limit=None if span.clocks is None else self._chips.cycle_clocks,
            )

    def see_stall(self, stall: Stall) -> None:
        device, led = np.argwhere(stall.lit)[0].tolist()
        reason = self._advice.stall(stall)
        self._report(
            "stuck-on",
            stall.since,
            f"{self._name(device, led)} stayed fully on for {format_time(VISIBLE_TIME)} or more, "
            f"far brighter than its value. {self._explanation(reason)}",
            when=reason.when,
            known_at=stall.since + VISIBLE_TIME,
            device=device,
            pin=reason.pin,
        )

    def finish(self, time: int) -> None:
        if self._dimming < _NOTABLE_DIMMING:
            note = f"The blank between PWM cycles dims all LEDs alike, to {self._dimming:.0%}."
            self._report.notes.append(note)
