"""Conditions that SQLite and PostgreSQL spell differently."""

import json
from collections.abc import Iterable
from typing import Any

from sqlalchemy import ColumnElement, Connection, Text, any_, cast, false, func, literal, select
from sqlalchemy.dialects.postgresql import ARRAY, BIGINT


def is_sqlite(connection: Connection) -> bool:
    return connection.dialect.name == "sqlite"


def among(connection: Connection, column: ColumnElement[Any], values: Iterable[Any]) -> ColumnElement[bool]:
    """`column IN values` for any number of codes or ids, sent as one parameter."""
    listed = values.tolist() if hasattr(values, "tolist") else list(values)
    if is_sqlite(connection):
        return column.in_(select(func.json_each(json.dumps(listed)).table_valued("value").c.value))
    if listed and isinstance(listed[0], int):
        # The driver is slow to send a long list, and the bounds let the planner read one stretch of an index.
        array = cast(literal("{" + ",".join(map(str, listed)) + "}"), ARRAY(BIGINT))
        return column.between(min(listed), max(listed)) & (column == any_(array))
    return column == any_(literal(listed, ARRAY(Text))) if listed else false()
