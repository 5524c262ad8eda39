"""Maps a design to one family of FPGAs with Yosys, and looks for what no family may get wrong."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cocotbext.led.verilog import module_files, rtl_folders, with_dependencies
from flows.synth.designs import Design
from flows.synth.synchronisers import synchroniser_faults
from flows.synth.tools import FOLDER, SynthesisError, run_tool
from flows.yosys_text import elaborate

_LATCHES = "t:$dlatch t:$adlatch t:$dlatchsr t:$sr"


@dataclass(frozen=True)
class Fpga:
    """A family, and patterns for its cells' names. `luts` has the LUTs that each cell takes."""

    name: str
    command: str
    luts: Mapping[str, int]
    flip_flop: str
    block_ram: str


ICE40 = Fpga("iCE40", "synth_ice40", {"SB_LUT4": 1}, "SB_DFF", "SB_RAM")
FPGAS = (
    ICE40,
    Fpga("AMD 7-series", "synth_xilinx -flatten", {r"LUT\d|INV|SRL": 1}, "FD[RSCP]E", "RAMB"),
    Fpga("ECP5", "synth_ecp5", {"LUT4": 1, "CCU2C": 2}, "TRELLIS_FF", "P?DPW?16KD"),
    Fpga("Gowin", "synth_gowin", {r"LUT\d|ALU": 1}, "DFF", "(SDP|DP|SP)(X9)?B?$"),
)


@dataclass(frozen=True)
class Mapped:
    """What a design takes on its own, and what is wrong with its netlist."""

    luts: int
    flip_flops: int
    rams: int
    faults: list[str]


def synthesize(design: Design, cache: Path = FOLDER, fpga: Fpga = ICE40) -> Path:
    """Return a folder with the design's netlist, as netlist.json and netlist.v.

    Raises:
        SynthesisError: It does not elaborate, or has a latch, a loop, or a net with no driver or
            several.
    """
    folders = rtl_folders()
    files = with_dependencies(design.sources or [module_files(folders)[design.top]], folders)
    script = [
        *elaborate(design.top, files, design.parameters),
        # Before any optimisation, which could hide a fault or turn a latch into a LUT.
        "proc",
        "flatten",
        f"select -assert-none {_LATCHES}",
        "check -assert",
        "select -write synchronisers.txt w:*metastable",
        fpga.command,
        f"rename -top {design.top}",
        "hierarchy -purge_lib",
        "write_json netlist.json",
        "splitnets",
        "opt_clean -purge",
        "write_verilog -noattr netlist.v",
    ]
    inputs = {file.name: file.read_text() for file in (*files, *design.tables)}
    inputs["synth.ys"] = "\n".join(script)
    try:
        return run_tool("yosys", ["-s", "synth.ys"], inputs, name=design.top, cache=cache)
    except SynthesisError as error:
        if _LATCHES in str(error):
            raise SynthesisError(f"it has a latch: assign on every path\n{error}") from None
        raise


def read_netlist(design: Design, folder: Path) -> dict[str, Any]:
    """Return the design's module from the netlist.json that `synthesize` made."""
    module: dict[str, Any] = json.loads((folder / "netlist.json").read_text())["modules"][
        design.top
    ]
    return module


def map_to(fpga: Fpga, design: Design, cache: Path = FOLDER) -> Mapped:
    """Synthesize the design, count its cells and check them."""
    folder = synthesize(design, cache, fpga)
    module = read_netlist(design, folder)

    def count(pattern: str) -> int:
        return sum(bool(re.match(pattern, cell["type"])) for cell in module["cells"].values())

    def faults() -> Iterator[str]:
        listed = (folder / "synchronisers.txt").read_text().split()
        first_stages = [name.rpartition("/")[2] for name in listed]
        if "clk_ref" in design.clocks and not first_stages:
            yield "it has no synchroniser: cross into clk_ref through led_sync"
        yield from synchroniser_faults(module, first_stages, fpga.flip_flop)
        if count(fpga.block_ram) < design.min_rams:
            yield "its memory did not become block RAM"

    luts = sum(size * count(pattern) for pattern, size in fpga.luts.items())
    return Mapped(luts, count(fpga.flip_flop), count(fpga.block_ram), list(faults()))
