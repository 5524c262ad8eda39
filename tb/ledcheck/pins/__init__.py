"""Finds the chip's pins among a recording's signals."""

from .sources import Source, declared_name
from .wiring import Wiring, wire_up

__all__ = ["Source", "Wiring", "declared_name", "wire_up"]
