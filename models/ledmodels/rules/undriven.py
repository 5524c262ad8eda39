"""Finds the control pins that are connected and never driven."""

from collections.abc import Mapping, Sequence

from ..core.pins import Input, PinBatch
from ..core.trace import NEVER, X
from .findings import Reporter


class UndrivenPins:
    """A pin may be X or Z while a design comes out of reset, but not while the chip is at work."""

    def __init__(self, pins: Sequence[Input], report: Reporter) -> None:
        self.reported: set[str] = set()
        self._report = report
        self._watched = {pin.name for pin in pins if not pin.sampled_by}
        self._first: dict[str, tuple[int, int]] = {}  # time and level, where that is X or Z

    def feed(self, batch: Mapping[str, PinBatch], until: int, first_cycle_end: int) -> None:
        """`first_cycle_end` is when the chip first had a whole PWM cycle behind it."""
        for pin in sorted(self._watched):
            raw = batch[pin].raw
            driven = raw.times[raw.levels >= 0]
            driven_at = int(driven[0]) if len(driven) else NEVER
            if len(raw) and raw.levels[0] < 0 and pin not in self._first:
                self._first[pin] = int(raw.times[0]), int(raw.levels[0])
            if pin in self._first and self._first[pin][0] <= first_cycle_end < min(
                until + 1, driven_at
            ):
                self._give(pin, first_cycle_end, "through a whole PWM cycle")
            elif len(driven):
                self._watched.remove(pin)

    def finish(self, time: int) -> None:
        for pin in sorted(self._watched & self._first.keys()):
            self._give(pin, time, "to the end of the run")

    def _give(self, pin: str, time: int, how_long: str) -> None:
        self._watched.remove(pin)
        self.reported.add(pin)
        if self._report.judges_host:
            self._report(
                "unknown-level",
                time,
                f"{pin.upper()} was {'X' if self._first[pin][1] == X else 'Z'} from the start, "
                f"{how_long}. The chip may see any level there, so the LEDs may show anything. "
                "Drive the pin, and give its register an initial value or a reset.",
                pin=pin,
            )
