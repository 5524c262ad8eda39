"""Places and routes one design on an iCE40 HX8K with nextpnr, and holds it to its targets."""

import itertools
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from flows.synth.designs import Design
from flows.synth.mapping import ICE40, Mapped, map_to, synthesize
from flows.synth.tools import FOLDER, run_tool


@dataclass(frozen=True)
class Result(Mapped):
    """A design's netlist, and how fast it is once routed."""

    fmax: dict[str, float]  # MHz, for each clock with a path to itself
    crossings: dict[tuple[str, str], float]  # ns


def implement(design: Design, cache: Path = FOLDER) -> Result:
    """Synthesize, place and route the design."""
    netlist = json.loads((synthesize(design, cache) / "netlist.json").read_text())
    module = netlist["modules"][design.top]
    if design.enclosed:
        (clock,) = design.clocks
        _enclose(module, clock)
    rates = "".join(f"set_frequency {clock} {mhz}\n" for clock, mhz in design.clocks.items())
    arguments = "--hx8k --package ct256 --seed 1 --json in.json --report report.json"
    arguments += " --pcf rates.pcf --pcf-allow-unconstrained --timing-allow-fail"
    inputs = {"in.json": json.dumps(netlist), "rates.pcf": rates}
    folder = run_tool("nextpnr-ice40", arguments.split(), inputs, name=design.top, cache=cache)
    report = json.loads((folder / "report.json").read_text())

    crossings: dict[tuple[str, str], float] = {}
    for path in report["critical_paths"]:
        ends = _clock_name(path["from"]), _clock_name(path["to"])
        delay = sum(step["delay"] for step in path["path"])
        crossings[ends] = max(delay, crossings.get(ends, 0))
    return Result(
        **vars(map_to(ICE40, design, cache)),
        fmax={_clock_name(net): rate["achieved"] for net, rate in report["fmax"].items()},
        crossings=crossings,
    )


def shortfalls(design: Design, result: Result) -> Iterator[str]:
    """Yield each way in which the result misses the design's targets."""
    timed = {clock for ends in result.crossings for clock in ends} - {"<async>"}
    for clock in sorted(timed - design.clocks.keys()):
        yield f"clock {clock} has no target: add it to the design, or stop making it from logic"
    for clock, mhz in design.clocks.items():
        if clock not in timed:
            yield f"clock {clock} was not timed: nothing runs on it"
        elif result.fmax.get(clock, mhz) < mhz:
            yield f"missed timing: {clock} reaches {result.fmax[clock]:.1f} MHz of {mhz:g}"
    for (source, sink), limit in design.crossings.items():
        delay = result.crossings.get((source, sink))
        if delay is None:
            yield f"no path from {source} to {sink} was timed"
        elif delay > limit:
            yield f"missed timing: {source} to {sink} takes {delay:.1f} ns of {limit:g}"
    if design.max_luts is not None and result.luts > design.max_luts:
        yield f"it takes {result.luts} LUT4, and may take {design.max_luts}"
    yield from result.faults


def _clock_name(net: str) -> str:
    """Turn nextpnr's "posedge clk$SB_IO_IN_$glb_clk" into "clk", and "q_SB_DFF_C" into "q"."""
    return re.sub(r"^(posedge|negedge) |_?\$.*|_SB_.*", "", net)


def _enclose(module: dict[str, Any], clock: str) -> None:
    """Feed the inputs from a shift register and register the outputs, in a Yosys JSON module.

    Paths through the ports then count towards Fmax, and wide inputs need no pins. It is done after
    synthesis, so it cannot change the design's own logic.
    """
    ports = module["ports"]
    used = [bit for net in module["netnames"].values() for bit in net["bits"]]
    fresh = itertools.count(1 + max(bit for bit in used if isinstance(bit, int)))

    def register(d: int, q: int) -> int:
        module["cells"][f"enclosure_{q}"] = {
            "type": "SB_DFF",
            "port_directions": {"C": "input", "D": "input", "Q": "output"},
            "connections": {"C": ports[clock]["bits"], "D": [d], "Q": [q]},
        }
        return q

    first = previous = next(fresh)
    outputs = []
    for name in [name for name in ports if name != clock]:
        port = ports.pop(name)
        for bit in port["bits"]:
            if port["direction"] == "input":
                previous = register(previous, bit)
            elif isinstance(bit, int):  # and not a constant
                outputs.append(register(bit, next(fresh)))
    ports["enclosure_in"] = {"direction": "input", "bits": [first]}
    ports["enclosure_out"] = {"direction": "output", "bits": outputs}
