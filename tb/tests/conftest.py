"""Loads the plugins that every test folder shares."""

pytest_plugins = ["tests.support.sim_plugin"]
