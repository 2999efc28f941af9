"""The record of each load, and the day on which it counts as read."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from sqlalchemy import Connection, func, insert, select

from replen.db import tables
from replen.db.data.series import newest_date

# Monthly totals dated on the 1st can be this old in a database that is kept up to date.
_LIVE_DAYS = 62
SOURCE = "source"


@dataclass(frozen=True, slots=True)
class Load:
    id: int
    from_source: bool
    today: date


def begin_load(connection: Connection, kind: str, origin: str, rows: int, today: date) -> Load:
    statement = insert(tables.loads).values(kind=kind, origin=origin, rows=rows, loaded_at=datetime.now(UTC))
    return Load(connection.execute(statement.returning(tables.loads.c.id)).scalar_one(), origin == SOURCE, today)


def rows_last_read(connection: Connection, kind: str) -> int | None:
    loads = tables.loads
    query = select(loads.c.rows).where(loads.c.kind == kind, loads.c.origin == SOURCE).order_by(loads.c.id.desc())
    rows: int | None = connection.scalar(query.limit(1))
    return rows


def reading_day(connection: Connection, today: date) -> date:
    """The day that undated facts belong to.

    That is today, unless the demand lies far from today, as when someone tries replen on an old export or lives
    through the past a day at a time. Then it is the first day after all that is known.
    """
    newest = newest_date(connection)
    if newest is None or abs((today - newest).days) <= _LIVE_DAYS:
        return today
    counted = select(func.max(tables.stock.c.date))
    received = select(func.max(tables.receipts.c.date))
    known = filter(None, [connection.scalar(counted), connection.scalar(received)])
    return max([newest + timedelta(days=1), *(day for day in known if day != today)])
