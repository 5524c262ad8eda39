"""The findings that come of how the pins were wired or started, and not of the traffic."""

from bisect import bisect
from collections.abc import Mapping, Sequence

from ..core.chips import Chips
from ..core.pins import Input, PinBatch, PinTracker
from ..core.trace import NEVER, X, format_time
from .checker import Checker
from .log import Reporter
from .supersede import When

# Fewer clocks ahead of a latch pin's first level are a design coming out of reset, and no frame.
_FRAME_CLOCKS = 16


class UndrivenPins(Checker):
    """A pin may be X or Z while a design comes out of reset, but not while the chip is at work."""

    def __init__(
        self, report: Reporter, pins: Sequence[Input], latch_pin: str | None, chips: Chips
    ) -> None:
        self._report, self._latch_pin, self._chips = report, latch_pin, chips
        self._watched = {pin.name for pin in pins if not pin.sampled_by}
        self._unknown_from: dict[str, tuple[int, int]] = {}  # The time, and X or Z.

    def feed(self, batch: Mapping[str, PinBatch], events: Sequence[object], until: int) -> None:
        cycle_end = self._chips.first_cycle_end
        for pin in [
            pin for pin in self._watched if len(batch[pin].raw) or pin in self._unknown_from
        ]:
            raw = batch[pin].raw
            driven = raw.times[raw.levels >= 0]
            if len(raw) and raw.levels[0] < 0:
                self._unknown_from.setdefault(pin, (int(raw.times[0]), int(raw.levels[0])))
            since = self._unknown_from.get(pin, (NEVER,))[0]
            if since <= cycle_end < min([until + 1, *driven[:1]]):
                self._report_undriven(pin, cycle_end, "through a whole PWM cycle")
            elif len(driven):
                self._watched.remove(pin)

    def finish(self, time: int) -> None:
        for pin in self._watched & self._unknown_from.keys():
            if self._unknown_from[pin][0] < time:
                self._report_undriven(pin, time, "to the end of the run")

    def _report_undriven(self, pin: str, time: int, how_long: str) -> None:
        self._watched.remove(pin)
        self._report(
            "unknown-level",
            time,
            f"{pin.upper()} was {'X' if self._unknown_from[pin][1] == X else 'Z'} from the start, "
            f"{how_long}. The chip may see any level there, so the LEDs may show anything. "
            "Drive the pin, and give its register an initial value or a reset.",
            when=[When.UNDRIVEN, *[When.LATCH_UNDRIVEN] * (pin == self._latch_pin)],
            pin=pin,
        )


class LostFirstLatch(Checker):
    """A pin's first driven level is no edge, so a latch pin that rises from X latches nothing."""

    def __init__(self, report: Reporter, latch: PinTracker, clock_pin: str) -> None:
        self._report, self._latch, self._clock_pin = report, latch, clock_pin
        self._first_clocks: list[int] = []
        self._is_judged = False

    def feed(self, batch: Mapping[str, PinBatch], events: Sequence[object], until: int) -> None:
        if missing := _FRAME_CLOCKS - len(self._first_clocks):
            self._first_clocks += batch[self._clock_pin].rises[:missing].tolist()
        if self._latch.rose_from and not self._is_judged:
            self._is_judged, (time, level) = True, self._latch.rose_from
            if level == X and bisect(self._first_clocks, time) == _FRAME_CLOCKS:
                message = uninitialised(self._latch, "the first frame")
                name = self._latch.pin.name
                self._report("unknown-level", time, message, when=[When.LOST_LATCH], pin=name)


def report_clock_from_x(report: Reporter, pin: str, time: int) -> None:
    name = pin.upper()
    report(
        "unknown-level",
        time,
        f"The first pulse of {name} rose from X or U and not from 0. It is taken as an edge, since "
        f"an FPGA's flip-flop starts at 0. Elsewhere the first bit may be lost, so {name} needs "
        "initialising, in its declaration or at reset.",
        severity="warning",
        pin=pin,
    )


def uninitialised(tracker: PinTracker, lost: str) -> str:
    """The message for a pin whose first pulse rose from X or Z."""
    assert tracker.rose_from
    rose, level = tracker.rose_from
    name = tracker.pin.name.upper()
    return (
        f"The first pulse of {name}, at {format_time(rose)}, rose from "
        f"{'X or U' if level == X else 'Z'} and not from 0. That is no sure edge, so the LEDs may "
        f"lack {lost}. {name} needs initialising, in its declaration or at reset."
    )


def absent_pins(trackers: Sequence[PinTracker], rule: str, pin: str | None) -> str:
    """Sentences for a finding that rests on pins which were never given."""
    return "".join(
        f" This rests on {tracker.pin.name.upper()}, which is absent and was taken as tied "
        f"{'high' if tracker.pin.tied else 'low'}."
        for tracker in trackers
        if tracker.pin.connected and not tracker.given
        if pin == tracker.pin.name or rule in tracker.pin.decides
    )
