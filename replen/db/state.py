"""Small facts that outlive a run, such as the inferred working days and the newest demand date."""

from datetime import date
from typing import Any

from sqlalchemy import Connection, delete, insert, select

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


def oldest_date(connection: Connection, kind: kinds.Kind = kinds.DEMAND) -> date | None:
    """No row is older than this."""
    return read_state_date(connection, f"{table_of(kind).name}.oldest")


def lower_oldest_date(connection: Connection, kind: kinds.Kind, day: date) -> None:
    write_state(connection, f"{table_of(kind).name}.oldest", min(day, oldest_date(connection, kind) or day))
