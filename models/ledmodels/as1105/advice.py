"""Why the light of a digit driver goes wrong."""

import numpy as np
from numpy.typing import NDArray

from ..core.chips import Stall
from ..core.spans import Tally
from ..core.trace import NEVER
from ..rules.light import Advice, Reason
from ..rules.supersede import When
from .chips import DigitChips
from .datasheet import SEGMENTS
from .registers import Registers

_SEGMENT_NAMES = ("G", "F", "E", "D", "C", "B", "A", "DP")
_STOPPED_SCAN = Reason(
    "The scan runs on CLK, which stopped. Keep CLK running, or clear register 0xE.",
    "clk",
    (When.EXTERNAL_CLOCK,),
    assumes=("External clock",),
)


class DigitAdvice(Advice):
    flicker = "Write each digit's new value over the old one, with no blank or shutdown between."

    def __init__(self, chips: DigitChips) -> None:
        self._chips, self._unknowns = chips, chips.setup.unknowns

    def led_name(self, led: int) -> str:
        digit, bit = divmod(led, SEGMENTS)
        return f"SEG {_SEGMENT_NAMES[bit]} of digit {digit}"

    def darkness(
        self, device: int, leds: NDArray[np.bool_], since: int, at: int, tally: Tally
    ) -> Reason | None:
        registers = self._chips.devices[device].controls.at(at)
        unknown, digit = self._unknowns.names(at)[device], int(leds.argmax()) // SEGMENTS
        if registers.display_test:
            return Reason("Display test lights every segment. Write 0x00 to register 0xF.", "din")
        if "shutdown" in unknown or "scan_limit" in unknown:
            return None
        if registers.reset:
            text = "The chip is held in reset. Clear register 0xE, and then set the others again."
            return Reason(text, "din", (When.SHUTDOWN,), assumes=("Reset",))
        if registers.shutdown:
            text = "The chip is in shutdown, as at power-up. Write 0x01 to register 0xC."
            return Reason(text, "din", (When.SHUTDOWN,))
        if registers.external_clock:
            return _STOPPED_SCAN
        if digit > registers.last_digit:
            return _beyond_the_scan(registers)
        if f"digits[{digit}]" in unknown:
            text = f"Digit {digit} powers up undefined, and was never written. Write it."
            return Reason(text, "din") if self._unknowns.from_power_up else None
        text = "A reset or a further write changed the digit before the scan had shown it."
        return Reason(text, "din")

    def stall(self, stall: Stall) -> Reason:
        return _STOPPED_SCAN

    def never_scanned(self, device: int) -> tuple[Reason, int, int] | None:
        chips, unknown = self._chips, self._unknowns.names()[device]
        registers, picture = chips.devices[device].controls.latest, chips.pictures.latest
        if not picture or registers.shutdown or "scan_limit" in unknown or "shutdown" in unknown:
            return None
        asked = chips.asked_of_leds(picture.values, NEVER)[device]
        last = int(np.flatnonzero(asked).max(initial=0)) // SEGMENTS
        if last < chips.devices[device].widest_scan:
            return None
        return _beyond_the_scan(registers), registers.scan_limit, last


def _beyond_the_scan(registers: Registers) -> Reason:
    return Reason(
        f"The scan limit is {registers.scan_limit}, so no digit above {registers.last_digit} is "
        "shown. Write the number of the last digit to register 0xB.",
        "din",
    )
