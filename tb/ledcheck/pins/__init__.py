"""Proposes signals for the chip's pins, by their names and by how they behave."""

from .sources import Source, declared_name

__all__ = ["Source", "declared_name"]
