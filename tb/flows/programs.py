"""Installs a missing program with the system's package manager. Standard library only."""

import os
import shlex
import shutil
import subprocess

from flows.errors import FlowError

_INSTALL = {
    "apt-get": ["apt-get", "install", "-y"],
    "dnf": ["dnf", "install", "-y"],
    "brew": ["brew", "install"],
}
# Packages that are not named after their program.
_PACKAGES = {
    ("iverilog", "brew"): "icarus-verilog",
    ("c++", "apt-get"): "g++",
    ("c++", "dnf"): "gcc-c++",
    ("c++", "brew"): "gcc",
}
_TITLES = {"iverilog": "Icarus Verilog", "c++": "A C++ compiler", "gtkwave": "GTKWave"}


def require_program(program: str) -> None:
    """Install `program` unless it is on PATH, or raise `FlowError` with the command to run."""
    if shutil.which(program):
        return
    missing = f"{_TITLES.get(program, program)} ({program}) is not on PATH"
    manager = next(filter(shutil.which, _INSTALL), None)
    if manager is None:
        raise FlowError(
            f"{missing}, and neither is apt-get, dnf or brew. Install it and try again."
        )

    commands = [[*_INSTALL[manager], _PACKAGES.get((program, manager), program)]]
    if manager == "apt-get":
        commands.insert(0, ["apt-get", "update"])  # a fresh machine has no package lists
    needs_sudo = manager != "brew" and os.geteuid() != 0
    if needs_sudo:
        commands = [["sudo", *command] for command in commands]
    line = " && ".join(map(shlex.join, commands))
    if needs_sudo and not _can_sudo():
        raise FlowError(f"{missing}. Install it with:\n    {line}")

    print(f"{missing}. Installing it:\n    {line}", flush=True)
    for command in commands:
        # Only the outcome counts: one dead repository fails the update, but not the install.
        subprocess.run(command, check=False)
    if not shutil.which(program):
        raise FlowError(
            f"{missing}, and installing it failed. Put that right, then run:\n    {line}"
        )


def _can_sudo() -> bool:
    """Whether sudo can work: someone is there to type a password, or it needs none."""
    if not shutil.which("sudo"):
        return False
    if os.isatty(0):
        return True
    return subprocess.run(["sudo", "-n", "true"], capture_output=True, check=False).returncode == 0
