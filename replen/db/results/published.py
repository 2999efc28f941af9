"""What `review` keeps of one published plan a week. A new plan for the same day takes its place."""

from datetime import date, timedelta

import pandas as pd
from sqlalchemy import Connection, delete, exists, func, insert, select

from replen.arrays import Ints
from replen.db.results.runs import forget_published
from replen.db.sql.bulk import insert_frame, read_frame
from replen.db.sql.filters import among
from replen.db.state import newest_date
from replen.db.tables import published, published_runs, receipts
from replen.periods import Calendar


def is_kept_for_review(connection: Connection, as_of: date, calendar: Calendar) -> bool:
    """Whether a plan for that day is the first of its week, or of a longer period."""
    if calendar.period != "day":
        return True
    monday = as_of - timedelta(days=as_of.weekday())
    earlier = published_runs.c.as_of.between(
        monday, calendar.opening_date(calendar.period_on(as_of)) - timedelta(days=1)
    )
    return not connection.scalar(select(exists().where(earlier)))


def stage_published(connection: Connection, run_id: int, rows: pd.DataFrame) -> None:
    theirs = among(connection, published.c.item_id, rows["item_id"])
    connection.execute(delete(published).where(published.c.run_id == run_id, theirs))
    insert_frame(connection, published, rows.assign(run_id=run_id))


def keep_published(connection: Connection, run_id: int, as_of: date, calendar: Calendar, *, is_current: bool) -> None:
    runs, start = published_runs.c, calendar.opening_date(calendar.period_on(as_of))
    others = dict(connection.execute(select(runs.run_id, runs.as_of).where(runs.as_of >= start)).all())
    # A plan from later in a week or month has seen some of the demand that it forecasts.
    is_late = calendar.period != "day" and min(others.values(), default=as_of) < as_of
    if is_late or not is_current:
        forget_published(connection, [run_id])
    elif connection.scalar(select(exists().where(published.c.run_id == run_id))):
        forget_published(connection, list(others))
        connection.execute(insert(published_runs).values(run_id=run_id, as_of=as_of, period=calendar.period))


def read_published(connection: Connection, ids: Ints, first: date, last: date) -> pd.DataFrame:
    """With the as_of and the period of each row's plan."""
    runs = published_runs.c
    query = select(published, runs.as_of, runs.period).join(published_runs, runs.run_id == published.c.run_id)
    return read_frame(
        connection, query.where(runs.as_of.between(first, last), among(connection, published.c.item_id, ids))
    )


def last_known_day(connection: Connection, today: date) -> date:
    """Of any demand, receipt or plan. What was due after it cannot be called late."""
    days = [
        newest_date(connection),
        *(connection.scalar(select(func.max(column))) for column in (receipts.c.date, published_runs.c.as_of)),
    ]
    return max(filter(None, days), default=today)
