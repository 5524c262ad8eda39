"""The datasheets' equations, in volts, amps, ohms, watts, hertz and degrees Celsius.

`chip` is a name such as "as1122". An argument outside its datasheet range raises ValueError.
"""

from .current import channel_current, max_current, reference_resistor
from .faults import led_faults, temperature_faults
from .load import Steps, mean_current, supply_current
from .rates import ClockRates, min_clock_rates
from .segments import max_segment_current, segment_current, segment_dissipation, segment_resistor
from .thermal import RatingWarning, dissipation, junction_temperature, max_ambient

__all__ = [
    "ClockRates",
    "RatingWarning",
    "Steps",
    "channel_current",
    "dissipation",
    "junction_temperature",
    "led_faults",
    "max_ambient",
    "max_current",
    "max_segment_current",
    "mean_current",
    "min_clock_rates",
    "reference_resistor",
    "segment_current",
    "segment_dissipation",
    "segment_resistor",
    "supply_current",
    "temperature_faults",
]
