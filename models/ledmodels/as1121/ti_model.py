"""What the TLC5940 and the TLC5941 do otherwise than the ams chips."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar

import numpy as np

from ..core.frame import Frame
from ..core.outlook import Outlook
from ..core.pins import PinBatch
from ..core.trace import LONG_AGO, NEVER, Edges, Times, Trace
from ..core.words import DC_BITS, Values, pack
from . import decode, ti_datasheet
from .datasheet import CHANNELS
from .model import Family
from .ti_cycle_checks import TiCycleChecks
from .ti_flags import LiveFlags
from .ti_frame_checks import TiFrameChecks
from .ti_shifter import TiShifter

Events = list[tuple[int, Callable[[], None]]]

# Each clock through the open latch is an error, and costs as much as a whole frame. After this
# many in a run, the register catches up only as XLAT, BLANK or the mode changes.
_MOST_FOLLOWED = 2000


class TiFamily(Family):
    """XLAT is a level, and a pin can put other values in place of the dot correction register."""

    traits = Family.traits - {"all-on-power-up"} | {"undefined-power-up", "xlat"}
    clock_pin = "sclk"
    data_pin = "sin"
    latch_pin = "xlat"
    light_pins = ("blank", "gsclk")
    outputs = ti_datasheet.TI_OUTPUTS
    fault_inputs: ClassVar = {"led_open": CHANNELS, "temp_error": 1}
    undefined_at_power_up = Family.register_names
    _power_up = (ti_datasheet.UNDEFINED_GS, ti_datasheet.UNDEFINED_DC)
    _shifter_type = TiShifter
    _flags_type = LiveFlags
    _frame_checks_type = TiFrameChecks
    _shifter: TiShifter
    _flags: Sequence[LiveFlags]
    _cycle_checks: TiCycleChecks

    def __init__(
        self,
        chain: int = 1,
        *,
        variant: str = "",
        clk_ref_hz: int = 0,
        sample_period: int = 0,
        from_power_up: bool = True,
    ) -> None:
        super().__init__(
            chain,
            variant=variant,
            clk_ref_hz=clk_ref_hz,
            sample_period=sample_period,
            from_power_up=from_power_up,
        )
        self._cycle_checks = TiCycleChecks(
            self._unknowns, self._report, self._opening, self._light, self._light_checks
        )
        self._xlat_high = self._register_behind = False
        self._followed, self._latched_at = 0, LONG_AGO
        self._dc_register = self._dc.latest
        self._dc_instead: Values | None = None
        self._dc_bits = pack(self._dc_register, DC_BITS).tobytes()

    def describe(self, frame: Frame, *, full: bool = False) -> str:
        return super().describe(frame, full=full) if frame.bits else f"{frame.kind}, no new bits"

    def status_words(self, edges: Edges) -> list[tuple[Frame, Sequence[Any]]]:
        if "sout" not in edges:
            return []
        reads = decode.status_reads(self.frames, edges["sclk"], edges["sout"], self.chain, lead=1)
        return [(frame, decode.ti_status(bits)) for frame, bits in reads]

    def _end_of_run(self) -> None:
        super()._end_of_run()
        self.light_rules.notes[:] = map(self._report.own_names, self.light_rules.notes)

    def _advance(self, batch: Mapping[str, PinBatch], until: int) -> Mapping[str, Times]:
        shared = {name: batch[own] for name, own in self.pin_names.items() if own in batch}
        # The last latch of the batch before may yet be followed too closely.
        latches = np.append(self._latched_at, batch["xlat"].rises)
        window = batch["gsclk"].rises.searchsorted(
            [latches, latches + ti_datasheet.XLAT_BEFORE_GSCLK]
        )
        if (window[0] < window[1]).any():
            self._report.assume("tsu5")
        self._latched_at = int(latches[-1])
        return super()._advance({**batch, **shared}, until)

    def _control_events(self, batch: Mapping[str, PinBatch]) -> Events:
        """XLAT falls ahead of the other levels of its instant."""
        xlat, clocks, early = batch["ld"], batch["clk"].rises, int(bool(self._sample_period))
        rises = set(xlat.rises.tolist())
        events: Events = [
            (time - early, partial(self._set_xlat, time, level))
            for time, level in xlat.known.pairs()
            if time not in rises
        ]
        if xlat.before or len(xlat.known):
            through = clocks[xlat.sample(clocks, new_value=False) == 1]
            through = through[: _MOST_FOLLOWED - self._followed]
            self._followed += len(through)
            events += [(time, partial(self._follow, time)) for time in through.tolist()]
        return sorted(events + super()._control_events(batch), key=lambda event: event[0])

    def _latch(self, time: int) -> None:
        self._xlat_high = True
        self._take_frame(time)
        if self.frames[-1].kind == "greyscale" and not self.frames[-1].bits:
            self._cycle_checks.led_test(time, self._sample_period)

    def _set_xlat(self, time: int, level: int) -> None:
        """A fall, or the level that the pin starts at."""
        self._catch_up(time)
        if self._xlat_high and not level and self._shifter.kind == "greyscale":
            self._shifter.waiting_status = self._status_bits(time)
        self._xlat_high = bool(level)
        self._follow(time)

    def _set_mode(self, time: int, level: int) -> None:
        self._catch_up(time)
        super()._set_mode(time, level)
        self._follow(time)

    def _set_oen(self, time: int, level: int) -> None:
        super()._set_oen(time, level)
        self._catch_up(time)

    def _shift(self, times: Times, bits: bytes) -> None:
        super()._shift(times, bits)
        self._register_behind = self._xlat_high

    def _catch_up(self, time: int) -> None:
        if self._register_behind:
            self._follow(time)

    def _follow(self, time: int) -> None:
        """The open register takes each change. The timing table has reported the cause."""
        if self._xlat_high:
            self._register_behind, self._cycle_checks.following = False, True
            self._write_register(time)
            self._cycle_checks.following = False

    def _write_register(self, time: int) -> None:
        super()._write_register(time)
        self._cycle_checks.registers_changed(time, self._gs)

    def _write_dot_correction(self, time: int, values: Values, bits: bytes) -> None:
        """Unlike the ams datasheets, TI's allow this while the LEDs are lit."""
        self._dc_register = values
        self._replace_dot_correction(time, self._dc_instead)

    def _replace_dot_correction(self, time: int, values: Values | None) -> None:
        """From `time` on, the outputs use `values`; or the register, for None."""
        self._dc_instead = values
        self._dc.add(time, self._dc_register if values is None else values)
        self._dc_bits = pack(self._dc.latest, DC_BITS).tobytes()
        self._unknowns.bypass(time, () if values is None else ("dc",))
        self._light_checks.dot_correction(time, self._dc.latest)
        self._cycle_checks.registers_changed(time, self._gs)

    def outlook(self, serial_out: bool) -> Outlook:
        outlook = super().outlook(serial_out)
        rises = dict(outlook.rises)
        echo = outlook.echo and outlook.echo._replace(
            pin="sout", delay=ti_datasheet.SOUT_AFTER_SCLK
        )
        if self._xlat_high or (echo and self._shifter.waiting_status):
            rises["clk"], echo = 0, None
        if rises.get("gsclk") and not self._light.blanked:
            rises["gsclk"] = min(rises["gsclk"], self._clocks_to_next_release())
        rises = {self.pin_names.get(pin, pin): count for pin, count in rises.items()}
        return outlook._replace(rises=rises, echo=echo)

    def _clocks_to_next_release(self) -> int:
        """XERR follows the end of an open LED's pulse."""
        left = (
            int(self._gs[device, channel]) - self._light.count
            for device, flags in enumerate(self._flags)
            for channel in flags.open_channels(self.now, NEVER)
        )
        return min((clocks for clocks in left if clocks >= 0), default=NEVER)

    def _trace(self, pin: str, device: int, channel: int, start: int, end: int) -> Trace:
        return super()._trace("sdo" if pin == "sout" else pin, device, channel, start, end)
