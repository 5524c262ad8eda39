"""Decides the fate of one target's mutants. Every step goes into a journal, so a run can resume."""

import json
import math
import threading
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Literal

from flows.errors import FlowError
from flows.mutate.equivalence import ATTEMPTS, is_equivalent
from flows.mutate.netlist import Mutant, Netlist
from flows.mutate.worker import Worker
from harness.paths import REGRESSION, ROOT

Fate = Literal["killed", "equivalent", "survived", "broken"]

_UNMUTATED = ""
_ANYWHERE = ""


class Campaign:
    """The tests of one netlist, and all that they have found so far with any seed.

    A step in the journal holds for as long as the RTL, the bench and the test's code stay the same.
    """

    def __init__(self, netlist: Netlist, digests: Mapping[str, str]) -> None:
        self.netlist = netlist
        folder = REGRESSION.relative_to(ROOT)
        prefixes = tuple(f"{folder}/{prefix}" for prefix in netlist.target.tests)
        self.tests = [test for test in digests if test.startswith(prefixes)]
        self._digests = {**digests, **{name: repr(how) for name, how in ATTEMPTS.items()}}
        self._journal = netlist.folder / "journal.jsonl"
        self._lock = threading.Lock()
        self._steps: dict[tuple[str, str], dict[str, Any]] = {}
        self._tries: Counter[tuple[str, str]] = Counter()
        self._kills: Counter[tuple[str, str]] = Counter()
        self._journal.touch()
        for line in self._journal.read_text().splitlines():
            with suppress(json.JSONDecodeError):  # the line on which a run was cut off
                entry = json.loads(line)
                if entry["outcome"] != "broken":  # that may have been the machine's doing
                    self._remember(entry)

    def check_unmutated(self, worker: Worker, test: str) -> None:
        """Raise `FlowError` unless the test passes on the unmutated netlist."""
        if (_UNMUTATED, test) in self._steps:
            return
        worker.load(self.netlist)
        run = worker.run(test)
        if run.outcome != "passed":
            top = self.netlist.target.top
            raise FlowError(f"{test} fails on the unmutated netlist of {top}:\n{run.message}")
        self._record(None, test, outcome=run.outcome, seconds=run.seconds, modules=run.modules)

    def judge(self, worker: Worker, mutant: Mutant) -> Fate:
        """Run tests until one fails, with attempts at a proof in between."""
        tests = [t for t in self.tests if mutant.module in self._steps[_UNMUTATED, t]["modules"]]
        if not tests:
            raise FlowError(
                f"no test runs {mutant.module}: in mutate/targets.py, give "
                f"{self.netlist.target.top} the parameters that its tests use"
            )
        steps = sorted(tests, key=lambda test: -self._promise(mutant, test))
        for name, attempt in reversed(ATTEMPTS.items()):
            steps.insert(math.ceil(attempt.after * len(tests)), name)
        steps.sort(key=lambda step: (mutant.command, step) not in self._steps)  # known ones first

        worker.load(self.netlist, mutant)
        outcomes = []
        for step in steps:
            if (mutant.command, step) not in self._steps:
                self._take(worker, mutant, step)
            outcomes.append(self._steps[mutant.command, step]["outcome"])
            if outcomes[-1] == "failed":
                return "killed"
            if outcomes[-1] == "proved":
                return "equivalent"
        return "broken" if "broken" in outcomes else "survived"

    def _take(self, worker: Worker, mutant: Mutant, step: str) -> None:
        if step in ATTEMPTS:
            proved = is_equivalent(self.netlist, mutant, ATTEMPTS[step])
            self._record(mutant, step, outcome="proved" if proved else "not proved")
        else:
            run = worker.run(step)
            why = run.message.partition("\n")[0][:200]
            self._record(mutant, step, outcome=run.outcome, seconds=run.seconds, why=why)

    def _promise(self, mutant: Mutant, test: str) -> float:
        """Guess the test's kills a second, from how it did in the design, module and line."""
        chance = 0.2
        for place in (_ANYWHERE, mutant.module, mutant.line):
            chance = (self._kills[place, test] + 2 * chance) / (self._tries[place, test] + 2)
        return chance / float(self._steps[_UNMUTATED, test]["seconds"])

    def _record(self, mutant: Mutant | None, step: str, **facts: object) -> None:
        entry = {
            "mutant": mutant.command if mutant else _UNMUTATED,
            "places": [_ANYWHERE, mutant.module, mutant.line] if mutant else [],
            "step": step,
            "digest": self._digests[step],
            **facts,
        }
        with self._lock, self._journal.open("a") as journal:
            journal.write(f"\n{json.dumps(entry)}")
            self._remember(entry)

    def _remember(self, entry: dict[str, Any]) -> None:
        if entry["digest"] == self._digests.get(entry["step"]):
            self._steps[entry["mutant"], entry["step"]] = entry
        for place in entry["places"]:
            self._tries[place, entry["step"]] += 1
            self._kills[place, entry["step"]] += entry["outcome"] == "failed"
