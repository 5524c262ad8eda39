"""A small copy of the project, with a toy regression that tests may break as they like."""

import shutil
import subprocess
import textwrap
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import pytest

from harness.nested import plain_environment
from harness.paths import ROOT

TOY = """
    module toy #(parameter VALUE = 1);
      wire [7:0] value = VALUE;
    endmodule
"""
HEADER = """
from cocotb.triggers import Timer
from harness.sim import Build, record, sim_test
"""


@dataclass
class Project:
    root: Path

    def write(self, path, text):
        file = self.root / "tb/tests" / path
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text((HEADER if file.suffix == ".py" else "") + textwrap.dedent(text))

    def run(self, command, **environment):
        """Run a shell command as a user would, but on this .venv, which is not set up again."""
        return subprocess.run(
            ["sh", "-c", command],
            cwd=self.root,
            env={
                **plain_environment(),
                "MAKEFLAGS": "SETUP=@:",
                "PYTHONPATH": str(self.root / "tb"),
                "PYTEST_XDIST_AUTO_NUM_WORKERS": "0",
                "PYTEST_ADDOPTS": "-p no:hypothesispytest",  # a quarter of each start
                "DISPLAY": "",
                "WAYLAND_DISPLAY": "",
                **environment,
            },
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=300,
        )

    def results(self):
        """Each test in the JUnit report of the last `make sim`, by name."""
        report = ElementTree.parse(self.root / "build/sim.xml")
        return {case.get("name"): case for case in report.iter("testcase")}


@pytest.fixture
def project(tmp_path):
    root = tmp_path / "a project"  # users' paths have spaces
    for folder in ("tb/flows", "tb/harness"):
        shutil.copytree(ROOT / folder, root / folder, ignore=shutil.ignore_patterns("plans"))
    (root / "tb/tests").mkdir()
    for file in ("Makefile", "pyproject.toml", "tb/tests/__init__.py"):
        shutil.copy(ROOT / file, root / file)
    (root / ".venv").symlink_to(ROOT / ".venv")
    plugins = [f"harness.plugins.{name}" for name in ("sim", "select", "signoff")]
    (root / "tb/tests/conftest.py").write_text(f"pytest_plugins = {plugins}\n")
    project = Project(root)
    project.write("hdl/toy.v", TOY)
    return project
