"""Judges how a host runs the PWM cycle with GSCLK and OEN."""

import numpy as np
from numpy.typing import NDArray

from ..core.trace import NEVER, Times
from ..core.words import Values
from ..rules.findings import Reporter
from ..rules.frames import report_dark_channels
from ..rules.opening import Opening
from .datasheet import CYCLE_CLOCKS
from .light import Light
from .light_checks import LightChecks


class CycleChecks:
    """Each method is called just before `light` or the registers take the same event."""

    def __init__(
        self, report: Reporter, serial_opening: Opening, light: Light, light_checks: LightChecks
    ) -> None:
        self.opening = serial_opening.other_clock = Opening(serial_opening.from_power_up)
        self._serial_opening = serial_opening
        self._report, self._light = report, light
        self._count_known = self._dc_known = serial_opening.from_power_up
        self._light_checks = light_checks
        self._gs_written = self._oen_pulsed = False
        self._ran_out_at: int | None = None
        self._early_light: int | None = None

    @property
    def _mid_cycle(self) -> bool:
        """Whether a cycle of the host's own data is known to be running, and can be seen."""
        light = self._light
        running = 0 < light.count < CYCLE_CLOCKS and not light.masked
        return running and self._gs_written and self._count_known

    @property
    def quiet_clocks(self) -> int:
        """How many more clocks the running cycle takes with no finding."""
        left = 2 * CYCLE_CLOCKS - 1 - self._light.count
        return left if left >= 0 else NEVER

    def clocks(self, times: Times, dc: Values) -> None:
        if not self._gs_written and self._early_light is None:
            self._check_early_light(int(times[0]), dc)
        if (index := self.quiet_clocks) < len(times) and not self._light_checks.distorted:
            self._ran_out_at = int(times[index])
            self._report_no_restart(self._ran_out_at)

    def _report_no_restart(self, time: int, for_good: bool = False) -> None:
        lack = "OEN never pulses" if for_good else f"OEN did not pulse in {2 * CYCLE_CLOCKS} clocks"
        self._report(
            "cycle-not-restarted",
            time,
            f"GSCLK runs, and {lack}. The counter stops at {CYCLE_CLOCKS}, and the LEDs stay dark. "
            "Pulse OEN after each cycle.",
            severity="error" if for_good else None,
            pin="oen",
            measured=2 * CYCLE_CLOCKS,
            limit=CYCLE_CLOCKS,
        )

    def _check_early_light(self, time: int, dc: Values) -> None:
        if self._light.count < CYCLE_CLOCKS and not self._light.masked and dc.any():
            self._early_light = time
            if self.opening.from_power_up:
                self._report_early_light(time, time)

    def _report_early_light(self, time: int, known_at: int) -> None:
        self._report(
            "lit-before-data",
            time,
            "GSCLK ran with OEN low before the first greyscale latch. The chip powers up with "
            "every channel at 4095, so the LEDs flash. Hold OEN high until data is latched.",
            known_at=known_at,
            pin="oen",
        )

    def greyscale(self, time: int, old: Values, new: Values) -> None:
        if self._mid_cycle:
            self._check_latch(time, (old != new) & (np.maximum(old, new) > self._light.count))
        self._gs_written = True

    def dot_correction(self, time: int, old: Values, new: Values, gs: Values) -> None:
        if self._mid_cycle and self._dc_known:
            self._check_latch(time, (old != new) & (gs >= self._light.count))
        self._dc_known = True

    def _check_latch(self, time: int, altered: NDArray[np.bool_]) -> None:
        if altered.any():
            device, channel = np.argwhere(altered)[0].tolist()
            self._report(
                "latch-while-lit",
                time,
                f"LD rose after clock {self._light.count} of a PWM cycle, and changed the pulse of "
                f"OUT{channel} on device {device}. The LEDs flicker on an update. Latch while OEN "
                "is high.",
                device=device,
                pin="ld",
                measured=self._light.count,
            )

    def blanking(self, time: int, gs: Values) -> None:
        count = self._light.count
        self._oen_pulsed |= count > 0
        # The eye cannot tell one clock. A scoreboard's test may be about just that one.
        cut = gs >= (count + 2 if self._report.judges_host else count)
        if self._light_checks.stuck_in_cycle:
            self._report.excused.add("cycle-cut-short")
        elif self._mid_cycle and cut.any() and not self._light_checks.distorted:
            device, channel = np.argwhere(cut)[0].tolist()
            self._report(
                "cycle-cut-short",
                time,
                f"OEN rose after {count} GSCLK pulses, with OUT{channel} of device {device} still "
                f"lit (greyscale {gs[device, channel]}). Bright channels lose light, and flicker "
                f"if the count varies. Give {CYCLE_CLOCKS} pulses in each cycle.",
                device=device,
                pin="oen",
                measured=count,
                limit=CYCLE_CLOCKS,
            )
        self._count_known = True

    def finish(self, time: int, gs: Values, dc: Values) -> None:
        if (
            self._ran_out_at is not None
            and not self._oen_pulsed
            and self._light_checks.has_light_to_judge
        ):
            self._report.withdraw(["cycle-not-restarted"])
            self._report_no_restart(self._ran_out_at, for_good=True)
        # Whether a capture began in mid-traffic can only be told from all of it.
        saw_power_up = not self._serial_opening.missed_start()
        if self._early_light is not None and saw_power_up and not self.opening.from_power_up:
            self._report_early_light(self._early_light, time)
        if self._gs_written or saw_power_up:
            report_dark_channels(self._report, time, gs, dc)
