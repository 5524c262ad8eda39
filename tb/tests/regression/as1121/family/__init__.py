"""The tests that the AS1121 and the AS1112 share. Each chip's test_family.py runs them all."""

from . import chains, diagnostics, planted, pwm, serial, traffic
from .parts import FamilyTest


def on_chip(chip):
    """Every shared test by its name, on that chip's boards."""
    return {
        name: test.on(chip)
        for module in (serial, pwm, diagnostics, chains, traffic, planted)
        for name, test in vars(module).items()
        if isinstance(test, FamilyTest)
    }
