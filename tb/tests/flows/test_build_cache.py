"""A build is reused only while nothing that went into it has changed."""

import os
import subprocess

import pytest

from harness.builder.build import Build
from harness.builder.runner import Runner
from harness.builder.simulators import Icarus, SimulationError

FILES = {
    "top.v": "module top #(parameter P = 1); leaf #(P + `D) leaf (); endmodule",
    "leaf.v": '`include "n.vh"\nmodule leaf #(parameter P = 0);'
    ' initial $write("%0d", P + `N + 100); endmodule',
    "n.vh": "`define N 1000",
}


@pytest.fixture
def library(tmp_path):
    (tmp_path / "library").mkdir()
    for name, text in FILES.items():
        (tmp_path / "library" / name).write_text(f"{text}\n")
    return tmp_path / "library"


def compiled(*library, p=1, d=10):
    runner = Runner(library[-1].parent / "cache", library)
    return runner.compile(Build("top", parameters={"P": p}, defines={"D": d})) / "sim.vvp"


def printed(*library, **values):
    return int(subprocess.check_output(["vvp", compiled(*library, **values)], timeout=60))


def edit(file, old, new):
    """Change a file but not its size or its time stamp."""
    before = file.stat()
    file.write_text(file.read_text().replace(old, new))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_an_unchanged_design_is_compiled_once(library):
    first = compiled(library).stat()
    (library / "unused.v").write_text("not Verilog")
    (library / "top.v").touch()
    assert compiled(library).stat().st_mtime_ns == first.st_mtime_ns


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [("top.v", "P + `D", "`D - P", 1109), ("leaf.v", "100", "200", 1211), ("n.vh", "1", "2", 2111)],
)
def test_an_edit_to_any_file_in_use_counts(library, file, old, new, expected):
    assert printed(library) == 1111
    edit(library / file, old, new)
    assert printed(library) == expected


def test_parameters_and_macros_count(library):
    assert [printed(library), printed(library, p=2), printed(library, d=20)] == [1111, 1112, 1121]


def test_a_module_that_hides_another_counts(library, tmp_path):
    assert printed(tmp_path, library) == 1111
    (tmp_path / "leaf.v").write_text(FILES["leaf.v"].replace("100", "300"))
    assert printed(tmp_path, library) == 1311


def test_another_release_of_the_simulator_counts(library, monkeypatch):
    first = compiled(library)
    monkeypatch.setattr(Icarus, "version", lambda self: "Icarus Verilog version 99")
    assert compiled(library) != first


def test_a_failed_build_fails_every_time(library):
    assert printed(library) == 1111
    edit(library / "leaf.v", "endmodule", "endnodule")
    for _ in range(2):
        with pytest.raises(SimulationError, match="does not compile"):
            compiled(library)
