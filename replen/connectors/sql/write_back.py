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

from replen.connectors.sql.own_tables import engine_for_writing, table_named, take_turns, way_out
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
_WAIT_SECONDS, _WAY_OUT = 60, way_out("write_back.table")


def replace_copy(url: URL, name: str, records: Sequence[Recommendation]) -> None:
    """Makes the records the table's only rows, in one transaction."""
    columns: list[Column[Any]] = [
        Column(column, type_, primary_key=column == "recommendation_id", autoincrement=False)
        for column, type_ in _COLUMNS.items()
    ]
    wanted = table_named(name, "write_back.table", columns)
    engine = engine_for_writing(url, "write_back.url", _WAIT_SECONDS)
    try:
        with engine.begin() as connection:
            take_turns(connection, _WAIT_SECONDS)
            table = _fitting_table(connection, wanted)
            connection.execute(delete(table))
            names = {column.name: column.name.lower() for column in table.c if column.name.lower() in _COLUMNS}
            if rows := [{theirs: getattr(record, ours) for theirs, ours in names.items()} for record in records]:
                connection.execute(insert(table), rows)
    except SQLAlchemyError as error:
        raise ReplenError(
            f"Could not copy the recommendations to {name} in {shown(url)}: {cause(error, url)} Its rows are unchanged."
        ) from None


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
