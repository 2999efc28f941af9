"""Runs chunks side by side in threads, for runs without Prefect."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from replen.settings import Settings
from replen.steps.progress import report
from replen.steps.retrying import patiently

Job = TypeVar("Job")
Result = TypeVar("Result")


def worker_count(settings: Settings) -> int:
    # Each worker holds a chunk in memory, and past a few the database is the limit.
    return settings.runner.workers or min(os.cpu_count() or 1, 4)


def in_threads(stage: str, work: Callable[[Job], Result], jobs: Sequence[Job], settings: Settings) -> list[Result]:
    """The work must be safe to repeat."""
    results: list[Result] = []
    report(stage, 0, len(jobs))
    pool = ThreadPoolExecutor(worker_count(settings))
    try:
        for result in pool.map(lambda job: patiently(settings, lambda: work(job)), jobs):
            results.append(result)
            report(stage, len(results), len(jobs))
    finally:
        pool.shutdown(cancel_futures=True)
    return results
