"""The backtest flow's tasks."""

from replen.arrays import Ints
from replen.settings import Settings
from replen.steps import backtest, backtest_results
from replen.steps.backtest import BacktestRequest, Replayed, Stage
from replen.steps.retrying import patiently
from replen.tasks.logs import tell_ui
from replen.tasks.parcel import Parcel
from replen.tasks.step import step


@step("survey the data")
def set_stage(settings: Parcel[Settings], request: BacktestRequest) -> Parcel[tuple[Stage, list[Ints]]]:
    return Parcel(patiently(settings.content, lambda: backtest.set_stage(settings.content, request)))


@step("replay {label}")
def replay_chunk(common: Parcel[Stage], ids: Parcel[Ints], label: str) -> Parcel[Replayed]:
    stage = common.content
    replayed = patiently(stage.basis.settings, lambda: backtest.replay_chunk(stage, ids.content))
    tell_ui(f"Replayed {label}. Items: {len(ids.content):,}.")
    return Parcel(replayed)


@step("compare")
def conclude(stage: Parcel[Stage], chunks: Parcel[list[Replayed]]) -> Parcel[backtest_results.BacktestResult]:
    given = stage.content
    return Parcel(patiently(given.basis.settings, lambda: backtest_results.conclude(given, chunks.content)))
