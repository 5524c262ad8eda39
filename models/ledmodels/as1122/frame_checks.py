"""Judges what an AS1122 host sends between two silences."""

from dataclasses import dataclass, field

import numpy as np

from ..core.chips import Setup
from ..core.trace import Times, format_time
from ..core.words import number
from ..rules.checker import Checker
from ..rules.frames import report_dark_channels, report_length, report_partial
from ..rules.log import Reporter
from ..rules.supersede import When
from .chips import AS1122Chips
from .datasheet import IDENTIFIER_BITS, IDENTIFIERS, SECTION_BITS, SURE_LATCH
from .frames import Command, kind_of, sections_in, shape_of, unpack_command

_RESERVED = 0xE0


@dataclass
class Burst:
    """The clocks between two silences that are long enough for a part at any corner to latch."""

    start: int
    chain: int
    reads_status: bool
    in_reset: bool
    is_explained: bool
    """A finding already explains whatever else is wrong with it."""
    owed: int
    """The bits that the burst before lacked, of which this may be the rest."""
    may_be_cut: bool
    """The recording may have begun inside it."""
    is_slow: bool = False
    is_stretched: bool = False
    bits: bytearray = field(default_factory=bytearray)

    @property
    def kind(self) -> str | None:
        return "status" if self.reads_status else kind_of(bytes(self.bits[:IDENTIFIER_BITS]))

    @property
    def expected(self) -> int | None:
        """The right length, if the kind is known."""
        shape = shape_of(self.kind, self.chain)
        return shape.length if shape else None


