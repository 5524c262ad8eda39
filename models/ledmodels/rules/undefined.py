"""The finding about registers that power up undefined."""

from typing import Final

from ..core.trace import MS, format_time
from .findings import Reporter

VISIBLE: Final = 20 * MS
"""Many drivers wake a chip just before they clear it, and nobody sees a flash that short."""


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
