"""Judges what a host writes to a chain of digit drivers."""

from bisect import bisect_left
from operator import attrgetter

from ..core.frame import Frame
from ..core.light import VISIBLE_TIME
from ..core.trace import NEVER
from ..rules.checker import Checker
from ..rules.frames import report_undefined_shown
from ..rules.log import Reporter
from .chips import DigitChips, Written
from .datasheet import WORD_BITS, Register
from .frames import split
from .registers import Registers

_EIGHT_DIGITS = " A MAX7219 or MAX7221 has eight digits: if yours is one, check it as that chip."
# The siblings that have a register where this chip has none.
_ELSEWHERE: dict[int, str] = dict.fromkeys(range(5, 9), _EIGHT_DIGITS) | {
    Register.RESET_AND_CLOCK: " An AS1105 has its reset and clock register there."
}


class WriteChecks(Checker):
    """Reports a rule once for a frame, on the first device that breaks it."""

    def __init__(self, report: Reporter, chips: DigitChips, frames: list[Frame]) -> None:
        self._report, self._chips, self._frames = report, chips, frames
        self._part, self._length = chips.registers[0].part, WORD_BITS * chips.setup.chain
        self._frame = Frame(0, 0, "write", b"")
        self._reported_at: dict[str, int] = {}

    def see(self, event: object) -> None:
        if not isinstance(event, Written) or 1 <= split(event.word)[0] <= self._part.digits:
            return
        # In `frames`, a frame has lost any other chip's traffic, and may be short without that.
        index = bisect_left(self._frames, event.frame.time, key=attrgetter("time"))
        self._frame = self._frames[index] if index < len(self._frames) else event.frame
        if split(event.word)[0]:
            self._check_write(event.device, event.word, event.old)
        elif self._frame.bits >= self._length:
            effect = "a no-op, as bits 11:8 are 0. Put the address there, or pad with 0x0000"
            self._report_odd_word(event.device, event.word, effect)

    def _check_write(self, device: int, word: int, old: Registers) -> None:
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
        elif self._frame.bits < self._length:
            return  # Its words are left over from earlier frames, as its own finding says.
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

    def _report_odd_word(self, device: int, word: int, effect: str) -> None:
        message = f"Device {device} got the word 0x{word:04X}, and takes it for {effect}."
        self._once("odd-word", message, device, word)

    def _once(self, rule: str, message: str, device: int, measured: int) -> None:
        if self._reported_at.get(rule) != self._frame.time:
            self._reported_at[rule] = self._frame.time
            self._report(
                rule, self._frame.time, message, device=device, pin="din", measured=measured
            )

    def finish(self, time: int) -> None:
        chips, devices = self._chips, self._chips.registers
        in_test = [device for device, registers in enumerate(devices) if registers.display_test]
        if in_test:
            self._report(
                "left-in-test",
                time,
                f"Device {in_test[0]} is still in display test, so every segment is lit whatever "
                "the digits hold. Write 0x00 to register 0xF.",
                device=in_test[0],
            )
        if not (picture := chips.pictures.latest):
            return
        asked = chips.asked_of_leds(picture.values, NEVER)
        dark = [
            device
            for device, unknown in enumerate(chips.setup.unknowns.names())
            if asked[device].any() and devices[device].shutdown
            if device not in in_test and "shutdown" not in unknown
        ]
        if dark:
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


class UndefinedShown(Checker):
    """Adds up the time for which each device scans digits that are still undefined."""

    def __init__(self, report: Reporter, chips: DigitChips) -> None:
        self._report, self._from_power_up = report, chips.setup.from_power_up
        self._showing: dict[int, tuple[int, set[int]]] = {}  # Since when, and which digits.
        self._shown: dict[int, tuple[int, int, set[int]]] = {}  # From when, how long, and which.

    def see(self, event: object) -> None:
        if isinstance(event, Written):
            scanned = 0 if event.new.display_test else event.new.scanned
            self._show(event.time, event.device, {n for n in event.unwritten_digits if n < scanned})

    def _show(self, time: int, device: int, digits: set[int]) -> None:
        since, showing = self._showing.get(device, (time, set()))
        if showing and time > since:
            began, duration, shown = self._shown.get(device, (since, 0, set()))
            self._shown[device] = began, duration + time - since, shown | showing
        self._showing[device] = time, digits

    def finish(self, time: int) -> None:
        for device in sorted(self._showing) if self._from_power_up else ():
            self._show(time, device, set())
            began, duration, digits = self._shown.get(device, (0, 0, set()))
            # Many drivers wake a chip just before they clear it, and nobody sees so short a flash.
            if duration >= VISIBLE_TIME:
                report_undefined_shown(
                    self._report,
                    began,
                    device=device,
                    what=f"digit{'s' * (len(digits) > 1)} {', '.join(map(str, sorted(digits)))}",
                    duration=duration,
                    fix="Write every scanned digit before writing 0x01 to register 0xC.",
                )
                return


class DisplayTestNotCleared(Checker):
    """A Maxim chip has no reset, so it keeps display test when only its host restarts."""

    def __init__(self, report: Reporter, chips: DigitChips) -> None:
        self._report, self._from_power_up = report, chips.setup.from_power_up
        self._woken: set[int] = set()
        self._written: set[int] = set()

    def see(self, event: object) -> None:
        if isinstance(event, Written):
            if (address := event.word >> 8 & 0xF) == Register.DISPLAY_TEST:
                self._written.add(event.device)
            elif address == Register.SHUTDOWN and event.word & 1:
                self._woken.add(event.device)

    def finish(self, time: int) -> None:
        if self._from_power_up and (devices := self._woken - self._written):
            self._report.notes.append(
                f"The set-up of device {min(devices)} never clears display test, which a warm "
                "restart can leave on. Write 0x00 to register 0xF."
            )
