"""Turns a proof into checks, and runs each through Yosys and ABC."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from cocotbext.led.verilog import rtl_folders, with_dependencies
from flows.errors import FlowError
from flows.formal.proofs import Proof
from flows.native_yosys import Verdict, is_unsatisfiable, run_abc, run_yosys, to_aiger
from harness.patch import PatchError, patched_texts
from harness.paths import BUILD, ROOT

HARNESSES = ROOT / "tb" / "formal"
CPU_LIMIT_S = 300

_PDR = "fold; orpos; scleanup; pdr -s -f"
_SEARCH = "scleanup; &get; &sim -m -F 100000 -W 2"
_LEMMAS = "c:lemma_*"
_MEMORY = re.compile(r"(.+)\[0:(\d+)\]")


@dataclass(frozen=True)
class Check:
    """The proof of the lemmas, or of the claims given those; or the search for a cover or bug."""

    proof: Proof
    kind: Literal["lemmas", "claims", "cover", "bug"]
    label: str = ""

    @property
    def method(self) -> str:
        """How it is proved. Lemmas are always written to be inductive."""
        return "induction" if self.kind == "lemmas" else self.proof.method


def checks_of(proof: Proof) -> list[Check]:
    """Return all that a proof has to pass, or raise `FlowError` if it lacks a cover or a bug."""
    text = (HARNESSES / f"{proof.harness}.sv").read_text()
    covers = re.findall(r"(\w+):\s*cover\b", text)
    assertions = re.findall(r"(\w+):\s*assert\b", text)
    claims = [name for name in assertions if not name.startswith("lemma_")]
    if not covers or not claims or set(claims) != set(proof.bugs):
        raise FlowError(
            f"{proof.harness} needs a labelled cover and assertion, and in formal/proofs.py a bug "
            f"for each of: {', '.join(claims)}"
        )
    return [
        *([Check(proof, "lemmas")] if "lemma_" in text else []),
        Check(proof, "claims"),
        *(Check(proof, "cover", label) for label in covers),
        *(Check(proof, "bug", label) for label in claims),
    ]


def _connect(probe: str) -> str:
    """Return the command that connects a harness's wire to the signal or memory that it names."""
    sources = [probe]
    if memory := _MEMORY.fullmatch(probe):
        sources = [f"{memory[1]}[{word}]" for word in range(int(memory[2]), -1, -1)]
    return f"connect -nounset -set {probe} {','.join(f'probed_{name}' for name in sources)}"


def _write_model(check: Check, folder: Path) -> None:
    proof = check.proof
    files = with_dependencies([HARNESSES / f"{proof.harness}.sv"], [HARNESSES, *rtl_folders()])
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for file in (*files, HARNESSES / "cover_as_assert.v"):
        shutil.copy(file, folder)
    if check.kind == "bug":
        for name, text in patched_texts([proof.bugs[check.label]]).items():
            (folder / Path(name).name).write_text(text)

    probes = sorted(set(re.findall(r"\\(dut\.\S+)", files[-1].read_text())))
    directed = "-DDIRECTED" if check.label else ""
    # Lemmas, covers and planted bugs are about the design as it is.
    cuts = [f"probed_{name}" if probes else name for name in proof.cut if check.kind == "claims"]
    values = "".join(f" -chparam {name} {value}" for name, value in proof.parameters.items())
    claims = f"t:$assert {_LEMMAS} %d c:{proof.assumes} %u"
    keep = {"lemmas": _LEMMAS, "claims": claims}.get(check.kind, f"c:{check.label}")
    script = [
        f"read_verilog -formal -sv -defer {directed} {' '.join(file.name for file in files)}",
        f"hierarchy -check -top {proof.harness}{values}",
        "proc",
        # Not the hierconn attribute, which loses a register's initial value.
        *([f"cd {proof.harness}", "rename dut probed_dut", "cd"] if probes else []),
        "flatten",
        "memory_collect; memory_map" if any(map(_MEMORY.fullmatch, probes)) else "",
        *map(_connect, probes),
        "check -assert",
        *(f"select -assert-any w:{name}; cutpoint w:{name}" for name in cuts),
        "chformal -lower",
        f"select -assert-any {keep}",
        f"chformal -remove t:$assert t:$cover %u {keep} %d",
        f"chformal -assert2assume {_LEMMAS}" if check.kind == "claims" else "",
        "techmap -map cover_as_assert.v",
        *to_aiger("model", one_clock=proof.one_clock),
    ]
    run_yosys(folder, "model", script)


def _is_proved(check: Check, folder: Path) -> bool:
    if check.method == "PDR":
        return run_abc(folder, "model", _PDR, CPU_LIMIT_S) is Verdict.NEVER_SET
    k = 1 if check.proof.one_clock else 2  # a clock that is an input takes two steps for an edge
    base = f"fold; orpos; frames -i -F {k + 1}; orpos"
    # From any state, the assertions hold for k steps and then fail.
    step = f"fold; orpos; frames -F {k + 1}; swappos -N {k}; constr -N {k}; fold; comb; cone -O 0"
    return all(is_unsatisfiable(folder, "model", case, CPU_LIMIT_S) for case in (base, step))


def run_check(check: Check, build: Path = BUILD / "formal") -> str | None:
    """Return what is wrong, or None if the check passes."""
    name = "-".join(filter(None, (check.kind, check.label)))
    folder = build / str(check.proof).replace(" ", "-") / name
    try:
        _write_model(check, folder)
        if not check.label:
            return None if _is_proved(check, folder) else _explain(check.proof, folder)
        if run_abc(folder, "model", _SEARCH, CPU_LIMIT_S) is not Verdict.TRACE_FOUND:
            return f"no trace was found; see {folder}"
    except (FlowError, PatchError) as error:
        return str(error)
    return None


def _explain(proof: Proof, folder: Path) -> str:
    """Look for a trace that breaks a failed proof, and make waves of it."""
    if run_abc(folder, "model", _PDR, 60) is not Verdict.TRACE_FOUND:
        return f"not proved, and no trace against it was found; see {folder}"
    replay = "sim -multiclock -zinit -r model.aiw -map model.aim -vcd trace.vcd"
    run_yosys(folder, "trace", ["read_rtlil model.il", replay])
    return f"an assertion fails; see {folder / 'trace.vcd'}"
