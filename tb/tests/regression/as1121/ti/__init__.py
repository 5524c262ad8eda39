"""What both TI chips are tested for: only where they differ from the AS1112."""

from tests.regression.shared import on_boards

from . import light, serial, status, traffic
from .boards import BOARDS


def on_chip(chip):
    """Every shared test that has a board of that chip, by its name."""
    return on_boards(BOARDS[chip], serial, status, light, traffic)
