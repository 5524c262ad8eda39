"""The findings about frames that several chips share."""

import numpy as np

from ..core.words import Values
from .findings import Reporter
from .opening import Opening
from .table import Severity


def report_length(
    report: Reporter,
    time: int,
    *,
    bits: int,
    expected: int,
    chain: int,
    fits: int | None,
    effect: str,
    pin: str,
    severity: Severity | None = None,
    known_at: int | None = None,
) -> None:
    """Report a frame that is too short or too long. `fits` is a chain that it would fill."""
    fix = f"Send exactly {expected}"
    if fits:
        fix += f", or correct the chain length: this frame fits a chain of {fits}"
    report(
        "frame-short" if bits < expected else "frame-long",
        time,
        f"The frame has {bits} bits, and a chain of {chain} takes {expected}. {effect} {fix}.",
        severity=severity,
        known_at=known_at,
        pin=pin,
        measured=bits,
        limit=expected,
    )


def report_partial(report: Reporter, time: int, bits: int, known_at: int | None = None) -> None:
    report(
        "partial-frame",
        time,
        f"The recording begins inside a frame, and shows only its last {bits} bits. What the "
        "LEDs show is uncertain until the next frame. Start recording earlier to check it.",
        known_at=known_at,
        measured=bits,
    )


def report_unlatched(report: Reporter, time: int, bits: int, pin: str, fix: str) -> None:
    report(
        "never-latched",
        time,
        f"{bits} bits were sent and not latched, so the LEDs do not show them. {fix}",
        pin=pin,
        measured=bits,
    )


def report_dark_channels(report: Reporter, time: int, gs: Values, dc: Values) -> None:
    dark = np.argwhere((gs > 0) & (dc == 0))
    if len(dark):
        device, channel = dark[0].tolist()
        others = f", like {len(dark) - 1} other channels" if len(dark) > 1 else ""
        report(
            "dark-channel",
            time,
            f"OUT{channel} of device {device} has greyscale {gs[device, channel]} and dot "
            f"correction 0{others}. No current flows and the LED stays dark. Write a dot "
            "correction above 0.",
            device=device,
            pin=f"out{channel}",
        )


class LatchRules:
    """Judges frame lengths for a chip with a latch pin, whose register keeps the last bits."""

    def __init__(self, report: Reporter, opening: Opening, chain: int, pin: str) -> None:
        self._report, self._opening, self._chain, self._pin = report, opening, chain, pin

    def check(self, time: int, bits: int, section: int, first: bool) -> None:
        """`section` is the length for one device; `first` marks the recording's first latch."""
        expected = section * self._chain
        if not bits:
            effect = "The chip takes whatever its shift register holds, and the LEDs may flash."
            self.report_empty(time, expected, effect)
        elif bits < expected and first and self._opening.mid_traffic(time):
            report_partial(self._report, time, bits)
        elif bits != expected:
            report_length(
                self._report,
                time,
                bits=bits,
                expected=expected,
                chain=self._chain,
                fits=None if bits % section else bits // section,
                effect="Left-over bits fill the rest, so the LEDs show wrong values."
                if bits < expected
                else "The first bits fall out of the far end, and the last ones count.",
                pin=self._pin,
            )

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

    def finish(self, time: int, bits: int) -> None:
        if bits:
            fix = (
                f"Raise {self._pin.upper()} after the last bit, unless the run ended in mid-frame."
            )
            report_unlatched(self._report, time, bits, self._pin, fix)
