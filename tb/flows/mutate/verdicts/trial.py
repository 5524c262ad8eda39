"""Plays a scene on one mutant, and gives it to each of the checks that a user has."""

import hashlib
import json
import re
import shutil
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

import ledcheck
from cocotbext.led.verilog import rtl_folders
from flows.errors import FlowError
from flows.mutate.netlist import MARKER, Mutant, Netlist
from flows.mutate.verdicts.light import Change, Light, compare
from flows.mutate.verdicts.scenes import DEVICES, Scene
from harness.builder.build import Build
from harness.builder.runner import LOG_FILE, Runner, failures_in
from harness.builder.simulators import Launch, SimulationError
from harness.child_environment import FAST_START
from harness.paths import ROOT

RIG = Path(__file__).with_name("scene_rig.v")
REFUSED = "no verdict"
"""In place of a rule: ledcheck found nothing to check, and exits with 2."""

_SOURCES = ("models", "tb/cocotbext", "tb/ledcheck", "tb/flows/mutate/verdicts", "rtl/*")
_TIMEOUT_S = 300


@dataclass(frozen=True)
class Outcome:
    """What became of one mutant.

    Attributes:
        change: Of the light. "broken" is a simulation that came to no verdict.
        errors: For each check, the rules by which it failed.
        warnings: The rules of ledcheck's warnings.
    """

    change: Change | Literal["broken"]
    errors: dict[str, list[str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


class Trials:
    """One scene on a controller's mutants. An outcome is kept until the product changes."""

    def __init__(self, scene: Scene, build: Path) -> None:
        self.scene, self.netlist = scene, Netlist(scene.target, build)
        files = [f for name in _SOURCES for f in ROOT.glob(f"{name}/**/*") if _is_source(f)]
        code = b"".join(file.read_bytes() for file in sorted(files))
        self._folder = self.netlist.folder / f"verdicts-{_digest(code)}"
        self._folder.mkdir(exist_ok=True)
        tables = {"expected.csv": scene.expected, "pictures.csv": scene.pictures}
        for name, lines in {"script.hex": scene.script, **tables}.items():
            (self._folder / name).write_text("\n".join(lines) + "\n")

    def folder(self, mutant: Mutant | None) -> Path:
        """Where a mutant's dump and logs are."""
        return self._folder / (_digest(mutant.command.encode()) if mutant else "unmutated")

    def check_unmutated(self, launch: Launch) -> None:
        """Raise `FlowError` if the unmutated netlist gets any finding, even a warning."""
        outcome = self.judge(launch, None)
        if outcome.change != "same" or outcome.warnings or any(outcome.errors.values()):
            top, folder = self.netlist.target.top, self.folder(None)
            raise FlowError(f"the unmutated {top} does not pass cleanly: {outcome}; see {folder}")

    def judge(self, launch: Launch, mutant: Mutant | None) -> Outcome:
        """Run a mutant, unless its outcome is known. The unmutated netlist comes first."""
        record = self.folder(mutant) / "outcome.json"
        with suppress(FileNotFoundError, json.JSONDecodeError):
            return Outcome(**json.loads(record.read_text()))
        try:
            outcome = self._try(launch, mutant)
        except SimulationError:
            return Outcome("broken")  # not kept, as that may have been the machine's doing
        record.write_text(json.dumps(asdict(outcome)))
        return outcome

    def _try(self, launch: Launch, mutant: Mutant | None) -> Outcome:
        folder, expected = self.folder(mutant), self._folder / "expected.csv"
        work = folder.with_suffix(".build")
        shutil.copytree(self.netlist.overlay, work, dirs_exist_ok=True)
        if mutant:
            shutil.copy(mutant.file, work / f"{mutant.module}.v")
        runner = Runner(work, [work, *rtl_folders()], launch=launch)
        alone = rules = self._stand_in(runner, folder, expected)
        if f"{MARKER}{mutant.module if mutant else ''}" not in (folder / LOG_FILE).read_text():
            raise FlowError(f"{RIG.name} does not pass on all of the parameters in scenes.py")
        if "wrong-picture" in rules:  # otherwise the expectation made no difference
            alone = self._stand_in(runner, folder.with_suffix(".alone"), None)
        shutil.rmtree(work)

        errors = {"stand-in": rules, "stand-in alone": alone}
        errors["ledcheck"], _ = self._ledcheck(folder, expected)
        errors["ledcheck alone"], warnings = self._ledcheck(folder, None)
        errors["pictures only"] = errors["ledcheck"]
        if errors["ledcheck"] != errors["ledcheck alone"]:
            errors["pictures only"], _ = self._ledcheck(folder, self._folder / "pictures.csv")
        change = compare(self.scene, Light.read(self.folder(None)), Light.read(folder))
        return Outcome(change, errors, warnings)

    def _stand_in(self, runner: Runner, folder: Path, expected: Path | None) -> list[str]:
        scene = self.scene
        rig = {"CHIP": scene.chip, "LENGTH_PS": scene.ends[-1], "ENTRIES": len(scene.script)}
        build = Build(RIG.stem, [RIG], parameters={**rig, **scene.parameters})  # type: ignore[dict-item]
        job = {"chip": scene.chip, "pins": scene.pins, "chain": DEVICES, "length": scene.ends[-1]}
        job |= {"expected": expected and str(expected), "to_the_end": bool(expected)}
        environment = {**FAST_START, "WAVES": "0", "LED_SIM_JOB": json.dumps(job)}
        try:
            bench = f"{__package__}.bench"
            runner.run(build, bench, folder, seed=1, timeout_s=_TIMEOUT_S, environment=environment)
        except SimulationError as error:
            failures = failures_in(folder / "results.xml")
            rules = re.findall(r"\berror  ([a-z-]+)  at ", "".join(failures))
            if not rules or [str(error)] != failures:
                raise  # only a finding is a verdict
            return sorted(set(rules))
        return []

    def _ledcheck(self, folder: Path, expected: Path | None) -> tuple[list[str], list[str]]:
        """Return the rules of the errors, and of the warnings."""
        try:
            dump = folder / "pins.vcd"
            found = ledcheck.check(dump, self.scene.chip, chain=DEVICES, expect=expected).findings
        except ledcheck.CannotCheck:
            return [REFUSED], []
        errors = {finding.rule for finding in found if finding.severity == "error"}
        return sorted(errors), sorted({finding.rule for finding in found} - errors)


def _is_source(file: Path) -> bool:
    return file.suffix in (".py", ".v") and file.name != "score.py"


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]
