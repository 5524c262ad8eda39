"""Judges frame lengths for a chip with a latch pin, whose register keeps the last bits."""

import numpy as np

from ..core.frame import Frame
from ..core.light import VISIBLE_TIME
from ..core.limits import Severity
from ..core.trace import Times
from .frames import report_length, report_partial, report_unlatched
from .log import Reporter
from .traffic import Traffic

# A clock stands apart if the wait after it is this much longer than the next.
_APART = 1.25
# Working drivers send a dummy byte.
_SPARE_BITS = 8


class LatchRules:
    """Checks the frames on one latch pin. In every method, `section` is one device's bits."""

    def __init__(self, report: Reporter, from_power_up: bool, traffic: Traffic, chain: int) -> None:
        assert traffic.latch_pin
        self._report, self._from_power_up, self._traffic = report, from_power_up, traffic
        self._chain, self._pin = chain, traffic.latch_pin

    def own_part(self, frame: Frame, section: int) -> Frame:
        """The frame without another chip's traffic, sent while the latch pin was still high."""
        if frame.bits in (0, section * self._chain):
            return frame
        falls = self._traffic.edges(self._pin, 0, frame.start + 1, frame.time)
        if not len(falls):
            return frame
        clocks = self._traffic.clocks(frame.start, frame.time)
        own = len(clocks) - int(clocks.searchsorted(falls[0]))
        # A host may also lower the pin anywhere inside its own frame.
        if 1 < own < frame.bits and (
            own % section == 0 or (frame.bits % section and _first_is_apart(clocks[-own - 1 :]))
        ):
            return self.last_bits(frame, own)
        return frame

    def last_bits(self, frame: Frame, count: int) -> Frame:
        """The end of a frame, as a frame of its own."""
        start = self._traffic.clocks(frame.start, frame.time)[-count:][0] if count else frame.time
        return frame._replace(start=int(start), data=frame.data[frame.bits - count :])

    def check(self, frame: Frame, section: int, first: bool, padding: str = "") -> None:
        """Check one frame's length.

        `first` marks the recording's first latch. `padding` is the advice for too few sections.
        """
        time, bits, expected = frame.time, frame.bits, section * self._chain
        if bits < expected and first and not self._from_power_up:
            if bits:
                report_partial(self._report, time, bits)
        elif not bits:
            effect = "The chip takes whatever its shift register holds, and the LEDs may flash."
            self.report_empty(time, expected, effect)
        elif bits != expected and not (
            bits == expected + 1 and self._has_spare_clock(frame, first)
        ):
            fits = None if bits % section else bits // section
            short = "Left-over bits fill the rest, so the LEDs show wrong values."
            if frame.kind == "greyscale" and 2 * bits == expected:
                mode = self._traffic.mode_pin.upper()
                short += f" If it is dot correction, which has that size, it needs {mode} high."
            report_length(
                self._report,
                time,
                bits=bits,
                expected=expected,
                chain=self._chain,
                fits=fits,
                effect=short + (padding if fits else "")
                if bits < expected
                else "The first bits fall out of the far end, and the last ones count.",
                pin=self._pin,
            )

    def _has_spare_clock(self, frame: Frame, first: bool) -> bool:
        """Return whether the frame's one extra clock is a harmless spare one.

        It must stand apart in time. One in the rhythm of the others may be anywhere in the data.
        """
        after_latch = not (first and self._from_power_up)
        return after_latch and _first_is_apart(self._traffic.clocks(frame.start, frame.time))

    def report_empty(
        self, time: int, expected: int, effect: str, severity: Severity | None = None
    ) -> None:
        pin = self._pin.upper()
        self._report(
            "empty-latch",
            time,
            f"{pin} rose with no clock since the last latch or power-up. {effect} Raise {pin} "
            "once after each frame, and set its level before driving it.",
            severity=severity,
            pin=self._pin,
            measured=0,
            limit=expected,
        )

    def finish(self, rest: Frame, section: int) -> None:
        """`rest` has the bits after the last latch, and the time at which the run ended."""
        if rest.bits and (not self._traffic.frames or self._is_overdue(rest, section)):
            fix = f"Raise {self._pin.upper()} after the last bit."
            report_unlatched(self._report, rest.time, rest.bits, self._pin, fix)

    def _is_overdue(self, rest: Frame, section: int) -> bool:
        """Whether the host, going by its last frames, should have latched by now."""
        traffic = self._traffic
        own = traffic.clocks(rest.start, rest.time)
        if 0 in traffic.levels(self._pin, np.array([traffic.frames[-1].start])):
            # It sends with the pin low, so what it sends with the pin high is for another chip.
            own = own[np.frombuffer(traffic.levels(self._pin, own), dtype=np.int8) == 0]
        if len(own) < 2:
            return False
        # A frame's first clock may be a spare one, long before the rest.
        longest_wait = max(
            np.diff(traffic.clocks(frame.start, frame.time)[1:], append=frame.time).max(initial=0)
            for frame in traffic.frames
        )
        patience = 2 * max(longest_wait, own[-1] - own[-2])
        if not self._from_power_up:
            # A capture may show none of the frames that wait for the end of a PWM cycle.
            patience = max(patience, VISIBLE_TIME)
        stopped = rest.time - own[-1] > patience
        if len(traffic.frames) == 1 and not self._from_power_up:
            return bool(stopped)  # The only frame may be a piece, which tells no length.
        longest = max(section * self._chain, *(frame.bits for frame in traffic.frames))
        return bool(stopped or len(own) > longest + _SPARE_BITS)


def _first_is_apart(clocks: Times) -> bool:
    return bool(clocks[1] - clocks[0] >= _APART * (clocks[2] - clocks[1]))
