"""One run of the campaign: what the judge says of it, and what the checks say."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from flows.mutate.verdicts.checks import Checks, Verdict
from flows.mutate.verdicts.datasheet import breach
from flows.mutate.verdicts.judge import Judgement, judge
from flows.mutate.verdicts.spoil import random_run
from harness.builder.simulators import Launch
from harness.panel.rig import observe
from harness.panel.traffic import Panel, Write


@dataclass(frozen=True)
class Outcome:
    """What became of one run.

    Attributes:
        command: Repeats it.
        folder: Where its dump and expected pictures are, if a check got it wrong.
        breach: One way in which it breaks the datasheet, if any.
        unaided: What ledcheck says of wrong light when it is given no pictures.
    """

    command: str
    folder: Path
    panel: Panel
    frames: int
    spoils: list[str]
    judgement: Judgement
    breach: str
    stand_in: Verdict
    ledcheck: Verdict
    unaided: Verdict

    def fails_both(self) -> bool:
        return self.stand_in.fails and self.ledcheck.fails

    def faults(self) -> list[str]:
        """Return the ways in which the campaign has gone wrong on this run."""
        return [name for name, test in FAULTS.items() if test(self)]

    def __str__(self) -> str:
        facts = [
            f"{', '.join(self.faults())}: {self.folder}",
            str(self.panel),
            *(f"spoil: {spoil}" for spoil in self.spoils),
            f"judge: {': '.join(filter(None, self.judgement))}",
            f"datasheet: {self.breach or 'kept'}",
            f"stand-in: {self.stand_in.message or 'PASS'}",
            f"ledcheck: {self.ledcheck.message or 'PASS'}",
            f"repeat: {self.command}",
        ]
        return "\n    ".join(facts)


def _is_right_and_legal(outcome: Outcome) -> bool:
    return outcome.judgement.kind == "right" and not outcome.breach


FAULTS: dict[str, Callable[[Outcome], bool]] = {
    "missed": lambda o: o.judgement.kind.startswith("wrong") and not o.fails_both(),
    "false alarm": lambda o: _is_right_and_legal(o) and (o.stand_in.fails or o.ledcheck.fails),
    "disputed": lambda o: o.stand_in.fails != o.ledcheck.fails,
    # The judge is checked too: it must find no fault with a run that was not spoiled.
    "misjudged": lambda o: not o.spoils and not _is_right_and_legal(o),
}


def try_run(
    launch: Launch, *, chip: str, seed: int, number: int, folder: Path, kept: Path | None = None
) -> Outcome:
    """Judge and check one run. The Verilog's logs are `kept` in that folder, for the next time."""
    run = random_run(chip, seed, number)
    scene, traffic, folder = run.scene, run.traffic, folder / f"{chip}-{number}"
    judgement = judge(scene, traffic, observe(scene.panel, traffic, kept))
    checks = Checks(run, folder, launch)
    outcome = Outcome(
        f"make mutate CHIP={chip}_verdicts SEED={seed} MUTANTS={number + 1}",
        folder,
        scene.panel,
        sum(isinstance(step, Write) for step in scene.steps),
        run.spoils,
        judgement,
        breach(scene.panel, traffic),
        checks.stand_in(),
        checks.ledcheck(),
        checks.ledcheck(pictures=False) if judgement.kind == "wrong light" else Verdict(),
    )
    if not outcome.faults():
        shutil.rmtree(folder)
    return outcome
