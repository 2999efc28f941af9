"""Carries out a job's steps. Each job lists its steps once, and its flow gives it a runner that makes them tasks."""

import logging
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from replen.records.runs import RunSummary
from replen.records.studies import BacktestResult, Projected, Tuned
from replen.retries import with_retries
from replen.settings import Settings
from replen.steps.runtime.progress import report

Result = TypeVar("Result")
Part = TypeVar("Part")
# It is given a runner for its own steps, the chunk (mostly as item ids), and a label such as "chunk 2 of 9".
ChunkWork = Callable[["Runner", Part, str], Result]


class Runner:
    """Steps run in this thread, and chunks in others."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    def step(self, title: str, work: Callable[[], Result]) -> Result:
        """The work must be safe to repeat, since it is tried again when the database was away for a moment."""
        return with_retries(self.settings.runner, work)

    @contextmanager
    def workers(self) -> Iterator[None]:
        """`each_chunk` works within this."""
        yield

    def each_chunk(self, stage: str, work: ChunkWork[Part, Result], chunks: Sequence[Part]) -> list[Result]:
        """Raises the error of the first chunk that failed. `work` may go to another process, so it must pickle."""
        labels = [f"chunk {number} of {len(chunks)}" for number in range(1, len(chunks) + 1)]
        results: list[Result] = []
        report(stage, 0, len(chunks))
        for result in self._map(work, chunks, labels):
            results.append(result)
            report(stage, len(results), len(chunks))
        return results

    def _map(self, work: ChunkWork[Part, Result], chunks: Sequence[Part], labels: list[str]) -> Iterator[Result]:
        with ThreadPoolExecutor(self.settings.runner.worker_count) as pool:
            yield from pool.map(work, [self] * len(chunks), chunks, labels)

    # The rest are for a runner with a UI. A terminal has its progress bar, and prints the result itself.

    def ui_url(self) -> str | None:
        return None

    def name_run(self, name: str) -> None:
        pass

    def tell(self, text: str, level: int = logging.INFO) -> None:
        pass

    def show(self, result: RunSummary | BacktestResult | Projected | Tuned) -> None:
        pass
