"""The record of each load, and the day on which it counts as read."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from sqlalchemy import Connection, func, insert, select, update

from replen.db import tables
from replen.db.state import newest_date, oldest_date

# Monthly totals dated on the 1st can be this old in a database that is kept up to date.
LIVE_DAYS = 62
# The origins of loads that are not files.
SOURCE, BY_HAND = "source", "receive"
_loads = tables.loads


@dataclass(frozen=True, slots=True)
class Load:
    id: int
    from_source: bool
    today: date
    forced: bool = False  # the user insists on it, however old or far off it looks


@dataclass(frozen=True, slots=True)
class EarlierLoad:
    id: int
    loaded_at: datetime


def begin_load(
    connection: Connection,
    kind: str,
    origin: str,
    rows: int,
    today: date,
    *,
    fingerprint: int | None = None,
    forced: bool = False,
) -> Load:
    values = {"kind": kind, "origin": origin, "rows": rows, "fingerprint": fingerprint, "loaded_at": datetime.now(UTC)}
    new_id = connection.execute(insert(_loads).values(values).returning(_loads.c.id)).scalar_one()
    return Load(new_id, origin == SOURCE, today, forced)


def superseded_load(connection: Connection, kind: str, fingerprint: int) -> EarlierLoad | None:
    """The load of these very rows, if there was one and others of the kind have come since."""
    newest_first = select(_loads).where(_loads.c.kind == kind, _loads.c.origin != BY_HAND).order_by(_loads.c.id.desc())
    same = connection.execute(newest_first.where(_loads.c.fingerprint == fingerprint).limit(1)).first()
    if same is None or same.id == connection.execute(newest_first.limit(1)).one().id:
        return None
    return EarlierLoad(same.id, same.loaded_at)


def forget_fingerprints(connection: Connection, kind: str) -> None:
    connection.execute(update(_loads).where(_loads.c.kind == kind).values(fingerprint=None))


def rows_last_read(connection: Connection, kind: str) -> int | None:
    loads = tables.loads
    query = select(loads.c.rows).where(loads.c.kind == kind, loads.c.origin == SOURCE).order_by(loads.c.id.desc())
    rows: int | None = connection.scalar(query.limit(1))
    return rows


def day_last_read(connection: Connection, kind: str) -> date | None:
    moment = connection.scalar(select(func.max(_loads.c.loaded_at)).filter_by(kind=kind, origin=SOURCE))
    return moment.date() if moment else None


def planned_day(connection: Connection) -> date:
    """The date of the current plan, or else one long past."""
    day: date = connection.scalar(select(tables.runs.c.as_of).where(tables.runs.c.is_current)) or date(1900, 1, 1)
    return day


def latest_known_day(connection: Connection, today: date) -> date:
    """Today, or a later day that the data has reached step by step. What lies far beyond it is mistyped."""
    return max(today, planned_day(connection), _newest_believed(connection, today) or today)


def _newest_believed(connection: Connection, today: date) -> date | None:
    """An earlier release stored mistyped dates too. Only plans or a whole history in the future bear one out."""
    newest, far = newest_date(connection), today + timedelta(days=LIVE_DAYS)
    if newest is None or newest <= far or max(planned_day(connection), oldest_date(connection) or today) > today:
        return newest
    return None


def reading_day(connection: Connection, today: date) -> date:
    """The day that undated facts belong to.

    That is today, unless the demand lies far from today, as when someone tries replen on an old export or lives
    through the past a day at a time. Then it is the first day after all that is known.
    """
    newest = _newest_believed(connection, today)
    if newest is None or abs((today - newest).days) <= LIVE_DAYS:
        return today
    near = newest + timedelta(days=LIVE_DAYS)
    dates = (select(func.max(table.c.date)).where(table.c.date <= near) for table in (tables.stock, tables.receipts))
    return max([newest + timedelta(days=1), *filter(None, map(connection.scalar, dates))])
