"""Runs bench.py on one of the controllers, and exits with 1 if a test fails."""

import argparse
import sys
from pathlib import Path

from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

DESIGNS = {
    "correct": ("icarus", "bar_graph", ["bar_graph.v"]),
    "faulty": ("icarus", "faulty_bar_graph", ["bar_graph.v", "faulty_bar_graph.v"]),
    "vhdl": ("ghdl", "bar_graph", ["bar_graph.vhd"]),
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("design", nargs="?", choices=DESIGNS, default="correct")
design = parser.parse_args().design
simulator, toplevel, files = DESIGNS[design]

here = Path(__file__).resolve().parent
runner = get_runner(simulator)
runner.build(
    sources=[here / file for file in files],
    hdl_toplevel=toplevel,
    build_dir=here / "build" / design,
    always=True,
)
tests, failures = get_results(runner.test(test_module="bench", hdl_toplevel=toplevel))
sys.exit(1 if failures or not tests else 0)
