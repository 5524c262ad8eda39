"""The clock rates that a chain needs."""

from typing import NamedTuple

from ..as1121.datasheet import CYCLE_CLOCKS
from ..core.ratings import positive
from .chips import ratings_of


class ClockRates(NamedTuple):
    """The `serial` clock and `gsclk` in hertz. A chip with its own oscillator has no `gsclk`."""

    serial: float
    gsclk: float | None


def min_clock_rates(chip: str, chain: int, update_hz: float) -> ClockRates:
    """Return the slowest clocks that give every LED a new value `update_hz` times a second.

    `chip` is a name such as "as1121", and `chain` the number of devices.
    """
    update = ratings_of(chip).update
    if chain < 1 or chain != int(chain):
        raise ValueError(f"chain is {chain!r}: give the number of devices, 1 or more")
    shifting = 1 / positive("update_hz", update_hz) - update.silence
    bits = update.header_bits + chain * update.device_bits
    serial = max(bits / shifting if shifting > 0 else float("inf"), update.clock.least)
    update.clock.check(serial, "lower the update rate, or split the chain")
    if not update.gsclk:
        return ClockRates(serial, None)
    return ClockRates(serial, update.gsclk.check(CYCLE_CLOCKS * update_hz, "lower the update rate"))
