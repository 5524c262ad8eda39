"""The tests that the AS1121 and the AS1112 share. Each chip's test_family.py runs them all."""

from tests.regression.shared import on_boards

from . import chains, diagnostics, planted, pwm, serial, traffic
from .parts import BOARDS


def on_chip(chip):
    """Every shared test by its name, on that chip's boards."""
    return on_boards(BOARDS[chip], serial, pwm, diagnostics, chains, traffic, planted)
