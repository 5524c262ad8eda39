"""Judges what a host makes a multiplexed display show."""

from functools import partial

from ..core.light import GLANCE
from ..core.trace import NEVER
from ..rules.flicker import Flicker
from ..rules.light import Darkness, LightRules
from .datasheet import SEGMENTS
from .registers import Registers, pattern_of

FLICKER_FIX = "Write each digit's new value over the old one, with no blank or shutdown between."

_DARK_RULES = ("never-lit", "partly-dark")
_SEGMENT_NAMES = ("G", "F", "E", "D", "C", "B", "A", "DP")


def led_name(led: int) -> str:
    digit, bit = divmod(led, SEGMENTS)
    return f"SEG {_SEGMENT_NAMES[bit]} of digit {digit}"


class LightChecks:
    """Watches one device. Calls come in time order. In a mask, each digit has a byte."""

    def __init__(self, rules: LightRules, device: int) -> None:
        self._rules, self._device = rules, device
        self._flicker = Flicker(partial(rules.flickers, device))
        self._patterns = self._in_test = 0
        self._written = self._scanned = self._ever_scanned = 0
        self._black = True
        self._held = (NEVER, 0)  # on the external clock: since when these LEDs have been on

    def digit(self, time: int, digit: int, registers: Registers, meant: bool) -> None:
        """A digit was written. It is not `meant` if it was left over from an earlier frame."""
        shift, pattern = SEGMENTS * digit, registers.digits[digit]
        if registers.decode_mode >> digit & 1:
            pattern = pattern_of(pattern, decoded=True)
        self._patterns = self._patterns & ~(0xFF << shift) | pattern << shift
        if meant:
            self._written |= 0xFF << shift
        self._follow(time, registers)

    def control(self, time: int, registers: Registers) -> None:
        """Another register has a new value."""
        plain = registers._replace(display_test=False)
        self._patterns = int.from_bytes(plain.patterns, "little")
        self._scanned = (1 << SEGMENTS * registers.scanned) - 1
        self._ever_scanned |= (1 << SEGMENTS * plain.scanned) - 1
        self._in_test = self._scanned if registers.display_test else 0
        if registers.reset:
            self._written = 0
        self._follow(time, registers)

    def _follow(self, time: int, registers: Registers) -> None:
        if self._black == bool(self._patterns & self._written):
            self._black = not self._black
            self._rules.picture(self._device, self._black, time)
        if not registers.external_clock:
            self._flicker.show(time, self._patterns & self._scanned | self._in_test)

    def held(self, time: int, lit: int, on_external_clock: bool) -> None:
        """These LEDs are on until CLK next steps the scan."""
        if not self._rules.enabled:
            return
        self.advance(time)
        since, before = self._held
        self._held = (since if lit & before else time, lit & before or lit)
        if on_external_clock:
            self._flicker.show(time, lit)

    @property
    def stuck_at(self) -> int:
        """When an LED will have been on for too long, if CLK stays still."""
        since, lit = self._held
        return since + GLANCE if lit and since < NEVER else NEVER

    def advance(self, time: int) -> None:
        if self.stuck_at <= time:
            since, lit = self._held
            self._held = (NEVER, lit)
            why = "The scan runs on CLK, which stopped. Keep CLK running, or clear register 0xE."
            led = (lit & -lit).bit_length() - 1
            self._rules.stuck_on(since, self._device, led, why, "clk", "external-clock")

    def check_scan_limit(self, time: int, registers: Registers) -> None:
        """Report the digits that hold something to show, and that the scan has never reached."""
        missed = self._patterns & self._written & ~self._ever_scanned
        # A driver that clears every digit writes 0, which is a "0" in code B.
        digits = [
            n for n, data in enumerate(registers.digits) if data and missed >> SEGMENTS * n & 0xFF
        ]
        if not digits or registers.shutdown or self._rules.report.has_given(_DARK_RULES):
            return
        self._rules.report(
            "partly-dark",
            time,
            f"Device {self._device} was sent digit {digits[-1]}, and never shows it. "
            f"{_scan_limit_advice(registers)}",
            device=self._device,
            pin="din",
            measured=registers.scan_limit,
            limit=digits[-1],
        )

    def darkness(self, registers: Registers) -> Darkness:
        """Why this device never lit."""
        if registers.shutdown:
            why = "The chip is in shutdown, as at power-up. Write 0x01 to register 0xC."
            return Darkness(why, "din", ("left-dark",))
        if registers.external_clock:
            why = "The scan runs on CLK, and stands still. Clear register 0xE."
            return Darkness(why, "clk", ("external-clock",))
        if self._written & ~self._ever_scanned:
            return Darkness(_scan_limit_advice(registers), "din")
        return Darkness("Each digit was blanked again before the scan reached it.", "din")


def _scan_limit_advice(registers: Registers) -> str:
    return (
        f"The scan limit is {registers.scan_limit}, so no digit above {registers.last_digit} is "
        "shown. Write the number of the last digit to register 0xB."
    )
