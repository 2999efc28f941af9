"""The replan flow's tasks."""

import logging

from replen.arrays import Ints
from replen.steps.data import ingest as ingesting
from replen.steps.runs import deliver as delivering
from replen.steps.runs import plan
from replen.steps.runs import publish as publishing
from replen.steps.runs.history import RunSummary
from replen.steps.runs.stage import Staged
from replen.steps.runtime.retries import patiently
from replen.tasks.logs import tell_ui
from replen.tasks.opaque import Opaque
from replen.tasks.step import step


@step("read the source")
def ingest(run: Opaque[plan.Run]) -> list[str]:
    settings, request = run.content.settings, run.content.request
    return patiently(settings, lambda: ingesting.ingest(settings, guarded=request.scheduled, reread=request.reread))


@step("survey the data")
def survey(run: Opaque[plan.Run]) -> Opaque[tuple[plan.PlanJob, list[Ints], list[str]]]:
    return Opaque(patiently(run.content.settings, lambda: plan.prepare_job(run.content)))


@step("forecast {label}")
def forecast(job: Opaque[plan.PlanJob], ids: Opaque[Ints], label: str) -> Opaque[plan.Forecasted]:
    given = job.content
    return Opaque(patiently(given.basis.settings, lambda: plan.forecast(given, ids.content)))


@step("solve {label}")
def solve(job: Opaque[plan.PlanJob], forecasted: Opaque[plan.Forecasted], label: str) -> Opaque[Staged]:
    given, forecasts = job.content, forecasted.take()
    return Opaque(patiently(given.basis.settings, lambda: plan.solve(given, forecasts)))


@step("{label}")
def plan_chunk(common: Opaque[plan.PlanJob], ids: Opaque[Ints], label: str) -> Opaque[Staged]:
    """Both halves run on one worker, so that a chunk's forecasts never travel or pile up."""
    staged = solve(common, forecast(common, ids, label), label)
    tell_ui(f"Planned {label}. Items: {staged.content.items:,}.")
    return staged


@step("publish")
def publish(job: Opaque[plan.PlanJob], staged: Opaque[list[Staged]], warnings: list[str]) -> RunSummary:
    run_id, basis = job.content.run_id, job.content.basis
    run = patiently(basis.settings, lambda: publishing.publish(run_id, basis, staged.content, warnings))
    tell_ui(f"Published run {run_id}, as of {run.as_of}. Lines to order: {run.lines:,}, worth {run.value:,.2f}.")
    for warning in run.warnings:
        tell_ui(warning, logging.WARNING)
    return run


@step("deliver")
def deliver(run: Opaque[plan.Run], summary: RunSummary) -> None:
    delivering.deliver(run.content.settings, summary)
