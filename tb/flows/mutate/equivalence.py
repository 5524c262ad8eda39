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
        own_registers: See `write_miter`.
    """

    after: float
    whole: bool
    commands: str
    cpu_limit_s: int
    own_registers: int | None = None


ATTEMPTS = {
    "module proof": Attempt(0.15, False, f"{_INDUCTION}; {_OUTPUT_IS_CONSTANT}", 2),
    "module states": Attempt(0.15, False, f"{_INDUCTION}; {_ALL_STATES}", 1),
    "design proof": Attempt(0.3, True, f"{_INDUCTION}; {_OUTPUT_IS_CONSTANT}", 10),
    "shared registers": Attempt(0.3, True, f"{_INDUCTION}; {_PDR}", 3, own_registers=0),
    "nearly shared registers": Attempt(0.5, True, f"{_INDUCTION}; {_PDR}", 5, own_registers=1),
    "long module proof": Attempt(1.0, False, f"{_INDUCTION}; {_PDR}", 10),
    "long module states": Attempt(1.0, False, f"{_INDUCTION}; {_ALL_STATES}", 12),
    "long proof": Attempt(1.0, True, f"{_INDUCTION}; {_PDR}", 15),
}


def is_equivalent(netlist: Netlist, mutant: Mutant, attempt: Attempt) -> bool:
    """Whether this attempt proves it. If not, the mutant may or may not differ."""
    folder = mutant.file.with_suffix("")
    top = f"{netlist.target.top}_netlist0" if attempt.whole else mutant.module
    name = f"{top}-{attempt.own_registers}"
    done = folder / f"{name}.done"
    if not done.exists():
        write_miter(netlist, mutant, top, folder / f"{name}.aig", attempt.own_registers)
        done.touch()
    return run_abc(folder, name, attempt.commands, attempt.cpu_limit_s) is Verdict.NEVER_SET
