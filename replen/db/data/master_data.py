"""Products, suppliers and the other kinds that are stored just as they are given."""

from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from itertools import permutations

import numpy as np
import pandas as pd
from sqlalchemy import Connection, exists, or_, select, union, update

from replen import kinds
from replen.db import tables
from replen.db.data.item_rows import SOURCE_COLUMNS
from replen.db.sql.bulk import delete_keys, no_rows, read_frame, read_sparse, upsert_frame
from replen.db.sql.filters import among
from replen.db.state import write_state
from replen.errors import InvalidInput
from replen.messages import errors
from replen.settings import Settings

_FILLED_LATER = ("lead_time", "lead_time_days", "yield_rate", "shelf_life", "shelf_life_days")
# The part of a key that a row may leave out.
OPTIONAL_DATES = {kinds.IMPORTED_FORECASTS.name: "made_on", kinds.EXCHANGE_RATES.name: "date"}


def store_master_data(connection: Connection, kind: kinds.Kind, rows: pd.DataFrame, *, from_source: bool) -> None:
    """Only the columns in `rows` change. A source's earlier rows that it no longer gives are dropped."""
    table, key = tables.table_of(kind), list(kind.key)
    if from_source:
        rows = rows.assign(from_source=True)
    if dated := OPTIONAL_DATES.get(kind.name):
        given = rows[dated] if dated in rows else pd.Series(pd.NaT, rows.index, "M8[s]")
        rows = rows.assign(**{dated: given.fillna(pd.Timestamp(tables.UNDATED))})
    if from_source and kind is kinds.PRODUCTS:
        # Kept, since files may have added columns to it, and since defaults must not go on ordering it.
        connection.execute(update(table).where(table.c.from_source).values(gone=True))
        write_state(connection, SOURCE_COLUMNS, list(rows.columns))
    elif from_source:
        stored = read_frame(connection, select(*table.c[*key]).where(table.c.from_source))
        delete_keys(connection, table, _without(stored, rows[key]))
    rows = _in_one_unit(rows.assign(gone=False) if from_source and kind is kinds.PRODUCTS else rows, kind)
    if kind is kinds.CUSTOMER_ORDERS:
        # A numbered order that moves to another date must leave its old one.
        delete_keys(
            connection, table, rows.loc[rows["order_id"] != "", ["order_id", "sku", "location"]].drop_duplicates()
        )
    if kind.group:
        delete_keys(connection, table, rows[list(kind.group)].drop_duplicates())
    upsert_frame(connection, table, rows, key)
    if kind is kinds.BILLS_OF_MATERIALS:
        _refuse_cycles(connection)


def _in_one_unit(rows: pd.DataFrame, kind: kinds.Kind) -> pd.DataFrame:
    """A load that gives a time in periods or in days must not be overruled by an older one in the other."""
    for name in ("lead_time", "shelf_life"):
        for given, other in permutations((name, f"{name}_days")):
            if given in rows and other in kind.names and other not in rows and rows[given].notna().all():
                rows = rows.assign(**{other: float("nan")})
    return rows


def _without(rows: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    merged = rows.merge(others.astype(rows.dtypes.to_dict()), how="left", indicator=True)
    return merged.loc[merged["_merge"] == "left_only", list(rows.columns)]


def _refuse_cycles(connection: Connection) -> None:
    bills = read_frame(connection, select(*tables.bills_of_materials.c["sku", "location", "component"]))
    general = bills[bills["location"] == ""]
    for _, own in bills.groupby("location"):
        bill = pd.concat([own, general[~general["sku"].isin(own["sku"])]])
        try:
            TopologicalSorter(bill.groupby("component")["sku"].agg(list).to_dict()).prepare()
        except CycleError as error:
            raise InvalidInput(errors.BILL_CYCLE.of(path=" needs ".join(error.args[1]))) from None


def read_master_data(connection: Connection, kind: kinds.Kind, column: str, codes: Iterable[str]) -> pd.DataFrame:
    """The stored rows whose `column` is one of the codes, in order of their key."""
    table = tables.table_of(kind)
    if not has_rows(connection, kind):  # Most companies use few of the kinds.
        return no_rows(table)
    return read_sparse(connection, table, among(connection, table.c[column], codes), kind.key)


def read_all(connection: Connection, kind: kinds.Kind) -> pd.DataFrame:
    table = tables.table_of(kind)
    return read_frame(connection, select(table).order_by(*table.c[*kind.key]))


def distinct_codes(connection: Connection, kind: kinds.Kind, column: str) -> "pd.Series[str]":
    codes = read_frame(connection, select(tables.table_of(kind).c[column]).distinct())[column]
    return codes[codes != ""]


def has_rows(connection: Connection, kind: kinds.Kind) -> bool:
    return bool(connection.scalar(select(exists().select_from(tables.table_of(kind)))))


def has_values(connection: Connection, kind: kinds.Kind, columns: Iterable[str]) -> bool:
    table = tables.table_of(kind)
    return bool(connection.scalar(select(exists().where(or_(*(table.c[name] > 0 for name in columns))))))


def suppliers_with_rules(connection: Connection) -> list[str]:
    """Those with a capacity, a minimum, an order cost or a container, which their products share."""
    suppliers = tables.suppliers.c
    shared = suppliers["minimum_order_value", "order_cost", "container_volume"]
    has_rule = or_(suppliers.capacity.is_not(None), *(column > 0 for column in shared))
    query = union(select(suppliers.supplier).where(has_rule), select(tables.capacities.c.supplier))
    return list(connection.scalars(query))


def applicable(items: pd.DataFrame, rows: pd.DataFrame, on: str) -> pd.DataFrame:
    """The rows that apply to each item, with its place in `items` as `row`.

    Rows without a location apply where a location has none of its own.
    """
    if rows.empty:
        return rows.assign(row=0)
    # By numbers, since a plan does this dozens of times, and pandas is slow to merge a wide table.
    code = pd.factorize(np.concatenate([items[on], rows[on]]))[0]
    place, places = pd.factorize(np.concatenate([[""], items["location"], rows["location"]]))
    general = code * len(places)
    wanted, stored = np.split(general + place[1:], [len(items)])
    wanted = np.where(np.isin(wanted, stored), wanted, general[: len(items)])
    order = np.argsort(stored, kind="stable")
    first, end = (np.searchsorted(stored[order], wanted, side) for side in ("left", "right"))
    row = np.repeat(np.arange(len(items)), end - first)
    within = np.arange(len(row)) - np.searchsorted(row, row)
    return rows.take(order[first[row] + within]).reset_index(drop=True).assign(row=row)


def with_product_rows(connection: Connection, items: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    return with_defaults(with_stored_rows(connection, items), settings)


def with_stored_rows(connection: Connection, items: pd.DataFrame) -> pd.DataFrame:
    """`items` with their product columns, and the `row_location` that those are stored under."""
    stored = applicable(items, read_master_data(connection, kinds.PRODUCTS, "sku", items["sku"].unique()), "sku")
    return items.join(stored.set_index("row").drop(columns="sku").rename(columns={"location": "row_location"}))


def with_defaults(rows: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Fills `rows` in place. Lead times, yields and shelf lives get their defaults later."""
    for name, default in settings.defaults:
        column = kinds.PRODUCTS.column(name)
        if not column.is_numeric:
            rows[name] = rows[name].fillna("").replace("", default or "")
        elif default is not None and name not in _FILLED_LATER and (default or not column.zero_is_unset):
            rows[name] = rows[name].fillna(float(default))
    return rows
