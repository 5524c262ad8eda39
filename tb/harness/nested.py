"""For tests that start make or pytest themselves, and read what it prints."""

from harness.child_environment import child_environment


def plain_environment():
    """This environment, without the options of the outer run, and with no colour."""
    inherited = child_environment().items()
    return {name: value for name, value in inherited if not name.startswith("PYTEST_")} | {
        "PY_COLORS": "0",
        "PYTHON_COLORS": "0",
    }
