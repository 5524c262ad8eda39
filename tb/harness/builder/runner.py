"""Compiles a `Build` once and runs one cocotb test on it, strictly.

cocotb's runner rebuilds on time stamps alone, passes a run of no tests and waits for ever on a
hung simulator. Here a build's folder is named after all that went into it, and anything short of
a test that ran and passed raises `SimulationError`.
"""

import hashlib
import numbers
import re
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import cocotb
from cocotb_tools import config
from cocotb_tools.runner import as_sv_literal

from cocotbext.led.verilog import module_files, rtl_folders, with_dependencies

from .build import Build
from .lock import locked
from .simulators import SIMULATORS, Launch, SimulationError, launch_process

LOG_FILE = "sim.log"
WAVES_FILE = "waves.fst"

_BUILD_TIMEOUT_S = 3600
# Icarus exits with 0 after these, and leaves the parameter at its default.
_IGNORED_PARAMETER = re.compile(r"warning: parameter \S+ not found|^<command line>: error", re.M)
# Icarus carries on after $error.
_VERILOG_ERROR = re.compile(r"^(?:ERROR|FATAL): .*", re.M)


@dataclass(frozen=True)
class Runner:
    """Builds and runs designs with one set of options. Processes may share `cache`.

    Attributes:
        cache: The folder for compiled designs.
        library: Folders searched in order for ``<module>.v``. Only the files in use are read.
        simulator: ``"icarus"`` or ``"verilator"``.
        waves: Record every signal to `WAVES_FILE`, and define the macro ``WAVES``.
        coverage: Have Verilator write line coverage to ``coverage.dat``.
        launch: Starts the simulator's process.
    """

    cache: Path
    library: Sequence[Path] = ()
    simulator: str = "icarus"
    waves: bool = False
    coverage: bool = False
    launch: Launch = launch_process

    def compile(self, build: Build) -> Path:
        """Return the folder of the compiled design, compiling it unless it is there."""
        while True:
            folder = self._folder(build)
            with locked(folder):
                if (folder / "complete").exists():
                    return folder
                self._compile_into(folder, build)
                # A file saved during the compilation must not be cached under its old hash.
                if self._folder(build) == folder:
                    (folder / "complete").touch()
                    return folder

    def run(
        self,
        build: Build,
        module: str,
        folder: Path,
        *,
        seed: int,
        timeout_s: float,
        environment: Mapping[str, str] = {},
    ) -> None:
        """Run the cocotb tests of `module` in a fresh simulator. `folder` is emptied first."""
        simulator = SIMULATORS[self.simulator](timeout_s, environment, self.launch)
        arguments, plusargs = simulator.run_options(WAVES_FILE if self.waves else None)
        log, results = folder / LOG_FILE, folder / "results.xml"
        with locked(folder):
            shutil.rmtree(folder, ignore_errors=True)
            compiled = self.compile(build)
            try:
                with suppress(SystemExit):  # We judge the run ourselves below, more strictly.
                    simulator.test(
                        module,
                        build.toplevel,
                        hdl_toplevel_lang="verilog",
                        seed=seed,
                        test_args=arguments,
                        plusargs=plusargs,
                        waves=self.waves,
                        build_dir=compiled,
                        test_dir=folder,
                        results_xml=str(results.resolve()),
                        log_file=log,
                    )
            except subprocess.TimeoutExpired:
                message = f"the simulator hung: killed after {timeout_s:g} s of wall-clock time"
                raise SimulationError(message, log) from None
            output = log.read_text(errors="replace")
            problems = _VERILOG_ERROR.findall(output)[:3] + failures_in(results)
            if simulator.returncode or not results.exists():
                early = "" if results.exists() else " before any test had finished"
                problems.append(f"the simulator {simulator.ending()}{early}:\n{_tail(output)}")
            if problems:
                raise SimulationError("\n".join(problems), log)

    def _sources(self, build: Build) -> list[Path]:
        sources = [Path(source).resolve() for source in build.sources]
        for source in sources:
            if not source.is_file():
                raise SimulationError(f"source file {source} does not exist")
        top = module_files(self.library).get(build.toplevel)
        declares_top = re.compile(rf"^\s*module\s+{re.escape(build.toplevel)}\b".encode(), re.M)
        if any(declares_top.search(source.read_bytes()) for source in sources):
            return sources
        if top is None:
            raise SimulationError(f"no source has module {build.toplevel}: add its file to sources")
        return [*sources, top]

    def _files(self, build: Build) -> Sequence[Path]:
        modules = module_files(self.library)
        named_by_macro = [modules[name] for name in build.defines.values() if name in modules]
        return with_dependencies([*self._sources(build), *named_by_macro], self.library)

    def _folder(self, build: Build) -> Path:
        """Name a folder after everything that decides what the compiler makes."""
        simulator = SIMULATORS[self.simulator](_BUILD_TIMEOUT_S)
        files = self._files(build)
        recipe = (
            (build.toplevel, _literals(build), sorted(build.defines.items())),
            (simulator.version(), cocotb.__version__, config.libs_dir, self.waves),
            simulator.build_options(waves=self.waves, coverage=self.coverage),
            _visible_modules(files),
            [(file, hashlib.sha256(file.read_bytes()).digest()) for file in files],
        )
        digest = hashlib.sha256(repr(recipe).encode()).hexdigest()[:16]
        return self.cache / self.simulator / f"{build.toplevel}-{digest}"

    def _compile_into(self, folder: Path, build: Build) -> None:
        simulator = SIMULATORS[self.simulator](_BUILD_TIMEOUT_S)
        options = simulator.build_options(waves=self.waves, coverage=self.coverage)
        simulator.visible_modules = _visible_modules(self._files(build))
        sources = self._sources(build)
        log = folder / "build.log"
        try:
            with suppress(subprocess.CalledProcessError):
                simulator.build(
                    sources=sources,
                    includes=[*self.library, *dict.fromkeys(file.parent for file in sources)],
                    defines={**build.defines, **({"WAVES": 1} if self.waves else {})},
                    parameters=_literals(build),
                    build_args=[*options, *(a for d in self.library for a in ("-y", str(d)))],
                    hdl_toplevel=build.toplevel,
                    build_dir=folder,
                    clean=True,
                    timescale=("1ns", "1ps"),
                    waves=self.waves,
                    log_file=log,
                )
        except subprocess.TimeoutExpired:
            raise SimulationError(f"compiling {build.toplevel} hung", log) from None
        output = log.read_text(errors="replace")
        if simulator.returncode or _IGNORED_PARAMETER.search(output):
            raise SimulationError(f"{build.toplevel} does not compile:\n{_tail(output)}", log)


