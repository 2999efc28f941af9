"""Demand and availability: a value for each item and day, by the million.

In memory a series is a frame of `item_id`, `day` (a day number) and the table's value columns. Values are kept to
DECIMALS places, so that both databases give back the very same numbers.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import (
    BigInteger,
    Connection,
    Double,
    LargeBinary,
    Table,
    cast,
    exists,
    func,
    literal,
    select,
    type_coerce,
)

from replen import kinds
from replen.arrays import Ints
from replen.db import tables
from replen.db.sql.bulk import as_dates, day_numbers, delete_keys, insert_frame, read_frame, upsert_frame
from replen.db.sql.filters import among, is_sqlite
from replen.db.sql.statistics import renew_statistics
from replen.db.state import lower_oldest_date, newest_date, read_state_date, write_state
from replen.periods import Calendar, date_of, day_number
from replen.tolerances import DECIMALS

_ITEMS_AT_ONCE = 5000
_POSTGRES_EPOCH = day_number(date(2000, 1, 1))


@dataclass(frozen=True, slots=True)
class Changes:
    added: int = 0
    changed: int = 0
    lowered: int = 0  # of the changed, those whose total fell
    removed: int = 0


def _value_columns(table: Table) -> list[str]:
    return [name for name in table.c.keys() if name not in ("item_id", "date", "from_source", "no_figure")]  # noqa: SIM118


def read_series(
    connection: Connection,
    kind: kinds.Kind,
    ids: Ints,
    columns: Sequence[str],
    since: date | None = None,
    before: date | None = None,
) -> pd.DataFrame:
    """In no fixed order. The database packs all rows into one value, since a Python object per row costs far more."""
    table = tables.table_of(kind)
    conditions = [among(connection, table.c.item_id, ids)]
    if since is not None:
        conditions.append(table.c.date >= since)
    if before is not None:
        conditions.append(table.c.date < before)
    unpack = _unpack_sqlite if is_sqlite(connection) else _unpack_postgres
    return pd.DataFrame(unpack(connection, table, columns, conditions), copy=False)


def _unpack_sqlite(connection: Connection, table: Table, columns: Sequence[str], conditions: list[Any]) -> Any:
    scale = 10**DECIMALS
    scaled = [cast(func.round(type_coerce(table.c[name], Double) * float(scale)), BigInteger) for name in columns]
    packed = [func.group_concat(table.c.item_id), func.group_concat(table.c.date, ""), *map(func.group_concat, scaled)]
    query = select(*(cast(text, LargeBinary) for text in packed)).where(*conditions)
    ids, dates, *values = (text or b"" for text in connection.execute(query).one())
    return {
        "item_id": np.fromstring(ids, dtype=np.int64, sep=","),
        "day": _iso_day_numbers(dates),
        **{
            name: np.fromstring(text, dtype=np.int64, sep=",") / scale
            for name, text in zip(columns, values, strict=True)
        },
    }


def _iso_day_numbers(dates: bytes) -> Ints:
    digits = np.frombuffer(dates, dtype=np.uint8).reshape(-1, 10) - np.uint8(ord("0"))
    year, month, day = (
        sum(digits[:, at].astype(np.int32) * 10**power for power, at in enumerate(places))
        for places in ((3, 2, 1, 0), (6, 5), (9, 8))
    )
    first_days = (np.arange(12 * 3000) - 12 * 1970).astype("M8[M]").astype("M8[D]").astype(np.int64)
    return np.asarray(first_days[year * 12 + month - 1] + day - 1)


def _unpack_postgres(connection: Connection, table: Table, columns: Sequence[str], conditions: list[Any]) -> Any:
    parts = {"item_id": (func.int4send(table.c.item_id), ">i4"), "day": (func.date_send(table.c.date), ">i4")}
    for name in columns:
        is_flag = name == "from_source"
        parts[name] = (func.boolsend(table.c[name]), "u1") if is_flag else (func.float8send(table.c[name]), ">f8")
    query = select(*(func.string_agg(part, literal(b"")) for part, _ in parts.values())).where(*conditions)
    compiled = query.compile(connection)
    cursor: Any = connection.connection.cursor()
    packed = cursor.execute(str(compiled), compiled.params, binary=True, prepare=False).fetchone()
    arrays = {
        name: np.frombuffer(data or b"", dtype=dtype).astype(np.float64 if name in columns else np.int64)
        for (name, (_, dtype)), data in zip(parts.items(), packed, strict=True)
    }
    return arrays | {"day": arrays["day"] + _POSTGRES_EPOCH}


def source_read_up_to(connection: Connection, kind: kinds.Kind) -> date | None:
    return read_state_date(connection, f"{tables.table_of(kind).name}.read_up_to")


def store_from_file(connection: Connection, kind: kinds.Kind, rows: pd.DataFrame) -> Changes:
    """`rows` holds each item and day once, in order of item. They replace what is stored for those days."""
    if rows.empty:
        return Changes()
    first, last = date_of(rows["day"].min()), date_of(rows["day"].max())
    changes = _store(connection, kind, rows, rows["item_id"].unique(), first, from_source=False)
    key = f"{tables.table_of(kind).name}.newest.file"
    write_state(connection, key, max(last, read_state_date(connection, key) or last))
    return changes


def mark_no_figure(connection: Connection, rows: pd.DataFrame) -> None:
    """These days, which are stored as unavailable, only lack their demand."""
    upsert_frame(connection, tables.availability, _as_stored(rows).assign(no_figure=True), ["item_id", "date"])


def forget_no_figure(connection: Connection, calendar: Calendar) -> None:
    """For the periods whose demand has come since. A week's or a month's total is dated on only one of its days."""
    days, demand = tables.availability.c, tables.demand.c
    has_come = exists().where(demand.item_id == days.item_id, demand.date == days.date)
    rows = read_frame(connection, select(days.item_id, days.date, has_come.label("has_come")).where(days.no_figure))
    periods = calendar.period_of(day_numbers(rows["date"]))
    is_known = (rows["has_come"] == 1).groupby([rows["item_id"], periods]).transform("any")
    delete_keys(connection, tables.availability, rows.loc[is_known.astype(bool), ["item_id", "date"]])


def store_from_source(
    connection: Connection, kind: kinds.Kind, rows: pd.DataFrame, all_ids: Ints, window_start: date, today: date
) -> Changes:
    """As from a file, and the source's stored rows from `window_start` on that `rows` lacks are removed."""
    changes = _store(connection, kind, rows, all_ids, window_start, from_source=True)
    days, table = rows["day"].to_numpy(), tables.table_of(kind)
    write_state(connection, f"{table.name}.newest.source", date_of(days.max()))
    # One row mistyped into the future must not carry the window away from the rows that are really coming in.
    past = days[days <= day_number(today)]
    write_state(connection, f"{table.name}.read_up_to", date_of(past.max() if len(past) else days.max()))
    return changes


