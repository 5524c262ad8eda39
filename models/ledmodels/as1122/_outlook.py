"""An AS1122 chain's outlook. Only inside a frame, at a steady clock, can edges wait."""

from collections.abc import Sequence

from .._outlook import Echo, Outlook
from .._trace import NEVER
from ._datasheet import IDENTIFIER_BITS, LONGEST_PERIOD
from ._device import Clocks, Device


def steady_outlook(devices: Sequence[Device], sent: int, serial_out: bool) -> Outlook | None:
    """The outlook after `sent` clocks of a frame; None if a device is doing something else."""
    waiting = [[run for run in device.inbox if isinstance(run, Clocks)] for device in devices]
    under_way = [time for runs in reversed(waiting) for run in runs for time in run.times.tolist()]
    last = devices[-1]
    if last.clocks_taken + len(under_way) != sent:
        return None
    if not serial_out:
        # The identifier is judged on its last clock.
        rises = IDENTIFIER_BITS - 1 - sent if sent < IDENTIFIER_BITS else NEVER
        return Outlook({"clki": rises, "sdi": NEVER}, pause=LONGEST_PERIOD)

    bits = b""
    for device, runs in zip(reversed(devices), reversed(waiting), strict=True):
        if (held := device.shifting) is None:
            return None
        bits += held + b"".join(run.bits for run in runs)
    delay = sum(device.corner.clko_delay for device in devices)
    clko = ("clko", delay, last.corner.clko_high)
    echo = Echo(
        "sdo", 1, delay + last.corner.clko_high + last.corner.sdo_delay, bits, under_way, clko
    )
    return Outlook({"clki": echo.rises, "sdi": NEVER}, pause=LONGEST_PERIOD, echo=echo)
