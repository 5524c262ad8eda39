"""Proves that a mutant has the same outputs as the netlist, from power-up and for any inputs."""

import re
from dataclasses import dataclass
from pathlib import Path

from flows.mutate.netlist import Mutant, Netlist
from flows.native_yosys import Verdict, run_abc, run_yosys, to_aiger

_INDUCTION = "orpos; &get; &scl; &lcorr; &scorr; &put"
_OUTPUT_IS_CONSTANT = "comb; cone -O 0; dsat -C 1000"
# An open-drain pin, with its pull-up.
_PULL_UP = """
module \\$tribuf #(parameter WIDTH = 1) (input [WIDTH-1:0] A, input EN, output [WIDTH-1:0] Y);
    assign Y = EN ? A : {WIDTH{1'b1}};
endmodule
"""


@dataclass(frozen=True)
class Attempt:
    """One try at a proof.

    Attributes:
        after: The part of a mutant's tests to run first. A proof that fails is time wasted.
        whole: Compare the whole design, and not only the mutated module.
    """

    after: float
    whole: bool
    commands: str
    cpu_limit_s: int


ATTEMPTS = {
    "module proof": Attempt(0.15, False, f"{_INDUCTION}; {_OUTPUT_IS_CONSTANT}", 2),
    "design proof": Attempt(0.4, True, f"{_INDUCTION}; {_OUTPUT_IS_CONSTANT}", 10),
    "long module proof": Attempt(1.0, False, f"{_INDUCTION}; pdr -s -f", 10),
    "long proof": Attempt(1.0, True, f"{_INDUCTION}; pdr -s -f", 15),
}


def is_equivalent(netlist: Netlist, mutant: Mutant, attempt: Attempt) -> bool:
    """Whether this attempt proves it. If not, the mutant may or may not differ."""
    folder = mutant.file.with_suffix("")
    top = f"{netlist.target.top}_netlist0" if attempt.whole else mutant.module
    done = folder / f"{top}.done"
    if not done.exists():
        _write_miter(netlist, mutant, top, folder)
        done.touch()
    return run_abc(folder, top, attempt.commands, attempt.cpu_limit_s) is Verdict.NEVER_SET


def _write_miter(netlist: Netlist, mutant: Mutant, top: str, folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    (folder / "pull_up.v").write_text(_PULL_UP)
    # A mutated clock is no longer the one clock.
    on_clock = re.search(r"-port (CLK|clk) ", mutant.command)
    script = []
    for name, change in (("gold", ""), ("gate", mutant.command)):
        script += ["read_rtlil ../../netlist.il", change, f"hierarchy -top {top}", "flatten"]
        script += [f"rename {top} {name}", f"design -stash {name}"]
    script += [
        "design -copy-from gold gold",
        "design -copy-from gate gate",
        "techmap -map pull_up.v",
        "memory_collect",
        "memory_map",
        "setundef -zero -init",  # block RAM powers up clear
        "miter -equiv -flatten -make_assert gold gate miter",
        "hierarchy -top miter",
        "delete -output",
        *to_aiger(top, one_clock=netlist.target.one_clock and not on_clock),
    ]
    run_yosys(folder, top, script)
