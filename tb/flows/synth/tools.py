"""Runs the YoWASP tools in folders that are named by their inputs, so no work is done twice."""

import fcntl
import hashlib
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from flows.errors import FlowError
from harness.paths import BUILD

FOLDER = BUILD / "synth"
TIMEOUT_S = 1800


class SynthesisError(FlowError):
    """A design was refused, or a tool is missing. The message says which, and why."""


def _tool_version(tool: str) -> str:
    """Return the version of the wheel that holds `tool`."""
    try:
        return version(f"yowasp-{tool}")
    except PackageNotFoundError:
        raise SynthesisError(f"yowasp-{tool} is not installed: run `make synth`") from None


def run_tool(
    tool: str,
    arguments: Sequence[str],
    inputs: Mapping[str, str],
    *,
    name: str,
    cache: Path = FOLDER,
) -> Path:
    """Run `tool` in a folder holding `inputs` (file name: text), and return that folder.

    A run that has already succeeded with the same tool, arguments and inputs is not repeated. The
    inputs are copied in because the tools' sandbox does not see every folder.

    Raises:
        SynthesisError: The tool failed. The message has its errors and the path of its log.
    """
    content = repr((tool, _tool_version(tool), list(arguments), sorted(inputs.items())))
    folder = cache / f"{name}-{tool}-{hashlib.sha256(content.encode()).hexdigest()[:16]}"
    cache.mkdir(parents=True, exist_ok=True)
    with (cache / f"{folder.name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # another process may want the same run
        if not (folder / "done").exists():
            _run_afresh(tool, arguments, inputs, folder)
            (folder / "done").touch()
    return folder


def _run_afresh(
    tool: str, arguments: Sequence[str], inputs: Mapping[str, str], folder: Path
) -> None:
    log = folder / "log.txt"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for file, text in inputs.items():
        (folder / file).write_text(text)
    command = [str(Path(sys.executable).with_name(f"yowasp-{tool}")), *arguments]
    with log.open("w") as output:
        try:
            status = subprocess.run(
                command, cwd=folder, stdout=output, stderr=output, timeout=TIMEOUT_S, check=False
            ).returncode
        except subprocess.TimeoutExpired:
            raise SynthesisError(f"{tool} took more than {TIMEOUT_S} s; see {log}") from None
    if status:
        lines = log.read_text(errors="replace").splitlines()
        reasons = [line for line in lines if "ERROR" in line or line.startswith("Warning:")]
        raise SynthesisError("\n".join([f"{tool} failed; see {log}", *(reasons or lines)[-8:]]))
