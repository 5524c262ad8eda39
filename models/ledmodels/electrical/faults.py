"""From volts and degrees to the values of a chip's fault inputs."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .chips import model_of, ratings_of, sinks_of


def temperature_faults(celsius: float, *, chip: str = "as1121") -> dict[str, int]:
    """Return the keywords for `set_faults` that put the die of `chip` at `celsius`.

    They are `temp_error`, and `temp_warn` if the chip has it. The ams chips all give the same.
    """
    if math.isnan(celsius):
        raise ValueError("the temperature is not a number: give degrees Celsius")
    return {fault: int(celsius > limit) for fault, limit in sinks_of(chip).hot_above.items()}


def led_faults(chip: str, output_volts: ArrayLike, *, vcc: float = 3.3) -> dict[str, int]:
    """Return the keywords for `set_faults`: `led_open`, and `led_short` if the chip has it.

    Args:
        chip: Its name, such as "as1112".
        output_volts: The voltage on each output while it is lit, OUT0 first.
        vcc: The supply voltage, on which the threshold for a short depends.
    """
    sinks, channels = sinks_of(chip), model_of(chip).channels
    ratings_of(chip).supply.check(vcc)
    volts = np.asarray(output_volts, dtype=np.float64)
    if volts.shape != (channels,):
        raise ValueError(f"output_volts has shape {volts.shape}: give {channels}, OUT0 first")
    for channel, value in enumerate(volts.tolist()):
        if not 0 <= value <= sinks.output_volts.most:
            raise ValueError(
                f"VOUT of OUT{channel} is {value:g} V: give 0 to {sinks.output_volts.most:g} V"
            )
    weights = 1 << np.arange(channels)
    faults = {"led_open": int(weights @ (volts < sinks.open_below))}
    if sinks.short_above:
        # The datasheet gives the threshold at two supplies. It is taken to be linear in VCC.
        (low_vcc, low), (high_vcc, high) = sinks.short_above.items()
        threshold = low + (high - low) * (vcc - low_vcc) / (high_vcc - low_vcc)
        faults["led_short"] = int(weights @ (volts > threshold))
    return faults
