"""The XDC and SDC files are current, are Tcl, and leave no pin or crossing unbounded.

synth/check_constraints.py looks their names up in the netlists.
"""

import itertools

import pytest

from cocotbext.led.verilog import public_modules
from flows.synth.constraints import FOLDER, constraint_files, ports
from ledmodels import CHIPS
from tests.rtl.tcl import read_constraints

MODULES = [name for name in public_modules() if not name.endswith("_pwm")]


def test_the_files_are_current():
    files = {file.name: file.read_text() for file in FOLDER.iterdir()}
    assert files == constraint_files(), "run: .venv/bin/python -m flows.synth.constraints"


@pytest.mark.parametrize("kind", ["xdc", "sdc"])
@pytest.mark.parametrize("module", MODULES)
def test_every_pin_and_crossing_is_bounded(module, kind):
    found = read_constraints(FOLDER / f"{module}.{kind}")
    assert found.mistakes == []
    pins = {*ports(module, "input"), *ports(module, "output")}
    if module not in CHIPS:
        pins = {name for name in pins if name.startswith("led_")}
    assert found.ports == pins != set()
    assert set(itertools.permutations(found.clocks, 2)) <= found.bounded


@pytest.mark.parametrize(
    ("text", "mistake"),
    [
        ("set_max_delay -datapath_only -from a 1", "-datapath_only is another tool's"),
        ("set_max_delay -form a 1", "set_max_delay has no -form"),
        ("set_max_delay -from [get_clocks gone] 1", "there is no clock gone"),
    ],
)
def test_a_mistake_is_found(tmp_path, text, mistake):
    (tmp_path / "wrong.sdc").write_text(text)
    assert read_constraints(tmp_path / "wrong.sdc").mistakes == [mistake]


@pytest.mark.parametrize("text", ["get_ports {a", "get_ports out[0]", "set_false_path -to a"])
def test_what_is_not_tcl_or_checks_nothing_is_refused(tmp_path, text):
    (tmp_path / "wrong.xdc").write_text(text)
    with pytest.raises(pytest.importorskip("tkinter").TclError):
        read_constraints(tmp_path / "wrong.xdc")
