"""Every name in the XDC and SDC files is in the netlist, and every clock there is in the files."""

import re

import pytest

from flows.synth.constraints import FOLDER
from flows.synth.designs import CHIP_DESIGNS, CONTROLLER_DESIGNS
from flows.synth.mapping import read_netlist, synthesize
from tests.rtl.tcl import read_constraints


@pytest.mark.parametrize("kind", ["xdc", "sdc"])
@pytest.mark.parametrize("design", [*CHIP_DESIGNS, *CONTROLLER_DESIGNS], ids=str)
def test_names(design, kind):
    found = read_constraints(FOLDER / f"{design.top}.{kind}")
    module = read_netlist(design, synthesize(design))
    ports = module["ports"]
    assert found.ports <= {name + "[*]" * (len(port["bits"]) > 1) for name, port in ports.items()}

    flip_flops = [c["connections"] for c in module["cells"].values() if "DFF" in c["type"]]
    clock_of = {cell["Q"][0]: cell["C"][0] for cell in flip_flops}
    constrained = {ports[name]["bits"][0] for name in found.clocks if name in found.ports}
    for pin in found.pins:
        register = re.fullmatch(r"\*(\w+)(_reg/C|\|clk)", pin)[1]
        nets = [net for name, net in module["netnames"].items() if name.endswith(f".{register}")]
        (output,) = {bit for net in nets for bit in net["bits"]}
        constrained.add(clock_of[output])

    if design in CHIP_DESIGNS:
        # A clock that is a gate of other clocks is theirs to a timing tool.
        for cell in module["cells"].values():
            pins = cell["connections"]
            inputs = {pins[f"I{n}"][0] for n in range(4)} if cell["type"] == "SB_LUT4" else {None}
            if inputs - {"0", "1"} <= constrained:
                constrained.add(pins["O"][0])
        assert set(clock_of.values()) <= constrained
