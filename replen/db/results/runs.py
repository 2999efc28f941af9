"""The record of each run, and which one is current."""

import dataclasses
from datetime import UTC, date, datetime
from typing import Any

from sqlalchemy import Connection, Select, delete, exists, func, insert, select, update

from replen.db import tables
from replen.errors import InvalidInput, ReplenError
from replen.messages import errors
from replen.messages.statuses import RunStatus
from replen.periods import Calendar
from replen.records import Paging
from replen.records.runs import Run
from replen.settings import Settings

_runs = tables.runs
_PROCESS_ENDED = "Its process ended before it had finished."


def storable(settings: Settings) -> dict[str, Any]:
    """The settings that shape a plan. Those that may hold a password or a token stay out of the tables."""
    secret = {"database_url", "database_password", "source", "write_back", "alerts", "runner", "app"}
    return settings.model_dump(mode="json", exclude=secret)


def begin_run(connection: Connection, settings: Settings, as_of: date, *, as_of_given: bool, scheduled: bool) -> int:
    """Call under the run lock."""
    abandon_dead_runs(connection)
    values = {"as_of": as_of, "as_of_given": as_of_given, "scheduled": scheduled, "settings": storable(settings)}
    statement = insert(_runs).values(status=RunStatus.RUNNING, started_at=datetime.now(UTC), **values)
    new_id: int = connection.execute(statement.returning(_runs.c.id)).scalar_one()
    return new_id


def note_what_run_knows(connection: Connection, run_id: int) -> None:
    """Records the last load and the last decision, to tell what comes in while the run is under way."""
    load_id, decision_id = (
        connection.scalar(select(func.max(table.c.id))) or 0 for table in (tables.loads, tables.decisions)
    )
    _update(connection, run_id, load_id=load_id, decision_id=decision_id)


def link_run(connection: Connection, run_id: int, ui_url: str) -> None:
    _update(connection, run_id, ui_url=ui_url)


def hold_run(connection: Connection, run_id: int) -> None:
    """Keeps the run from ending until this transaction does, so that a late worker cannot touch published lines."""
    status = connection.scalar(select(_runs.c.status).where(_runs.c.id == run_id).with_for_update(read=True))
    if status != RunStatus.RUNNING:
        raise ReplenError(errors.LOST_HOLD.of(run_id=run_id))


def lock_run(connection: Connection, run_id: int) -> Run:
    """For whoever is about to end it."""
    return _read(connection, select(_runs).where(_runs.c.id == run_id).with_for_update())[0]


def complete_run(
    connection: Connection, run: Run, calendar: Calendar, settings: dict[str, Any], summary: dict[str, Any]
) -> None:
    finished = {"status": RunStatus.COMPLETE, "finished_at": datetime.now(UTC)}
    periods = {
        "calendar": dataclasses.asdict(calendar),
        "period_start": calendar.opening_date(calendar.period_on(run.as_of)),
    }
    _update(connection, run.id, **periods, settings=settings, summary=summary, **finished)


def make_current(connection: Connection, run_id: int) -> None:
    connection.execute(update(_runs).where(_runs.c.is_current).values(is_current=False))
    _update(connection, run_id, is_current=True)


def withdraw_run(connection: Connection, run_id: int) -> None:
    _update(connection, run_id, is_current=False)
    forget_published(connection, [run_id])


def forget_published(connection: Connection, run_ids: list[int]) -> None:
    """So that `review` does not score them."""
    for table in (tables.published_runs, tables.published):
        connection.execute(delete(table).where(table.c.run_id.in_(run_ids)))


def abandon_dead_runs(connection: Connection) -> None:
    """Call under the run lock. Whoever holds it knows that a run still marked as running has died."""
    for run_id in connection.scalars(select(_runs.c.id).where(_runs.c.status == RunStatus.RUNNING)).all():
        abandon_run(connection, run_id, RunStatus.CRASHED, _PROCESS_ENDED)


def abandon_run(connection: Connection, run_id: int, status: RunStatus, error: str) -> None:
    """Ends a run that is still running, and drops what it staged."""
    ended = update(_runs).where(_runs.c.id == run_id, _runs.c.status == RunStatus.RUNNING)
    if connection.execute(ended.values(status=status, error=error, finished_at=datetime.now(UTC))).rowcount:
        for table in (tables.lines, tables.outlooks, tables.published):
            connection.execute(delete(table).where(table.c.run_id == run_id))


def current_run(connection: Connection) -> Run | None:
    return next(iter(_read(connection, select(_runs).where(_runs.c.is_current))), None)


def run_or_current(connection: Connection, run_id: int | None = None) -> Run:
    """A complete run. It is an error if there is none."""
    if run_id is None:
        if run := current_run(connection):
            return run
        raise ReplenError(errors.NO_PLAN)
    if found := _read(connection, select(_runs).where(_runs.c.id == run_id, _runs.c.status == RunStatus.COMPLETE)):
        return found[0]
    raise InvalidInput(errors.NO_SUCH_RUN.of(run_id=run_id))


def run_before(connection: Connection, run: Run) -> Run | None:
    is_earlier = (_runs.c.status == RunStatus.COMPLETE) & (_runs.c.id < run.id) & (_runs.c.as_of <= run.as_of)
    query = select(_runs).where(is_earlier).order_by(_runs.c.as_of.desc(), _runs.c.id.desc()).limit(1)
    return next(iter(_read(connection, query)), None)


def read_runs(connection: Connection, paging: Paging) -> list[Run]:
    """Newest first."""
    query = select(_runs).order_by(_runs.c.id.desc()).limit(paging.limit)
    return _read(connection, query if paging.after is None else query.where(_runs.c.id < paging.after))


def has_planned_any(connection: Connection, run_id: int) -> bool:
    lines = tables.lines.c
    return bool(connection.scalar(select(exists().where(lines.run_id == run_id, lines.due_date.is_not(None)))))


def last_period(connection: Connection) -> str | None:
    """Day, week or month, as the newest complete run had it."""
    query = select(_runs).where(_runs.c.status == RunStatus.COMPLETE).order_by(_runs.c.id.desc()).limit(1)
    return next((run.calendar.period for run in _read(connection, query)), None)


def count_published(connection: Connection) -> int:
    """The plans that are kept for `review`."""
    return connection.scalar(select(func.count(tables.published_runs.c.run_id))) or 0


def count_runs(connection: Connection) -> int:
    return connection.scalar(select(func.count(_runs.c.id))) or 0


def has_scheduled_run_since(connection: Connection, moment: datetime) -> bool:
    is_later = _runs.c.started_at >= moment.astimezone(UTC)
    return bool(
        connection.scalar(select(exists().where(_runs.c.scheduled, _runs.c.status == RunStatus.COMPLETE, is_later)))
    )


def _update(connection: Connection, run_id: int, **values: Any) -> None:
    connection.execute(update(_runs).where(_runs.c.id == run_id).values(**values))


def _read(connection: Connection, query: Select[*tuple[Any, ...]]) -> list[Run]:
    runs = []
    for row in connection.execute(query):
        stored = row.calendar or {}
        typed: dict[str, Any] = {
            "status": RunStatus(row.status),
            "calendar": Calendar(**stored | {"working_days": tuple(stored.get("working_days", range(7)))}),
            "load_id": row.load_id or 0,
            "decision_id": row.decision_id or 0,
            "summary": row.summary or {},
            "period_start": row.period_start or row.as_of,
        }
        runs.append(Run(**row._asdict() | typed))
    return runs
