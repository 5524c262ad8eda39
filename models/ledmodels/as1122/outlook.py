"""An AS1122 chain's outlook. Only inside a frame, at a steady clock, can edges wait."""

from collections.abc import Sequence

from ..core.outlook import Echo, Outlook
from ..core.trace import NEVER
from .clock_checks import ClockChecks
from .datasheet import IDENTIFIER_BITS, LONGEST_PERIOD
from .device import Clocks, Device


def outlook(devices: Sequence[Device], rules: ClockChecks, now: int, serial_out: bool) -> Outlook:
    """See `Chain.outlook`."""
    far_first = [(d, [run for run in d.inbox if isinstance(run, Clocks)]) for d in devices[::-1]]
    under_way = [time for _, runs in far_first for run in runs for time in run.times.tolist()]
    delay, last = sum(device.corner.clko_delay for device in devices), devices[-1]

    sent = rules.steady_clocks(now)
    if sent and last.clocks_taken + len(under_way) == sent:  # all devices are in this frame
        if not serial_out:
            # The identifier is judged on its last clock.
            rises = IDENTIFIER_BITS - 1 - sent if sent < IDENTIFIER_BITS else NEVER
            return Outlook({"clki": rises, "sdi": NEVER}, pause=LONGEST_PERIOD)
        if all(device.shifting for device in devices):
            bits = b"".join(
                device.shifting + b"".join(run.bits for run in runs) for device, runs in far_first
            )
            high = last.corner.clko_high
            to_sdo = delay + high + last.corner.sdo_delay
            echo = Echo("sdo", 1, to_sdo, bits, under_way, ("clko", delay, high))
            return Outlook({"clki": echo.rises, "sdi": NEVER}, pause=LONGEST_PERIOD, echo=echo)

    deadline = min(rules.next_event, *(device.next_timer for device in devices))
    if under_way:
        # A clock shows nothing until it leaves the chain, or until a device latches after it.
        deadline = min(deadline, under_way[0] + delay, now + LONGEST_PERIOD)
    return Outlook({}, deadline)
