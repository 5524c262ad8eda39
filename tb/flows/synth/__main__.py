"""Implements the designs, tests their netlists, and runs the checks that need these tools."""

import os
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor

from flows import variables
from flows.errors import FlowError, run_flow
from flows.paths import TESTS
from flows.pytest_run import ALL_CORES, run_pytest
from flows.synth.designs import DESIGNS, Design
from flows.synth.ice40 import Result, implement, shortfalls, synthesize
from flows.synth.netlist import directed_tests, write_overlay
from flows.synth.tools import FOLDER, SynthesisError, run_tool

CHIPS = [design.top for design in DESIGNS if "clk_ref" in design.clocks]


def table_row(design: Design, result: Result) -> str:
    """Return the design's line of the table. A clock with no path to itself has no Fmax."""
    clocks = ", ".join(
        f"{clock} {result.fmax[clock]:.0f} ({mhz:g})"
        for clock, mhz in design.clocks.items()
        if clock in result.fmax
    )
    return f"{design!s:40}{result.luts:5}{result.flip_flops:6}{result.rams:5}  {clocks}"


def implement_all(designs: Sequence[Design]) -> list[str]:
    """Print the table as the designs are done, and return all that is wrong with them."""
    problems = []
    print(f"{'iCE40 HX8K':40}{'LUT4':>5}{'FF':>6}{'RAM':>5}  Fmax in MHz (target)", flush=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        jobs = [pool.submit(implement, design) for design in designs]
        for design, job in zip(designs, jobs, strict=True):
            try:
                result = job.result()
            except SynthesisError as error:
                print(f"{design!s:40} failed", flush=True)
                problems.append(f"{design}: {error}")
            else:
                print(table_row(design, result), flush=True)
                problems += [f"{design}: {problem}" for problem in shortfalls(design, result)]
    return problems


def run_netlist_tests(chips: Iterable[str]) -> list[str]:
    """Run each chip's directed tests on its netlists, and return what failed."""
    problems = []
    for chip in chips:
        try:
            for design, tests in directed_tests(chip):
                print(f"\nDirected tests on the netlist of {design}", flush=True)
                netlist = synthesize(design)
                write_overlay(chip, netlist, netlist / "overlay")
                options = [f"--overlay={netlist / 'overlay'}", f"--build-dir={FOLDER}"]
                if run_pytest([*tests, *options, *ALL_CORES]):
                    problems.append(f"{design}: its netlist fails; repeat: make synth CHIP={chip}")
        except SynthesisError as error:
            problems.append(f"{chip}: {error}")
    return problems


def main() -> int:
    """Do all of it, or what CHIP names."""
    groups = {
        **{chip: [d for d in DESIGNS if d.top == chip] for chip in CHIPS},
        "controllers": [d for d in DESIGNS if d.top.endswith("_controller")],
        "pwm": [d for d in DESIGNS if d.top.endswith("_pwm")],
    }
    chosen = variables.from_environment().get("CHIP", "").lower()
    if chosen and chosen not in groups:
        raise FlowError(f"CHIP={chosen} is unknown: choose from {', '.join(sorted(groups))}")

    print("Starting Yosys and nextpnr. The first time, that takes a minute or two.", flush=True)
    for tool in ("yosys", "nextpnr-ice40"):  # one at a time, or each worker would compile them
        run_tool(tool, ["--version"], {}, name="start")

    problems = implement_all(groups[chosen] if chosen else DESIGNS)
    problems += run_netlist_tests(chip for chip in CHIPS if chosen in ("", chip))
    if not chosen:
        print("\nPlanted faults, the FuseSoC core and the board example", flush=True)
        checks = sorted(map(str, (TESTS / "synth").glob("check_*.py")))
        if run_pytest([*checks, *ALL_CORES]):
            problems.append("the checks in tb/tests/synth fail")

    print("", *(f"error: {problem}" for problem in problems), sep="\n")
    print("make synth failed" if problems else "make synth passed")
    return int(bool(problems))


if __name__ == "__main__":
    run_flow(main)
