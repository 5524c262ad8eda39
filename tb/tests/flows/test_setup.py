"""Set-up on a machine that lacks something. PATH holds nothing but the mocks made here."""

import os
import shutil
import subprocess
import sys

import pytest

from flows import environment
from flows.errors import FlowError
from flows.programs import require_program
from flows.verilator import require_fst_headers
from harness.nested import plain_environment

LN, MAKE = shutil.which("ln"), shutil.which("make")
# A package manager that works: any executable will do as iverilog.
INSTALLS = f'case "$1" in install) {LN} -s "$0" "${{0%/*}}/iverilog";; esac'


class Machine:
    def __init__(self, folder):
        self.folder = folder

    def has(self, program, script=""):
        file = self.folder / program
        file.write_text(f'#!/bin/sh\necho {program} "$@" >> "{self.folder}/calls"\n{script}\n')
        file.chmod(0o755)

    @property
    def calls(self):
        log = self.folder / "calls"
        return log.read_text().splitlines() if log.exists() else []


@pytest.fixture
def machine(tmp_path, monkeypatch):
    (tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    monkeypatch.setattr(os, "isatty", lambda descriptor: False)
    monkeypatch.setattr(sys, "stdin", None)  # as Python has it where standard input is closed
    return Machine(tmp_path / "bin")


@pytest.fixture
def not_root(machine, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 1000)


def test_nothing_is_installed_twice(machine):
    machine.has("iverilog")
    machine.has("apt-get")
    require_program("iverilog")
    assert machine.calls == []


@pytest.mark.parametrize(
    "calls",
    [
        ["apt-get update", "apt-get install -y iverilog"],
        ["dnf install -y iverilog"],
        ["brew install icarus-verilog"],
    ],
    ids=lambda calls: calls[0].split()[0],
)
def test_each_package_manager_installs_icarus(machine, calls, capsys):
    machine.has(calls[0].split()[0], INSTALLS)
    require_program("iverilog")
    assert machine.calls == calls
    assert "Icarus Verilog (iverilog) is not on PATH" in capsys.readouterr().out


def test_a_user_goes_through_sudo(machine, not_root):
    machine.has("dnf", INSTALLS)
    machine.has("sudo", '[ "$1" = -n ] || exec "$@"')
    require_program("iverilog")
    assert machine.calls[-2:] == ["sudo dnf install -y iverilog", "dnf install -y iverilog"]


def test_brew_never_runs_under_sudo(machine, not_root):
    machine.has("brew", INSTALLS)
    machine.has("sudo")
    require_program("iverilog")
    assert machine.calls == ["brew install icarus-verilog"]


def test_with_nobody_to_type_a_password_it_gives_the_command(machine, not_root):
    machine.has("apt-get", INSTALLS)
    machine.has("sudo", "exit 1")
    with pytest.raises(FlowError, match="sudo apt-get update && sudo apt-get install -y iverilog"):
        require_program("iverilog")
    assert machine.calls == ["sudo -n true"]


def test_a_failed_install_gives_the_command(machine):
    machine.has("dnf", "exit 1")
    with pytest.raises(FlowError, match=r"installing it failed.*\n +dnf install -y iverilog"):
        require_program("iverilog")


def test_missing_headers_for_verilator_waves_give_the_command(machine):
    machine.has("c++", "exit 1")
    with pytest.raises(FlowError, match="apt-get install liblz4-dev"):
        require_fst_headers()


def make_sim(project, machine, python):
    (project.root / ".venv").unlink()
    (machine.folder / "sh").symlink_to("/bin/sh")
    command = [MAKE, "sim", f"PYTHON={python}"]
    return subprocess.run(
        command,
        cwd=project.root,
        env=plain_environment(),
        capture_output=True,
        text=True,
        timeout=60,
    )


def test_make_stops_without_icarus_or_a_package_manager(project, machine):
    run = make_sim(project, machine, sys.executable)
    assert run.returncode != 0
    assert run.stderr.startswith("error: Icarus Verilog (iverilog) is not on PATH, and neither is")


def test_make_stops_on_an_old_python(project, machine):
    machine.has("old-python", '[ "$1" = --version ] && echo Python 3.9.2')
    run = make_sim(project, machine, "old-python")
    assert run.returncode != 0
    assert "Python 3.11 or later is needed, and old-python is Python 3.9.2" in run.stderr


def test_pip_runs_again_only_after_a_failure_or_a_new_pin(machine, tmp_path, monkeypatch):
    monkeypatch.setattr(environment, "ROOT", tmp_path)
    monkeypatch.setattr(environment, "VENV", tmp_path)
    pins = tmp_path / "pins.txt"
    pins.write_text("one==1")
    machine.has("python", "exit 1")
    with pytest.raises(FlowError, match=r"pip could not install pins\.txt"):
        environment.require_packages("pins.txt")
    machine.has("python")
    runs = []
    for text in ("one==1", "one==1", "one==2"):
        pins.write_text(text)
        environment.require_packages("pins.txt")
        runs.append(len(machine.calls))
    assert runs == [2, 2, 3]
