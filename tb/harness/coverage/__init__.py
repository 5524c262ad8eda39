"""Functional coverage: each chip's bins, and the collector that samples them on a board."""

from importlib import import_module


def collector_for(chip):
    """The `Collector` subclass of a chip, which is `Coverage` in the module named after it.

    For a controller, it is only what has its `bins`.
    """
    if chip.endswith("_controller"):
        return import_module(f"{__name__}.controllers").CONTROLLERS[chip]
    return import_module(f"{__name__}.{chip}").Coverage
