"""The record of each run, and which one is current."""

from datetime import UTC, date, datetime
from typing import Any

from sqlalchemy import Connection, Row, delete, insert, select, update

from replen.db import tables
from replen.errors import InvalidInput, ReplenError
from replen.periods import Calendar
from replen.settings import Settings

_runs = tables.runs


def storable(settings: Settings) -> dict[str, Any]:
    """The settings that shape a plan. Those that may hold a password or a token stay out of the tables."""
    return settings.model_dump(mode="json", exclude={"database_url", "source", "write_back", "alerts", "runner"})


def begin_run(connection: Connection, settings: Settings, as_of: date, *, as_of_given: bool, scheduled: bool) -> int:
    """Call under the run lock."""
    abandon_dead_runs(connection)
    values = {"as_of": as_of, "as_of_given": as_of_given, "scheduled": scheduled, "settings": storable(settings)}
    statement = insert(_runs).values(status="running", started_at=datetime.now(UTC), **values)
    new_id: int = connection.execute(statement.returning(_runs.c.id)).scalar_one()
    return new_id


def abandon_dead_runs(connection: Connection) -> None:
    """Call under the run lock. Whoever holds it knows that a run still marked as running has died."""
    for run_id in connection.scalars(select(_runs.c.id).where(_runs.c.status == "running")).all():
        abandon_run(connection, run_id, "crashed", "Its process ended before it had finished.")


def hold_run(connection: Connection, run_id: int) -> None:
    """Keeps the run from ending until this transaction does, so that a late worker cannot touch published lines."""
    if connection.scalar(select(_runs.c.status).where(_runs.c.id == run_id).with_for_update(read=True)) != "running":
        raise lost_hold(run_id)


def lost_hold(run_id: int) -> ReplenError:
    return ReplenError(f"Run {run_id} lost its hold on the database, and was not published. Plan again.")


def update_run(connection: Connection, run_id: int, **values: Any) -> None:
    connection.execute(update(_runs).where(_runs.c.id == run_id).values(**values))


def abandon_run(connection: Connection, run_id: int, status: str, error: str) -> None:
    ended = update(_runs).where(_runs.c.id == run_id, _runs.c.status == "running")
    if connection.execute(ended.values(status=status, error=error, finished_at=datetime.now(UTC))).rowcount:
        for table in (tables.lines, tables.outlooks):
            connection.execute(delete(table).where(table.c.run_id == run_id))


def current_run(connection: Connection) -> Row[Any] | None:
    return connection.execute(select(_runs).where(_runs.c.is_current)).first()


def run_or_current(connection: Connection, run_id: int | None = None) -> Row[Any]:
    if run_id is None:
        if run := current_run(connection):
            return run
        raise ReplenError("There is no plan yet. Make one with `replen plan`.")
    if run := connection.execute(select(_runs).where(_runs.c.id == run_id, _runs.c.status == "complete")).first():
        return run
    raise InvalidInput(f"There is no complete run {run_id}. `replen runs` lists them.")


def calendar_of(run: Row[Any]) -> Calendar:
    return Calendar(run.calendar["period"], tuple(run.calendar["working_days"]), run.calendar["week_start"])
