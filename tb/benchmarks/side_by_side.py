"""Times several jobs at once on one core, so that a drift in the machine's speed hits all alike."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import Manager
from statistics import mean
from threading import Event
from typing import NamedTuple


class Cost(NamedTuple):
    """CPU seconds and peak memory. Only a whole process has `wall_seconds`."""

    seconds: float
    megabytes: float = 0
    wall_seconds: float = 0


def side_by_side(jobs: Sequence[Callable[[], Cost]], runs: int) -> list[Cost]:
    """Return each job's mean cost. All repeat until the slowest has run `runs` times."""
    with Manager() as manager, ProcessPoolExecutor(len(jobs)) as pool:
        done = [manager.Event() for _ in jobs]
        futures = [pool.submit(_repeat, job, runs, done, index) for index, job in enumerate(jobs)]
        return [future.result() for future in futures]


def _repeat(job: Callable[[], Cost], runs: int, done: list[Event], index: int) -> Cost:
    if hasattr(os, "sched_setaffinity"):  # macOS has none
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    costs: list[Cost] = []
    try:
        while not costs or not all(event.is_set() for event in done):
            costs.append(job())
            if len(costs) == runs:
                done[index].set()
    except BaseException:
        for event in done:  # the others need not go on
            event.set()
        raise
    return Cost(*map(mean, zip(*costs, strict=True)))
