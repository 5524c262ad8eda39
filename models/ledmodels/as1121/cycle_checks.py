"""Judges how a host runs the PWM cycle with GSCLK and the blank pin."""

import numpy as np

from ..core.light import is_on_or_off
from ..core.trace import NEVER
from ..rules.checker import Checker
from ..rules.distortion import FAR_OFF
from ..rules.frames import report_dark_channels
from ..rules.log import Reporter
from ..rules.supersede import When
from .chips import GsclkChips
from .datasheet import CYCLE_CLOCKS, Pins
from .events import Blanked, Counted, Written

# The counter stops after one cycle. A host that has run for two has forgotten to restart it.
_MOST_CLOCKS = 2 * CYCLE_CLOCKS


def clocks_without_finding(count: int) -> int:
    """How many more clocks a cycle can take, with the counter at `count`."""
    return _MOST_CLOCKS - 1 - count if count < _MOST_CLOCKS else NEVER


class CycleChecks(Checker):
    """`dc_needs_blank` says whether the datasheet wants dot correction latched between cycles."""

    def __init__(
        self,
        report: Reporter,
        chips: GsclkChips,
        pins: Pins,
        missing_pins: list[str],
        dc_needs_blank: bool,
    ) -> None:
        self._report, self._chips, self._pins, self._names = report, chips, pins, pins.upper()
        self._missing_pins, self._dc_needs_blank = missing_pins, dc_needs_blank
        self._known = {"dc"} if chips.setup.from_power_up else set()
        self._has_pulsed = self._has_picture = False
        self._ran_out_at: int | None = None
        self._cut_at: set[int] = set()
        self._cycle_start = 0
        # A cut cycle of a picture with no grey, which loses light only if the dark after it lasts.
        self._cut_without_grey: Blanked | None = None
        self._lossless_count = 0

    def see(self, event: object) -> None:
        if isinstance(event, Counted):
            if not event.counter:
                self._end_dark(int(event.times[0]))
                self._cycle_start = int(event.times[0])
            if (index := clocks_without_finding(event.counter)) < len(event.times):
                self._ran_out_at = int(event.times[index])
                self._report_no_restart(self._ran_out_at, f"did not pulse in {_MOST_CLOCKS} clocks")
        elif isinstance(event, Written):
            if event.counter and self._known >= {"gs", event.register}:
                self._check_latch(event, event.counter)
            self._known.add(event.register)
            self._has_picture |= event.register == "gs" and bool(event.gs.any())
        elif isinstance(event, Blanked):
            self._has_pulsed |= event.counter > 0
            if event.was_lighting and "gs" in self._known and event.counter < CYCLE_CLOCKS - 2:
                if is_on_or_off(event.gs):
                    self._cut_without_grey = event
                else:
                    self._check_cut(event, event.time)

    def _end_dark(self, time: int, is_last: bool = False) -> None:
        if cut := self._cut_without_grey:
            self._cut_without_grey, lit = None, cut.time - self._cycle_start
            # A single clock is no PWM at all, and the end of a run is no darker than the rest.
            is_usual = cut.counter == 1 or (is_last and cut.counter == self._lossless_count)
            if is_usual or time - self._cycle_start <= FAR_OFF * lit:
                self._lossless_count = cut.counter
            else:
                self._check_cut(cut, time)

    def _report_no_restart(self, time: int, what: str, *when: When) -> None:
        self._report(
            "cycle-not-restarted",
            time,
            f"GSCLK runs, and {self._names.oen} {what}. The counter stops at {CYCLE_CLOCKS}, and "
            f"the LEDs stay dark. Pulse {self._names.oen} after each cycle.",
            when=when,
            severity="error" if when else None,
            pin=self._pins.oen,
            measured=_MOST_CLOCKS,
            limit=CYCLE_CLOCKS,
        )

    def _check_latch(self, event: Written, count: int) -> None:
        if event.register == "gs":
            altered = (event.old != event.gs) & (np.maximum(event.old, event.gs) > count)
        else:
            altered = (event.old != event.dc) & (event.gs >= count) & self._dc_needs_blank
        for device, channel in np.argwhere(altered)[:1].tolist():
            self._report(
                "latch-while-lit",
                event.time,
                f"{self._names.ld} rose after clock {count} of a PWM cycle, and changed the pulse "
                f"of OUT{channel} on device {device}. The LEDs flicker on an update. Latch while "
                f"{self._names.oen} is high.",
                device=device,
                pin=self._pins.ld,
                measured=count,
            )

    def _check_cut(self, event: Blanked, known_at: int) -> None:
        time, count, _, gs = event
        # The eye cannot tell one clock. In cycles that are short on purpose, 4095 is fully on.
        is_full = (gs == CYCLE_CLOCKS - 1) & (count + 1 >= self._chips.cycle_clocks)
        for device, channel in np.argwhere((gs >= count + 2) & ~is_full)[:1].tolist():
            clocks, fix = self._chips.cycle_clocks, "Give {} pulses in each cycle."
            if count + 1 >= clocks:
                fix = "Keep the values below {}, the length of a cycle."
            self._report(
                "cycle-cut-short",
                time,
                f"{self._names.oen} rose after {count} GSCLK pulses, with OUT{channel} of device "
                f"{device} still lit (greyscale {gs[device, channel]}). Bright channels lose "
                f"light, and flicker if the count varies. {fix.format(clocks)}",
                # A host may break off a cycle for an update. Two cut alike are short by design.
                when=[When.REPEATED] * (count in self._cut_at),
                known_at=known_at,
                device=device,
                pin=self._pins.oen,
                measured=count,
                limit=clocks,
            )
            self._cut_at.add(count)

    def finish(self, time: int) -> None:
        # A run that ends with the blank has not shown that the light comes back.
        self._end_dark(NEVER, is_last=True)
        chips, has_light = self._chips, self._has_picture and not self._missing_pins
        if self._ran_out_at is not None and has_light and not self._has_pulsed:
            self._report_no_restart(self._ran_out_at, "never pulses", When.NEVER_PULSES)
        unknown = chips.setup.unknowns.names()
        report_dark_channels(self._report, time, chips.gs.latest, chips.dc.in_use.latest, unknown)
