"""Why the light of a chip with GSCLK goes wrong."""

import numpy as np
from numpy.typing import NDArray

from ..core.chips import Stall
from ..core.spans import Span, Tally
from ..rules.distortion import is_mostly_blanked
from ..rules.light import Advice, Reason
from ..rules.supersede import When
from .chips import GsclkChips
from .datasheet import CYCLE_CLOCKS, Pins


class GsclkAdvice(Advice):
    flicker = (
        "Run more than 80 PWM cycles a second, with no long blank or black picture between them."
    )

    def __init__(self, chips: GsclkChips, pins: Pins) -> None:
        self._chips, self._pins, self._blank = chips, pins, pins.oen.upper()

    @property
    def ignored_picture(self) -> tuple[int, Tally] | None:
        return self._chips.ignored_picture

    def darkness(
        self, device: int, leds: NDArray[np.bool_], since: int, at: int, tally: Tally
    ) -> Reason | None:
        chips, blank = self._chips, self._blank
        # With no current, the LEDs would stay dark whatever else was mended.
        also = () if chips.dc.in_use.at(at)[device][leds].any() else (When.NO_CURRENT,)
        if (
            also
            and "dc" in chips.setup.unknowns.names(at)[device]
            and not chips.setup.from_power_up
        ):
            return None  # The zeros only stand in for what was sent before the recording began.
        if chips.light.masked.at(at) or not chips.pictures.latest:
            if chips.disabled_by == {"test"}:
                return Reason("TEST was at the wrong level.", "test", assumes=("TEST",))
            return Reason(
                "PD was high, so the chip was off. Lower it.", "pd", (When.DISABLED,), ("PD",)
            )
        has_run_out = chips.cycles.count > CYCLE_CLOCKS and not tally.clocks
        if not tally.clocks and not has_run_out:
            text = "GSCLK never rose after that. The chip has no PWM clock of its own: run GSCLK."
            return Reason(text, "gsclk", also)
        if also and tally.counted:
            text = "Its dot correction is 0, so no current flows. Write a dot correction above 0."
            return Reason(text, self._pins.sdi, also)
        if tally.blanked > tally.counted + tally.surplus:
            text = (
                f"{blank} was high {'for most of the time that' if tally.counted else 'whenever'} "
                "GSCLK ran, which holds the outputs off. It may be inverted: keep it low through "
                "each cycle, and pulse it high between cycles."
            )
            return Reason(text, self._pins.oen, also)
        if has_run_out or not tally.counted or tally.surplus >= CYCLE_CLOCKS // 2:
            text = (
                f"{blank} did not pulse to start a new PWM cycle. Pulse it high after each cycle."
            )
            return Reason(text, self._pins.oen, (*also, When.NO_RESTART))
        text = (
            f"Too few whole PWM cycles ran. Keep GSCLK running, pulse {blank} after each cycle, "
            "and change nothing else while a cycle runs."
        )
        return Reason(text, "gsclk")

    def distortion(self, span: Span) -> Reason:
        clocks, wanted = span.clocks or 0, self._chips.cycle_clocks
        when = (When.SHORT_CYCLES if clocks < wanted else When.LONG_CYCLES,)
        is_cut = span.values is not None and span.values.max() > clocks + 1
        if is_mostly_blanked(span, wanted):
            text = (
                f"GSCLK runs mostly while {self._blank} is high, which holds the outputs off. "
                "Invert it."
            )
        elif is_cut or abs(clocks - wanted) >= wanted // 8:
            text = (
                f"Each cycle has {clocks} GSCLK pulses. Give {wanted} between {self._blank} pulses"
            )
            text += (
                ", or say that they are short on purpose (cycle clocks)."
                if 1 < clocks < wanted
                else "."
            )
        else:
            text = "GSCLK pauses or changes its rate inside each cycle. Keep it steady."
        return Reason(text, "gsclk", when)

    def stall(self, stall: Stall) -> Reason:
        text = (
            f"GSCLK stopped after clock {stall.clocks} of a cycle, with {self._blank} low. Finish "
            f"the cycle, or raise {self._blank}."
        )
        return Reason(text, "gsclk")
