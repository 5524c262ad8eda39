"""A test that several chips share runs only where a test_family.py lists it."""

import inspect
from importlib import import_module

import pytest

from harness.paths import REGRESSION
from tests.regression.shared import FamilyTest

CHIPS = sorted(file.parent.name for file in REGRESSION.glob("*/test_family.py"))


def shared_tests(family):
    """The shared tests in the modules that it imports, and in the modules beside those."""
    packages = {module.__package__ for module in vars(family).values() if inspect.ismodule(module)}
    for package in (name for name in packages if name.startswith("tests.regression.")):
        folder = REGRESSION.joinpath(*package.split(".")[2:])
        for file in folder.glob("[!_]*.py"):
            members = vars(import_module(f"{package}.{file.stem}")).items()
            yield from ((name, test) for name, test in members if isinstance(test, FamilyTest))


@pytest.mark.parametrize("chip", CHIPS)
def test_a_chip_lists_every_shared_test_that_suits_its_boards(chip):
    family = import_module(f"tests.regression.{chip}.test_family")
    suited = {name for name, test in shared_tests(family) if any(map(test.runs_on, family.BOARDS))}
    listed = {name: test.__name__ for name, test in vars(family).items() if name[:5] == "test_"}
    assert listed == {name: name for name in suited}