def _store(
    connection: Connection, kind: kinds.Kind, rows: pd.DataFrame, ids: Any, since: date, *, from_source: bool
) -> Changes:
    table = tables.table_of(kind)
    newest, first = newest_date(connection, kind), date_of(rows["day"].min())
    lower_oldest_date(connection, kind, first)
    counts = np.zeros(4, dtype=np.int64)
    for start in range(0, len(ids), _ITEMS_AT_ONCE):
        some = np.asarray(ids[start : start + _ITEMS_AT_ONCE])
        low, high = np.searchsorted(rows["item_id"].to_numpy(), [some[0], some[-1] + 1])
        part = rows.iloc[low:high]
        if newest is None or newest < since:
            _insert(connection, table, part, from_source)
            counts[0] += len(part)
        else:
            stored = read_series(connection, kind, some, [*_value_columns(table), "from_source"], since)
            counts += _write_differences(connection, table, part, stored, from_source)
    if counts[0] > 100_000:
        renew_statistics(connection, table)
    return Changes(*counts.tolist())


def _as_stored(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(day=as_dates(rows["day"])).rename(columns={"day": "date"})


def _insert(connection: Connection, table: Table, rows: pd.DataFrame, from_source: bool) -> None:
    rows = _as_stored(rows).assign(from_source=from_source)
    at_default = [name for name in rows.columns if table.c[name].server_default is not None and not rows[name].any()]
    insert_frame(connection, table, rows.drop(columns=at_default))


def _write_differences(
    connection: Connection, table: Table, rows: pd.DataFrame, stored: pd.DataFrame, from_source: bool
) -> list[int]:
    def keys(frame: pd.DataFrame) -> Any:
        return frame["item_id"].to_numpy(dtype=np.int64) * 2**20 + frame["day"].to_numpy()

    places = pd.Index(keys(stored)).get_indexer(keys(rows))
    known, places = rows[places >= 0], places[places >= 0]
    columns = _value_columns(table)
    before, after = stored[columns].to_numpy()[places], known[columns].to_numpy()
    was_source = stored["from_source"].to_numpy() > 0
    changed = (before != after).any(axis=1)
    rewritten = known[changed | (from_source & ~was_source[places])]
    _insert(connection, table, rows.drop(known.index), from_source)
    upsert_frame(connection, table, _as_stored(rewritten).assign(from_source=from_source), ["item_id", "date"])
    removed = was_source & from_source
    removed[places] = False
    delete_keys(connection, table, _as_stored(stored.loc[removed, ["item_id", "day"]]))
    lowered = changed & (after.sum(axis=1) < before.sum(axis=1))
    return [len(rows) - len(known), changed.sum(), lowered.sum(), removed.sum()]
