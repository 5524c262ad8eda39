"""Builds a miter: a circuit with a design and its mutant, which asserts that they behave alike."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from flows.mutate.netlist import Mutant, Netlist
from flows.mutate.shared_state import share_registers
from flows.native_yosys import run_yosys, to_aiger

# An open-drain pin, with its pull-up.
_PULL_UP = """
module \\$tribuf #(parameter WIDTH = 1) (input [WIDTH-1:0] A, input EN, output [WIDTH-1:0] Y);
    assign Y = EN ? A : {WIDTH{1'b1}};
endmodule
"""


def write_miter(
    netlist: Netlist, mutant: Mutant, top: str, file: Path, own_registers: int | None = None
) -> None:
    """Write a miter for ABC.

    Args:
        netlist: The unmutated design.
        mutant: One of its mutants.
        top: The module to compare, with all that is below it.
        file: The .aig file to write, two folders below the netlist's.
        own_registers: The mutant has its own registers only for this many clocks from the mutation,
            and shares the others. With None, it has all its own.
    """
    folder = file.parent
    folder.mkdir(exist_ok=True)
    (folder / "pull_up.v").write_text(_PULL_UP)
    script = []
    for name, change in (("gold", ""), ("gate", mutant.command)):
        script += ["read_rtlil ../../netlist.il", change, f"hierarchy -top {top}", "flatten"]
        script += [f"rename {top} {name}", f"design -stash {name}"]
    script += [
        "design -copy-from gold gold",
        "design -copy-from gate gate",
        "techmap -map pull_up.v",
        # Without this, a register with constant bits can leave Yosys with two initial values.
        "opt_clean",
        "expose -evert t:$mem_v2",
        # An index out of range reads the same in both designs, and is not a free choice in each.
        "techmap t:$shiftx",
        "setundef -zero -init",
        "write_rtlil pair.il",
        "json -o ports.json gold/x:*",
    ]
    run_yosys(folder, "pair", script)

    # A mutated clock is no longer the one clock.
    one_clock = netlist.target.one_clock and not re.search(r"-port (CLK|clk) ", mutant.command)
    ports = json.loads((folder / "ports.json").read_text())["modules"]["gold"]["ports"]
    (folder / "miter.sv").write_text("\n".join(_miter_lines(ports, one_clock=one_clock)))
    script = ["read_rtlil pair.il", "read_verilog -formal -sv miter.sv", "hierarchy -top miter"]
    script += ["proc", "flatten"]
    if own_registers is not None and one_clock:
        run_yosys(folder, "flat", [*script, "chformal -lower", "write_json flat.json"])
        design = json.loads((folder / "flat.json").read_text())
        share_registers(design["modules"]["miter"], but_nearest=own_registers)
        (folder / "shared.json").write_text(json.dumps(design))
        script = ["read_json shared.json", "hierarchy -top miter"]
    run_yosys(folder, file.stem, [*script, *to_aiger(file.stem, one_clock=one_clock)])


def _miter_lines(ports: Mapping[str, Any], *, one_clock: bool) -> Iterator[str]:
    """Yield the miter's Verilog, for two designs whose memories have been turned into ports.

    The memories themselves are left out, as they would swamp the proof. Instead the miter asserts
    that both designs write alike. A read, which has no clock in the netlist, then gives any value,
    but the same value to both for the same address.
    """
    yield "module miter;"
    for name, port in ports.items():
        gold, gate, width = f"\\gold.{name} ", f"\\gate.{name} ", len(port["bits"])
        yield f"wire [{width - 1}:0] {gold}, {gate};"
        if port["direction"] == "input":
            yield f"assign {gold} = $anyseq;"
        if name.endswith(".RD_DATA"):
            address = name.replace(".RD_DATA", ".RD_ADDR")
            yield f"assign {gate} = \\gold.{address} == \\gate.{address} ? {gold} : $anyseq;"
        elif port["direction"] == "input":
            yield f"assign {gate} = {gold};"
        elif name.startswith("status_") and name != "status_valid" and "status_valid" in ports:
            # The fields of a report count only while it is valid.
            yield f"always @* assert (!\\gold.status_valid || {gold} == {gate});"
        elif not name.endswith((".RD_ADDR", "_CLK") if one_clock else ".RD_ADDR"):
            yield f"always @* assert ({gold} == {gate});"
    for design in ("gold", "gate"):
        connections = ", ".join(f".\\{name} (\\{design}.{name} )" for name in ports)
        yield f"{design} {design}_design ({connections});"
    yield "endmodule\n"
