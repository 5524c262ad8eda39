"""The `.f` lists and the `ledfiles` command."""

import os
import subprocess
import sys

import pytest

from cocotbext.led.verilog import listed_modules, rtl_root
from flows.file_lists import file_lists
from harness.builder.simulators import find_verilator


def run(*command, **environment):
    return subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, timeout=120
    )


def ledfiles(*arguments):
    code = "from cocotbext.led.ledfiles import main; main()"
    return run(sys.executable, "-c", code, *arguments)


def list_of(module):
    (path,) = rtl_root().glob(f"*/{module}.f")
    return path


@pytest.fixture
def spaced_root(tmp_path):
    """The rtl folder, by a path that has a space."""
    (tmp_path / "my rtl").symlink_to(rtl_root())
    return str(tmp_path / "my rtl")


def test_the_lists_are_up_to_date():
    stored = {path: path.read_text() for path in rtl_root().rglob("*.f")}
    assert stored == file_lists(), "run: .venv/bin/python -m flows.file_lists"


@pytest.mark.parametrize("module", listed_modules())
def test_icarus_takes_the_list(module, spaced_root):
    command = "iverilog", "-g2005", "-t", "null", "-s", module, "-f", list_of(module)
    done = run(*command, LED_RTL=spaced_root)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("module", ["tlc5940_chain", "as1122_sim", "max7221", "as1121_controller"])
def test_verilator_takes_the_list(module):
    if not (found := find_verilator()):
        pytest.skip("Verilator is not installed; `make lint` installs it")
    verilator, environment = found
    options = "--lint-only", "--timing", "--top-module", module, "-f", list_of(module)
    done = run(verilator, *options, LED_RTL=str(rtl_root()), **environment)
    assert done.returncode == 0, done.stderr


def test_ledfiles_joins_the_lists_of_modules_that_share_files(tmp_path):
    joined = tmp_path / "leds.f"
    joined.write_text(ledfiles("TLC5940_chain", "max7219_sim").stdout)
    tops = "-s", "tlc5940_chain", "-s", "max7219_sim"
    done = run("iverilog", "-g2005", "-t", "null", *tops, "-f", joined)
    assert done.returncode == 0, done.stderr
    assert ledfiles("--root").stdout == f"{rtl_root()}\n"


@pytest.mark.parametrize("arguments", [(), ("tlc5947_chain",), ("led_check",)])
def test_ledfiles_lists_the_choices_for_a_wrong_name(arguments):
    done = ledfiles(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert "choose from as1105, as1105_sim, as1105_chain" in done.stderr
