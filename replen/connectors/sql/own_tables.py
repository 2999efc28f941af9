"""What the tables have in common that replen writes in the user's own database."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import URL, Column, Connection, Engine, MetaData, Table

from replen.connectors.sql.source import external_engine, limit_through_driver
from replen.db import tables
from replen.db.schema import VERSION_TABLE
from replen.errors import InvalidInput


def way_out(setting: str) -> str:
    return f"Nothing was changed. Give {setting} a new name, and replen creates the table."


def table_named(name: str, setting: str, columns: Sequence[Column[Any]]) -> Table:
    *schema, own_name = parts = [part.strip().strip('"`[]') for part in name.split(".")]
    if not all(parts):
        raise InvalidInput(f"The setting {setting} must be a name, or schema.name, and not {name!r}.")
    if own_name.lower() in (*tables.metadata.tables, VERSION_TABLE):
        raise InvalidInput(f"The setting {setting} names {name}, one of replen's own tables. {way_out(setting)}")
    return Table(own_name, MetaData(), *columns, schema=".".join(schema) or None)


def engine_for_writing(url: URL, setting: str, wait_seconds: float) -> Engine:
    patience = {"timeout": wait_seconds} if url.get_backend_name() == "sqlite" else {}
    return external_engine(url, setting, connect_args=patience)


def take_turns(connection: Connection, wait_seconds: float) -> None:
    """Two writers at once would each find the table as it was, and add their own rows."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    elif connection.dialect.name == "postgresql":
        # With a stricter default, it would go on seeing the table as it was before it waited.
        connection.exec_driver_sql("set transaction isolation level read committed")
        connection.exec_driver_sql(f"set local lock_timeout = {min(max(round(wait_seconds * 1000), 1), 2**31 - 1)}")
        connection.exec_driver_sql("select pg_advisory_xact_lock(hashtext('replen write_back'))")
    else:
        limit_through_driver(connection, wait_seconds)
