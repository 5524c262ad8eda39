"""``make bench``: runs the ``main()`` of every ``*_speed.py`` in this folder.

Each prints its own tables, and raises `WrongResult` if a side that it timed did its work wrongly.
``TEST=standin`` runs only those with that text in their name.
"""

import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from benchmarks.table import WrongResult
from flows import variables
from flows.errors import FlowError, run_flow
from harness.child_environment import FAST_START


def _run_here(name: str) -> int:
    try:
        import_module(f"benchmarks.{name}").main()
    except WrongResult as error:
        raise FlowError(f"wrong result: {error}") from None
    return 0


def main() -> int:
    """Run the chosen benchmarks. Only a wrong result fails, never a slow one."""
    names = sorted(file.stem for file in Path(__file__).parent.glob("*_speed.py"))
    text = variables.from_environment().get("TEST", "")
    chosen = [text] if text in names else [name for name in names if text in name]
    if not chosen:
        raise FlowError(f"TEST={text} matches no benchmark: choose from {', '.join(names)}")
    os.environ.update(FAST_START)
    if len(chosen) == 1:
        return _run_here(chosen[0])
    # A child's peak memory includes its parent's, so each benchmark starts in a new process.
    command = [sys.executable, "-m", "benchmarks"]
    return max(abs(subprocess.call(command, env=os.environ | {"TEST": name})) for name in chosen)


if __name__ == "__main__":
    run_flow(main)
