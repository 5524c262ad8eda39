"""Compiles Verilator's C++ quickly: a regression has many designs, and each runs only briefly.

Verilator's library and its headers are most of a small build, so designs share them, compiled.
The library goes into a program, verilator_host.cpp, which loads a design as a shared object.
"""

import hashlib
import re
import sys
from collections.abc import Generator
from pathlib import Path

from .lock import locked

HOST = "host"
DESIGN = "design.so"

_HOST_SOURCE = Path(__file__).with_name("verilator_host.cpp")
_HEADER = """\
#include "verilated.h"
#include "verilated_dpi.h"
#include "verilated_timing.h"
#include "verilated_vpi.h"
"""
# cocotb's main loop, for a host that has started cocotb already.
_MAIN = """\
#define main cocotb_main
#define sc_time_stamp cocotb_time
#define vlog_startup_routines_bootstrap cocotb_has_started
#include "{main}"
extern "C" {{
void cocotb_has_started() {{}}
double design_time() {{ return cocotb_time(); }}
int design_main(int argc, char** argv) {{ return cocotb_main(argc, argv); }}
}}
"""
# -Og takes half the time of -O1, and little more than -O0. The other flags cut the code.
_FLAGS = (
    "-Og -fPIC -fno-semantic-interposition -fvisibility-inlines-hidden -fno-exceptions "
    "-fno-asynchronous-unwind-tables $(CXXFLAGS) $(CPPFLAGS)"
)
_LINK = "-undefined dynamic_lookup" if sys.platform == "darwin" else "-Wl,-Bsymbolic"
_RULES = f"""\
include Vtop.mk
OPT_GLOBAL = -O1
shared: $(VK_GLOBAL_OBJS)
\t$(LINK) -rdynamic $(LDFLAGS) {_HOST_SOURCE} $^ $(LDLIBS) -ldl -o draft/{HOST}
\t$(CXX) {_FLAGS} -x c++-header -o draft/common.h.gch draft/common.h
\trm $^
design:
\t$(CXX) {_FLAGS} -include $(SHARED)/common.h -pipe -shared {_LINK} -o {DESIGN} design.cc
"""


def make_commands(
    make: list[str], folder: Path, main: Path, tools: object
) -> Generator[list[str], None, None]:
    """Yield the commands that stand for `make` in `folder`. Run each before taking the next.

    `main` is cocotb's main loop, and `tools` tells this Verilator and compiler from any other.
    """
    make = ["rules.mk" if word == "Vtop.mk" else word for word in make]
    (folder / "rules.mk").write_text(_RULES)
    classes = (folder / "Vtop_classes.mk").read_text()
    switches = re.findall(r"^VM_(?:TIMING|TRACE\w*|COVERAGE) = .*|\bverilated\w*", classes, re.M)
    digest = hashlib.sha256(repr((tools, switches, recipe())).encode()).hexdigest()[:16]
    shared = folder.with_name(f"runtime-{digest}")
    with locked(shared):
        if not shared.exists():
            draft = folder / "draft"
            draft.mkdir()
            (draft / "common.h").write_text(_HEADER)
            yield [*make, "shared"]
            draft.rename(shared)
    (folder / HOST).symlink_to(Path("..", shared.name, HOST))

    # One C++ file compiles in the least time.
    includes = "".join(f'#include "{file.name}"\n' for file in sorted(folder.glob("Vtop*.cpp")))
    (folder / "design.cc").write_text(includes + _MAIN.format(main=main))
    yield [*make, f"SHARED=../{shared.name}", "design"]


def recipe() -> str:
    """Return all that this module adds to a build, so that a change to it forces new builds."""
    return _HEADER + _MAIN + _RULES + _HOST_SOURCE.read_text()
