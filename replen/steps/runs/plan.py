"""The main job, as plain functions: ingest, then forecast and solve each chunk, then publish."""

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date

import numpy as np
from sqlalchemy import Connection, select

from replen.arrays import Floats, Ints, Position
from replen.db import tables
from replen.db.data.loads import last_load_id
from replen.db.database import open_database
from replen.db.orders.decisions import decided_items, is_decided, last_decision_id
from replen.db.results.runs import abandon_dead_runs, abandon_run, begin_run, current_run, hold_run, update_run
from replen.db.sql.bulk import day_numbers, read_frame
from replen.db.sql.filters import among
from replen.errors import ReplenError
from replen.inputs.chunk import Loaded, load_chunk
from replen.inputs.chunking import chunks_of_catalogue
from replen.inputs.context import LoadContext
from replen.inputs.survey import Choice, survey
from replen.planning.assessment import PastYear, past_year
from replen.planning.forecasting import Pool, fit_pool
from replen.planning.policy import assign_policies
from replen.planning.step import Prepared, prepare, recommend
from replen.settings import Settings
from replen.steps.buying.settle import settle_decisions
from replen.steps.data.ingest import ingest
from replen.steps.runs.deliver import deliver
from replen.steps.runs.history import RunSummary
from replen.steps.runs.publish import publish
from replen.steps.runs.stage import Solved, Staged, stage
from replen.steps.runtime.alerts import alerting, cause_of
from replen.steps.runtime.progress import log, report
from replen.steps.runtime.retries import patiently
from replen.steps.runtime.runner import in_threads


@dataclass(frozen=True, slots=True)
class Request:
    as_of: date | None = None  # today, unless given
    choice: Choice = dataclasses.field(default_factory=Choice)
    scheduled: bool = False  # nobody is watching, so stale or shrunken data stops the run
    reread: bool = False


@dataclass(frozen=True, slots=True)
class Run:
    id: int
    settings: Settings
    as_of: date
    request: Request


@dataclass(frozen=True, slots=True)
class PlanJob:
    """What every chunk of a run is given."""

    run_id: int
    basis: LoadContext
    pool: Pool


@dataclass(frozen=True, slots=True)
class Forecasted:
    loaded: Loaded
    position: Position
    prepared: Prepared | None  # None where no item of the chunk can be planned
    past: PastYear


def plan(settings: Settings, request: Request) -> RunSummary:
    """What the replan flow does, without Prefect."""
    with alerting(settings, "failed", "The plan failed"), running(settings, request) as run:
        warnings = patiently(settings, lambda: ingest(settings, guarded=request.scheduled, reread=request.reread))
        job, chunks, more_warnings = patiently(settings, lambda: prepare_job(run))
        staged = in_threads("Planning", lambda ids: solve(job, forecast(job, ids)), chunks, settings)
        summary = patiently(settings, lambda: publish(run.id, job.basis, staged, warnings + more_warnings))
        deliver(settings, summary)
        return summary


@contextmanager
def running(settings: Settings, request: Request) -> Iterator[Run]:
    """Waits for any other plan to end, records the run, and records its failure."""
    database = open_database(settings)
    with database.run_lock(on_wait=lambda: log.info("Waiting for another plan to finish.")):
        as_of = request.as_of or settings.today()
        given = request.as_of is not None and not request.scheduled
        with database.writing() as connection:
            run_id = begin_run(connection, settings, as_of, as_of_given=given, scheduled=request.scheduled)
        try:
            yield Run(run_id, settings, as_of, request)
        except BaseException as error:
            # If the database is down, the next run tidies up.
            with suppress(ReplenError), database.writing() as connection:
                abandon_run(connection, run_id, "failed", cause_of(error))
            raise


def mark_dead_runs(settings: Settings) -> None:
    """Records as crashed the runs whose process has gone, unless a plan is under way, which has done so."""

    def give_up() -> None:
        raise BlockingIOError

    database = open_database(settings)
    with suppress(BlockingIOError), database.run_lock(on_wait=give_up), database.writing() as connection:
        abandon_dead_runs(connection)


