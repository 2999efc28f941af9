"""The replan flow's tasks."""

import logging

from replen.arrays import Ints
from replen.steps import delivering, plan
from replen.steps import ingest as ingesting
from replen.steps import publish as publishing
from replen.steps.retrying import patiently
from replen.steps.runs import RunSummary
from replen.steps.staging import Staged
from replen.tasks.logs import tell_ui
from replen.tasks.parcel import Parcel
from replen.tasks.step import step


@step("read the source")
def ingest(run: Parcel[plan.Run]) -> list[str]:
    settings, request = run.content.settings, run.content.request
    return patiently(settings, lambda: ingesting.ingest(settings, guarded=request.scheduled, reread=request.reread))


@step("survey the data")
def survey(run: Parcel[plan.Run]) -> Parcel[tuple[plan.Groundwork, list[Ints], list[str]]]:
    return Parcel(patiently(run.content.settings, lambda: plan.lay_groundwork(run.content)))


@step("forecast {label}")
def forecast(groundwork: Parcel[plan.Groundwork], ids: Parcel[Ints], label: str) -> Parcel[plan.Forecasted]:
    given = groundwork.content
    return Parcel(patiently(given.basis.settings, lambda: plan.forecast(given, ids.content)))


@step("solve {label}")
def solve(groundwork: Parcel[plan.Groundwork], forecasted: Parcel[plan.Forecasted], label: str) -> Parcel[Staged]:
    given, forecasts = groundwork.content, forecasted.take()
    return Parcel(patiently(given.basis.settings, lambda: plan.solve(given, forecasts)))


@step("{label}")
def plan_chunk(common: Parcel[plan.Groundwork], ids: Parcel[Ints], label: str) -> Parcel[Staged]:
    """Both halves run on one worker, so that a chunk's forecasts never travel or pile up."""
    staged = solve(common, forecast(common, ids, label), label)
    tell_ui(f"Planned {label}. Items: {staged.content.items:,}.")
    return staged


@step("publish")
def publish(groundwork: Parcel[plan.Groundwork], staged: Parcel[list[Staged]], warnings: list[str]) -> RunSummary:
    run_id, basis = groundwork.content.run_id, groundwork.content.basis
    run = patiently(basis.settings, lambda: publishing.publish(run_id, basis, staged.content, warnings))
    tell_ui(f"Published run {run_id}, as of {run.as_of}. Lines to order: {run.lines:,}, worth {run.value:,.2f}.")
    for warning in run.warnings:
        tell_ui(warning, logging.WARNING)
    return run


@step("deliver")
def deliver(run: Parcel[plan.Run], summary: RunSummary) -> None:
    delivering.deliver(run.content.settings, summary)
