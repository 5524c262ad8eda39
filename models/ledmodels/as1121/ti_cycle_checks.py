"""What a TLC5940 or TLC5941 asks of the PWM cycle, beyond its family."""

from typing import Any

from ..core.trace import Times, format_time
from ..core.unknown import Unknowns
from ..core.words import Values
from ..rules.undefined import VISIBLE, report_undefined_shown
from .cycle_checks import CycleChecks
from .datasheet import CYCLE_CLOCKS
from .ti_datasheet import LOD_SETUP

_FIXES = {
    "greyscale": "Hold OEN high until greyscale is latched.",
    "dot correction": "Write dot correction before the first cycle.",
}


class TiCycleChecks(CycleChecks):
    """Also adds up the time for which cycles run on registers that are still undefined."""

    following = False
    """The register is taking changes through an open latch, which has a finding of its own."""

    def __init__(self, unknowns: Unknowns, *family: Any) -> None:
        super().__init__(*family)
        self._unknowns = unknowns
        self._cycle_began = self._counted_to = self._shown_for = 0
        self._running = False
        self._undefined: tuple[int, str] | None = (0, "greyscale")
        self._first_shown: tuple[int, int, str] | None = None

    def _count(self, time: int, running: bool) -> None:
        if self._running and self._undefined:
            self._first_shown = self._first_shown or (self._counted_to, *self._undefined)
            self._shown_for += time - self._counted_to
        self._counted_to, self._running = time, running

    def registers_changed(self, time: int, gs: Values) -> None:
        self._count(time, self._running)
        self._undefined = next(
            (
                (device, "greyscale" if "gs" in names else "dot correction")
                for device, names in enumerate(self._unknowns.names())
                if "gs" in names or (names and gs[device].any())
            ),
            None,
        )

    def clocks(self, times: Times, dc: Values) -> None:
        super().clocks(times, dc)
        if not (count := self._light.count):
            self._cycle_began = int(times[0])
            self._count(self._cycle_began, running=True)
        if count < CYCLE_CLOCKS <= count + len(times):
            self._count(int(times[CYCLE_CLOCKS - 1 - count]), running=False)

    def _check_early_light(self, time: int, dc: Values) -> None:
        """Nobody knows what lights before the data, and a short flash of it is not seen."""

    def blanking(self, time: int, gs: Values) -> None:
        super().blanking(time, gs)
        self._count(time, running=False)

    def greyscale(self, time: int, old: Values, new: Values) -> None:
        if not self.following:
            super().greyscale(time, old, new)

    def led_test(self, time: int, sample_period: int) -> None:
        """A second XLAT pulse can only be meant to take the open-LED flags."""
        elapsed = time - self._cycle_began
        if self._mid_cycle and elapsed < LOD_SETUP - sample_period:
            self._report(
                "setup",
                time,
                f"XLAT pulsed {format_time(elapsed)} after the cycle's first GSCLK (tsuLOD: at "
                f"least {format_time(LOD_SETUP)}). The status word may miss an open LED. Pulse it "
                "later.",
                severity="warning",
                pin="xlat",
                symbol="tsuLOD",
                measured=elapsed,
                limit=LOD_SETUP,
            )

    def finish(self, time: int, gs: Values, dc: Values) -> None:
        super().finish(time, gs, dc)
        self._count(time, running=False)
        mid_run = self._serial_opening.missed_start()
        if self._first_shown and self._shown_for >= VISIBLE and not mid_run:
            since, device, what = self._first_shown
            report_undefined_shown(
                self._report,
                since,
                device=device,
                what=f"its {what} register",
                duration=self._shown_for,
                fix=_FIXES[what],
            )
