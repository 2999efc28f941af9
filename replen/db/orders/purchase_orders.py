"""Purchase order lines and their receipts."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import ColumnElement, Connection, delete, func, select, update

from replen.arrays import Ints
from replen.db import tables
from replen.db.data.loads import Load, reading_day
from replen.db.orders.matching import match_approvals
from replen.db.sql.bulk import day_numbers, insert_frame, read_frame, upsert_frame
from replen.db.sql.filters import among
from replen.messages import Message, notices
from replen.records.orders import LineState, Origin
from replen.tolerances import DECIMALS

_lines, _receipts = tables.purchase_orders, tables.receipts
KEY = ["order_id", "line", "item_id"]
_OPTIONAL = ("supplier", "ordered_date", "status", "reference")


def store_purchase_orders(
    connection: Connection, rows: pd.DataFrame, load: Load, unread: Ints, match_days: int
) -> list[Message]:
    """From a source, open lines that `rows` lacks are closed, but for those of `unread` items. Returns notes."""
    day = pd.Timestamp(reading_day(connection, load.today))
    rows = rows.astype(
        {name: "str" for name in ("order_id", "line", "supplier", "status", "reference") if name in rows}
    )
    stored = _stored_as(connection, rows)
    upsert_frame(connection, _lines, _merged(rows, stored, load, day), KEY)
    rows = rows.assign(id=_stored_as(connection, rows)["id"].to_numpy(dtype=np.int64))
    notes = []
    if load.from_source and (closed := _close_missing(connection, rows["id"], unread)):
        notes.append(notices.LINES_GONE.of(count=closed))
    if matched := match_approvals(connection, match_days):
        notes.append(notices.LINES_MATCHED.of(count=matched))
    if "received_quantity" in rows or "received_date" in rows:
        _reconcile_receipts(connection, rows, load, day)
    return notes


def _stored_as(connection: Connection, rows: pd.DataFrame) -> pd.DataFrame:
    """For each row, the stored line with its key, or nothing but the key."""
    query = select(_lines).where(among(connection, _lines.c.order_id, rows["order_id"].unique()))
    return rows[KEY].merge(read_frame(connection, query), how="left", on=KEY).set_axis(rows.index)


def _merged(rows: pd.DataFrame, stored: pd.DataFrame, load: Load, day: pd.Timestamp) -> pd.DataFrame:
    lines = rows[[*KEY, "quantity", "due_date"]].assign(
        **{name: rows[name] if name in rows else stored[name] for name in _OPTIONAL},
        origin=Origin.SOURCE if load.from_source else stored["origin"].fillna(Origin.FILE),
        first_seen=stored["first_seen"].fillna(day),
        load_id=stored["load_id"].fillna(load.id),
    )
    lines = lines.fillna({"supplier": "", "status": "", "reference": ""})
    reopened = ["", LineState.GONE] if load.from_source else [""]
    status = lines["status"].mask(lines["status"].isin(reopened), LineState.OPEN)
    # An old export must not bring back an approval that a real order has replaced.
    return lines.assign(status=status.mask(stored["status"] == LineState.REPLACED, LineState.REPLACED))


def _close_missing(connection: Connection, present: "pd.Series[int]", unread: Ints) -> int:
    query = select(_lines.c.id, _lines.c.item_id).where(
        _lines.c.origin == Origin.SOURCE, _lines.c.status == LineState.OPEN
    )
    lines = read_frame(connection, query)
    missing = lines.loc[~lines["id"].isin(present) & ~lines["item_id"].isin(unread), "id"]
    connection.execute(update(_lines).where(among(connection, _lines.c.id, missing)).values(status=LineState.GONE))
    return len(missing)


def _reconcile_receipts(connection: Connection, rows: pd.DataFrame, load: Load, day: pd.Timestamp) -> None:
    """Makes each line's receipts add up to its total so far. Those entered by hand are never taken back."""
    rows = rows.reindex(columns=["id", "quantity", "due_date", "received_quantity", "received_date", "status"])
    rows = rows.astype({"received_date": "M8[s]"}).set_index("id")
    total = rows["received_quantity"].fillna(rows["quantity"].where(rows["received_date"].notna())).dropna()
    query = select(_receipts).where(among(connection, _receipts.c.purchase_order_id, total.index))
    stored = read_frame(connection, query.order_by(_receipts.c.date, _receipts.c.id))
    known = stored.groupby("purchase_order_id")["quantity"].sum().reindex(total.index, fill_value=0.0)
    extra = (total - known).round(DECIMALS)

    new = rows.loc[extra.index[extra > 0]]
    # With no date, what came before the line was first seen is taken to have come when it was due.
    first_seen = _first_seen_now(connection, new.index, load)
    guess = new["due_date"].where(first_seen & (new["due_date"] < day), day)
    added = {"purchase_order_id": new.index, "date": new["received_date"].fillna(guess), "quantity": extra[extra > 0]}
    flags = {"load_id": load.id, "date_guessed": new["received_date"].isna(), "by_hand": False}
    insert_frame(connection, _receipts, pd.DataFrame(added | flags))
    _correct(connection, stored[stored["by_hand"] == 0], extra[extra <= 0], rows["received_date"])


