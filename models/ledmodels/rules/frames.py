"""The findings about frames that several chips share."""

import numpy as np

from ..core.words import Values
from .findings import Reporter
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
    assumed: str = "",
    replaces: tuple[str, ...] = (),
) -> None:
    """Report a frame that is too short or too long. `fits` is a chain that it would fill."""
    fix = f"Send exactly {expected}"
    if fits:
        fix += f", or correct the chain length: this frame fits a chain of {fits}"
    report(
        "frame-short" if bits < expected else "frame-long",
        time,
        f"The frame has {bits} bits, and a chain of {chain} takes {expected}. {effect} {fix}."
        + assumed,
        severity=severity,
        known_at=known_at,
        pin=pin,
        measured=bits,
        limit=expected,
        replaces=replaces,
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
