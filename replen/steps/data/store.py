"""Puts clean rows of any kind into the tables. Files and source queries both end here."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from replen import kinds
from replen.db import Connection
from replen.db.data import series
from replen.db.data.items import catalogue, item_ids
from replen.db.data.loads import Load
from replen.db.data.master_data import store_master_data
from replen.db.data.stock import include_first_demand
from replen.db.data.supply_routes import mark_transfers, newest_item, update_routes
from replen.db.state import newest_date
from replen.kinds import WEEKDAYS
from replen.messages import Message, notices
from replen.periods import Calendar, day_number
from replen.settings import Settings
from replen.steps.data.far_dates import without_far_dates
from replen.steps.data.lists import Coverage, store_counts, store_order_lines
from replen.steps.data.period_change import note_new_values
from replen.tolerances import DECIMALS

_DAY_BITS = 20
_DAY_OFFSET = 2**16  # Days before 1970 are negative.


@dataclass(frozen=True, slots=True)
class Incoming:
    kind: kinds.Kind
    rows: pd.DataFrame
    window_start: date = date.min  # a source's demand or availability is complete from this day on
    coverage: Coverage = field(default_factory=Coverage)


def combined(batches: Iterable[pd.DataFrame], kind: kinds.Kind) -> pd.DataFrame:
    """The batches as one frame, with every column of the kind's key."""
    parts = [batch for batch in batches if len(batch)]
    if not parts:
        names = [column for column in kind.columns if column.required or column.name in kind.key]
        return pd.DataFrame({column.name: pd.Series(dtype=_dtype(column)) for column in names})
    columns: dict[str, object] = {}
    for name in list(parts[0].columns):
        pieces = [part.pop(name) for part in parts]
        is_text = isinstance(pieces[0].dtype, pd.CategoricalDtype)
        columns[name] = _joined_text(pieces) if is_text else np.concatenate([piece.to_numpy() for piece in pieces])
    rows = pd.DataFrame(columns, copy=False)
    for name in kind.key:
        if name not in rows and kind.column(name).type == "code":
            rows[name] = pd.Categorical.from_codes(np.zeros(len(rows), dtype=np.int8), pd.Index([""]))
    return rows


def _joined_text(pieces: list[Any]) -> Any:
    texts = [piece.cat.categories.astype("str") for piece in pieces]
    numbers, distinct = texts[0].append(texts[1:]).factorize()
    places = np.split(numbers.astype(np.int32), np.cumsum(list(map(len, texts)))[:-1])
    # A code of -1 is an empty cell, and stays so.
    codes = [np.append(own, np.int32(-1))[piece.cat.codes] for own, piece in zip(places, pieces, strict=True)]
    return pd.Categorical.from_codes(np.concatenate(codes), distinct, validate=False)


def _dtype(column: kinds.Column) -> str:
    return "M8[s]" if column.type == "date" else "float64" if column.is_numeric else "str"


def contradictions(kind: kinds.Kind, rows: pd.DataFrame) -> "pd.Series[str]":
    """The problem of each row that is fine alone but wrong among the others, by its index."""
    if kind is kinds.PURCHASE_ORDERS:
        # Adding them up would be right for a split delivery, and would double the supply for a repeated row.
        twice = rows[rows.duplicated(list(kind.key), keep=False)].astype({"order_id": "str", "sku": "str"})
        advice = " more than once. Give each a number in a column named line, or add them up."
        return "Order " + twice["order_id"] + " has " + twice["sku"] + advice
    if kind is kinds.LEAD_TIME_SCENARIOS:
        total = rows.groupby(list(kind.group), observed=True)["probability"].transform("sum").round(4)
        wrong = (total - 1).abs() > 0.011
        start = "The lead-time probabilities of " + rows.loc[wrong, "sku"].astype("str")
        return start + " add up to " + total[wrong].astype("str") + ", not 1."
    return pd.Series(dtype="str")


def store(connection: Connection, incoming: Incoming, load: Load, settings: Settings) -> list[Message]:
    """Returns notes on what it changed, and on what it set aside."""
    newest = newest_item(connection)
    said = _store(connection, incoming, load, settings)
    if incoming.kind in (kinds.PRODUCTS, kinds.LOCATIONS) or newest_item(connection) != newest:
        update_routes(connection)
    if incoming.kind is kinds.PURCHASE_ORDERS:
        mark_transfers(connection)
    return said