def _first_seen_now(connection: Connection, ids: Any, load: Load) -> Any:
    return ids.isin(connection.scalars(select(_lines.c.id).where(_lines.c.load_id == load.id)).all())


def _correct(connection: Connection, receipts: pd.DataFrame, extra: "pd.Series[Any]", dates: "pd.Series[Any]") -> None:
    """Takes a fall in the total off the newest receipts, and gives the last one left the date now stated."""
    receipts = receipts[receipts["purchase_order_id"].isin(extra.index)].iloc[::-1]
    line = receipts["purchase_order_id"]
    left = (receipts["quantity"].groupby(line).cumsum() + extra.reindex(line).to_numpy()).round(DECIMALS)
    kept = receipts.assign(quantity=np.minimum(receipts["quantity"], left))[left > 0]
    connection.execute(delete(_receipts).where(among(connection, _receipts.c.id, receipts.loc[left <= 0, "id"])))

    stated = (
        dates.reindex(kept["purchase_order_id"]).set_axis(kept.index).where(~kept["purchase_order_id"].duplicated())
    )
    kept = kept.assign(date=stated.fillna(kept["date"]), date_guessed=kept["date_guessed"].where(stated.isna(), 0))
    upsert_frame(connection, _receipts, kept[(kept != receipts.loc[kept.index]).any(axis=1)], ["id"])


@dataclass(frozen=True, slots=True)
class OrderLines:
    """Dates are day numbers, NaN where there is none."""

    lines: pd.DataFrame  # without replaced approvals
    receipts: pd.DataFrame  # with `line`, the place of each one's line in `lines`


def read_order_lines(connection: Connection, item_ids: Ints) -> OrderLines:
    return _read_lines(connection, among(connection, _lines.c.item_id, item_ids))


def read_newest_of_suppliers(connection: Connection, before: date, count: int) -> OrderLines:
    """Each supplier's `count` newest lines among those placed before that day."""
    items, placed = tables.items, func.coalesce(_lines.c.ordered_date, _lines.c.due_date)
    newest_first = (placed.desc(), items.c.seed, _lines.c.order_id, _lines.c.line)
    rank = func.row_number().over(partition_by=_lines.c.supplier, order_by=newest_first).label("rank")
    ranked = select(_lines.c.id, rank).join(items, items.c.id == _lines.c.item_id)
    known = ranked.where(placed < before, _lines.c.supplier != "", _lines.c.status != LineState.REPLACED).subquery()
    return _read_lines(connection, _lines.c.id.in_(select(known.c.id).where(known.c.rank <= count)))


def _read_lines(connection: Connection, condition: ColumnElement[bool]) -> OrderLines:
    condition = condition & (_lines.c.status != LineState.REPLACED)
    columns = [column for column in _lines.c if column.name not in ("sent_at",)]
    lines = read_frame(connection, select(*columns).where(condition).order_by(_lines.c.id))
    query = select(_receipts).join(_lines, _lines.c.id == _receipts.c.purchase_order_id).where(condition)
    receipts = read_frame(connection, query.order_by(_receipts.c.id))
    return OrderLines(
        lines.assign(**{name: day_numbers(lines[name]) for name in ("ordered_date", "due_date", "first_seen")}),
        receipts.assign(
            date=day_numbers(receipts["date"]), line=np.searchsorted(lines["id"], receipts["purchase_order_id"])
        ),
    )
