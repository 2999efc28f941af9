"""Small facts that outlive a run, such as the inferred working days and the newest demand date."""

from datetime import date
from typing import Any

from sqlalchemy import Connection, delete, func, insert, select

from replen import kinds
from replen.db.tables import state, table_of


def read_state(connection: Connection, key: str) -> Any:
    return connection.scalar(select(state.c.value).where(state.c.key == key))


def read_state_date(connection: Connection, key: str) -> date | None:
    value = read_state(connection, key)
    return None if value is None else date.fromisoformat(value)


def write_state(connection: Connection, key: str, value: Any) -> None:
    connection.execute(delete(state).where(state.c.key == key))
    connection.execute(insert(state).values(key=key, value=value.isoformat() if isinstance(value, date) else value))


def newest_date(connection: Connection, kind: kinds.Kind = kinds.DEMAND) -> date | None:
    table = table_of(kind)
    dates = [read_state_date(connection, f"{table.name}.newest.{origin}") for origin in ("file", "source")]
    return max(filter(None, dates), default=None)


def oldest_date(connection: Connection, kind: kinds.Kind = kinds.DEMAND) -> date | None:
    """No row is older than this."""
    return read_state_date(connection, f"{table_of(kind).name}.oldest")


def lower_oldest_date(connection: Connection, kind: kinds.Kind, day: date) -> None:
    write_state(connection, f"{table_of(kind).name}.oldest", min(day, oldest_date(connection, kind) or day))


def recount_dates(connection: Connection, kind: kinds.Kind) -> None:
    """Works out a series' oldest and newest dates afresh, after rows were removed."""
    table = table_of(kind)
    query = select(table.c.from_source, func.min(table.c.date), func.max(table.c.date)).group_by(table.c.from_source)
    spans, read_up_to = connection.execute(query).all(), read_state_date(connection, f"{table.name}.read_up_to")
    connection.execute(delete(state).where(state.c.key.startswith(f"{table.name}.", autoescape=True)))
    for from_source, oldest, newest in spans:
        lower_oldest_date(connection, kind, oldest)
        write_state(connection, f"{table.name}.newest.{'source' if from_source else 'file'}", newest)
        if from_source and read_up_to:
            write_state(connection, f"{table.name}.read_up_to", min(newest, read_up_to))
