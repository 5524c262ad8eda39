"""Proves that a mutant has the same outputs as the netlist, from power-up and for any inputs."""

from dataclasses import dataclass

from flows.mutate.miter import write_miter
from flows.mutate.netlist import Mutant, Netlist
from flows.native_yosys import Verdict, run_abc

# This merges the signals that induction shows to be equal, which often leaves nothing to prove.
_INDUCTION = "orpos; &get; &scl; &lcorr; &scorr; &put"
_OUTPUT_IS_CONSTANT = "comb; cone -O 0; dsat -C 1000"
# Listing every reachable state suits a small module, however long its counters run.
_ALL_STATES = "addflop; reach -F 100000 -B 200000"
_PDR = "addflop; pdr -s -f"


@dataclass(frozen=True)
class Attempt:
    """One try at a proof.

    Attributes:
        after: The part of a mutant's tests to run first. A proof that fails is time wasted.
        whole: Compare the whole design, and not only the mutated module.
        search: The ABC commands for whatever induction leaves open.
        cpu_limit_s: For the induction, and again for the search.
        own_registers: See `write_miter`.
    """

    after: float
    whole: bool
    search: str
    cpu_limit_s: int
    own_registers: int | None = None


ATTEMPTS = {
    "module proof": Attempt(0.15, False, _ALL_STATES, 1),
    "design proof": Attempt(0.3, True, _PDR, 3, own_registers=0),
    "design proof with own registers": Attempt(0.5, True, _PDR, 5, own_registers=1),
    "long module proof": Attempt(1.0, False, _PDR, 10),
    "long search of the module's states": Attempt(1.0, False, _ALL_STATES, 12),
    "long proof": Attempt(1.0, True, _PDR, 15),
}


def is_equivalent(netlist: Netlist, mutant: Mutant, attempt: Attempt) -> bool:
    """Whether this attempt proves it. If not, the mutant may or may not differ."""
    folder = mutant.file.with_suffix("")
    top = f"{netlist.target.top}_netlist0" if attempt.whole else mutant.module
    name = f"{top}-{attempt.own_registers}"
    write_miter(netlist, mutant, top, folder / f"{name}.aig", attempt.own_registers)
    induction = f"{_INDUCTION}; write_aiger {name}-open.aig; {_OUTPUT_IS_CONSTANT}"
    verdict = run_abc(folder, name, induction, attempt.cpu_limit_s)
    if verdict is Verdict.TRACE_FOUND:  # from some state, which need not be reachable
        verdict = run_abc(folder, f"{name}-open", attempt.search, attempt.cpu_limit_s)
    return verdict is Verdict.NEVER_SET
