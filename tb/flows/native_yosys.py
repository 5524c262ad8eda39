"""Runs the native Yosys and ABC of the pyosys wheel, for the proofs and for the mutants."""

import re
import signal
import subprocess
import sys
from collections.abc import Iterable, Sequence
from enum import Enum
from importlib.util import find_spec
from pathlib import Path

from flows.errors import FlowError

_YOSYS = "from pyosys import libyosys; libyosys.run_pass('script ' + __import__('sys').argv[1])"
_YOSYS_LIMIT_S = 600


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


def _run(command: Sequence[str], log: Path, limit_s: int) -> bool:
    """Return False if the command ran out of CPU time, which a busy machine does not shorten."""
    limited = ["sh", "-c", f'ulimit -c 0; ulimit -S -t {limit_s}; exec "$@"', "sh", *command]
    with log.open("w") as output:
        status = subprocess.run(
            limited,
            cwd=log.parent,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            check=False,
        ).returncode
    if status not in (0, -signal.SIGXCPU):
        lines = log.read_text(errors="replace").splitlines()
        reasons = [line for line in lines if "ERROR" in line] or lines[-3:]
        raise FlowError("\n".join([f"a tool failed with status {status}; see {log}", *reasons]))
    return status == 0


def run_yosys(folder: Path, name: str, script: Iterable[str]) -> None:
    """Run a script in `folder`, where it stays as <name>.ys beside its log."""
    _wheel()
    (folder / f"{name}.ys").write_text("\n".join(script) + "\n")
    log = folder / f"{name}.yosys.log"
    if not _run([sys.executable, "-c", _YOSYS, f"{name}.ys"], log, _YOSYS_LIMIT_S):
        raise FlowError(f"Yosys took more than {_YOSYS_LIMIT_S} s; see {log}")


def to_aiger(name: str, *, one_clock: bool) -> list[str]:
    """Return the Yosys commands that write a flat design as <name>.aig, and as <name>.il.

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
        f"write_rtlil {name}.il",
        "aigmap",
        "techmap",
        "aigmap",
        "setundef -anyseq",
        f"write_aiger -I -B -zinit -no-startoffset -map {name}.aim {name}.aig",
    ]


def _abc(folder: Path, name: str, commands: str, limit_s: int) -> bool:
    command = [str(_wheel() / "yosys-abc"), "-s", "-c", f"read {name}.aig; strash; {commands}"]
    return _run(command, folder / f"{name}.abc.log", limit_s)


def run_abc(folder: Path, name: str, commands: str, limit_s: int) -> Verdict:
    """Run ABC's `commands` on <name>.aig. A trace goes to <name>.aiw.

    The verdict comes from the status that ABC writes, and running out of time is UNKNOWN.

    Raises:
        FlowError: ABC crashed, or stopped at an error.
    """
    status = folder / f"{name}.status"
    status.unlink(missing_ok=True)
    script = f"{commands}; write_status {status.name}; write_cex -a {name}.aiw"
    if not _abc(folder, name, script, limit_s):
        return Verdict.UNKNOWN
    if not status.exists():
        raise FlowError(f"ABC stopped without a verdict; see {folder / name}.abc.log")
    return Verdict(status.read_text().split()[0])


def is_unsatisfiable(folder: Path, name: str, commands: str, limit_s: int) -> bool:
    """Whether the one output of the logic that `commands` make of <name>.aig is never set."""
    verdict = run_abc(folder, name, f"{commands}; dc2; dsat -C 10000", limit_s)
    if verdict is not Verdict.UNKNOWN:
        return verdict is Verdict.NEVER_SET
    # Kissat is far quicker on arithmetic, but it sets no status, and aborts on a constant.
    finished = _abc(folder, name, f"{commands}; dc2; &get; &kissat", limit_s)
    results = re.findall(r"Result: (\w+)", (folder / f"{name}.abc.log").read_text())
    return finished and results == ["Unsatisfiable"]
