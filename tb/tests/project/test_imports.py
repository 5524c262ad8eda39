"""Imports run one way."""

import ast
import sys

import pytest

from harness.sim import ROOT

MAY_IMPORT = {
    "models/ledmodels": {"numpy", "PIL"},
    "tb/cocotbext/led": {"numpy", "ledmodels", "ledcheck", "cocotb", "cocotb_bus"},
    "tb/ledcheck": {"numpy", "PIL", "ledmodels", "pywellen", "vcd"},
}
# The checkout's own packages, which are not in the wheel. Each may import only those before it.
TOOLS = ["harness", "flows", "benchmarks", "tests"]


def imported(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_a_package_imports_only_what_is_below_it(package):
    found = {name for file in (ROOT / package).rglob("*.py") for name in imported(file)}
    assert "numpy" in found
    assert found - sys.stdlib_module_names - {package.split("/")[1]} - MAY_IMPORT[package] == set()


@pytest.mark.parametrize("package", TOOLS[:-1])
def test_a_tool_imports_only_the_tools_before_it(package):
    later = set(TOOLS[TOOLS.index(package) + 1 :])
    files = sorted((ROOT / "tb" / package).rglob("*.py"))
    assert files
    assert [file for file in files if later.intersection(imported(file))] == []


@pytest.mark.parametrize("folder", ["core", "display", "as11*"])
def test_the_chips_and_the_display_know_nothing_of_the_rules(folder):
    judging = ("*checks.py", "advice.py", "model.py")
    files = (ROOT / "models/ledmodels").glob(f"{folder}/*.py")
    emulating = [file for file in files if not any(map(file.match, judging))]
    assert emulating
    assert [file.name for file in emulating if "..rules" in file.read_text()] == []
