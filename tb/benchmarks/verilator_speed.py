"""What one design costs to build on Verilator, which is most of a regression from cold."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.simulations import children_seconds
from benchmarks.table import Side, Table, WrongResult
from cocotbext.led.verilog import rtl_folders
from flows.programs import require_program
from flows.verilator import require_verilator
from harness.builder.build import Build
from harness.builder.runner import Runner
from harness.builder.simulators import SimulationError
from harness.paths import BUILD, HDL

_BOARD = Build("as1121_board", defines={"AS1121": 1})


def from_cold() -> None:
    """The same board twice. Only the first build compiles what all designs share."""
    require_program("c++")
    require_verilator()
    BUILD.mkdir(exist_ok=True)
    with TemporaryDirectory(dir=BUILD) as cache:
        runner = Runner(Path(cache), [*rtl_folders(), *HDL], simulator="verilator")
        first, further = _build_seconds(runner), _build_seconds(runner)
    Table("Verilator builds").slower(
        Side("an AS1121 board", further, "s"), Side("the first, with the library", first, "s")
    )


def _build_seconds(runner: Runner) -> float:
    start = children_seconds()
    try:
        shutil.rmtree(runner.compile(_BOARD))
    except SimulationError as error:
        raise WrongResult(str(error)) from None
    return children_seconds() - start
