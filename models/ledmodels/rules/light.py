"""The light rules that every family shares. Each family's light_checks.py feeds them."""

from collections.abc import Callable, Sequence
from operator import ge
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.light import GLANCE, Shares
from ..core.trace import MS, NEVER, SECOND, Times, format_time
from .findings import Reporter

_FAR_OFF = 1.25


class Darkness(NamedTuple):
    """Why a device is dark, and the fix. `replaces` names older rules with the same cause."""

    why: str
    pin: str | None = None
    replaces: tuple[str, ...] = ()


def is_far_off(shown: NDArray[np.floating], wanted: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Both are in PWM clocks of a whole cycle. A difference of one is nothing."""
    off = (shown > wanted * _FAR_OFF) | (shown * _FAR_OFF < wanted)
    return np.asarray(off & (abs(shown - wanted) > 1))


class LightRules:
    """Follows for how long each device had a picture that is not black, and whether it lit.

    `light(cuts)` is the model's light, and `led_name(n)` names a device's LED n. A family measures
    how long a picture stood by one or more counters: a tuple of those is an odometer.
    """

    def __init__(
        self,
        report: Reporter,
        chain: int,
        light: Callable[[Times], Shares],
        led_name: Callable[[int], str],
    ) -> None:
        self.report = report
        self.notes: list[str] = []
        self.first_picture = NEVER
        self.missing_pins: list[str] = []
        """Those that make the light, and have not been given."""
        self.changed_at = 0
        """When a register that bears on the light last took a new value."""
        self.too_short = False
        """The run ended before it could show whether the LEDs light."""
        self.darkness_is_known = False
        """Whoever runs the model has measured the light, and found none."""
        self._light, self._led_name = light, led_name
        self._standing: list[tuple[int, ...] | None] = [None] * chain
        self._stood: dict[int, tuple[int, ...]] = {}
        self._lit = np.zeros(chain, dtype=bool)
        self._looked_to = NEVER
        self._flicker: tuple[int, int, int, int] | None = None
        self._flicker_reported = False

    @property
    def enabled(self) -> bool:
        return self.report.judges_host and not self.missing_pins

    def picture(self, device: int, black: bool, *odometer: int) -> None:
        """The host has latched values. The odometer's first counter is the time."""
        began = self._standing[device]
        if began is None and not black:
            self._standing[device] = odometer
            if odometer[0] < self.first_picture:
                self.first_picture = self._looked_to = odometer[0]
        elif began is not None and black:
            self._standing[device] = None
            before = self._stood.get(device, (0,) * len(began))
            sums = zip(before, began, odometer, strict=True)
            self._stood[device] = tuple(total + end - start for total, start, end in sums)

    def look(self, until: int) -> None:
        """See which devices have lit since the first picture, before that is forgotten."""
        while self.enabled and self._looked_to < until and not self._lit.all():
            # Nearly always the first milliseconds settle it, so the steps grow from there.
            step = max(MS, self._looked_to - self.first_picture)
            cuts = np.array([self._looked_to, min(until, self._looked_to + step)])
            self._lit |= self._light(cuts).reshape(len(self._lit), -1).any(axis=1)
            self._looked_to = int(cuts[1])

    def flickers(self, device: int, time: int, led: int, period: int) -> None:
        """Devices are run one after another, so the earliest is known only after a batch."""
        found = (time, device, led, period)
        self._flicker = min(self._flicker or found, found)

    def end_batch(self, flicker_fix: str) -> None:
        if self._flicker and not self._flicker_reported and self.enabled:
            self._flicker_reported = True
            time, device, led, period = self._flicker
            self.report(
                "flicker",
                time,
                f"{self._led_name(led)} of device {device} goes on and off at "
                f"{SECOND / period:.3g} Hz, which the eye sees as flicker. {flicker_fix} If an "
                "animation is meant to switch it that fast, waive this rule.",
                device=device,
            )

    def stuck_on(
        self, since: int, device: int, led: int, why: str, pin: str, *replaces: str
    ) -> None:
        """An LED has been on from `since` for a glance."""
        self.report.withdraw(replaces)
        self.report(
            "stuck-on",
            since,
            f"{self._led_name(led)} of device {device} stayed fully on for {format_time(GLANCE)} "
            f"or more, far brighter than its value. {why}",
            known_at=since + GLANCE,
            device=device,
            pin=pin,
            replaces=replaces,
        )

    def wrong_light(
        self, time: int, device: int, led: int, gs: int, share: float, why: str, **details: Any
    ) -> None:
        """An LED is on for `share` of the time, which is not what its value asks for."""
        self.report(
            "wrong-light",
            time,
            f"{self._led_name(led)} of device {device} has greyscale {gs}, which is "
            f"{100 * gs / 4096:.3g}%, and is on for {100 * share:.3g}% of the time. {why}",
            device=device,
            **details,
        )

    def finish(
        self,
        odometer: Sequence[int],
        two_cycles: Sequence[int],
        darkness: Callable[[int], Darkness | None],
        ahead: int = 0,
    ) -> None:
        """Judge the run. `darkness(device)` is None where another finding or an unknown register
        rules a verdict out. A chip with its own clock may yet light within `ahead`."""
        if not self.enabled:
            return
        now = odometer[0]
        self.look(now + ahead)
        for device in range(len(self._standing)):
            self.picture(device, True, *odometer)
        if not self._stood:
            self.notes.append("Every picture was black, so no LED had to light.")
            return
        causes = {d: darkness(d) for d in sorted(self._stood) if not self._lit[d]}
        dark = [(d, cause) for d, cause in causes.items() if cause and self.stood(d, two_cycles)]
        if dark and self._lit.any():
            self._report_part(now, *dark[0], others=len(dark) - 1)
        elif dark:
            self._report_never_lit(now, *dark[0])
        elif not self._lit.any() and any(causes.values()):
            self.too_short = True
            self.notes.append(
                "No LED lit, but no picture stood for two cycles. Run for longer to check that."
            )

    def stood(self, device: int, two_cycles: Sequence[int]) -> bool:
        """After `finish`: whether a device had its pictures for long enough to show them."""
        return any(map(ge, self._stood.get(device, ()), two_cycles))

    def _report_never_lit(self, now: int, device: int, cause: Darkness) -> None:
        self.report.withdraw(cause.replaces)
        self.report(
            "never-lit",
            self.first_picture,
            f"A picture was latched, and no LED ever showed it. {cause.why}",
            severity="warning" if self.darkness_is_known else None,
            known_at=now,
            device=device,
            pin=cause.pin,
            replaces=cause.replaces,
        )

    def _report_part(self, now: int, device: int, cause: Darkness, others: int) -> None:
        if self.report.has_given(cause.replaces):
            return
        more = f", nor did {others} more" if others else ""
        self.report(
            "partly-dark",
            now,
            f"Device {device} was sent a picture and never lit{more}, while others did. "
            f"{cause.why}",
            device=device,
            pin=cause.pin,
            replaces=cause.replaces,
        )
