"""What transfers take from the location that sends them. A transfer leaves on the day on which it is ordered."""

from datetime import date

import numpy as np
import pandas as pd
from sqlalchemy import Connection, func, select

from replen.arrays import Ints
from replen.db import tables
from replen.db.sql.bulk import read_frame
from replen.db.sql.filters import among
from replen.order_book.book import IN_FORCE
from replen.order_book.states import LineState, Origin

_lines, _items, _receipts, _loads = tables.purchase_orders, tables.items, tables.receipts, tables.loads


def read_departures(connection: Connection, ids: Ints, since: date) -> pd.DataFrame:
    """From these items, on that day or later: item_id, date and quantity, and what `are_counted` reads."""
    sender, old, matches = _items.alias(), _lines.alias(), tables.matches.c
    approved = select(func.min(old.c.ordered_date)).where(
        matches.item_id == _lines.c.item_id,
        matches.new_id == _lines.c.id,
        matches.state.in_(IN_FORCE),
        old.c.id == matches.old_id,
    )
    receipts = select(func.sum(_receipts.c.quantity)).where(_receipts.c.purchase_order_id == _lines.c.id)
    # The last load that cannot know of the departure.
    before_sending = select(func.max(_loads.c.id)).where(_loads.c.loaded_at < _lines.c.sent_at)
    query = select(
        sender.c.id.label("item_id"),
        *_lines.c["ordered_date", "quantity", "status", "origin", "load_id", "replaced_by"],
        approved.scalar_subquery().label("approved"),
        receipts.scalar_subquery().label("received"),
        receipts.with_only_columns(func.min(_receipts.c.load_id)).scalar_subquery().label("received_load_id"),
        before_sending.scalar_subquery().label("sent_load_id"),
    )
    receivers = sender.join(_items, (_items.c.sku == sender.c.sku) & (_items.c.id != sender.c.id))
    query = query.select_from(
        receivers.join(_lines, (_lines.c.item_id == _items.c.id) & (_lines.c.from_location == sender.c.location))
    )
    is_recent = func.coalesce(_lines.c.ordered_date, _lines.c.due_date) >= since
    senders = among(connection, sender.c.id, ids) & (sender.c.location != "")
    lines = read_frame(connection, query.where(senders, is_recent, _lines.c.status != LineState.REPLACED))

    received = lines["received"].fillna(0)
    withdrawn = (lines["status"] == LineState.CANCELLED) | lines["replaced_by"].notna()
    is_approval = lines["origin"] == Origin.APPROVAL
    erp_load = lines["load_id"].where(lines["approved"].notna(), 0).mask(is_approval)
    found = lines[["item_id"]].assign(
        date=lines[["approved", "ordered_date"]].min(axis=1).astype("M8[s]"),
        quantity=np.maximum(lines["quantity"].mask(withdrawn, 0), received),
        planned_load_id=lines["load_id"].where(is_approval),
        left_load_id=pd.concat([lines["sent_load_id"], lines["received_load_id"], erp_load], axis=1).min(axis=1),
    )
    # An ERP's line with no date is taken to have left before any count.
    return found[found["date"].notna() & (found["quantity"] > 0)].reset_index(drop=True)


def are_counted(counts: pd.DataFrame, departures: pd.DataFrame) -> "pd.Series[bool]":
    """Whether the count beside each departure is already without it."""
    is_snapshot = counts["snapshot"] == 1
    had_left = is_snapshot & (departures["date"] == counts["date"]) & (departures["left_load_id"] < counts["load_id"])
    planned_on_it = is_snapshot & (departures["planned_load_id"] >= counts["load_id"])
    return ((departures["date"] < counts["date"]) | had_left) & ~planned_on_it
