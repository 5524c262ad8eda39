"""The form of a datasheet's electrical figures, in volts, amps, ohms, hertz and degrees Celsius."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

# Datasheets round: 1 kOhm gives 40.005 mA on a part rated for 40 mA.
_ROUNDING = 2e-4


@dataclass(frozen=True)
class Range:
    """The values that a datasheet allows for one symbol."""

    symbol: str
    least: float
    most: float
    unit: str
    rounding: float = _ROUNDING
    """By what share the datasheet's own examples go past `most`."""

    def __contains__(self, value: float) -> bool:
        low = self.least - abs(self.least) * _ROUNDING
        high = self.most + abs(self.most) * self.rounding
        return low <= value <= high

    def complaint(self, value: float) -> str:
        return (
            f"{self.symbol} is {value:g} {self.unit}, outside the datasheet's "
            f"{self.least:g} to {self.most:g} {self.unit}"
        )

    def check(self, value: float, fix: str = "give a value in that range") -> float:
        if value not in self:
            raise ValueError(f"{self.complaint(value)}: {fix}")
        return value


AMBIENT = Range("TAMB", -40, 85, "C")  # every datasheet
AMS_HOT_ABOVE = {"temp_warn": 125, "temp_error": 150}  # TTWF and TTEF


@dataclass(frozen=True)
class Sinks:
    """Constant-current outputs with greyscale and dot correction."""

    reference_volts: float  # VIREF
    output_volts: Range
    gain: float = 31.5
    open_below: float = 0.3  # VLOD
    short_above: Mapping[float, float] | None = None  # VLSD by VCC
    hot_above: Mapping[str, float] = field(default_factory=lambda: AMS_HOT_ABOVE)  # by fault input


@dataclass(frozen=True)
class Update:
    """What one update of a chain takes on the wire."""

    clock: Range
    device_bits: int
    header_bits: int = 0
    silence: float = 0  # seconds
    gsclk: Range | None = None


@dataclass(frozen=True)
class Ratings:
    """One chip's figures."""

    supply: Range
    current: Range
    junction: Range
    thermal_resistance: float  # junction to ambient, degrees for each watt
    update: Update
    sinks: Sinks | None = None
    low_supply: tuple[float, Range] | None = None  # below this VCC, that is the range of `current`


def positive(name: str, value: float) -> float:
    if not 0 < value < math.inf:
        raise ValueError(f"{name} is {value!r}: give a number above 0")
    return value
