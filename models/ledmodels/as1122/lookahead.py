"""How far a stand-in may run ahead of an AS1122 model.

The stand-in may hold CLKI's edges back only inside a frame, while the clock is steady.
"""

from collections.abc import Sequence

from ..core.lookahead import Echo, Lookahead
from ..core.trace import NEVER
from .clock_checks import ClockChecks
from .datasheet import IDENTIFIER_BITS, LONGEST_PERIOD
from .device import FOLLOWS_SDI, Clocks, Device


def lookahead(
    devices: Sequence[Device], rules: ClockChecks, now: int, serial_out: bool
) -> Lookahead:
    """See `Chain.lookahead`."""
    far_first = [(d, [run for run in d.inbox if isinstance(run, Clocks)]) for d in devices[::-1]]
    under_way = [time for _, runs in far_first for run in runs for time in run.times.tolist()]
    delay, last = sum(device.corner.clko_delay for device in devices), devices[-1]

    high = last.corner.clko_high
    clko = "clko", delay, high

    sent = rules.steady_clocks(now)
    if sent and last.clocks_taken + len(under_way) == sent:  # All devices are in this frame.
        # The identifier is judged on its last clock.
        rises = IDENTIFIER_BITS - 1 - sent if sent < IDENTIFIER_BITS else NEVER
        if not serial_out:
            return Lookahead({"clki": rises, "sdi": NEVER}, pause=LONGEST_PERIOD)
        if sent < IDENTIFIER_BITS and _passes_through(devices, sent):
            echo = Echo("sdo", 1, delay, b"", under_way, clko)
            return Lookahead({"clki": rises, "sdi": NEVER}, pause=LONGEST_PERIOD, echo=echo)
        if all(device.shifting for device in devices):
            bits = b"".join(
                device.shifting + b"".join(run.bits for run in runs) for device, runs in far_first
            )
            echo = Echo("sdo", 1, delay + high + last.corner.sdo_delay, bits, under_way, clko)
            waiting = {"clki": echo.rises}
            # SDO follows SDI until the identifier's last CLKO pulse ends.
            if sent > IDENTIFIER_BITS or all(d.sdo_source.at(now) != FOLLOWS_SDI for d in devices):
                waiting["sdi"] = NEVER
            return Lookahead(waiting, pause=LONGEST_PERIOD, echo=echo)

    deadline = min(rules.next_event, *(device.next_timer for device in devices))
    if under_way:
        # A clock shows nothing until it leaves the chain, or until a device latches after it.
        deadline = min(deadline, under_way[0] + delay, now + LONGEST_PERIOD)
    elif _passes_through(devices, 0):
        return Lookahead({"sdi": NEVER}, deadline, echo=Echo("sdo", 1, delay, b""))
    return Lookahead({}, deadline)


def _passes_through(devices: Sequence[Device], sent: int) -> bool:
    """Return whether SDO follows SDI in every device, and no earlier frame is still under way."""
    for device in devices:
        sent -= sum(len(run.bits) for run in device.inbox if isinstance(run, Clocks))
        if device.clocks_taken != sent or device.sdo_source.latest != FOLLOWS_SDI:
            return False
    return True
