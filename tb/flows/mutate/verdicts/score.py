"""Runs the scenes on all cores, and prints how each check did."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from flows.mutate.jobs import run_jobs
from flows.mutate.verdicts.scenes import Scene
from flows.mutate.verdicts.trial import REFUSED, Outcome, Trials
from harness.sim_fork import ForkingLauncher

# Any other error names a breach of the datasheet, which is one whatever the light does.
_ABOUT_LIGHT = {"wrong-picture", "never-lit", "stuck-on", REFUSED}

Test = Callable[[Outcome], object]


def _fails(check: str) -> Test:
    return lambda o: o.change == "bad" and o.errors[check]


def _is(change: str, failed: bool = False) -> Test:
    return lambda o: o.change == change and (not failed or any(o.errors.values()))


def is_missed(outcome: Outcome) -> bool:
    """The light is bad, and a check that knew what to expect has passed."""
    errors = outcome.errors
    return outcome.change == "bad" and not (errors["stand-in"] and errors["ledcheck"])


def is_false_alarm(outcome: Outcome) -> bool:
    """The light is unchanged, and a check fails with no breach of the datasheet to show."""
    failed = (set(rules) for rules in outcome.errors.values() if rules)
    return outcome.change in ("same", "shifted") and any(r <= _ABOUT_LIGHT for r in failed)


def is_disputed(outcome: Outcome) -> bool:
    """The stand-in and ledcheck expect the same, and one of them passes."""
    return bool(outcome.errors.get("stand-in")) != bool(outcome.errors.get("ledcheck"))


ROWS: dict[str, Test] = {
    "mutants": lambda o: True,
    "bad light": _is("bad"),
    "  failed by a stand-in with the expectation": _fails("stand-in"),
    "  by ledcheck --expect": _fails("ledcheck"),
    "  by that with no settings, only pictures": _fails("pictures only"),
    "  by a stand-in with nothing expected": _fails("stand-in alone"),
    "  by ledcheck with nothing expected": _fails("ledcheck alone"),
    "  by that with --strict": lambda o: (
        _fails("ledcheck alone")(o) or (_is("bad")(o) and o.warnings)
    ),
    "slight change": _is("slight"),
    "  failed by any check ": _is("slight", failed=True),
    "shifted in time": _is("shifted"),
    "  failed by any check  ": _is("shifted", failed=True),
    "same light": _is("same"),
    "  failed by any check": _is("same", failed=True),
}
LISTED: dict[str, Test] = {
    "missed": is_missed,
    "false alarm": is_false_alarm,
    "disputed": is_disputed,
    "broken": _is("broken"),
}


def meets_target(outcomes: Sequence[Outcome]) -> bool:
    """Every bad mutant fails, no good one does, and both checks agree."""
    return not any(test(outcome) for test in LISTED.values() for outcome in outcomes)


def score_verdicts(scenes: Sequence[Scene], build: Path, seed: int, count: int) -> bool:
    """Print the table and each mutant that needs reading. Return whether the target is met."""
    columns: dict[str, list[Outcome]] = {}
    notes = []
    with ExitStack() as stack:
        cores = range(os.cpu_count() or 1)
        launchers = [stack.enter_context(closing(ForkingLauncher())) for _ in cores]  # type: ignore[no-untyped-call]
        for scene in scenes:
            trials = Trials(scene, build)
            trials.check_unmutated(launchers[0])
            mutants = trials.netlist.mutants(seed, count)
            jobs = [partial(trials.judge, mutant=mutant) for mutant in mutants]
            columns[scene.chip] = run_jobs(scene.name, jobs, launchers)
            for mutant, outcome in zip(mutants, columns[scene.chip], strict=True):
                if titles := [title for title, test in LISTED.items() if test(outcome)]:
                    where = trials.folder(mutant)
                    notes.append(f"{', '.join(titles)}: [{scene.name}] {mutant.name}\n    {where}")
    columns["all"] = [outcome for column in columns.values() for outcome in column]
    print(f"{f'verdicts, seed {seed}':44}{''.join(f'{name:>8}' for name in columns)}")
    for title, test in (ROWS | LISTED).items():
        counts = (sum(bool(test(o)) for o in column) for column in columns.values())
        print(f"{title:44}{''.join(f'{n:8}' for n in counts)}")
    for note in notes:
        print(note)
    return meets_target(columns["all"])
