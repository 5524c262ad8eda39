"""Implements the designs, tests their netlists, and runs the checks that need these tools."""

import os
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from flows import variables
from flows.errors import FlowError, run_flow
from flows.pytest_run import ALL_CORES, run_pytest
from flows.synth.designs import CHIP_DESIGNS, CONTROLLER_DESIGNS, DESIGNS, PWM_DESIGNS, Design
from flows.synth.ice40 import implement, shortfalls
from flows.synth.mapping import FPGAS, ICE40, Fpga, Mapped, map_to, synthesize
from flows.synth.netlist import directed_tests, write_overlay
from flows.synth.tools import FOLDER, SynthesisError, run_tool
from harness.paths import TESTS


def _size(mapped: Mapped) -> str:
    return f"{mapped.luts:5}{mapped.flip_flops:6}{mapped.rams:5}"


def _build(fpga: Fpga, design: Design) -> tuple[str, list[str]]:
    """Return the design's figures and faults. Only the iCE40 is also placed and routed."""
    try:
        if fpga is not ICE40:
            mapped = map_to(fpga, design)
            return _size(mapped), mapped.faults
        result = implement(design)
    except SynthesisError as error:
        return " failed", [str(error)]
    clocks = ", ".join(
        f"{clock} {result.fmax[clock]:.0f} ({mhz:g})"
        for clock, mhz in design.clocks.items()
        if clock in result.fmax  # a clock with no path to itself has none
    )
    return f"{_size(result)}  {clocks}", list(shortfalls(design, result))


def build_all(fpga: Fpga, designs: Sequence[Design]) -> list[str]:
    """Print a table as the designs are done, and return all that is wrong with them."""
    problems = []
    speed = "  Fmax in MHz (target)" if fpga is ICE40 else ""
    print(f"\n{fpga.name:44}{'LUT':>5}{'FF':>6}{'RAM':>5}{speed}", flush=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        built = pool.map(partial(_build, fpga), designs)
        for design, (figures, faults) in zip(designs, built, strict=True):
            print(f"{design!s:44}{figures}", flush=True)
            problems += [f"{design}, on {fpga.name}: {fault}" for fault in faults]
    return problems


def run_netlist_tests(chips: Iterable[str]) -> list[str]:
    """Run each chip's directed tests on its netlists, and return what failed."""
    problems = []
    for chip in chips:
        try:
            for designs, tests in directed_tests(chip):
                design, netlists = designs[0], [synthesize(design) for design in designs]
                print(f"\nDirected tests on the netlist of {design}", flush=True)
                overlay = netlists[0] / "overlay"
                write_overlay(chip, netlists, overlay)
                options = [f"--overlay={overlay}", f"--build-dir={FOLDER}"]
                if run_pytest([*tests, *options, *ALL_CORES]):
                    problems.append(f"{design}: its netlist fails; repeat: make synth CHIP={chip}")
        except SynthesisError as error:
            problems.append(f"{chip}: {error}")
    return problems


def main() -> int:
    """Do all of it, or what CHIP names."""
    groups = {
        **{design.top: (design,) for design in CHIP_DESIGNS},
        "controllers": CONTROLLER_DESIGNS,
        "pwm": PWM_DESIGNS,
    }
    chosen = variables.from_environment().get("CHIP", "").lower()
    if chosen and chosen not in groups:
        raise FlowError(f"CHIP={chosen} is unknown: choose from {', '.join(sorted(groups))}")

    print("Starting Yosys and nextpnr. The first time, that takes a minute or two.", flush=True)
    for tool in ("yosys", "nextpnr-ice40"):  # one at a time, or each worker would compile them
        run_tool(tool, ["--version"], {}, name="start")

    designs = groups[chosen] if chosen else DESIGNS
    problems = [problem for fpga in FPGAS for problem in build_all(fpga, designs)]
    problems += run_netlist_tests(design.top for design in designs if design in CHIP_DESIGNS)
    if not chosen:
        print(
            "\nPlanted faults, the constraints, the FuseSoC core and the board example", flush=True
        )
        checks = sorted(map(str, (TESTS / "synth").glob("check_*.py")))
        if run_pytest([*checks, *ALL_CORES]):
            problems.append("the checks in tb/tests/synth fail")

    print("", *(f"error: {problem}" for problem in problems), sep="\n")
    print("make synth failed" if problems else "make synth passed")
    return int(bool(problems))


if __name__ == "__main__":
    run_flow(main)
