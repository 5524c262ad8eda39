"""Loads the plugins that every test folder shares."""

import os

from harness.paths import BUILD

pytest_plugins = [
    "harness.plugins.sim",
    "harness.plugins.seeded",
    "harness.plugins.select",
    "harness.plugins.signoff",
]

os.environ.setdefault("HYPOTHESIS_STORAGE_DIRECTORY", str(BUILD / "cache" / "hypothesis"))
