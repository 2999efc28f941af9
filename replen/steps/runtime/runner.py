"""Runs chunks side by side in threads, for runs without Prefect."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from replen.settings import Settings
from replen.steps.runtime.progress import report
from replen.steps.runtime.retries import patiently

Job = TypeVar("Job")
Result = TypeVar("Result")


def in_threads(stage: str, work: Callable[[Job], Result], jobs: Sequence[Job], settings: Settings) -> list[Result]:
    """The work must be safe to repeat."""
    results: list[Result] = []
    report(stage, 0, len(jobs))
    pool = ThreadPoolExecutor(settings.runner.worker_count)
    try:
        for result in pool.map(lambda job: patiently(settings, lambda: work(job)), jobs):
            results.append(result)
            report(stage, len(results), len(jobs))
    finally:
        pool.shutdown(cancel_futures=True)
    return results