class FrameChecks:
    """Judges each burst, and remembers enough of the last that one cause gives one finding."""

    def __init__(self, report: Reporter, setup: Setup, lane: int) -> None:
        self.picture_lost_to_reset: int | None = None
        self.lost_dot_correction = False
        """Whether the last such frame got an error for its length."""
        self.lead_in = 0
        """How long a recording ran before its first clock. A long silence ends any frame."""
        self._report, self._chain = report, setup.chain
        self._data_pin, self._first_device = setup.data_pins[lane], lane * setup.chain
        self._frame = f"The frame of lane {lane}" if setup.lanes > 1 else "The frame"
        self._after_good_frame = False
        self.start_afresh()

    def start_afresh(self) -> None:
        self._next_is_explained, self._owed = False, 0

    def begin(self, time: int, reads_status: bool, in_reset: bool, may_be_cut: bool) -> Burst:
        burst = Burst(
            time,
            self._chain,
            reads_status,
            in_reset,
            self._next_is_explained,
            self._owed,
            may_be_cut,
        )
        self.start_afresh()
        return burst

    def append(self, burst: Burst, rises: Times, bits: bytes) -> None:
        missing = IDENTIFIER_BITS - len(burst.bits)
        burst.bits += bits
        in_doubt = burst.is_explained or burst.in_reset or burst.owed or burst.may_be_cut
        if 0 < missing <= len(bits) and not burst.kind and not in_doubt:
            self._report_identifier(burst, int(rises[missing - 1]), None)

    def judge(self, burst: Burst, time: int, known_at: int) -> None:
        """The burst is over. A typical part latches it at `time`."""
        kind, count, expected = burst.kind, len(burst.bits), burst.expected
        self._note_assumptions(kind)
        is_spare = self._after_good_frame and count == 1 and not kind
        self._after_good_frame = count == expected
        self.lost_dot_correction &= not (kind == "dot-correction" and count == expected)
        if burst.in_reset:
            if kind == "greyscale" and 1 in burst.bits[IDENTIFIER_BITS:]:
                self.picture_lost_to_reset = self.picture_lost_to_reset or time
            self._report(
                "never-latched",
                burst.start,
                f"A frame of {count} bits began while RST was high, so the LEDs do not show it. "
                "Pull RST low first.",
                known_at=known_at,
                pin="rst",
                measured=count,
            )
        elif burst.is_explained or is_spare:
            pass
        elif count == expected:
            if kind == "command":
                self._check_commands(bytes(burst.bits), time, known_at)
        elif count == burst.owed > IDENTIFIER_BITS or (count <= burst.owed and not kind):
            self._owed = burst.owed - count
        elif burst.may_be_cut and (
            self.lead_in < SURE_LATCH
            or (not kind and count == self._chain * SECTION_BITS["status"])
        ):
            report_partial(self._report, time, count, known_at)
        elif expected:
            self.report_length(burst, expected, time, known_at)
        elif count < IDENTIFIER_BITS:
            self._report_stray_clocks(count, time, known_at)
        elif burst.owed or burst.may_be_cut:
            self._report_identifier(burst, time, known_at)

    def _note_assumptions(self, kind: str | None) -> None:
        if kind == "status":
            self._report.assume("End of a read", "Status in a chain", "POR flag")
        elif kind and self._chain > 1:
            self._report.assume("Sections", "Forwarding", "Length")

    def _report_identifier(self, burst: Burst, time: int, known_at: int | None) -> None:
        got = bytes(burst.bits[:IDENTIFIER_BITS])
        guesses = [(got[::-1], "with its bits reversed: send the MSB first")]
        for bit in (b"\0", b"\1"):
            guesses.append(
                (got[1:] + bit, "one clock late: use SPI mode 0, or look for a stray clock")
            )
            guesses.append((bit + got[:-1], "one clock early: look for a lost first clock"))
        known = ", ".join(f"0x{value:02X} ({kind})" for kind, value in IDENTIFIERS.items())
        fix = next(
            (
                f"It looks like 0x{number(guess):02X} {how}."
                for guess, how in guesses
                if kind_of(guess)
            ),
            f"Start with {known}.",
        )
        self._report(
            "identifier",
            time,
            f"{self._frame} starts with 0x{number(got):02X}, which is no identifier, so the chip "
            f"ignores it and the LEDs do not change. {fix}",
            known_at=known_at,
            device=self._first_device,
            pin=self._data_pin,
            measured=number(got),
        )

    def _report_stray_clocks(self, count: int, time: int, known_at: int) -> None:
        self._owed = IDENTIFIER_BITS + self._chain * SECTION_BITS["greyscale"] - count
        self._report(
            "frame-short",
            time,
            f"CLKI fell silent after {count} of the identifier's {IDENTIFIER_BITS} bits. That ends "
            "the frame, so the chip ignores it and the LEDs do not change. Look for a stray "
            "clock, or for a clock far below 1 MHz.",
            known_at=known_at,
            pin="clki",
            measured=count,
            limit=IDENTIFIER_BITS,
        )

    def report_length(
        self, burst: Burst, expected: int, time: int, known_at: int, *when: When
    ) -> None:
        kind, count = burst.kind, len(burst.bits)
        fits, assumed = sections_in(count, kind) if kind else None, ""
        self.lost_dot_correction |= kind == "dot-correction"
        part_read = kind == "status" and count < expected
        if part_read:
            effect = "It follows a read command, and leaves the rest of the status unread."
            fits, assumed = None, self._report.assume("End of a read")
        elif kind == "status":
            effect = "It follows a read command, so it only shifts the status out."
            assumed = self._report.assume("Status in a chain")
        elif kind_of(bytes(burst.bits[expected:])) and not fits:
            effect = (
                "The next one follows with no silence, so the chip takes neither, and the LEDs do "
                f"not change. Hold CLKI low for {format_time(SURE_LATCH)} after each frame."
            )
        elif fits:
            effect = "The devices accept it, and the values land on the wrong LEDs."
            assumed = self._report.assume("Sections" if fits == 1 else "Length")
        else:
            effect = "The chip ignores it, and the LEDs do not change."
        if count < expected and not part_read:
            effect += " A pause of the clock also ends a frame."
            self._owed = expected - count
        report_length(
            self._report,
            time,
            bits=count,
            expected=expected,
            chain=self._chain,
            fits=fits,
            effect=effect,
            pin="clki",
            severity="warning" if part_read else "error",
            known_at=known_at,
            assumed=assumed,
            when=[*when, *[When.LOST_DC] * (kind == "dot-correction")],
        )

    def _check_commands(self, bits: bytes, time: int, known_at: int) -> None:
        commands = unpack_command(bits)
        if (commands & Command.ONE_CYCLE.value).any():
            self._report.assume("One cycle")
        if (commands & Command.OPEN_TEST.value).any():
            self._report.assume("Open test")
        reserved = np.flatnonzero(commands & _RESERVED).tolist()
        if reserved:
            self._report(
                "reserved-bits",
                time,
                f"The command 0x{commands[reserved[0]]:02X} for device {reserved[0]} sets bits "
                "that the datasheet does not define. Keep bits 7:5 at 0.",
                known_at=known_at,
                device=reserved[0],
                pin="sdi",
                measured=int(commands[reserved[0]]),
            )
        reads = (commands & Command.READ_STATUS.value) != 0
        if reads.any() and not reads.all():
            self._next_is_explained = True
            self._report(
                "mixed-readback",
                time,
                f"Device {reads.argmax()} is told to send its status and device {reads.argmin()} "
                "is not. The next burst is status for one and a frame for the other, and both get "
                "nonsense. Set command bit 4 in every device or in none.",
                known_at=known_at,
                device=int(reads.argmin()),
                pin="sdi",
                measured=int(reads.sum()),
                limit=self._chain,
            )


class DarkChannels(Checker):
    """Dot correction powers up as 0, so a host that never writes it gets no light."""

    def __init__(self, report: Reporter, chips: AS1122Chips) -> None:
        self._report, self._chips = report, chips

    def finish(self, time: int) -> None:
        registers = [device.registers for device in self._chips.devices]
        gs, dc = [r.gs.latest for r in registers], [r.dc.latest for r in registers]
        unknown = self._chips.setup.unknowns.names()
        report_dark_channels(self._report, time, np.array(gs), np.array(dc), unknown)
