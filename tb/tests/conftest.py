"""Loads the plugins that every test folder shares."""

import os
from pathlib import Path

pytest_plugins = [
    "tests.support.sim_plugin",
    "tests.support.sim_select",
    "tests.support.signoff_plugin",
]

os.environ.setdefault(
    "HYPOTHESIS_STORAGE_DIRECTORY", str(Path(__file__).parents[2] / "build/cache/hypothesis")
)
