"""Gives a run to each of the checks that a user has, through their public interfaces."""

import json
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import ledcheck
from flows.mutate.verdicts.spoil import Run
from harness.builder.build import Build
from harness.builder.runner import Runner, failures_in
from harness.builder.simulators import Launch, SimulationError, launch_process
from harness.child_environment import FAST_START
from harness.panel.rig import DESIGNS, LIBRARY, player_files, rig_for
from harness.panel.wiring import bus_pins, host_for, ledcheck_pins, panel_options
from harness.recordings import write_vcd

REFUSED = "no verdict"
"""In place of a rule: ledcheck found nothing to check, and exits with 2."""
UNMET = "unmet expect"
"""In place of a rule: an expected rule did not fire."""

_TIMEOUT_S = 600


@dataclass(frozen=True)
class Verdict:
    """The rules by which a check failed, if any, and what it said."""

    rules: tuple[str, ...] = ()
    message: str = ""

    @property
    def fails(self) -> bool:
        return bool(self.rules)


class Checks:
    """The checks of one run. Its dump, its expected pictures and the logs go into `folder`."""

    def __init__(self, run: Run, folder: Path, launch: Launch = launch_process) -> None:
        self._run, self._panel, self._folder = run, run.scene.panel, folder.resolve()
        self._runner = Runner(DESIGNS, LIBRARY, launch=launch)
        self._pictures = self._folder / "expected.csv"
        folder.mkdir(parents=True, exist_ok=True)
        self._pictures.write_text(run.scene.expectation())
        for name, content in player_files(run.traffic).items():
            (folder / name).write_bytes(content)

    def ledcheck_result(self, *, pictures: bool = True, **options: Any) -> ledcheck.Result:
        """Run ledcheck with every pin named. The options are those of `ledcheck.check`."""
        options |= {"pins": ledcheck_pins(self._panel), **panel_options(self._panel)}
        expect = self._pictures if pictures else None
        return ledcheck.check(self._dump, self._panel.chip, expect=expect, **options)

    def ledcheck(self, *, pictures: bool = True, **options: Any) -> Verdict:
        try:
            result = self.ledcheck_result(pictures=pictures, **options)
        except ledcheck.CannotCheck as refusal:
            return Verdict((REFUSED,), str(refusal))
        if result.passed:
            return Verdict()
        errors = [f for f in result.findings if f.severity == "error"] or result.findings
        return Verdict(tuple(sorted({finding.rule for finding in errors})), str(errors[0]))

    def stand_in(self, *, pictures: bool = True, **options: Any) -> Verdict:
        """Run a cocotb test with a stand-in. The options are those of the stand-in."""
        job = {"pins": bus_pins(self._panel), "pictures": pictures and str(self._pictures)}
        return self._simulate(host_for(self._panel), {**job, "scoreboard": False}, options)

    def scoreboard(self, **options: Any) -> Verdict:
        """Run a cocotb test with a scoreboard on the Verilog chips of a bare chain."""
        return self._simulate(rig_for(self._panel), {"scoreboard": True}, options)

    @cached_property
    def _dump(self) -> Path:
        traffic = self._run.traffic
        return write_vcd(self._folder / "pins.vcd", traffic.edges, end=traffic.end)

    def _simulate(self, build: Build, job: dict[str, Any], options: dict[str, Any]) -> Verdict:
        job |= {"chip": self._panel.chip, "folder": str(self._folder), "end": self._run.traffic.end}
        job["options"] = panel_options(self._panel) | options
        environment = {**FAST_START, "WAVES": "0", "LED_FOUR_STATE": "1"}
        environment["LED_SIM_JOB"] = json.dumps(job)
        folder, bench = self._folder / "simulation", f"{__package__}.bench"
        try:
            self._runner.run(
                build, bench, folder, seed=1, timeout_s=_TIMEOUT_S, environment=environment
            )
        except SimulationError as error:
            failures = failures_in(folder / "results.xml")
            message = "".join(failures).rpartition("\nAssertionError: ")[2]
            rules = re.findall(r"^(?:error|warning) +([a-z-]+)  at ", message, re.M)
            rules += [UNMET] * message.startswith("Expected a finding")
            if not rules or [str(error)] != failures:
                raise  # A crash or a hang is no verdict.
            return Verdict(tuple(sorted(set(rules))), message)
        return Verdict()
