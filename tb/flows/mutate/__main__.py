"""Judges the mutants of each target on all cores, and prints the score."""

import fcntl
import os
import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from flows import variables
from flows.errors import FlowError, run_flow
from flows.mutate.campaign import Campaign, Fate
from flows.mutate.jobs import run_jobs
from flows.mutate.netlist import Mutant, Netlist
from flows.mutate.targets import TARGETS, Target
from flows.mutate.verdicts.score import score_verdicts
from flows.mutate.worker import Worker
from harness.panel.traffic import PIN_NAMES
from harness.paths import BUILD

FOLDER = BUILD / "mutate"
REASONS = Path(__file__).with_name("survivors.toml")
TARGET_PERCENT = 98
COLUMNS = ("killed", "equivalent", "explained", "survived", "broken")


def run_target(
    target: Target, seed: int, count: int, workers: Sequence[Worker]
) -> list[tuple[Mutant, Fate]]:
    """Check the unmutated netlist, and then judge its mutants."""
    netlist = Netlist(target, FOLDER)
    campaign = Campaign(netlist, workers[0].tests)
    checks = [partial(campaign.check_unmutated, test=test) for test in campaign.tests]
    run_jobs(f"{target.name} unmutated", checks, workers)
    mutants = netlist.mutants(seed, count)
    jobs = [partial(campaign.judge, mutant=mutant) for mutant in mutants]
    return list(zip(mutants, run_jobs(target.name, jobs, workers), strict=True))


def score(counts: Mapping[str, int]) -> float:
    """Return the kills as a percentage of the mutants that a test could kill."""
    killable = counts["killed"] + counts["survived"] + counts["broken"]
    return 100 * counts["killed"] / killable if killable else 0.0


def _row(title: str, counts: Counter[str]) -> str:
    cells = "".join(f"{counts[column]:11}" for column in COLUMNS)
    return f"{title:22}{counts.total():8}{cells}{score(counts):8.1f}%"


def score_regression(targets: Sequence[Target], seed: int, count: int) -> bool:
    """Print the regression's score, and return whether it meets the target."""
    reasons = tomllib.loads(REASONS.read_text())
    total: Counter[str] = Counter()
    missed = []
    print(f"{f'seed {seed}':22} mutants{''.join(f'{c:>11}' for c in COLUMNS)}    score", flush=True)
    with ExitStack() as stack:
        folders = [FOLDER / f"worker{n}" for n in range(os.cpu_count() or 1)]
        workers = [stack.enter_context(closing(Worker(folder))) for folder in folders]
        for target in targets:
            counts: Counter[str] = Counter()
            for mutant, fate in run_target(target, seed, count, workers):
                explained = fate == "survived" and mutant.name in reasons.get(target.name, {})
                counts["explained" if explained else fate] += 1
                if fate in ("survived", "broken") and not explained:
                    missed.append(f"{fate}: [{target.name}] {mutant.name}\n    {mutant.file}")
            print(_row(target.name, counts), flush=True)
            total += counts
    print(_row("all", total), *missed, sep="\n")
    if missed:
        print(f"Give each survivor a test, or a reason in {REASONS}")
    return score(total) >= TARGET_PERCENT


def main() -> int:
    """Run both campaigns, or the part that CHIP names. Return 1 if one misses its target."""
    given = variables.from_environment()
    chosen = given.get("CHIP", "")
    name = chosen.lower()
    targets = [t for t in TARGETS if name in ("", t.top, t.name) or f"{name}/" in t.tests]
    chips = [chip for chip in PIN_NAMES if name in ("", "verdicts", f"{chip}_verdicts")]
    if not targets and not chips:
        names = [
            *(t.name for t in TARGETS),
            "verdicts",
            *(f"{chip}_verdicts" for chip in PIN_NAMES),
        ]
        raise FlowError(f"CHIP={chosen} is unknown: choose from {', '.join(names)}")
    seed = variables.whole_number("SEED", given.get("SEED", "1"), least=1)
    count = variables.whole_number("MUTANTS", given.get("MUTANTS", "100"), least=1)
    if max(seed, count) >= 2**31:
        raise FlowError("SEED and MUTANTS must be below 2147483648, which is Yosys's limit")

    FOLDER.mkdir(parents=True, exist_ok=True)
    with (FOLDER / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise FlowError("another make mutate is running here: wait for it to end") from None
        regression_met = not targets or score_regression(targets, seed, count)
        verdicts_met = not chips or score_verdicts(chips, FOLDER, seed, count)
    return int(not (regression_met and verdicts_met))


if __name__ == "__main__":
    run_flow(main)
