"""Runs the native Yosys and ABC of the pyosys wheel, for the proofs and for the mutants."""

import re
import subprocess
import sys
from collections.abc import Iterable, Sequence
from enum import Enum
from importlib.util import find_spec
from pathlib import Path

from flows.errors import FlowError

_YOSYS = "from pyosys import libyosys; libyosys.run_pass('script ' + __import__('sys').argv[1])"
_YOSYS_TIMEOUT_S = 600


class Verdict(Enum):
    """What ABC found out about the outputs of a circuit. The values are its own words."""

    NEVER_SET = "snl_UNSAT"
    TRACE_FOUND = "snl_SAT"
    UNKNOWN = "snl_UNK"


def _wheel() -> Path:
    spec = find_spec("pyosys")
    if spec is None or spec.origin is None:
        raise FlowError("pyosys is not installed: run `make formal` or `make mutate`")
    return Path(spec.origin).parent


def _run(command: Sequence[str], log: Path, timeout_s: float) -> None:
    with log.open("w") as output:
        status = subprocess.run(
            command, cwd=log.parent, stdout=output, stderr=output, timeout=timeout_s, check=False
        ).returncode
    if status:
        lines = log.read_text(errors="replace").splitlines()
        reasons = [line for line in lines if "ERROR" in line] or lines[-3:]
        raise FlowError("\n".join([f"a tool failed with status {status}; see {log}", *reasons]))


def run_yosys(folder: Path, name: str, script: Iterable[str]) -> None:
    """Run a script in `folder`, where it stays as <name>.ys beside its log."""
    _wheel()
    (folder / f"{name}.ys").write_text("\n".join(script) + "\n")
    log = folder / f"{name}.yosys.log"
    try:
        _run([sys.executable, "-c", _YOSYS, f"{name}.ys"], log, _YOSYS_TIMEOUT_S)
    except subprocess.TimeoutExpired:
        raise FlowError(f"Yosys took more than {_YOSYS_TIMEOUT_S} s; see {log}") from None


def to_aiger(name: str, *, one_clock: bool) -> list[str]:
    """Return the Yosys commands that write a flat design as <name>.aig, with a map of its names.

    With `one_clock`, a step is a clock cycle. Otherwise every clock is an input like any other,
    which may change in any step.
    """
    return [
        "opt -keepdc -fast",
        "wreduce -keepdc",
        "memory_map",
        "opt_clean",
        *(["async2sync", "formalff -clk2ff -ff2anyinit"] if one_clock else ["clk2fflogic"]),
        "chformal -lower",
        "dffunmap",
        "opt_clean",
        "aigmap",
        "techmap",
        "aigmap",
        "setundef -undriven -anyseq",
        "opt_clean",
        f"write_aiger -I -B -zinit -no-startoffset -map {name}.aim {name}.aig",
    ]


def _abc(log: Path, script: str, timeout_s: float) -> None:
    _run([str(_wheel() / "yosys-abc"), "-s", "-c", script], log, timeout_s)


def run_abc(folder: Path, name: str, commands: str, timeout_s: float) -> Verdict:
    """Run ABC's `commands` on <name>.aig. A trace goes to <name>.aiw.

    The verdict comes from the status that ABC writes, and running out of time is UNKNOWN.

    Raises:
        FlowError: ABC crashed, or stopped at an error.
    """
    status, log = folder / f"{name}.status", folder / f"{name}.abc.log"
    status.unlink(missing_ok=True)
    script = f"read {name}.aig; strash; {commands}; write_status {status.name}"
    try:
        _abc(log, f"{script}; write_cex -a {name}.aiw", timeout_s)
    except subprocess.TimeoutExpired:
        return Verdict.UNKNOWN
    if not status.exists():
        raise FlowError(f"ABC stopped without a verdict; see {log}")
    return Verdict(status.read_text().split()[0])


def is_unsatisfiable(folder: Path, name: str, commands: str, timeout_s: float) -> bool:
    """Whether Kissat proves that the one output left by `commands` on <name>.aig is never set."""
    # Kissat is far quicker than ABC's own solvers on arithmetic, but it sets no status.
    log = folder / f"{name}.abc.log"
    try:
        _abc(log, f"read {name}.aig; strash; {commands}; dc2; &get; &kissat", timeout_s)
    except subprocess.TimeoutExpired:
        return False
    return re.findall(r"Result: (\w+)", log.read_text()) == ["Unsatisfiable"]
