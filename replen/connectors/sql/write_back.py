"""Keeps a copy of the recommendations in a table of the user's own database."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import (
    URL,
    BigInteger,
    Column,
    Connection,
    Date,
    Double,
    Integer,
    MetaData,
    Table,
    Unicode,
    UnicodeText,
    delete,
    insert,
    inspect,
)
from sqlalchemy.exc import SQLAlchemyError

from replen.connectors.sql.source import external_engine, limit_through_driver
from replen.db import tables
from replen.db.schema import VERSION_TABLE
from replen.db.sql.urls import cause, shown
from replen.errors import InvalidInput, ReplenError
from replen.kinds import MAX_CODE_LENGTH
from replen.records.recommendations import Recommendation

_CODE = Unicode(MAX_CODE_LENGTH)
_COLUMNS: dict[str, Any] = {
    "recommendation_id": BigInteger,
    "run_id": Integer,
    "as_of": Date,
    "sku": _CODE,
    "location": _CODE,
    "supplier": _CODE,
    "quantity": Double,
    "due_date": Date,
    "unit_cost": Double,
    "value": Double,
    "solver": _CODE,
    "status": _CODE,
    "reason": UnicodeText,
}
# No table of stock, sales or purchase orders has all of these.
_TELLTALE = ("recommendation_id", "run_id", "sku", "quantity")
_WAIT_SECONDS, _STATEMENT_SECONDS = 60, 600
_WAY_OUT = "Nothing was changed. Give write_back.table a new name, and replen creates the table."


def replace_copy(url: URL, name: str, records: Sequence[Recommendation]) -> None:
    """Makes the records the table's only rows, in one transaction."""
    wanted = _new_table(name)
    patience = {"timeout": _WAIT_SECONDS} if url.get_backend_name() == "sqlite" else {}
    engine = external_engine(url, "write_back.url", connect_args=patience)
    try:
        with engine.begin() as connection:
            limit_through_driver(connection, _STATEMENT_SECONDS)
            _take_turns(connection)
            table = _fitting_table(connection, wanted)
            connection.execute(delete(table))
            names = {column.name: column.name.lower() for column in table.c if column.name.lower() in _COLUMNS}
            if rows := [{theirs: getattr(record, ours) for theirs, ours in names.items()} for record in records]:
                connection.execute(insert(table), rows)
    except SQLAlchemyError as error:
        raise ReplenError(
            f"Could not copy the recommendations to {name} in {shown(url)}: {cause(error, url)} Its rows are unchanged."
        ) from None


def _new_table(name: str) -> Table:
    *schema, own_name = parts = [part.strip().strip('"`[]') for part in name.split(".")]
    if not all(parts):
        raise InvalidInput(f"The setting write_back.table must be a name, or schema.name, and not {name!r}.")
    if own_name.lower() in (*tables.metadata.tables, VERSION_TABLE):
        raise InvalidInput(f"The setting write_back.table names {name}, one of replen's own tables. {_WAY_OUT}")
    columns: list[Column[Any]] = [
        Column(column, type_, primary_key=column == "recommendation_id", autoincrement=False)
        for column, type_ in _COLUMNS.items()
    ]
    return Table(own_name, MetaData(), *columns, schema=".".join(schema) or None)


def _take_turns(connection: Connection) -> None:
    """Two copies at once would each delete the old rows and add their own."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    elif connection.dialect.name == "postgresql":
        connection.exec_driver_sql(f"set local lock_timeout = '{_WAIT_SECONDS}s'")
        connection.exec_driver_sql("select pg_advisory_xact_lock(hashtext('replen write_back'))")


def _fitting_table(connection: Connection, wanted: Table) -> Table:
    """Creates the table, or checks that the one of that name is meant to be emptied."""
    inspector, start = inspect(connection), f"The setting write_back.table names {wanted.fullname}"
    if not inspector.has_table(wanted.name, wanted.schema):
        wanted.create(connection)
        return wanted
    if wanted.name.lower() in map(str.lower, inspector.get_view_names(wanted.schema)):
        raise InvalidInput(f"{start}, which is a view. {_WAY_OUT}")
    found = inspector.get_columns(wanted.name, wanted.schema)
    if missing := [name for name in _TELLTALE if name not in {column["name"].lower() for column in found}]:
        raise InvalidInput(f"{start}, which is meant for something else: it lacks {', '.join(missing)}. {_WAY_OUT}")
    key = inspector.get_pk_constraint(wanted.name, wanted.schema)["constrained_columns"]
    for column in found:
        fills_itself = column["name"] in key or any(map(column.get, ("default", "identity", "computed")))
        if column["name"].lower() not in _COLUMNS and not fills_itself:
            raise InvalidInput(f"{start}, whose column {column['name']} would be lost with each copy. {_WAY_OUT}")
    ours: list[Column[Any]] = [
        Column(column["name"], _COLUMNS[column["name"].lower()])
        for column in found
        if column["name"].lower() in _COLUMNS
    ]
    return Table(wanted.name, MetaData(), *ours, schema=wanted.schema)
