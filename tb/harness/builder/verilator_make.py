"""Compiles Verilator's C++ quickly: a regression has many designs, and each runs only briefly.

Verilator's library and its headers are most of a small build, so designs share them, compiled.
"""

import hashlib
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_OPTIMIZE = "-Og"  # compiles in half the time of -O1
# One C++ file compiles in the least time. The wheel's makefile calls a "python" that may not exist.
_OPTIONS = ("VM_PARALLEL_BUILDS=0", f"PYTHON3={sys.executable}")
_HEADER = """\
#include "verilated.h"
#include "verilated_dpi.h"
#include "verilated_timing.h"
#include "verilated_vpi.h"
"""
_RULES = f"""\
shared: $(VK_GLOBAL_OBJS)
\tmv $^ draft
\t$(CXX) {_OPTIMIZE} $(CXXFLAGS) $(CPPFLAGS) -x c++-header -o draft/common.h.gch draft/common.h
"""


def make_commands(make: list[str], folder: Path, tools: object) -> Iterator[list[str]]:
    """Yield the commands that stand for `make` in `folder`. Run each before taking the next.

    `tools` tells this Verilator and C++ compiler from any other.
    """
    classes = (folder / "Vtop_classes.mk").read_text()
    switches = re.findall(r"^VM_(?:TIMING|TRACE\w*|COVERAGE) = .*", classes, re.M)
    digest = hashlib.sha256(repr((tools, switches, _HEADER, _RULES)).encode()).hexdigest()[:16]
    shared = folder.with_name(f"runtime-{digest}")
    if not shared.exists():
        draft = folder / "draft"
        draft.mkdir()
        (draft / "common.h").write_text(_HEADER)
        (draft / "rules.mk").write_text(_RULES)
        yield [*make, *_OPTIONS, "-f", "draft/rules.mk", "shared"]
        with suppress(OSError):  # another worker got there first
            draft.rename(shared)
        shutil.rmtree(draft, ignore_errors=True)

    # make takes the copies as they are, since they are newer than the makefile.
    for file in shared.glob("*.o"):
        shutil.copy(file, folder)
    yield [*make, *_OPTIONS, f"OPT_FAST={_OPTIMIZE} -include ../{shared.name}/common.h"]
    for file in folder.glob("*.[oa]"):
        file.unlink()
