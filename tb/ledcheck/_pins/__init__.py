"""Finds the chip's pins among a recording's signals."""

from ._sources import Source, declared_name
from ._wiring import Wiring, wire_up

__all__ = ["Source", "Wiring", "declared_name", "wire_up"]
