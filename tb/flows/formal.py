"""``make formal``: proves each harness in tb/formal, reaches its covers, and catches its bugs.

A proof has no depth bound. A cover or a planted bug counts only with a trace from power-up. Such
traces are thousands of steps long, so they come from random simulation, and the macro DIRECTED lets
a harness tie off the inputs, such as a reset, that would keep a random run from getting anywhere.

A harness reads a signal inside its instance ``dut`` by declaring a wire with the escaped name of
that signal's path.
"""

import os
import re
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from cocotbext.led._sources import rtl_folders, with_dependencies
from flows.environment import BUILD, ROOT
from flows.errors import FlowError, run_flow
from flows.formal_proofs import PROOFS, Bug, Proof
from flows.formal_tools import Verdict, is_unsatisfiable, run_abc, run_yosys, to_aiger

HARNESSES = ROOT / "tb" / "formal"
CPU_LIMIT_S = 300

_PDR = "fold; orpos; scleanup; pdr -s -f"
_SEARCH = "scleanup; &get; &sim -m -F 100000 -W 2"
_LEMMAS = "c:lemma_*"


@dataclass(frozen=True)
class Check:
    """The proof of the lemmas, or of the claims given those; or the search for a cover or bug."""

    proof: Proof
    kind: Literal["lemmas", "claims", "cover", "bug"]
    label: str = ""


def checks_of(proof: Proof) -> list[Check]:
    """Return all that a proof has to pass, or raise `FlowError` if it lacks a cover or a bug."""
    text = (HARNESSES / f"{proof.harness}.sv").read_text()
    covers = re.findall(r"(\w+):\s*cover\b", text)
    claims = [name for name in re.findall(r"(\w+):\s*assert\b", text) if name[:6] != "lemma_"]
    if not covers or not claims or set(claims) != set(proof.bugs):
        raise FlowError(
            f"{proof.harness} needs a labelled cover and assertion, and in formal_proofs.py a bug "
            f"for each of: {', '.join(claims)}"
        )
    return [
        *([Check(proof, "lemmas")] if "lemma_" in text else []),
        Check(proof, "claims"),
        *(Check(proof, "cover", label) for label in covers),
        *(Check(proof, "bug", label) for label in claims),
    ]


def _plant(bug: Bug, folder: Path) -> None:
    file = folder / f"{bug.module}.v"
    text = file.read_text()
    if (count := text.count(bug.old)) != 1:
        raise FlowError(f"{file.name} has {bug.old!r} {count} times: update formal_proofs.py")
    file.write_text(text.replace(bug.old, bug.new))


def _write_model(check: Check, folder: Path) -> None:
    proof = check.proof
    files = with_dependencies([HARNESSES / f"{proof.harness}.sv"], [HARNESSES, *rtl_folders()])
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for file in (*files, HARNESSES / "cover_as_assert.v"):
        shutil.copy(file, folder)
    if check.kind == "bug":
        _plant(proof.bugs[check.label], folder)

    probes = sorted(set(re.findall(r"\\(dut\.\S+)", files[-1].read_text())))
    directed = "-DDIRECTED" if check.label else ""
    values = "".join(f" -chparam {name} {value}" for name, value in proof.parameters.items())
    keep = {"lemmas": _LEMMAS, "claims": "t:$assert"}.get(check.kind, f"c:{check.label}")
    script = [
        f"read_verilog -formal -sv -defer {directed} {' '.join(file.name for file in files)}",
        f"hierarchy -check -top {proof.harness}{values}",
        "proc",
        # Not the hierconn attribute, which loses a register's initial value.
        *([f"cd {proof.harness}", "rename dut probed_dut", "cd"] if probes else []),
        "flatten",
        *(f"connect -nounset -set {name} probed_{name}" for name in probes),
        "check -assert",
        "chformal -lower",
        f"select -assert-any {keep}",
        f"chformal -remove t:$assert t:$cover %u {keep} %d",
        f"chformal -assert2assume {_LEMMAS}" if check.kind == "claims" else "",
        "techmap -map cover_as_assert.v",
        *to_aiger("model", one_clock=proof.one_clock),
    ]
    run_yosys(folder, "model", script)


def _is_proved(proof: Proof, folder: Path) -> bool:
    if proof.method == "PDR":
        return run_abc(folder, "model", _PDR, CPU_LIMIT_S) is Verdict.NEVER_SET
    k = 1 if proof.one_clock else 2  # a clock that is an input takes two steps to make an edge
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
            return None if _is_proved(check.proof, folder) else _explain(check.proof, folder)
        if run_abc(folder, "model", _SEARCH, CPU_LIMIT_S) is not Verdict.TRACE_FOUND:
            return f"no trace was found; see {folder}"
    except FlowError as error:
        return str(error)
    return None


def _explain(proof: Proof, folder: Path) -> str:
    """Look for a trace that breaks a failed proof, and make waves of it."""
    if run_abc(folder, "model", _PDR, 60) is not Verdict.TRACE_FOUND:
        return f"not proved, and no trace against it was found; see {folder}"
    replay = "sim -multiclock -zinit -r model.aiw -map model.aim -vcd trace.vcd"
    run_yosys(folder, "trace", ["read_rtlil model.il", replay])
    return f"an assertion fails; see {folder / 'trace.vcd'}"


def _timed(check: Check) -> tuple[str | None, float]:
    start = time.monotonic()
    return run_check(check), time.monotonic() - start


def main() -> int:
    """Run every proof, or those whose name holds TEST."""
    wanted = os.environ.get("TEST", "").strip()
    proofs = [proof for proof in PROOFS if wanted in str(proof)]
    if not proofs:
        names = ", ".join(dict.fromkeys(str(proof).split()[0] for proof in PROOFS))
        raise FlowError(f"TEST={wanted} names no proof: choose from {names}")

    checks = [check for proof in proofs for check in checks_of(proof)]
    failures, shown = 0, None
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for check, (problem, seconds) in zip(checks, pool.map(_timed, checks), strict=True):
            if check.proof is not shown:
                print(shown := check.proof)
            title = {
                "lemmas": f"lemmas, by {check.proof.method}",
                "claims": f"claims, by {check.proof.method}",
                "cover": f"cover {check.label}",
                "bug": f"planted bug breaks {check.label}",
            }[check.kind]
            print(f"  {'FAIL' if problem else 'ok':4} {title:52}{seconds:6.1f} s", flush=True)
            if problem:
                failures += 1
                print(f"error: {problem}", flush=True)
    print(f"make formal: {failures} of {len(checks)} failed" if failures else "make formal passed")
    return int(bool(failures))


if __name__ == "__main__":
    run_flow(main)
