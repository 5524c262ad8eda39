"""Loads the plugins that every test folder shares."""

import os

from flows.paths import BUILD

pytest_plugins = [
    "tests.support.sim_plugin",
    "tests.support.sim_select",
    "tests.support.signoff_plugin",
]

os.environ.setdefault("HYPOTHESIS_STORAGE_DIRECTORY", str(BUILD / "cache" / "hypothesis"))
