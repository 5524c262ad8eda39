"""Runs the campaign on all cores, and prints how the checks did."""

import os
import shutil
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from flows.mutate.jobs import run_jobs
from flows.mutate.verdicts.trial import FAULTS, Outcome, try_run
from harness.sim_fork import ForkingLauncher

Test = Callable[[Outcome], bool]


def _is(kind: str, test: Test = lambda outcome: True) -> Test:
    return lambda outcome: outcome.judgement.kind == kind and test(outcome)


_ROWS: list[tuple[str, Test]] = [
    ("runs", lambda outcome: True),
    ("  with rows", lambda outcome: outcome.panel.rows > 1),
    ("  with lanes", lambda outcome: outcome.panel.lanes > 1),
    ("  of 100 frames or more", lambda outcome: outcome.frames >= 100),
    ("wrong light", _is("wrong light")),
    ("  failed by both checks", _is("wrong light", Outcome.fails_both)),
    ("  that keep the datasheet", _is("wrong light", lambda outcome: not outcome.breach)),
    ("  with rows or lanes", _is("wrong light", lambda o: o.panel.rows * o.panel.lanes > 1)),
    ("  failed with nothing expected", _is("wrong light", lambda outcome: outcome.unaided.fails)),
    ("wrong values only", _is("wrong values")),
    ("  failed by both checks", _is("wrong values", Outcome.fails_both)),
    ("borderline", _is("borderline")),
    ("  failed by both checks", _is("borderline", Outcome.fails_both)),
    ("right, against the datasheet", _is("right", lambda outcome: bool(outcome.breach))),
    ("  failed by both checks", _is("right", lambda o: bool(o.breach) and o.fails_both())),
    ("right and legal", _is("right", lambda outcome: not outcome.breach)),
    *FAULTS.items(),
]


def score_verdicts(chips: Sequence[str], build: Path, seed: int, count: int) -> bool:
    """Print the table, and each run that a check got wrong. Return whether there was none."""
    columns: dict[str, list[Outcome]] = {}
    folder = build / f"verdicts-seed{seed}"
    shutil.rmtree(folder, ignore_errors=True)
    with ExitStack() as stack:
        cores = range(os.cpu_count() or 1)
        launchers = [stack.enter_context(closing(ForkingLauncher())) for _ in cores]  # type: ignore[no-untyped-call]
        for chip in chips:
            run = partial(try_run, chip=chip, seed=seed, folder=folder, kept=build / "light")
            columns[chip] = run_jobs(
                chip, [partial(run, number=n) for n in range(count)], launchers
            )
    columns["all"] = [outcome for column in columns.values() for outcome in column]
    print(f"{f'verdicts, seed {seed}':32}{''.join(f'{name:>8}' for name in columns)}")
    for title, test in _ROWS:
        print(f"{title:32}{''.join(f'{sum(map(test, column)):8}' for column in columns.values())}")
    faulty = [outcome for outcome in columns["all"] if outcome.faults()]
    print(*faulty, sep="\n")
    return not faulty
