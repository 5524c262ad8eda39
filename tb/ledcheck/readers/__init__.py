"""Readers for simulators' dumps and logic analysers' captures."""

from .open import open_recording
from .recording import Choice, Piece, Progress, Recording, Signal

__all__ = ["Choice", "Piece", "Progress", "Recording", "Signal", "open_recording"]
