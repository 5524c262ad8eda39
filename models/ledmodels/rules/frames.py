"""The findings about frames and registers that several chips share."""

from collections.abc import Iterable

import numpy as np

from ..core.limits import Severity
from ..core.trace import format_time
from ..core.words import Values
from .log import Reporter
from .supersede import When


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
    when: Iterable[When] = (),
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
        when=when,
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


def report_dark_channels(
    report: Reporter, time: int, gs: Values, dc: Values, unknown: list[list[str]]
) -> None:
    """`unknown` names each device's registers that hold only a placeholder."""
    is_known = np.array([{"gs", "dc"}.isdisjoint(names) for names in unknown])
    dark = np.argwhere((gs > 0) & (dc == 0) & is_known[:, None])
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


def report_undefined_shown(
    report: Reporter, time: int, *, device: int, what: str, duration: int, fix: str
) -> None:
    """From `time` on, the LEDs followed `what` for `duration`, and it had not been written."""
    report(
        "undefined-shown",
        time,
        f"Device {device} showed {what} for {format_time(duration)} while still unwritten. The "
        f"power-up values are undefined, so the LEDs may show anything. {fix}",
        device=device,
    )
