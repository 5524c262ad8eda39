"""Writes rtl/constraints from the designs' targets: ``python -m flows.synth.constraints``."""

import itertools
import re
from collections.abc import Iterator

from cocotbext.led.verilog import module_files, rtl_folders
from flows.synth.designs import CHIP_DESIGNS, CONTROLLER_DESIGNS, Design
from harness.paths import ROOT
from ledmodels import CHIPS, NS

FOLDER = ROOT / "rtl" / "constraints"
TOOLS = {"xdc": "Vivado", "sdc": "Quartus"}

# The AS1122's CLKO is made in logic from two clocks' registers, so no tool finds it by itself.
_CLKO_REGISTERS = ("forwarding", "sdo_bit")


def ports(module: str, direction: str) -> list[str]:
    """Return a module's ports of one direction, as patterns that take in every bit of a bus."""
    text = module_files(rtl_folders())[module].read_text()
    found = re.findall(rf"(?m)^ +{direction} +(?:wire|reg) +(\[.*?\] *)?(\w+)", text)
    return [f"{name}[*]" if bus else name for bus, name in found]


def _get_ports(*names: str) -> str:
    return f"[get_ports {{{' '.join(names)}}}]"


def _bound(kind: str, delay: str, start: str, end: str = "") -> Iterator[str]:
    """Limit the delay of paths whose ends have no fixed phase, and so no hold time either."""
    path = f"-from {start} -to {end}" if end else f"-from {start}"
    if kind == "xdc":
        yield f"set_max_delay -datapath_only {path} {delay}"
    else:
        yield f"set_max_delay {path} {delay}"
        yield f"set_min_delay {path} -100"


def _chip(design: Design, kind: str) -> Iterator[str]:
    chip, inputs = CHIPS[design.top], ports(design.top, "input")
    clocks = [name for name in design.clocks if name in (*inputs, "clko")]
    periods = {name: round(1000 / design.clocks[name], 3) for name in clocks}
    yield "# The period of clk_ref in ns. It must match CLK_REF_HZ."
    yield f"set ref_period {periods['clk_ref']:g}"
    yield "create_clock -name clk_ref -period $ref_period [get_ports {clk_ref}]"
    yield "\n# The chip's own clocks, at the datasheet's highest rates."
    for name in clocks[1:]:
        pattern = "*{}_reg/C" if kind == "xdc" else "*{}|clk"
        search = "-hierarchical" if kind == "xdc" else "-compatibility_mode"
        pins = f"[get_pins {search} {{{' '.join(map(pattern.format, _CLKO_REGISTERS))}}}]"
        source = _get_ports(name) if name in inputs else pins
        yield f"create_clock -name {name} -period {periods[name]:g} {source}"

    if design.crossings:
        yield "\n# Only the datasheet's timing keeps these apart, so clock skew counts."
    for (source, sink), limit in design.crossings.items():
        path = f"-from [get_clocks {source}] -to [get_clocks {sink}]"
        yield f"set_max_delay {path} {limit:g}"
        yield f"set_min_delay {path} {0 - design.crossings.get((sink, source), 0):g}"

    yield "\n# Every other crossing is bounded too. Clock groups or false paths would undo that."
    for source, sink in itertools.permutations(clocks, 2):
        if (source, sink) not in design.crossings:
            delay = "$ref_period" if sink == "clk_ref" else "25"
            yield from _bound(kind, delay, f"[get_clocks {source}]", f"[get_clocks {sink}]")

    clock, data = chip.clock_pin, chip.data_pin
    setup, hold = (
        next(row.minimum / NS for row in chip.limits if (row.since[0], row.until[0]) == pins)
        for pins in ((data, clock), (clock, data))
    )
    yield "\n# The data pin's setup and hold times, and a bound for every other pin."
    yield f"set_input_delay -clock {clock} -max {periods[clock] - setup:g} {_get_ports(data)}"
    yield f"set_input_delay -clock {clock} -min {hold:g} {_get_ports(data)}"
    if others := [name for name in inputs if name not in (*clocks, data)]:
        yield from _bound(kind, "10", _get_ports(*others))
    yield from _bound(kind, "15", "[all_registers]", _get_ports(*ports(design.top, "output")))


def _controller(design: Design, kind: str) -> Iterator[str]:
    inputs, outputs = (
        [name for name in ports(design.top, direction) if name.startswith("led_")]
        for direction in ("input", "output")
    )
    yield "# Only the pins to the chips are here. Constrain clk yourself."
    yield "\n# The controller spaces its edges in whole clocks, so its pins must be equally late."
    if kind == "xdc":
        yield f"set_property IOB TRUE {_get_ports(*outputs)}"
    else:
        yield f"set_max_skew -to {_get_ports(*outputs)} 3"
    yield from _bound(kind, "10", "[all_registers]", _get_ports(*outputs))
    if inputs:
        yield "\n# The round trip has 18 ns or more for the FPGA's pins and the board."
        yield from _bound(kind, "4", _get_ports(*inputs))


def constraint_files() -> dict[str, str]:
    """Return the name and the text of each file."""
    files = {}
    for design, kind in itertools.product((*CHIP_DESIGNS, *CONTROLLER_DESIGNS), TOOLS):
        head = [
            f"# {TOOLS[kind]} constraints for {design.top}. Change the port names to yours.",
            "# Written by tb/flows/synth/constraints.py. No vendor's tool has read it.\n",
        ]
        lines = (_chip if design in CHIP_DESIGNS else _controller)(design, kind)
        files[f"{design.top}.{kind}"] = "\n".join([*head, *lines, ""])
    return files


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for file, content in constraint_files().items():
        (FOLDER / file).write_text(content)
