"""Functional coverage: each chip's bins, and the collector that samples them on a board."""

from importlib import import_module


def collector_for(chip):
    """Return a chip's `Collector` subclass, which is `Coverage` in the module named after it.

    A controller has no collector. For one, return the object that lists its `bins`.
    """
    if chip.endswith("_controller") or chip == "led_display":
        return import_module(f"{__name__}.controllers").CONTROLLERS[chip]
    return import_module(f"{__name__}.{chip}").Coverage
