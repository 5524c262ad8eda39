"""Why the light of an AS1122 goes wrong."""

import numpy as np
from numpy.typing import NDArray

from ..core.spans import Span, Tally
from ..core.trace import format_time
from ..rules.light import Advice, Reason
from ..rules.supersede import When
from .chips import AS1122Chips
from .frame_checks import FrameChecks
from .frames import Command


class AS1122Advice(Advice):
    flicker = (
        "Change the picture in one frame, with no black frame between, and leave the outputs on "
        "and the PWM repeating."
    )

    def __init__(self, chips: AS1122Chips, frames: FrameChecks) -> None:
        self._chips, self._frames = chips, frames

    @property
    def ignored_picture(self) -> tuple[int, Tally] | None:
        time = self._frames.picture_lost_to_reset
        return None if time is None else (time, Tally())

    def darkness(
        self, device: int, leds: NDArray[np.bool_], since: int, at: int, tally: Tally
    ) -> Reason | None:
        registers = self._chips.devices[device].registers
        command, light = registers.command.at(at), registers.light
        if not self._chips.pictures.latest:
            text = "RST was high, so the chip took nothing. Pull RST low first."
            return Reason(text, "rst", (When.DISABLED,))
        # With no current, the LEDs would stay dark whatever else was mended.
        also = () if registers.dc.at(at)[leds].any() else (When.NO_CURRENT,)
        if (picture := self._chips.pictures.at(at)) and picture.is_wiped:
            return Reason("RST cleared the registers. Write them again after a reset.", "rst", also)
        if command & Command.OUTPUTS_OFF:
            return Reason("Command bit 0 holds the outputs off. Clear it.", "sdi", also)
        if not registers.switched_on.at(at):
            text = (
                "The last identifier has bit 3 set (0xC9, 0xCA, 0xCC), which turns the outputs "
                "off. Send 0xC1, 0xC2 or 0xC4."
            )
            return Reason(text, "sdi", also)
        if light.shown.at(at) is None:
            return None  # The chip has overheated, which is not the host's doing.
        if also:
            if (
                self._frames.lost_dot_correction
                or "dc" in self._chips.setup.unknowns.names(at)[device]
            ):
                return None
            text = "Its dot correction is 0, as after a reset, so no current flows. Write it first."
            return Reason(text, "sdi", also)
        if command & Command.ONE_CYCLE:
            return Reason(
                "Command bit 1 stops the PWM after one cycle. Clear it.",
                "sdi",
                assumes=("One cycle",),
            )
        text = (
            "The PWM was stopped or restarted before it reached a pulse. Leave the outputs on, "
            f"and {format_time(light.cycle)} or more between greyscale frames."
        )
        return Reason(text, "clki", assumes=("Restart",))

    def distortion(self, span: Span) -> Reason:
        light = self._chips.devices[0].registers.light
        cycles = light.shown.at(span.start)
        interval = span.end - (cycles.origin if cycles else span.start)
        text = (
            f"A greyscale frame comes every {format_time(interval)}, and a PWM cycle takes "
            f"{format_time(light.cycle)}. Send a picture only when it changes, or let several "
            "cycles pass between frames."
        )
        return Reason(text, "clki", assumes=("Restart",))