def _store(connection: Connection, incoming: Incoming, load: Load, settings: Settings) -> list[Message]:
    kind, rows, said = incoming.kind, incoming.rows, list[Message]()
    if not load.forced:
        rows, said = without_far_dates(connection, kind, rows, load.today, settings.planning.period)
    if rows.empty and said:
        return said
    if kind in (kinds.DEMAND, kinds.AVAILABILITY):
        return _store_series(connection, replace(incoming, rows=rows), load, settings) + said
    rows = rows.astype({name: "str" for name in rows if isinstance(rows[name].dtype, pd.CategoricalDtype)})
    if kind is kinds.PURCHASE_ORDERS:
        return store_order_lines(connection, rows, load, incoming.coverage, settings) + said
    if kind is kinds.STOCK:
        return store_counts(connection, rows, load, incoming.coverage) + said
    if kind in (kinds.PRODUCTS, kinds.CUSTOMER_ORDERS):
        item_ids(connection, rows)
    if kind is kinds.CUSTOMER_ORDERS:
        rows = _added_up(rows)
    store_master_data(connection, kind, rows, from_source=load.from_source)
    if not load.from_source:
        note_new_values(connection, kind, rows.columns)
    return []


def store_unknown_demand(connection: Connection, days: pd.DataFrame, settings: Settings) -> None:
    """Days with no figure count as unavailable, and so not as zero."""
    rows = _by_item_and_day(connection, combined([days.assign(in_stock=0.0)], kinds.AVAILABILITY), is_demand=False)
    series.store_from_file(connection, kinds.AVAILABILITY, rows)
    series.mark_no_figure(connection, rows)
    _forget_no_figure(connection, settings)


def _forget_no_figure(connection: Connection, settings: Settings) -> None:
    week_start = WEEKDAYS.index(settings.planning.week_start)
    series.forget_no_figure(connection, Calendar(settings.planning.period, week_start=week_start))


def _added_up(rows: pd.DataFrame) -> pd.DataFrame:
    how = {name: "sum" if name == "quantity" else "max" for name in ("quantity", "ordered_date") if name in rows}
    return rows.groupby(list(kinds.CUSTOMER_ORDERS.key), as_index=False).agg(how)


def _store_series(connection: Connection, incoming: Incoming, load: Load, settings: Settings) -> list[Message]:
    kind, is_demand = incoming.kind, incoming.kind is kinds.DEMAND
    rows = _by_item_and_day(connection, incoming.rows, is_demand)
    is_first = newest_date(connection, kind) is None
    if load.from_source:
        changes = series.store_from_source(
            connection, kind, rows, catalogue(connection), incoming.window_start, load.today
        )
    else:
        changes = series.store_from_file(connection, kind, rows)
    if is_demand and newest_date(connection, kinds.AVAILABILITY):
        _forget_no_figure(connection, settings)
    if is_demand and is_first:
        include_first_demand(connection, load.today)
    counts = {"new": changes.added, "changed": changes.changed, "removed": changes.removed}
    changed = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
    notes = [notices.ITEM_DAYS.of(changes=changed or "no change")]
    if is_demand and changes.lowered and not load.from_source:
        notes.append(notices.SMALLER_TOTALS.of(count=changes.lowered))
    return notes


def _by_item_and_day(connection: Connection, rows: pd.DataFrame, is_demand: bool) -> pd.DataFrame:
    """One row for each item and day, in order. Written to hold few copies of what may be many million rows."""
    keys = item_ids(connection, rows) << _DAY_BITS
    keys += rows["date"].to_numpy().astype("M8[D]").view(np.int64) + _DAY_OFFSET
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    keys = keys[starts]
    if is_demand:
        quantity = rows["quantity"].to_numpy()[order]
        values = {"quantity": quantity, "excluded": np.zeros(len(starts))}
        if "exclude" in rows:
            excluded = rows["exclude"].to_numpy()[order] == 1
            values["excluded"] = np.add.reduceat(quantity * excluded, starts).round(DECIMALS)
            quantity[excluded] = 0
        values["quantity"] = np.add.reduceat(quantity, starts).round(DECIMALS)
    else:
        values = {"in_stock": np.minimum.reduceat(rows["in_stock"].to_numpy()[order], starts)}
    days = (keys & (2**_DAY_BITS - 1)).astype(np.int32) - _DAY_OFFSET
    return pd.DataFrame({"item_id": (keys >> _DAY_BITS).astype(np.int32), "day": days, **values}, copy=False)


def from_day(rows: pd.DataFrame, first: date) -> pd.DataFrame:
    days = rows["date"].to_numpy().astype("M8[D]").view(np.int64)
    return rows if (days >= day_number(first)).all() else rows[days >= day_number(first)]
