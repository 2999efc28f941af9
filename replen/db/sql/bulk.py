"""Whole frames in and out, through each driver's fastest route.

In a frame, numbers and flags are floats with NaN, dates are datetime64 with NaT, and text is never missing.
"""

import io
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray
from sqlalchemy import (
    Boolean,
    ColumnElement,
    Connection,
    Date,
    Integer,
    Numeric,
    Select,
    String,
    Table,
    func,
    select,
    type_coerce,
)
from sqlalchemy.types import Float, NullType, TypeEngine

from replen.db.sql.filters import is_sqlite

_SQLITE_VARIABLES = 30_000
_ROWS_AT_ONCE = 200_000
_WIDE = 20  # columns


def read_frame(connection: Connection, query: Select[*tuple[Any, ...]]) -> pd.DataFrame:
    columns = list(query.selected_columns.items())
    # Values are converted a column at a time below, so SQLAlchemy need not convert each.
    raw = query.with_only_columns(
        *(type_coerce(column, NullType()).label(name) for name, column in columns), maintain_column_froms=True
    )
    result = connection.execute(raw)
    assert result.cursor is not None
    rows = np.array(result.cursor.fetchall(), dtype=object).reshape(-1, len(columns))
    result.close()
    return pd.DataFrame({name: _from_database(rows[:, at], column.type) for at, (name, column) in enumerate(columns)})


def read_sparse(
    connection: Connection, table: Table, condition: ColumnElement[bool], order: Sequence[str]
) -> pd.DataFrame:
    """All columns. Most of a wide table's are empty, and the driver would take as long over those as over the rest."""
    if len(table.c) < _WIDE:
        return read_frame(connection, select(table).where(condition).order_by(*table.c[*order]))
    counts = connection.execute(select(*map(func.count, table.c)).where(condition)).one()
    if not (filled := [column for column, count in zip(table.c, counts, strict=True) if count]):
        return no_rows(table)
    rows = read_frame(connection, select(*filled).where(condition).order_by(*table.c[*order]))
    first = np.zeros(len(rows), dtype=np.intp)
    blanks = {
        one.name: _from_database(np.array([None]), one.type).take(first) for one in table.c if one.name not in rows
    }
    return pd.DataFrame({one.name: blanks[one.name] if one.name in blanks else rows[one.name] for one in table.c})


def no_rows(table: Table) -> pd.DataFrame:
    return _no_rows(table).copy(deep=False)


@cache
def _no_rows(table: Table) -> pd.DataFrame:
    return pd.DataFrame({column.name: _from_database(np.empty(0, dtype=object), column.type) for column in table.c})


def _from_database(values: NDArray[np.object_], type_: TypeEngine[Any]) -> Any:
    if isinstance(type_, Date):
        codes, distinct = pd.factorize(values, use_na_sentinel=True)
        return np.array([*distinct, None], dtype="M8[D]").astype("M8[s]")[codes]
    if isinstance(type_, Integer) and not pd.isna(values).any():
        return values.astype(np.int64)
    if isinstance(type_, Float | Numeric | Boolean | Integer):
        return values.astype(np.float64)
    if isinstance(type_, String):
        return pd.array(np.where(pd.isna(values), "", values), dtype="str")
    return values


def day_numbers(dates: "pd.Series[Any]") -> NDArray[np.float64]:
    """Days from 1970-01-01, with NaN for no date."""
    days = dates.to_numpy().astype("M8[D]")
    return np.where(np.isnat(days), np.nan, days.astype(np.int64))


def as_dates(days: Any) -> NDArray[np.datetime64]:
    return np.asarray(days).astype("M8[D]").astype("M8[s]")


def insert_frame(connection: Connection, table: Table, frame: pd.DataFrame) -> None:
    if is_sqlite(connection):
        _insert_values(connection, table, frame, "")
    elif len(frame):
        _copy(connection, table, table.name, frame)


