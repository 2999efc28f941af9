"""The main job: ingest, then forecast and solve each chunk, then publish and deliver."""

import logging
from dataclasses import dataclass, field
from datetime import date
from functools import partial

from replen.db.database import open_database
from replen.db.results.runs import note_what_run_knows
from replen.errors import ReplenError
from replen.inputs.chunking import Chunking, chunks_of_plan
from replen.inputs.context import Methods
from replen.inputs.survey import survey
from replen.messages import errors, notices
from replen.planning.forecasting import fit_pool
from replen.records.runs import RunSummary
from replen.settings import Settings
from replen.steps.buying.settle import settle_decisions
from replen.steps.data.ingest import ingest
from replen.steps.data.period_change import period_change
from replen.steps.data.warnings import data_warnings, unused_forecasts
from replen.steps.runs.chunks import PlanJob, plan_chunks
from replen.steps.runs.deliver import deliver
from replen.steps.runs.history import running
from replen.steps.runs.publish import publish
from replen.steps.runtime.progress import report
from replen.steps.runtime.runner import Runner
from replen.wording import counted


@dataclass(frozen=True, slots=True)
class Request:
    as_of: date | None = None  # today, unless given
    methods: Methods = field(default_factory=Methods)
    scheduled: bool = False  # nobody is watching, so stale or shrunken data stops the run
    reread: bool = False


def plan(settings: Settings, request: Request, runner: Runner | None = None) -> RunSummary:
    """Makes a run, and returns it once it is published."""
    runner = runner or Runner(settings)
    with running(settings, request.as_of, scheduled=request.scheduled, ui_url=runner.ui_url()) as (run_id, as_of):
        runner.name_run(f"plan {run_id} for {as_of}")
        with runner.workers():
            read = partial(ingest, settings, guarded=request.scheduled, reread=request.reread)
            warnings = runner.step("read the source", read)
            job, chunks = runner.step("survey the data", partial(_prepare_job, settings, request, run_id, as_of))
            staged = plan_chunks(job, chunks, runner)
        published = runner.step("publish", partial(publish, run_id, job.context, staged, warnings + job.warnings))
        run = published.run
        runner.tell(f"Published run {run_id}, as of {as_of}. Lines to order: {run.lines:,}, worth {run.value:,.2f}.")
        for warning in run.warnings:
            runner.tell(warning, logging.WARNING)
        try:
            runner.step("deliver", partial(deliver, settings, run))
        finally:
            runner.show(run)
        if request.scheduled and published.trouble:
            raise ReplenError(errors.REACHES_NOBODY.of(run_id=run_id, cause=published.trouble))
        return run


def _prepare_job(settings: Settings, request: Request, run_id: int, as_of: date) -> tuple[PlanJob, Chunking]:
    """Also returns the chunks' item ids."""
    report("Surveying the data")
    with open_database(settings).writing() as connection:
        settle_decisions(connection, settings)
        note_what_run_knows(connection, run_id)
        chunks = chunks_of_plan(connection, settings)
        if (changed := period_change(connection, settings, remember=True)) and request.scheduled:
            raise ReplenError(changed[0])
        amiss = changed + data_warnings(connection, settings, as_of)
        amiss += unused_forecasts(connection, settings, request.methods.forecast)
    found = survey(settings, as_of, keep_calendar=True)
    context, warnings = request.methods.applied(found.context), found.warnings + amiss
    if context.newest_demand is None:
        warnings.append(notices.NO_DEMAND_HISTORY)
    if found.days_missing:
        age = notices.DEMAND_AGE.of(newest=context.newest_demand, days=counted(found.days_missing, "day"))
        if request.scheduled and found.days_missing > settings.planning.max_age_days:
            raise ReplenError(errors.STALE_DEMAND.of(age=age))
        warnings.append(notices.OLD_DEMAND.of(age=age))
    return PlanJob(run_id, context, fit_pool(found.sample, context.planning), warnings), chunks