def prepare_job(run: Run) -> tuple[PlanJob, list[Ints], list[str]]:
    """Also returns the chunks' item ids, and warnings."""
    report("Surveying the data")
    database, settings = open_database(run.settings), run.settings
    with database.writing() as connection:
        settle_decisions(connection, settings)
        update_run(connection, run.id, load_id=last_load_id(connection), decision_id=last_decision_id(connection))
        chunks = chunks_of_catalogue(connection, settings)
    found = survey(settings, run.as_of, keep_calendar=True)
    basis, warnings = run.request.choice.applied(found.basis), found.warnings
    if basis.newest_demand is None:
        warnings.append("There is no demand history, so every forecast is 0.")
    if found.days_missing:
        days = "1 day" if found.days_missing == 1 else f"{found.days_missing:,} days"
        stale = f"The newest demand is from {basis.newest_demand}, so the data is {days} old."
        if run.request.scheduled and found.days_missing > settings.planning.max_age_days:
            raise ReplenError(f"{stale} That is stale: mend the source's feed, or raise planning.max_age_days.")
        warnings.append(f"{stale} Later demand counts as unknown, and has not been taken off the stock.")
    return PlanJob(run.id, basis, fit_pool(found.sample, basis.context)), chunks, warnings


def forecast(job: PlanJob, ids: Ints) -> Forecasted:
    basis = job.basis
    with open_database(basis.settings).reading() as connection:
        loaded = load_chunk(connection, ids, basis)
        position = _with_decisions(connection, loaded.holdings.position, ids[loaded.rows], basis)
    chunk, prepared = loaded.chunk, None
    if len(chunk.items):
        prepared = prepare(chunk, assign_policies(chunk, basis.context), job.pool, basis.context)
    return Forecasted(loaded, position, prepared, past_year(chunk.history, basis.calendar))


def solve(job: PlanJob, forecasted: Forecasted) -> Staged:
    """Stages the chunk's lines, which no reader sees until the run is published. Safe to repeat."""
    prepared, position, solved = forecasted.prepared, forecasted.position, None
    if prepared is not None:
        solved = Solved(prepared, position, recommend(prepared, position, job.basis.context), forecasted.past)
    with open_database(job.basis.settings).reading() as connection:
        hold_run(connection, job.run_id)
        return stage(job.run_id, job.basis, forecasted.loaded, solved)


def _with_decisions(connection: Connection, position: Position, ids: Ints, basis: LoadContext) -> Position:
    period_start = basis.calendar.opening_date(basis.context.period)
    query = decided_items(period_start, basis.as_of).where(among(connection, tables.decisions.c.item_id, ids))
    decided = np.isin(ids, np.array(connection.scalars(query).all(), dtype=np.int64))
    return position.replace(decided=decided, next_review=_reviews_due(connection, ids, basis))


def _reviews_due(connection: Connection, ids: Ints, basis: LoadContext) -> Floats:
    """Each periodic item's next review. One whose order nobody decided on has not been held yet."""
    lines, last = tables.lines, current_run(connection)
    if last is None or last.as_of > basis.as_of:
        return np.full(len(ids), np.nan)
    query = select(
        lines.c.item_id, lines.c.review_due, lines.c.next_review, ((lines.c.quantity == 0) | is_decided()).label("held")
    )
    has_review = lines.c.next_review.is_not(None) | lines.c.review_due.is_not(None)
    found = read_frame(
        connection, query.where(lines.c.run_id == last.id, among(connection, lines.c.item_id, ids), has_review)
    )
    found = found.set_index("item_id").reindex(ids)
    moves_on = (
        (found["held"] == 1)
        & found["next_review"].notna()
        & (basis.calendar.period_on(last.as_of) < basis.context.period)
    )
    days = np.where(moves_on, day_numbers(found["next_review"]), day_numbers(found["review_due"]))
    return np.where(np.isnan(days), np.nan, basis.calendar.period_of(np.nan_to_num(days)))