def _visible_modules(files: Sequence[Path]) -> list[str] | None:
    """Return the modules whose signals a test may need, or None for all.

    On a board, recorders watch the chips, and Python looks into none of them.
    """
    modules = [file.stem for file in files]
    if not any(module.endswith("_board") for module in modules):
        return None
    return [module for module in modules if module not in _hidden_modules()]


@cache
def _hidden_modules() -> set[str]:
    chips = module_files([f for f in rtl_folders() if f.name not in ("common", "controllers")])
    return {*chips, "led_recorder"}


def _literals(build: Build) -> dict[str, str]:
    """Write the parameters as Verilog. A number with no size would be cut to 32 bits."""
    literals = {}
    for name, value in sorted(build.parameters.items()):
        if isinstance(value, numbers.Integral):
            number = int(value)
            literals[name] = str(number) if number < 2**31 else f"{number.bit_length()}'h{number:x}"
        else:
            literals[name] = as_sv_literal(value)
    return literals


def failures_in(results: Path) -> list[str]:
    """Return the traceback of each failed test in cocotb's results file, if it wrote one."""
    if not results.exists():
        return []
    try:
        cases = list(ElementTree.parse(results).iter("testcase"))
    except ElementTree.ParseError:
        return ["cocotb's results file is cut short"]
    if all(case.find("skipped") is not None for case in cases):
        return ["no cocotb test ran"]
    return [
        (outcome.text or outcome.get("message") or outcome.tag).strip()
        for case in cases
        for outcome in case
        if outcome.tag in ("failure", "error")
    ]


def _tail(output: str, lines: int = 20) -> str:
    return "\n".join(output.splitlines()[-lines:])
