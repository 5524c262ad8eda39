"""The rules that only the TLC5940 and the TLC5941 have."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..core.frame import Frame
from ..core.light import VISIBLE_TIME
from ..core.pins import PinBatch
from ..core.trace import LONG_AGO, format_time
from ..core.unknown import Unknowns
from ..rules.checker import Checker
from ..rules.frames import report_undefined_shown
from ..rules.log import Reporter
from ..rules.timing import Episodes
from .datasheet import CYCLE_CLOCKS
from .dot_correction import EepromWhileDcprgIsLow
from .events import Blanked, Counted, Latched, StatusTaken, Written
from .ti_datasheet import LOD_SETUP, XLAT_BEFORE_GSCLK

_FIXES = {
    "greyscale": "Hold BLANK high until greyscale is latched.",
    "dot correction": "Write dot correction before the first cycle.",
}


class UndefinedShown(Checker):
    """Adds up the time for which cycles run on registers that are still undefined."""

    def __init__(self, report: Reporter, unknowns: Unknowns) -> None:
        self._report, self._unknowns = report, unknowns
        self._counted_to = self._shown_for = 0
        self._is_running = False
        self._undefined: tuple[int, str] | None = (0, "greyscale")  # A device, and its register.
        self._first_shown: tuple[int, int, str] | None = None

    def _count(self, time: int, is_running: bool) -> None:
        if self._is_running and self._undefined:
            self._first_shown = self._first_shown or (self._counted_to, *self._undefined)
            self._shown_for += time - self._counted_to
        self._counted_to, self._is_running = time, is_running

    def see(self, event: object) -> None:
        if isinstance(event, Counted):
            if not event.counter:
                self._count(int(event.times[0]), is_running=True)
            if 0 <= (last := CYCLE_CLOCKS - 1 - event.counter) < len(event.times):
                self._count(int(event.times[last]), is_running=False)
        elif isinstance(event, Blanked):
            self._count(event.time, is_running=False)
        elif isinstance(event, Written):
            self._count(event.time, self._is_running)
            undefined = (
                (device, "greyscale" if "gs" in names else "dot correction")
                for device, names in enumerate(self._unknowns.names(event.time))
                if "gs" in names or (names and event.gs[device].any())
            )
            self._undefined = next(undefined, None)

    def finish(self, time: int) -> None:
        self._count(time, is_running=False)
        # Many drivers start the PWM just before they write, and nobody sees a flash that short.
        is_visible = self._shown_for >= VISIBLE_TIME
        if self._first_shown and is_visible and self._unknowns.from_power_up:
            since, device, what = self._first_shown
            report_undefined_shown(
                self._report,
                since,
                device=device,
                what=f"its {what} register",
                duration=self._shown_for,
                fix=_FIXES[what],
            )


class LatchInCycle(Checker):
    """The limits on an XLAT pulse that comes while GSCLK runs."""

    def __init__(self, report: Reporter, sample_period: int) -> None:
        self._report, self._sample_period = report, sample_period
        self._last_latch = LONG_AGO
        self._latched: Frame | None = None

    def feed(self, batch: Mapping[str, PinBatch], events: Sequence[object], until: int) -> None:
        super().feed(batch, events, until)
        # The last latch of the batch before may yet be followed too closely.
        latches = np.append(self._last_latch, batch["xlat"].rises)
        first, last = batch["gsclk"].rises.searchsorted([latches, latches + XLAT_BEFORE_GSCLK])
        if (first < last).any():
            self._report.assume("tsu5")
        self._last_latch = int(latches[-1])

    def see(self, event: object) -> None:
        if isinstance(event, Latched):
            self._latched = event.frame
        elif isinstance(event, StatusTaken) and self._latched and event.cycle_start is not None:
            # A second pulse, or one that is held into the cycle, is there for the open-LED flags.
            is_for_flags = not self._latched.bits or self._latched.time < event.cycle_start
            elapsed = event.time - event.cycle_start
            if is_for_flags and 0 < elapsed < LOD_SETUP - self._sample_period:
                self._report(
                    "setup",
                    event.time,
                    f"XLAT fell {format_time(elapsed)} after the cycle's first GSCLK (tsuLOD: at "
                    f"least {format_time(LOD_SETUP)}). The status word may miss an open LED. "
                    "Lower XLAT later, or before that GSCLK if the flags are not read.",
                    severity="warning",
                    pin="xlat",
                    symbol="tsuLOD",
                    measured=elapsed,
                    limit=LOD_SETUP,
                )


class SinDuringLatch(Checker):
    """SIN has to be still while XLAT is high for dot correction (SLVS515D, section 8.4.2)."""

    def __init__(self, report: Reporter, mode_pin: str, data_pins: Sequence[str]) -> None:
        self._report, self._mode_pin, self._data_pins = report, mode_pin, data_pins
        self._pulses = Episodes()

    def feed(self, batch: Mapping[str, PinBatch], events: Sequence[object], until: int) -> None:
        xlat, mode = batch["xlat"], batch[self._mode_pin]
        self._pulses.begin_batch(xlat.rises)
        if not (mode.before or len(mode.known)) or not (xlat.before or len(xlat.rises)):
            return
        for pin in self._data_pins:
            # A change in the instant of either of XLAT's edges does not count.
            times = np.union1d(batch[pin].rises, batch[pin].falls)
            for control, new_value in ((xlat, False), (xlat, True), (mode, False)):
                times = times[control.sample(times, new_value) == 1]
            for first in self._pulses.firsts("sin", times) if len(times) else ():
                self._report(
                    "hold",
                    int(times[first]),
                    f"{pin.upper()} changed while XLAT was high for dot correction, which the "
                    "datasheet forbids. Change it after XLAT falls.",
                    severity="warning",
                    pin=pin,
                )


class DcUnused(Checker):
    """A TLC5940 uses its dot correction register only while DCPRG is high."""

    def __init__(self, report: Reporter, dc: EepromWhileDcprgIsLow) -> None:
        self._report, self._dc = report, dc

    def finish(self, time: int) -> None:
        if not self._dc.pin_is_given:
            self._report.assume("DCPRG not given")
        if self._dc.unused_since is not None:
            self._report(
                "dc-unused",
                self._dc.unused_since,
                "Dot correction was latched, and DCPRG stayed low to the end of the run. The "
                "outputs use the EEPROM's values instead. Raise DCPRG, or tie it to VCC.",
                known_at=time,
                pin="dcprg",
            )


class TLC5941SetUp(Checker):
    """A TLC5941 needs TEST high, and greyscale data ahead of dot correction."""

    def __init__(self, report: Reporter, from_power_up: bool) -> None:
        self._report, self._awaits_first_frame = report, from_power_up

    def feed(self, batch: Mapping[str, PinBatch], events: Sequence[object], until: int) -> None:
        super().feed(batch, events, until)
        for time, level in batch["test"].known.pairs():
            if not level:
                self._report(
                    "test-pin",
                    time,
                    "TEST is 0, and the TLC5941's dot correction works only with it at 1. Tie it "
                    "to VCC." + self._report.assume("TEST low"),
                    pin="test",
                    measured=0,
                    limit=1,
                )

    def see(self, event: object) -> None:
        if self._awaits_first_frame and isinstance(event, Latched) and event.frame.bits:
            self._awaits_first_frame = False
            self._check_order(event.frame)

    def _check_order(self, first: Frame) -> None:
        if first.kind == "dot-correction":
            self._report(
                "write-order",
                first.time,
                "Dot correction was written before any greyscale. The TLC5941 may then lose the "
                "first greyscale bit, the top bit of OUT15. Write greyscale first.",
                pin="mode",
            )
