"""``make lint``: runs every static check, even after one has failed."""

import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from cocotbext.led.verilog import listed_modules, module_files, rtl_folders, with_dependencies
from flows.errors import run_flow
from flows.verilator import require_verilator
from harness.paths import ROOT

TYPED = ("models", "tb/cocotbext", "tb/ledcheck", "tb/flows", "tb/benchmarks", "tb/harness/builder")
# The chips have no power-on reset pin: registers start from initial values, as FPGAs allow.
WAIVERS = ("-Wno-PROCASSINIT",)


def verilog_tops() -> list[Path]:
    """Return the modules made for users, and any other that nothing instantiates."""
    folders = rtl_folders()
    modules = module_files(folders)
    used = {part for file in modules.values() for part in with_dependencies([file], folders)[:-1]}
    public = listed_modules()
    return sorted(file for name, file in modules.items() if name in public or file not in used)


def _passes(title: str, command: Sequence[str | Path], extra: Mapping[str, str] = {}) -> bool:
    result = subprocess.run(
        command, cwd=ROOT, env={**os.environ, **extra}, capture_output=True, text=True, check=False
    )
    print(f"{'FAIL' if result.returncode else 'ok':4} {title}", flush=True)
    if result.returncode:
        print(result.stdout + result.stderr, flush=True)
    return result.returncode == 0


def main() -> int:
    """Return 1 if any check fails."""
    verilator, environment = require_verilator()
    python = (sys.executable, "-m")
    folders = rtl_folders()
    everything = module_files(folders).values()
    results = [
        _passes("ruff check", [*python, "ruff", "check"]),
        _passes("ruff format", [*python, "ruff", "format", "--diff"]),
        _passes("mypy --strict", [*python, "mypy", "--strict", *TYPED]),
        _passes("iverilog -g2005", ["iverilog", "-g2005", "-t", "null", *everything]),
        _passes("slang", [*python, "flows.slang"]),
    ]
    for top in verilog_tops():
        # With neither timing flag, a delay in a synthesizable module is an error.
        timing = ["--timing"] if top.parent.name == "sim" else []
        library = [argument for folder in folders for argument in ("-y", str(folder))]
        command = [verilator, "--lint-only", "-Wall", *WAIVERS, *timing, *library, str(top)]
        results.append(_passes(f"verilator -Wall {top.stem}", command, environment))
    return int(not all(results))


if __name__ == "__main__":
    run_flow(main)
