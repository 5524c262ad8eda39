"""The Yosys commands and the parameter values that synthesis and mutation both need."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any


def elaborate(top: str, files: Iterable[Path], parameters: Mapping[str, int | str]) -> list[str]:
    """Return the commands that read `files`, from the current folder, and build `top`."""
    # chparam cannot give an empty string, which is every VARIANT's default anyway.
    values = {name: _as_verilog(value) for name, value in parameters.items() if value != ""}
    return [
        f"read_verilog -defer {' '.join(file.name for file in files)}",
        *(f"chparam -set {name} {value} {top}" for name, value in values.items()),
        f"hierarchy -check -top {top}",
    ]


def parameter_literals(module: Mapping[str, Any]) -> dict[str, str]:
    """Return as Verilog the values that a module in Yosys's JSON was elaborated with."""
    return {
        # Yosys adds a space to a string that could pass for a number, as the empty one could.
        name: f"{len(value)}'b{value}"
        if re.fullmatch("[01]+", value)
        else _as_verilog(value.removesuffix(" "))
        for name, value in module.get("parameter_default_values", {}).items()
    }


def _as_verilog(value: int | str) -> str:
    return f'"{value}"' if isinstance(value, str) else str(value)