def upsert_frame(connection: Connection, table: Table, frame: pd.DataFrame, key: Sequence[str]) -> None:
    """Adds the rows. Where one's key is already stored, only the frame's columns change."""
    changes = ", ".join(f'"{name}" = excluded."{name}"' for name in frame if name not in key)
    conflict = f" on conflict ({_listed(key)}) do " + (f"update set {changes}" if changes else "nothing")
    if is_sqlite(connection):
        _insert_values(connection, table, frame, conflict)
    elif len(frame):
        names = _listed(frame.columns)
        connection.exec_driver_sql(f"create temp table replen_incoming as select {names} from {table.name} limit 0")
        _copy(connection, table, "replen_incoming", frame)
        connection.exec_driver_sql(f"insert into {table.name} ({names}) select {names} from replen_incoming{conflict}")
        connection.exec_driver_sql("drop table replen_incoming")


def delete_keys(connection: Connection, table: Table, keys: pd.DataFrame) -> None:
    """Deletes the rows that agree with a row of `keys` in all its columns."""
    if keys.empty:
        return
    names = _listed(keys.columns)
    connection.exec_driver_sql(f"create temp table replen_outgoing as select {names} from {table.name} limit 0")
    if is_sqlite(connection):
        _insert_values(connection, table, keys, "", "replen_outgoing")
    else:
        _copy(connection, table, "replen_outgoing", keys)
    connection.exec_driver_sql(f"delete from {table.name} where ({names}) in (select {names} from replen_outgoing)")
    connection.exec_driver_sql("drop table replen_outgoing")


def _listed(names: Any) -> str:
    return ", ".join(f'"{name}"' for name in names)


def _slices(frame: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        yield frame.iloc[start : start + _ROWS_AT_ONCE]


def _insert_values(connection: Connection, table: Table, frame: pd.DataFrame, suffix: str, into: str = "") -> None:
    # Many rows to a statement: quicker than executemany, which also gives up the GIL for every row.
    width = frame.shape[1]
    placeholder = f"({','.join('?' * width)})"
    head = f"insert into {into or table.name} ({_listed(frame.columns)}) values "
    per_statement = min(_SQLITE_VARIABLES // width, 500)
    cursor = connection.connection.cursor()
    for part in _slices(frame):
        values = np.empty(part.shape, dtype=object)
        for at, name in enumerate(part.columns):
            values[:, at] = _for_sqlite(part[name], table.c[name].type)
        for start in range(0, len(part), per_statement):
            rows = values[start : start + per_statement]
            cursor.execute(head + ",".join([placeholder] * len(rows)) + suffix, rows.ravel().tolist())


def _for_sqlite(column: "pd.Series[Any]", type_: TypeEngine[Any]) -> Any:
    if isinstance(type_, Date):
        codes, distinct = pd.factorize(column.to_numpy().astype("M8[s]"))
        return np.array([*distinct.astype("M8[D]").astype(str).tolist(), None], dtype=object)[codes]
    if isinstance(type_, String):
        return column.to_numpy(dtype=object)
    # SQLite stores NaN as NULL, and a whole float as an integer where the column is one.
    return column.to_numpy(dtype=np.int64 if column.dtype.kind in "biu" else np.float64)


def _copy(connection: Connection, table: Table, into: str, frame: pd.DataFrame) -> None:
    cursor: Any = connection.connection.cursor()
    with cursor.copy(f"copy {into} ({_listed(frame.columns)}) from stdin (format csv)") as copy:
        for part in _slices(frame):
            columns = {name: _for_postgres(part[name], table.c[name].type) for name in part.columns}
            text = io.BytesIO()
            pyarrow.csv.write_csv(pa.table(columns), text, pyarrow.csv.WriteOptions(include_header=False))
            copy.write(text.getbuffer())


def _for_postgres(column: "pd.Series[Any]", type_: TypeEngine[Any]) -> Any:
    if isinstance(type_, Date):
        return pa.array(column.to_numpy().astype("M8[D]"), from_pandas=True)
    values = pa.array(column, from_pandas=True)
    if isinstance(type_, String):
        return values.cast(pa.large_string())
    return values.cast(pa.int64()) if isinstance(type_, Boolean | Integer) else values
