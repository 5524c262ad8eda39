"""Passes the panel's light to the light rules, one period after another."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.chips import Stall
from ..core.pins import PinBatch
from ..core.spans import Span, Tally
from ..core.trace import LONG_AGO, MS
from ..display.display import Display, Period
from .checker import Checker
from .log import Reporter
from .supersede import When

# Reading the light has a fixed cost, so it pays to take many short periods at once.
_READING_INTERVAL = MS


class Reason(NamedTuple):
    """Why the light is as it is, and the fix."""

    text: str
    pin: str | None = None
    when: tuple[When, ...] = ()
    assumes: tuple[str, ...] = ()
    """The topics of the assumed readings that it rests on."""


class Advice(ABC):
    """What a family knows of why its light goes wrong. The rules are the same for all."""

    flicker: str
    """How to get rid of flicker."""

    @property
    def ignored_picture(self) -> tuple[int, Tally] | None:
        """When the first picture that is not black was sent to chips that were turned off."""
        return None

    def led_name(self, led: int) -> str:
        return f"OUT{led}"

    @abstractmethod
    def darkness(
        self, device: int, leds: NDArray[np.bool_], since: int, at: int, tally: Tally
    ) -> Reason | None:
        """Say why some of a device's `leds` are wrongly dark, or lit, at a time.

        They have been so from `since`, and `tally` counts from then. Return None where the host
        is not to blame, or where the light rests on a register that nobody can know.
        """

    def distortion(self, span: Span) -> Reason:
        """Say why a span's on-times are out of proportion to its values."""
        raise NotImplementedError

    def stall(self, stall: Stall) -> Reason:
        """Say why an LED is stuck on."""
        raise NotImplementedError

    def never_scanned(self, device: int) -> tuple[Reason, int, int] | None:
        """Name a digit that was written and never scanned, with the scan limit and that digit."""
        return None


class LightRule:
    """One rule about the light."""

    def __init__(self, report: Reporter, display: Display, advice: Advice) -> None:
        self._report, self._display, self._advice = report, display, advice
        self._chips = display.chips

    def see_latches(self, until: int) -> None:
        """Take the pictures that have been latched, ahead of their light."""

    def see(self, period: Period) -> None:
        """Take the next period."""

    def see_stall(self, stall: Stall) -> None:
        """Take note that the clock behind the light has stopped."""

    def caught_up(self, seen_to: int, now: int) -> None:
        """Every period that starts before `seen_to` has been seen."""

    def finish(self, time: int) -> None:
        """Judge the end of the run, after its last period."""

    def end_of_run(self, time: int) -> None:
        """The same, for what can be judged even without the pins that make the light."""

    def _explanation(self, reason: Reason) -> str:
        return reason.text + self._report.assume(*reason.assumes)

    def _name(self, device: int, led: int) -> str:
        return f"{self._advice.led_name(led)} of device {device}"


class LightReader(Checker):
    """Feeds the light to `rules`, unless one of `missing_pins` has not been given."""

    def __init__(
        self,
        display: Display,
        rules: Sequence[LightRule],
        missing_pins: Sequence[str],
        since: int = LONG_AGO,
    ) -> None:
        self._display, self._rules, self._missing_pins = display, rules, missing_pins
        self.seen_to, self._due = since, LONG_AGO

    @property
    def next_event(self) -> int:
        return self._display.chips.next_stall

    def feed(self, batch: Mapping[str, PinBatch], events: Sequence[object], until: int) -> None:
        stalls = [event for event in events if isinstance(event, Stall) and not self._missing_pins]
        for rule in self._rules:
            rule.see_latches(until)
            for stall in stalls:
                rule.see_stall(stall)
        if until >= self._due:
            self.read(until)

    def read(self, until: int, *, final: bool = False) -> None:
        periods, self.seen_to = self._display.periods(self.seen_to, until, final=final)
        self._due = until + _READING_INTERVAL
        if self._missing_pins:
            self.seen_to = max(self.seen_to, until - _READING_INTERVAL)
            return
        for period in periods:
            for rule in self._rules:
                rule.see(period)
        for rule in self._rules:
            rule.caught_up(self.seen_to, until)

    def finish(self, time: int) -> None:
        self.read(time, final=True)
        for rule in self._rules:
            if not self._missing_pins:
                rule.finish(time)
            rule.end_of_run(time)
