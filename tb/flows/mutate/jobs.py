"""Spreads jobs over workers, one for each core."""

import queue
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import TypeVar

from tqdm import tqdm  # type: ignore[import-untyped,unused-ignore]

T = TypeVar("T")
W = TypeVar("W")


def run_jobs(title: str, jobs: Sequence[Callable[[W], T]], workers: Sequence[W]) -> list[T]:
    """Give each job a free worker, and return the results in order. An error stops them all."""
    free: queue.SimpleQueue[W] = queue.SimpleQueue()
    for worker in workers:
        free.put(worker)

    def run(job: Callable[[W], T]) -> T:
        worker = free.get()
        try:
            return job(worker)
        finally:
            free.put(worker)

    pool = ThreadPoolExecutor(len(workers))
    try:
        futures = [pool.submit(run, job) for job in jobs]
        # disable=None shows the bar on a terminal only.
        bar = tqdm(as_completed(futures), f"{title:28}", len(jobs), leave=False, disable=None)
        for future in bar:
            future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return [future.result() for future in futures]
