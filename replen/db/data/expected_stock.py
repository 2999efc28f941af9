"""What a new count should have been, going by the one before it and all that happened since."""

from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection, func, select

from replen import kinds
from replen.db import tables
from replen.db.data.loads import LIVE_DAYS
from replen.db.data.series import read_series
from replen.db.orders.departures import are_counted, read_departures
from replen.db.sql.bulk import as_dates, read_frame
from replen.db.sql.filters import among
from replen.order_book.states import LineState

_lines, _receipts = tables.purchase_orders, tables.receipts
# A count is doubtful when it is so many times what could explain it, or so small a part, and by so many units.
_TIMES, _UNITS = 5, 20


def holds(counts: pd.DataFrame, receipts: pd.DataFrame) -> "pd.Series[bool]":
    """Whether each receipt is in the count beside it. `date` and `counted_on` are dates or day numbers throughout."""
    was_known = (receipts["load_id"] < counts["load_id"]) | (receipts["counted_on"] <= counts["date"])
    # An undated receipt that is reported on the day of a count, and was due before it, came before it.
    was_due = (
        (receipts["date_guessed"] == 1) & (receipts["date"] == counts["date"]) & (receipts["due_date"] < counts["date"])
    )
    return (receipts["date"] < counts["date"]) | was_known.where(counts["snapshot"] == 1, was_due)


def compare_counts(connection: Connection, counts: pd.DataFrame, previous: pd.DataFrame) -> pd.DataFrame:
    """`expected` and `doubtful` for each of `counts`, one to an item, that has a recent count in `previous`."""
    before = previous.set_index("item_id").reindex(counts["item_id"]).set_axis(counts.index)
    is_recent = counts["date"] - before["date"] <= pd.Timedelta(days=LIVE_DAYS)
    counts, before = counts[is_recent], before[is_recent].set_axis(counts.loc[is_recent, "item_id"])
    if counts.empty:
        return pd.DataFrame(columns=["expected", "doubtful"], dtype=np.float64)
    ids, since = counts["item_id"].to_numpy(), before["date"].min().date()
    # A dated count is true at the start of its day, and a snapshot holds its own day too.
    until = (counts["date"] + pd.to_timedelta(counts["snapshot"].astype(int), "D")).set_axis(ids)

    sold = _sold(connection, ids, since)
    sold = sold[sold["date"].between(before["date"][sold["item_id"]].array, until[sold["item_id"]].array, "left")]
    query = select(_receipts, *_lines.c["item_id", "due_date"]).join(
        _lines, _lines.c.id == _receipts.c.purchase_order_id
    )
    came = read_frame(connection, query.where(among(connection, _lines.c.item_id, ids), _receipts.c.date >= since))
    came = came[
        ~holds(before.loc[came["item_id"]].set_axis(came.index), came) & (came["date"] < until[came["item_id"]].array)
    ]
    left = read_departures(connection, ids, since)
    at_first, at_last = (one.loc[left["item_id"]].set_axis(left.index) for one in (before, counts.set_axis(ids)))
    left = left[~are_counted(at_first, left) & are_counted(at_last, left)]
    sold = pd.concat([sold, left[sold.columns]])
    opening = (before["on_hand"] - before["backorders"] + before["demand_included"]).to_numpy(dtype=np.float64)
    net = (counts["on_hand"] - counts["backorders"]).to_numpy()
    expected = np.maximum(opening + _totals(came, ids) - _totals(sold, ids), np.minimum(net, 0))

    is_odd = (np.abs(net - expected) >= _UNITS) & ((net > _TIMES * expected) | (net * _TIMES < expected))
    doubtful = np.zeros(len(ids))
    doubtful[is_odd] = _unexplained(connection, ids[is_odd], net[is_odd], expected[is_odd], since)
    return pd.DataFrame({"expected": expected, "doubtful": doubtful}, counts.index)


def _unexplained(connection: Connection, ids: Any, net: Any, expected: Any, since: Any) -> Any:
    """The sales and the deliveries since the last count may not have been loaded yet."""
    lately = since - timedelta(days=LIVE_DAYS)
    sales = np.abs(_totals(_sold(connection, ids, lately), ids))
    query = select(_lines.c.item_id, func.sum(_lines.c.quantity).label("quantity")).group_by(_lines.c.item_id)
    may_have_come = (_lines.c.due_date >= lately) & (_lines.c.status != LineState.CANCELLED)
    ordered = _totals(read_frame(connection, query.where(among(connection, _lines.c.item_id, ids), may_have_come)), ids)
    is_high = net > np.maximum(_TIMES * np.maximum(expected, 0), expected + 2 * ordered + 3 * sales)
    return is_high | (net * _TIMES < expected - sales)


def _sold(connection: Connection, ids: Any, since: Any) -> pd.DataFrame:
    sold = read_series(connection, kinds.DEMAND, ids, ["quantity", "excluded"], since)
    return sold[["item_id"]].assign(date=as_dates(sold["day"]), quantity=sold["quantity"] + sold["excluded"])


def _totals(rows: pd.DataFrame, ids: Any) -> Any:
    return rows.groupby("item_id")["quantity"].sum().reindex(ids, fill_value=0.0).to_numpy()
