"""The tests that the AS1121 and the AS1112 share. Each chip's test_family.py runs them all."""

from tests.support.board import board_test

from . import chains, diagnostics, pwm, serial, traffic
from .parts import BOARDS, FamilyTest


def on_chip(chip):
    """Every shared test by its name, on that chip's boards."""
    return {
        name: board_test(*filter(test.runs_on, BOARDS[chip]), **test.options)(test.body)
        for module in (serial, pwm, diagnostics, chains, traffic)
        for name, test in vars(module).items()
        if isinstance(test, FamilyTest)
    }
