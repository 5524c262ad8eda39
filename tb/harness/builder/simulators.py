"""What differs between Icarus and Verilator, on top of cocotb's runners."""

import functools
import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path
from typing import ClassVar, TextIO

import find_libpython
from cocotb_tools import config, runner

from . import verilator_make

OLDEST_VERILATOR = (5, 36)  # cocotb 2 needs it


class SimulationError(Exception):
    """A build or a run failed. The message says why, and `log` has the tool's whole output."""

    def __init__(self, message: str, log: Path | None = None) -> None:
        super().__init__(message)
        self.log = log


@functools.cache
def _output_of(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


@functools.cache
def _libpython() -> str:
    """Search once: cocotb's runner would search again for every build and run."""
    path = os.environ.get("LIBPYTHON_LOC") or find_libpython.find_libpython()
    if not path:
        raise SimulationError(
            "cocotb needs Python's shared library, which is missing. On Debian and Ubuntu, run: "
            f"sudo apt-get install libpython3.{sys.version_info.minor}"
        )
    return str(path)


@functools.cache
def find_verilator() -> tuple[str, dict[str, str]] | None:
    """Return a Verilator that is new enough, and the environment that it needs.

    The system's is preferred to the one in the ``verilator`` wheel.
    """
    if system := shutil.which("verilator"):
        version = re.search(r"(\d+)\.(\d+)", _output_of(system, "--version"))
        if version and (int(version[1]), int(version[2])) >= OLDEST_VERILATOR:
            return system, {}
    wheel = find_spec("verilator")
    if wheel is None or wheel.origin is None:
        return None
    root = Path(wheel.origin).parent
    return str(root / "bin" / "verilator"), {"VERILATOR_ROOT": str(root)}


Launch = Callable[[list[str], Path, Mapping[str, str], TextIO, float], int]


def launch_process(
    command: list[str], folder: Path, environment: Mapping[str, str], log: TextIO, timeout_s: float
) -> int:
    """Run a command and return its status, or kill it and raise `subprocess.TimeoutExpired`."""
    return subprocess.run(
        command,
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=log,
        stderr=subprocess.STDOUT,
        timeout=timeout_s,
        check=False,
    ).returncode


class Simulator(runner.Runner):
    """A cocotb runner whose commands have a wall-clock limit and a chosen environment."""

    four_state: ClassVar[bool]
    """Whether signals can be X and Z."""
    visible_modules: Sequence[str] | None = None
    """If given, a build may hide the signals of other modules from Python."""

    def __init__(
        self, timeout_s: float, environment: Mapping[str, str] = {}, launch: Launch = launch_process
    ) -> None:
        super().__init__()
        self.log.disabled = True  # it would only repeat what SimulationError says
        self.timeout_s = timeout_s
        self.environment = dict(environment)
        self.launch = launch
        self.returncode = 0

    def version(self) -> str:
        """Return a text that tells this simulator from any other release of it."""
        raise NotImplementedError

    def build_options(self, *, waves: bool, coverage: bool) -> list[str]:
        """Return the compiler's extra arguments."""
        raise NotImplementedError

    def run_options(self, waves: str | None) -> tuple[list[str], list[str]]:
        """Return the arguments and plusargs of a run that records to `waves`, if given."""
        raise NotImplementedError

    def _set_env_common(self) -> None:
        self.env["LIBPYTHON_LOC"] = _libpython()
        super()._set_env_common()
        self.env.update(self.environment)  # cocotb has let os.environ override it.

    def _execute_cmds(
        self, cmds: Sequence[list[str]], cwd: runner.PathLike, stdout: TextIO | None = None
    ) -> None:
        for command in cmds:
            assert stdout is not None, "every build and run has a log"
            self.returncode = self.launch(command, Path(cwd), self.env, stdout, self.timeout_s)
            if self.returncode:
                raise subprocess.CalledProcessError(self.returncode, command)

    def ending(self) -> str:
        """Say how the last command ended."""
        if self.returncode < 0:
            return f"was killed by {signal.Signals(-self.returncode).name}"
        return f"exited with status {self.returncode}"


class Icarus(Simulator, runner.Icarus):
    """Icarus Verilog 11 or later."""

    four_state = True

    def _simulator_in_path(self) -> None:
        if not shutil.which("iverilog"):
            raise SimulationError("Icarus Verilog is not on PATH: `make sim` installs it")

    def version(self) -> str:
        return _output_of("iverilog", "-V").partition("\n")[0]

    def build_options(self, *, waves: bool, coverage: bool) -> list[str]:
        return []

    def run_options(self, waves: str | None) -> tuple[list[str], list[str]]:
        # -n: $stop ends the run, and does not wait at a prompt.
        return ["-n"], [f"+dumpfile_path={waves}"] if waves else []

    def _get_sim_cmd_suffix(self) -> list[str]:
        # With no waves cocotb turns dumping off, and the design's own $dumpvars with it.
        return [*([] if self.waves else ["-vcd"]), *super()._get_sim_cmd_suffix()]


class Verilator(Simulator, runner.Verilator):
    """Verilator, from the system or from its wheel."""

    four_state = False

    def _simulator_in_path(self) -> None:
        found = find_verilator()
        if found is None:
            raise SimulationError("no Verilator 5.036 or later: `make sim SIM=verilator` gets one")
        self.executable, self._root = found

    def _simulator_in_path_build_only(self) -> None:
        self.env.update(self._root)

    def version(self) -> str:
        return _output_of(self.executable, "--version") + verilator_make.recipe()

    def build_options(self, *, waves: bool, coverage: bool) -> list[str]:
        options = ["--timing", "-CFLAGS", "-std=c++20", "-Wno-fatal", "--x-initial", "fast"]
        return options + ["--trace-fst"] * waves + ["--coverage-line"] * coverage

    def run_options(self, waves: str | None) -> tuple[list[str], list[str]]:
        return ["--trace-file", waves] if waves else [], []

    def _build_command(self) -> list[list[str]]:
        verilate, make = super()._build_command()
        if self.visible_modules is not None:
            # A visible signal cannot be optimized away, and has its own entry in a table.
            rules = [f'public_flat_rw -module "{name}" -var "*"' for name in self.visible_modules]
            control = self.build_dir / "visible.vlt"
            control.write_text("\n".join(["`verilator_config", *rules, ""]))
            verilate[verilate.index("--public-flat-rw")] = str(control)
        return [verilate, make]

    def _test_command(self) -> list[list[str]]:
        (command,) = super()._test_command()
        at = command.index(str(self.build_dir / self.sim_hdl_toplevel))
        host = (self.build_dir / verilator_make.HOST).resolve()
        command[at : at + 1] = [str(host), str(self.build_dir / verilator_make.DESIGN)]
        return [command]

    def _execute_cmds(
        self, cmds: Sequence[list[str]], cwd: runner.PathLike, stdout: TextIO | None = None
    ) -> None:
        if cmds[-1][0] != "make":
            super()._execute_cmds(cmds, cwd, stdout)
            return
        *verilate, make = cmds
        super()._execute_cmds(verilate, cwd, stdout)
        tools = (self.version(), _output_of("c++", "--version"), config.libs_dir)
        main = config.share_dir / "lib" / "verilator" / "verilator.cpp"
        with closing(verilator_make.make_commands(make, self.build_dir, main, tools)) as commands:
            for command in commands:
                super()._execute_cmds([command], cwd, stdout)


SIMULATORS: dict[str, type[Simulator]] = {"icarus": Icarus, "verilator": Verilator}
