"""The rules on LEDs that stay dark: never-lit, partly-dark and left-dark."""

import numpy as np
from numpy.typing import NDArray

from ..core.chips import Picture
from ..core.light import FULL_CYCLE, VISIBLE_TIME
from ..core.spans import Tally
from ..core.trace import LONG_AGO, NEVER, format_time
from ..display.display import Display, Period
from .light import Advice, LightRule, Reason
from .log import Reporter
from .supersede import When

NO_ROW = Reason(
    "The outputs were on, but no row was. Look at the row pins' polarity, and at their enable."
)


class Darkness(LightRule):
    """Follows for how long each device had a picture that is not black, and when it lit."""

    def __init__(self, report: Reporter, display: Display, advice: Advice) -> None:
        super().__init__(report, display, advice)
        devices = display.shape[0]
        self.first_picture = np.full(devices, NEVER)
        """When each device was first sent a picture that is not black."""
        self.run_is_too_short = False
        self._first_tally = Tally()
        self._taken_to = LONG_AGO
        self._asked = np.zeros((devices, int(np.prod(display.shape[1:]))), dtype=bool)
        self._is_black = np.ones(devices, dtype=bool)
        # For each device: the time, the blanks and the clocks for which its pictures have stood.
        self._stood = np.zeros((devices, 3), dtype=np.int64)
        self._has_lit = np.zeros(devices, dtype=bool)
        self._last_lit = np.full(devices, LONG_AGO)
        self._last_output = np.full(devices, LONG_AGO)
        self._tally_when_lit = Tally()

    def _asked_by(self, picture: Picture | None, time: int) -> NDArray[np.bool_]:
        if picture is None:
            return np.zeros_like(self._asked)
        return self._chips.asked_of_leds(picture.values, time) > 0

    def _take_pictures(self, until: int) -> None:
        for time, _, picture in self._chips.pictures.between(self._taken_to, until):
            if self._has_lit.all():
                break
            assert picture
            asked = self._asked_by(picture, time) & (not picture.is_wiped)
            self._take(time, asked, picture.tally)
        self._taken_to = max(self._taken_to, until)

    def _take(self, time: int, asked: NDArray[np.bool_], tally: Tally) -> None:
        is_black = np.asarray(~asked.any(axis=1))
        self._asked[~is_black] = asked[~is_black]
        if (is_black != self._is_black).any():
            if self.first_picture.min() == NEVER:
                self._first_tally = tally
            ends = is_black.astype(np.int64) - self._is_black
            self._stood += np.outer(ends, (time, tally.blanks, tally.clocks))
            self.first_picture[~is_black] = self.first_picture[~is_black].clip(max=time)
            self._is_black = is_black

    def see(self, period: Period) -> None:
        span = period.span
        self._take_pictures(span.end)
        lit = period.visible > 0
        if not self._has_lit.all():
            self._has_lit |= (lit & (period.dark_from > self.first_picture[:, None])).any(axis=1)
        # The rest of a cycle is no darkness, however slow its clock is.
        until = span.start + span.running * FULL_CYCLE // max(span.clocks or 0, FULL_CYCLE)
        until = max(until, span.start + int(period.on.max()))
        if self._display.switches:
            self._last_output[(period.on * span.enabled).any(axis=1)] = until
        if (devices := lit.any(axis=1)).any():
            self._last_lit[devices], self._tally_when_lit = until, span.tally

    def caught_up(self, seen_to: int, now: int) -> None:
        self._take_pictures(now)

    def finish(self, time: int) -> None:
        chips = self._chips
        if self.first_picture.min() == NEVER and (ignored := self._advice.ignored_picture):
            self._take(ignored[0], np.ones_like(self._asked), ignored[1])
        if self.first_picture.min() == NEVER:
            self._report.notes.append("Every picture was black, so no LED had to light.")
            return
        has_lit_so_far = self._has_lit.copy()
        if chips.cycle_time:  # A chip with a clock of its own goes on after the run.
            cuts = np.array([time, time + chips.start_up_time + chips.cycle_time])
            light = self._display.row_light_between(cuts)[0].max(axis=0)
            self._has_lit |= light.reshape(len(light), -1).any(axis=1)
        self._take(time, np.zeros_like(self._asked), chips.tally)
        two_cycles = (2 * chips.cycle_time or VISIBLE_TIME, 2, 2 * FULL_CYCLE)
        has_stood = np.asarray((self._stood >= two_cycles).any(axis=1))
        tally = chips.tally.since(self._first_tally)
        reasons = {
            device: reason
            for device in np.flatnonzero((self.first_picture < NEVER) & ~self._has_lit).tolist()
            if (reason := self._why(device, int(self.first_picture[device]), time, tally))
        }
        if dark := [device for device in reasons if has_stood[device]]:
            self._report_never_lit(time, dark, reasons[dark[0]])
        elif reasons and not self._has_lit.any():
            self.run_is_too_short = True
            self._report.notes.append(
                "No LED lit, but no picture stood for two cycles. Run for longer to check that."
            )
        self._report_never_scanned(time)
        self._report_left_dark(time, has_lit_so_far | ~has_stood)

    def _why(self, device: int, since: int, time: int, tally: Tally) -> Reason | None:
        if self._last_output[device] > since:
            return NO_ROW
        return self._advice.darkness(device, self._asked[device], since, time, tally)

    def _report_never_lit(self, now: int, dark: list[int], reason: Reason) -> None:
        rule, time = "never-lit", int(self.first_picture.min())
        what = "A picture was latched, and no LED ever showed it."
        if self._has_lit.any():
            more = f", nor did {len(dark) - 1} more" if dark[1:] else ""
            rule, time = "partly-dark", now
            what = f"Device {dark[0]} was sent a picture and never lit{more}, while others did."
        message = f"{what} {self._explanation(reason)}"
        self._report(
            rule, time, message, when=reason.when, known_at=now, device=dark[0], pin=reason.pin
        )

    def _report_never_scanned(self, time: int) -> None:
        has_stood = self.first_picture <= time - 2 * self._chips.cycle_time
        for device in np.flatnonzero(has_stood & self._has_lit).tolist():
            if found := self._advice.never_scanned(device):
                reason, scan_limit, digit = found
                self._report(
                    "partly-dark",
                    time,
                    f"Device {device} was sent digit {digit}, and never shows it. "
                    + self._explanation(reason),
                    device=device,
                    pin=reason.pin,
                    measured=scan_limit,
                    limit=digit,
                )
                return

    def _report_left_dark(self, time: int, devices: NDArray[np.bool_]) -> None:
        """Judge the `devices` that have neither of the other two rules."""
        pictures, since = self._chips.pictures, time - VISIBLE_TIME
        is_dark = devices & (self._last_lit <= since)
        for start, _, picture in pictures.spans(since, time + 1) if is_dark.any() else ():
            self._asked = self._asked_by(picture, start)
            is_dark &= self._asked.any(axis=1)
        for device in np.flatnonzero(is_dark).tolist():
            assert pictures.latest
            last_lit = int(max(self._last_lit[device], min(self.first_picture[device], since)))
            tally = self._chips.tally
            what, when = "is not black", [When.LONG_DARK]
            if not self._chips.cycle_time and tally.counted == pictures.latest.tally.counted:
                what, when = "is not black, but no PWM cycle followed it", [*when, When.NO_CYCLE]
            if reason := self._why(device, last_lit, time, tally.since(self._tally_when_lit)):
                self._report(
                    "left-dark",
                    time,
                    f"The last picture of device {device} {what}, and its LEDs have been dark "
                    f"since {format_time(last_lit)}. {self._explanation(reason)}",
                    when=(*when, *reason.when),
                    device=device,
                    pin=reason.pin,
                )
                return
