"""Judges what a host writes to a chain of digit drivers."""

from collections.abc import Sequence

from ..core.frame import Frame
from ..core.unknown import Unknowns
from ..rules.findings import Reporter
from .datasheet import WORD_BITS, Register
from .frames import split
from .part import Part
from .registers import Registers

_EIGHT_DIGITS = " A MAX7219 or MAX7221 has eight digits: if yours is one, check it as that chip."
# The siblings that have a register where this chip has none.
_ELSEWHERE: dict[int, str] = dict.fromkeys(range(5, 9), _EIGHT_DIGITS) | {
    Register.RESET_AND_CLOCK: " An AS1105 has its reset and clock register there."
}


class WriteChecks:
    """Reports a rule once for a frame, on the first device that breaks it."""

    def __init__(self, report: Reporter, part: Part, unknowns: Unknowns, chain: int) -> None:
        self._report, self._part, self._unknowns = report, part, unknowns
        self._length = WORD_BITS * chain
        self.frame = Frame(0, 0, "write", b"")  # the one whose words are being written
        self.has_digits: set[int] = set()
        self._reported_at: dict[str, int] = {}

    def write(self, device: int, word: int, old: Registers) -> None:
        """A write to anything but a digit."""
        address, data = split(word)
        digits, listed = self._part.digits, address in self._part.controls
        if listed and address == Register.RESET_AND_CLOCK:
            if data & 2:
                self._report.assume("Reset")
            if data & 1 and not old.external_clock:
                message = (
                    f"Device {device} now scans on CLK. Its display stands still on one digit, or "
                    "goes dark, whenever CLK stops. If that is not meant, clear register 0xE."
                )
                self._once("external-clock", message, device, data)
        elif self.frame.bits < self._length:
            return  # its words are left-overs, which the frame's own finding covers
        elif not listed:
            message = (
                f"Device {device} got a write to address 0x{address:X}, where it has no register, "
                f"so the display does not change. The digits are at 1 to {digits}."
                + _ELSEWHERE.get(address, "")
            )
            self._once("unknown-register", message, device, address)
        elif address == Register.SCAN_LIMIT and data & 7 >= digits:
            message = (
                f"The scan limit of device {device} is set to {data & 7}, and the chip has only "
                f"digits 0 to {digits - 1}. It is taken to scan those. Write {digits - 1} at most."
                + _EIGHT_DIGITS
            )
            self._once("scan-limit", message, device, data & 7)
        elif address == Register.SCAN_LIMIT and data > 7 and data & 7 != 7:
            effect = (
                f"a scan limit of {data & 7}, as only three bits count. Write 0 to {digits - 1}"
            )
            self._report_odd_word(device, word, effect)
        elif address == Register.INTENSITY and data > 15:
            effect = f"an intensity of {data & 15}, as only four bits count. Write 0 to 15"
            self._report_odd_word(device, word, effect)
        elif address == Register.DISPLAY_TEST and data & 1:
            self._report.assume("Display test and scan limit")

    def no_op(self, device: int, word: int) -> None:
        """A no-op with some bit set."""
        if self.frame.bits >= self._length:
            effect = "a no-op, as bits 11:8 are 0. Put the address there, or pad with 0x0000"
            self._report_odd_word(device, word, effect)

    def _report_odd_word(self, device: int, word: int, effect: str) -> None:
        if self._report.judges_host:
            message = f"Device {device} got the word 0x{word:04X}, and takes it for {effect}."
            self._once("odd-word", message, device, word)

    def _once(self, rule: str, message: str, device: int, measured: int) -> None:
        if self._reported_at.get(rule) != self.frame.time:
            self._reported_at[rule] = self.frame.time
            self._report(
                rule, self.frame.time, message, device=device, pin="din", measured=measured
            )

    def finish(self, time: int, devices: Sequence[Registers]) -> None:
        in_test = [device for device, registers in enumerate(devices) if registers.display_test]
        if in_test:
            self._report(
                "left-in-test",
                time,
                f"Device {in_test[0]} is still in display test, so every segment is lit whatever "
                "the digits hold. Write 0x00 to register 0xF.",
                device=in_test[0],
            )
        unknown = self._unknowns.names()
        judged = {d for d in self.has_digits - set(in_test) if "shutdown" not in unknown[d]}
        if dark := [device for device in sorted(judged) if devices[device].shutdown]:
            state, fix = (
                ("reset", "Write 0x00 to register 0xE, and then set the others again.")
                if devices[dark[0]].reset
                else ("shutdown", "Write 0x01 to register 0xC.")
            )
            self._report(
                "left-dark",
                time,
                f"Device {dark[0]} was sent digits and is still in {state}, so its display is "
                f"dark. {fix}",
                device=dark[0],
            )
