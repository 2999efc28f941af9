"""The replan flow's tasks."""

from prefect import task
from prefect.cache_policies import NO_CACHE

from replen.arrays import Ints
from replen.steps import ingest as ingesting
from replen.steps import plan
from replen.steps import publish as publishing
from replen.steps.runs import RunSummary
from replen.steps.staging import Staged
from replen.tasks.parcel import Parcel


@task(cache_policy=NO_CACHE)
def ingest(run: Parcel[plan.Run]) -> list[str]:
    request = run.content.request
    return ingesting.ingest(run.content.settings, guarded=request.scheduled, reread=request.reread)


@task(cache_policy=NO_CACHE)
def survey(run: Parcel[plan.Run]) -> Parcel[tuple[plan.Groundwork, list[Ints], list[str]]]:
    return Parcel(plan.lay_groundwork(run.content))


@task(cache_policy=NO_CACHE, task_run_name="forecast {label}")
def forecast(groundwork: Parcel[plan.Groundwork], ids: Parcel[Ints], label: str) -> Parcel[plan.Forecasted]:
    return Parcel(plan.forecast(groundwork.content, ids.content))


@task(cache_policy=NO_CACHE, task_run_name="solve {label}")
def solve(groundwork: Parcel[plan.Groundwork], forecasted: Parcel[plan.Forecasted], label: str) -> Parcel[Staged]:
    return Parcel(plan.solve(groundwork.content, forecasted.take()))


@task(cache_policy=NO_CACHE, task_run_name="{label}")
def plan_chunk(groundwork: Parcel[plan.Groundwork], ids: Parcel[Ints], label: str) -> Parcel[Staged]:
    """Both halves run on one worker, so that a chunk's forecasts never travel or pile up."""
    return solve(groundwork, forecast(groundwork, ids, label), label)


@task(cache_policy=NO_CACHE)
def publish(groundwork: Parcel[plan.Groundwork], staged: Parcel[list[Staged]], warnings: list[str]) -> RunSummary:
    return publishing.publish(groundwork.content.run_id, groundwork.content.basis, staged.content, warnings)
