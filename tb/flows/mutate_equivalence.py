"""Proves that a mutant has the same outputs as the netlist, from power-up and for any inputs."""

from flows.formal_tools import Verdict, run_abc, run_yosys, to_aiger
from flows.mutate_netlist import Mutant, Netlist

CPU_LIMIT_S = 15

_PROVE = "orpos; &get; &scl; &lcorr; &scorr; &put; pdr -s -f"
# An open-drain pin, with its pull-up.
_PULL_UP = """
module \\$tribuf #(parameter WIDTH = 1) (input [WIDTH-1:0] A, input EN, output [WIDTH-1:0] Y);
    assign Y = EN ? A : {WIDTH{1'b1}};
endmodule
"""


def is_equivalent(netlist: Netlist, mutant: Mutant) -> bool:
    """Try the mutated module alone, which is quick, and then the whole design."""
    folder = mutant.file.with_suffix("")
    folder.mkdir(exist_ok=True)
    (folder / "pull_up.v").write_text(_PULL_UP)
    # A mutated clock is no longer the one clock.
    one_clock = netlist.target.one_clock and "-port CLK" not in mutant.command
    for top in dict.fromkeys([mutant.module, f"{netlist.target.top}_netlist0"]):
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
            *to_aiger(top, one_clock=one_clock),
        ]
        run_yosys(folder, top, script)
        if run_abc(folder, top, _PROVE, CPU_LIMIT_S) is Verdict.NEVER_SET:
            return True
    return False
