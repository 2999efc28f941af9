"""Runs a task for each chunk: in threads, or on Dask."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from prefect import Task
from prefect.futures import PrefectFuture
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from replen.arrays import Ints
from replen.settings import Settings
from replen.steps.runtime.progress import report
from replen.tasks.opaque import Opaque

Result = TypeVar("Result")


class Workers:
    def __init__(
        self, runner: TaskRunner[Any], result_of: Callable[[Any], Any] = lambda future: future.result()
    ) -> None:
        self._runner, self._result_of = runner, result_of

    def map(self, stage: str, task: Task[Any, Opaque[Result]], common: object, chunks: list[Ints]) -> list[Result]:
        """Raises the error of the first chunk that failed."""
        report(stage, 0, len(chunks))
        futures: list[PrefectFuture[Any]] = [
            self._runner.submit(
                task, {"common": Opaque(common), "ids": Opaque(ids), "label": f"chunk {number} of {len(chunks)}"}
            )
            for number, ids in enumerate(chunks, start=1)
        ]
        results: list[Result] = []
        while futures:  # Each is let go of at once, or Dask would compute it again on losing its worker.
            results.append(self._result_of(futures.pop(0)).content)
            report(stage, len(results), len(chunks))
        return results


@contextmanager
def workers_for(settings: Settings) -> Iterator[Workers]:
    """The choice is a setting, so it cannot be the flow's own task runner, which is fixed on import."""
    if settings.runner.dask is None:
        with ThreadPoolTaskRunner[Any](max_workers=settings.runner.worker_count) as threads:
            yield Workers(threads)
    else:
        from replen.tasks.dask_cluster import dask_runner, result_from_dask

        with dask_runner(settings) as cluster:
            yield Workers(cluster, lambda future: result_from_dask(cluster, future))
