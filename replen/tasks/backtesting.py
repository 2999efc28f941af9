"""The backtest flow's tasks."""

from replen.arrays import Ints
from replen.settings import Settings
from replen.steps.runtime.retries import patiently
from replen.steps.studies import backtest, backtest_results
from replen.steps.studies.backtest import BacktestRequest, Replayed, Stage
from replen.tasks.logs import tell_ui
from replen.tasks.opaque import Opaque
from replen.tasks.step import step


@step("survey the data")
def set_stage(settings: Opaque[Settings], request: BacktestRequest) -> Opaque[tuple[Stage, list[Ints]]]:
    return Opaque(patiently(settings.content, lambda: backtest.set_stage(settings.content, request)))


@step("replay {label}")
def replay_chunk(common: Opaque[Stage], ids: Opaque[Ints], label: str) -> Opaque[Replayed]:
    stage = common.content
    replayed = patiently(stage.basis.settings, lambda: backtest.replay_chunk(stage, ids.content))
    tell_ui(f"Replayed {label}. Items: {len(ids.content):,}.")
    return Opaque(replayed)


@step("compare")
def conclude(stage: Opaque[Stage], chunks: Opaque[list[Replayed]]) -> Opaque[backtest_results.BacktestResult]:
    given = stage.content
    return Opaque(patiently(given.basis.settings, lambda: backtest_results.conclude(given, chunks.content)))
