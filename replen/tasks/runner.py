"""Runs a job's steps as Prefect tasks, and its chunks in threads or on Dask."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from prefect.context import FlowRunContext
from prefect.runtime import flow_run
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from replen.records.runs import RunSummary
from replen.records.studies import BacktestResult, Projected, Tuned
from replen.settings import Settings
from replen.steps.runtime.runner import ChunkWork, Part, Runner
from replen.tasks import artifacts
from replen.tasks.links import run_url
from replen.tasks.logs import tell_ui
from replen.tasks.opaque import Opaque
from replen.tasks.task import task

Result = TypeVar("Result")


@task("{title}")
def step(work: Opaque[Callable[[], Any]], title: str) -> Opaque[Any]:
    return Opaque(work.take()())


class PrefectRunner(Runner):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._workers: TaskRunner[Any] | None = None
        self._result_of: Callable[[Any], Any] = _result_from_thread

    def step(self, title: str, work: Callable[[], Result]) -> Result:
        result: Result = step(Opaque(partial(super().step, title, work)), title).take()
        return result

    @contextmanager
    def workers(self) -> Iterator[None]:
        """The choice is a setting, so it cannot be the flow's own task runner, which is fixed on import."""
        if self.settings.runner.dask is None:
            with ThreadPoolTaskRunner[Any](max_workers=self.settings.runner.worker_count) as self._workers:
                yield
        else:
            from replen.tasks.dask_cluster import dask_runner, result_from_dask

            with dask_runner(self.settings) as cluster:
                self._workers, self._result_of = cluster, partial(result_from_dask, cluster)
                yield

    def _map(self, work: ChunkWork[Part, Result], chunks: Sequence[Part], labels: list[str]) -> Iterator[Result]:
        assert self._workers is not None
        own = PrefectRunner(self.settings)  # It holds no workers, and so can travel to one.
        futures = [
            self._workers.submit(step, {"work": Opaque(partial(work, own, ids, label)), "title": label})
            for ids, label in zip(chunks, labels, strict=True)
        ]
        while futures:  # Each is let go of at once, or Dask would compute it again on losing its worker.
            yield self._result_of(futures.pop(0)).content

    def ui_url(self) -> str | None:
        return run_url(flow_run.id)

    def name_run(self, name: str) -> None:
        context = FlowRunContext.get()
        assert context is not None
        context.client.set_flow_run_name(flow_run.id, name)

    def tell(self, text: str, level: int = logging.INFO) -> None:
        tell_ui(text, level)

    def show(self, result: RunSummary | BacktestResult | Projected | Tuned) -> None:
        if isinstance(result, RunSummary):
            self.step("report", partial(artifacts.show_plan, self.settings, result))
        elif isinstance(result, Projected):
            self.step("report", partial(artifacts.show_projection, result))
        elif isinstance(result, Tuned):
            self.step("report", partial(artifacts.show_tuning, result))
        else:
            self.step("report", partial(artifacts.show_backtest, result))


def _result_from_thread(future: Any) -> Any:
    return future.result()
