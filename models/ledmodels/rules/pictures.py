"""The rule wrong-picture: compares a run with the pictures that it was meant to show."""

from bisect import bisect_right
from collections import deque
from heapq import merge
from operator import attrgetter
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ..core.chips import Picture
from ..core.frame import Frame
from ..core.light import VISIBLE_TIME, Shares
from ..core.spans import Tally
from ..core.trace import LONG_AGO, NEVER
from ..core.words import Values
from ..display.display import Display, Period
from ..expected.pictures import ExpectedPictures, Mismatch
from ..expected.settings import State
from ..expected.slips import likely_slip
from .comparison import Fault
from .light import Advice, LightReader, LightRule
from .log import Reporter
from .sequence import PictureSequence
from .settings import SettingsCheck, WrongSetting, overridden_leds
from .shown import ShownCheck, Standing
from .supersede import When
from .unlit_rows import UnlitRows


class Model(Protocol):
    """What the check needs of the model that it belongs to."""

    frames: list[Frame]
    missing_light_pins: list[str]

    def state_at(self, time: int) -> State: ...
    def settled_at(self, frame: Frame) -> int: ...
    def final_light(self) -> Shares | None: ...
    def is_whole(self, frame: Frame) -> bool: ...


class PictureCheck(LightRule):
    """Follows the values up to the first that is wrong, and has their light checked.

    The values come from the latches, or from the rows' cycles if a picture is a whole scan. The
    light is read from `since` on.
    """

    def __init__(
        self,
        report: Reporter,
        display: Display,
        advice: Advice,
        model: Model,
        expected: ExpectedPictures,
        since: int,
    ) -> None:
        super().__init__(report, display, advice)
        self.mismatch: Mismatch | None = None
        """The first picture that was wrong, for a report to draw."""
        self._model, self._expected, self._since = model, expected, since
        self._scanned = expected.values.shape[1] > 1
        self._sequence = PictureSequence(expected)
        self._settings = SettingsCheck(expected) if expected.settings[-1] else None
        self._shown = ShownCheck(report, display, advice, self._scanned, self._report_hidden)
        self.reader = LightReader(display, [self, self._shown], model.missing_light_pins, since)
        self._values = np.zeros_like(expected.values[0])
        self._known = np.full((len(self._values), 1, 1), not self._scanned)
        self._taken_to = self._last_frame = LONG_AGO
        self._settling: deque[tuple[int, int]] = deque()  # Each frame's settling and latch times.
        self._unlit = UnlitRows(len(self._values))
        self._saw_broken_frame = self._is_over = False
        # The time of the first wrong values, the place of one of them, and those values.
        self._wrong: tuple[int, tuple[int, ...], Values] | None = None
        self._changes_since_wrong = 0
        self._hidden: set[tuple[When, ...]] = set()

    @property
    def values_only(self) -> int:
        """How many pictures were held to their values alone, and not seen in the light."""
        if self.mismatch:
            return 0
        return max(self._sequence.length - len(self._shown.seen_shown), 0)

    @property
    def notes(self) -> list[str]:
        if not (count := self.values_only):
            return []
        return [
            f"The light of {count} of the {self._sequence.length} expected pictures was not "
            "checked, only the values. A picture has to stand for two cycles or scans."
        ]

    def see_latches(self, until: int) -> None:
        frames = self._model.frames
        for frame in frames[bisect_right(frames, self._last_frame, key=attrgetter("time")) :]:
            self._last_frame = frame.time
            self._saw_broken_frame |= not self._model.is_whole(frame)
            if self._settings and not self._scanned:
                self._settling.append((self._model.settled_at(frame), frame.time))
        settled = []
        while self._settling and self._settling[0][0] <= until:
            settled.append(self._settling.popleft())
        if self._settings and not self._scanned:
            switches = self._chips.settings_switched(self._taken_to, until)
            settled = sorted([*settled, *((time, time) for time in switches)])
        latches = self._chips.pictures.between(self._taken_to, until)
        self._taken_to = until
        pictures = ((time, picture) for time, _, picture in latches if picture)
        for time, what in merge(pictures, settled, key=lambda moment: moment[0]):
            if isinstance(what, Picture) and self._scanned:
                self._unlit.latch(time, what.values)
            elif isinstance(what, Picture):
                values = what.values.clip(0).astype(np.int64)
                self._take(time, 0, values, what.tally, what.mid_cycle)
            elif isinstance(what, int):
                self._check_settings(what, time)
        self._wait(until)

    def see(self, period: Period) -> None:
        span, row = period.span, period.row
        if self._scanned and row is not None and span.values is not None:
            latched, unlit_scans = self._unlit.light(span.start, span.values)
            if self._wrong or not (self._known[row] and span.has_values(self._values[row])):
                self._take(span.start, row, span.values, Tally(), mid_cycle=False)
                standing = self._shown.current(row)
                if standing and standing.start == span.start and latched >= self._since:
                    standing.start, standing.unlit_scans = latched, unlit_scans
            self._check_settings(span.start, span.start)

    def caught_up(self, seen_to: int, now: int) -> None:
        self._unlit.catch_up(seen_to)

    def _take(self, time: int, row: int, values: Values, tally: Tally, mid_cycle: bool) -> None:
        self._wait(time)
        if self._is_over:
            return
        has_changed = not np.array_equal(values, self._values[row])
        self._values = self._values.copy()
        self._values[row], self._known[row] = values, True
        if not self._wrong:
            self._note_wrong(time, self._sequence.step(time, self._values, self._known))
        if has_changed or self._wrong:
            self._shown.end(row, time, tally)
        if self._wrong:
            # One row or digit cannot tell which slip it is, so the finding waits for the others.
            self._changes_since_wrong += 1
            parts = self._values.size if self._expected.digits else len(self._values)
            if self._changes_since_wrong >= parts or (self._expected.digits and self._slip()):
                self._report_wrong_values()
            return
        picture = self._sequence.picture_of(self._values, row)
        if picture is not None and time >= self._since and not self._shown.current(row):
            self._shown.begin(Standing(picture, row, values, time, tally, mid_cycle))
            self._apply_settings(row)

    def _wait(self, time: int) -> None:
        """Report what has waited too long: a blank digit, or a finding held for other rows."""
        if self._expected.digits and not self._is_over:
            since = self._sequence.blank_since
            if not self._wrong:
                self._note_wrong(int(since.min()), since <= time - VISIBLE_TIME)
            if self._wrong and self._wrong[0] <= time - VISIBLE_TIME:
                self._report_wrong_values()

    def _note_wrong(self, time: int, wrong: NDArray[np.bool_]) -> None:
        if wrong.any():
            self._wrong = time, tuple(np.argwhere(wrong)[0].tolist()), self._values

    def _check_settings(self, time: int, settled: int) -> None:
        if not self._settings or self._wrong or self._is_over or not self._known.all():
            return
        reached = self._settings.reached
        self._report_setting(time, self._settings.see(self._values, self._model.state_at(settled)))
        for row in range(len(self._values)) if self._settings.reached > reached else ():
            standing = self._shown.current(row)
            # The same picture with further settings has to be shown again.
            if standing and standing.picture < reached:
                tally = Tally() if self._scanned else self._chips.tally
                picture = self._settings.reached - 1
                self._shown.begin(Standing(picture, row, standing.values, settled, tally, True))
            self._apply_settings(row)

    def _apply_settings(self, row: int) -> None:
        standing = self._shown.current(row)
        if standing and self._settings and self._settings.reached > standing.picture:
            standing.overridden = self._overridden(self._settings.reached - 1)

    def _overridden(self, picture: int) -> NDArray[np.bool_] | bool:
        leds = int(np.prod(self._display.shape[1:]))
        return overridden_leds(self._expected.settings[picture], leds)

    def end_of_run(self, time: int) -> None:
        self.see_latches(NEVER - 1)  # The last frames have had no time to settle.
        if self._wrong:
            self._report_wrong_values()
        elif not self._sequence.is_complete:
            self._report_missing_picture(time)
        elif self._settings:
            self._check_settings(time, NEVER - 1)  # A pin may have changed a setting.
            self._report_setting(time, self._settings.unmet)
        if not self._model.missing_light_pins:
            self._shown.judge_the_rest(time)
        if not self._is_over:
            self._report.facts.add("pictures-expected")
            if not self._shown.seen_shown:
                self._report.facts.add("none-seen-shown")
            if self._ends_dark_only_as_expected():
                self._report.facts.add("dark-expected")

    def _ends_dark_only_as_expected(self) -> bool:
        """Whether the last settings take LEDs from the picture, and every other device is lit."""
        overridden, light = self._overridden(-1), self._model.final_light()
        if light is None or not np.any(overridden):
            return bool(np.any(overridden))
        asked = self._chips.asked_of_leds(self._values.max(axis=0), NEVER) > 0
        is_dark = (light.reshape(len(light), -1) == 0).all(axis=1)
        return not (is_dark & (asked & np.logical_not(overridden)).any(axis=1)).any()

    def _fail(
        self, time: int, message: str, device: int, got: int | None = None, limit: int | None = None
    ) -> None:
        """Report the first wrong value or setting. Whatever follows it cannot be judged."""
        if not self._is_over:
            self._is_over = True
            for row in range(len(self._values)):
                # The chips have counted on past this time, so their counts say nothing of it.
                if standing := self._shown.current(row):
                    self._shown.end(row, time, standing.tally)
            self._report("wrong-picture", time, message, device=device, measured=got, limit=limit)

    def _report_setting(self, time: int, wrong: WrongSetting | None) -> None:
        if wrong:
            self._fail(time, *wrong)

    def _slip(self) -> str:
        lanes, wanted = self._chips.setup.lanes, self._sequence.wanted
        text = likely_slip(self._expected, wanted, self._values, lanes=lanes, known=self._known)
        return f" {text}" if text else ""

    def _led(self, row: int, device: int, index: int) -> str:
        name = f"digit {index}" if self._expected.digits else f"OUT{index}"
        pixel = self._expected.pixel_of(row, device, index)
        name += f" of device {device}" + f" in row {row}" * self._scanned
        return f"{name} ({pixel})" if pixel else name

    def _difference(self, place: tuple[int, ...], values: Values) -> str:
        spell = "0x{:02X}".format if self._expected.digits else str
        wanted = self._expected.values[self._sequence.wanted]
        return f"{self._led(*place)} is {spell(values[place])}, and not {spell(wanted[place])}"

    def _draw(self, picture: int, shown: Values) -> None:
        self.mismatch = self.mismatch or Mismatch(self._expected, picture, shown)

    def _report_wrong_values(self) -> None:
        assert self._wrong
        if self._is_over:
            return
        (time, place, values), wanted = self._wrong, self._sequence.wanted
        which = f"Picture {wanted + 1} is not as expected"
        if self._sequence.is_complete:
            which = f"Another picture follows the last expected one, number {wanted + 1}"
        self._draw(wanted, self._values)
        message = f"{which}: {self._difference(place, values)}.{self._slip()}"
        limit = int(self._expected.values[wanted][place])
        self._fail(time, message, place[1], int(values[place]), limit)

    def _report_missing_picture(self, time: int) -> None:
        wanted = self._sequence.wanted
        wrong = np.argwhere(self._expected.astray(wanted, self._values) & self._known).tolist()
        detail = f": {self._difference(tuple(wrong[0]), self._values)}" if wrong else ""
        advice = " Run for longer, or look for what holds the controller up."
        if self._saw_broken_frame:
            advice = " A frame that does not fill the chain counts as no picture."
        elif self._scanned and not self._known.all():
            advice = f" Row {self._known.argmin()} never had a PWM cycle."
        self._draw(wanted, self._values)
        what = "scanned" if self._scanned else "latched"
        message = f"The run ended before picture {wanted + 1} was {what}{detail}."
        self._fail(time, message + (self._slip() or advice), wrong[0][1] if wrong else 0)

    def _report_hidden(self, standing: Standing, fault: Fault, how: str) -> None:
        """Report once for each kind of reason, since a waiver may cover one and not another."""
        assert fault.reason
        if fault.reason.when in self._hidden:
            return
        self._hidden.add(fault.reason.when)
        shown, leds = self._expected.values[standing.picture].copy(), self._expected.digits
        if leds:
            shown[0][~fault.lit.reshape(*shown[0].shape, -1).any(axis=2)] = -1  # These are dark.
        else:
            shown[standing.row] = standing.values * fault.lit
        self._draw(standing.picture, shown)
        name = self._name(fault.device, fault.led) if leds else self._led(standing.row, *fault[1:3])
        self._report(
            "wrong-picture",
            standing.start,
            f"Picture {standing.picture + 1} is latched, {how}: {name} does not have the light "
            f"that its value asks for. {self._explanation(fault.reason)}",
            when=(When.NOT_SHOWN, *fault.reason.when),
            known_at=standing.end,
            device=fault.device,
            pin=fault.reason.pin,
        )
