"""The two chips of the family, which differ only in their tables."""

from typing import ClassVar

from . import datasheet
from .datasheet import CHANNELS
from .model import Family


class AS1121(Family):
    """A chain of AS1121s. Variant "B" has no output delay."""

    name = "as1121"
    inputs = datasheet.AS1121_INPUTS
    fault_inputs: ClassVar = {"led_open": CHANNELS, "temp_warn": 1, "temp_error": 1}
    _parts = datasheet.AS1121_PARTS
    limits = datasheet.AS1121_LIMITS
    ratings = datasheet.AS1121_RATINGS
    variants = tuple(_parts)


class AS1112(Family):
    """A chain of AS1112s. "B" and "C" need TEST high and lack PD; "C" has no output delay."""

    name = "as1112"
    traits = Family.traits | {"test-pin"}
    inputs = datasheet.AS1112_INPUTS
    fault_inputs: ClassVar = {**AS1121.fault_inputs, "led_short": CHANNELS}
    _parts = datasheet.AS1112_PARTS
    limits = datasheet.AS1112_LIMITS
    ratings = datasheet.AS1112_RATINGS
    variants = tuple(_parts)
