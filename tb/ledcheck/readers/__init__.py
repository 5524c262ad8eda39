"""Readers for simulators' dumps and logic analysers' captures."""

from .open import open_recording
from .recording import Choice, Progress, Recording, Signal

__all__ = ["Choice", "Progress", "Recording", "Signal", "open_recording"]
