"""The order lines whose supply may be wrong. The plan, `check` and `open-orders` all ask here."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Connection, case, exists, false, func, or_, select

from replen.db import tables
from replen.db.data.loads import BY_HAND
from replen.db.orders.views import open_orders
from replen.db.sql.filters import among
from replen.order_book.book import IN_DOUBT
from replen.order_book.states import Doubt, LineState, Origin

_lines, _items, _matches, _receipts = tables.purchase_orders, tables.items, tables.matches, tables.receipts
# A line that has ended stops mattering so long after it was due.
_LINGERS = timedelta(days=31)
# No lead time is taken to be longer without a word, since a mistyped year gives at least this.
_FAR_AHEAD = timedelta(days=330)
_OVERDELIVERY = 2


@dataclass(frozen=True, slots=True)
class DoubtfulLine:
    line_id: int
    item_id: int
    order_id: str
    sku: str
    location: str
    doubt: Doubt


def read_doubts(
    connection: Connection, day: date, match_days: int, item_ids: Collection[int] | None = None
) -> list[DoubtfulLine]:
    """Each line with its most pressing doubt, as things stand on that day."""
    is_awaited = exists().where(open_orders.c.line_id == _lines.c.id)
    doubt = case(*((holds, name.value) for name, holds in _conditions(connection, day, match_days, is_awaited).items()))
    is_recent = (_lines.c.due_date >= day - _LINGERS) | (_lines.c.doubt_since >= day - _LINGERS)
    query = select(*_lines.c["id", "item_id", "order_id"], *_items.c["sku", "location"], doubt.label("doubt"))
    query = query.join(_items, _items.c.id == _lines.c.item_id).where(is_recent | is_awaited)
    if item_ids is not None:
        query = query.where(among(connection, _lines.c.item_id, item_ids))
    found = query.subquery()
    rows = connection.execute(select(found).where(found.c.doubt.is_not(None)).order_by(found.c.id))
    return [DoubtfulLine(row.id, row.item_id, row.order_id, row.sku, row.location, Doubt(row.doubt)) for row in rows]


def _conditions(
    connection: Connection, day: date, match_days: int, is_awaited: Any
) -> dict[Doubt, ColumnElement[bool]]:
    line, loads = _lines.c, tables.loads.c
    received = (
        select(func.coalesce(func.sum(_receipts.c.quantity), 0.0))
        .where(_receipts.c.purchase_order_id == line.id)
        .correlate(_lines)
    )
    last_count = select(func.max(tables.stock.c.date)).where(tables.stock.c.item_id == line.item_id).scalar_subquery()
    rest = line.quantity - received.scalar_subquery()
    erp_load = connection.scalar(
        select(func.max(loads.id)).where(loads.kind == "purchase-orders", loads.origin != BY_HAND)
    )
    is_only_ours = (line.origin == Origin.APPROVAL) & line.stated_quantity.is_(None) & is_awaited
    in_match = exists().where(
        _matches.c.item_id == line.item_id,
        _matches.c.state.in_(IN_DOUBT),
        or_(_matches.c.old_id == line.id, _matches.c.new_id == line.id),
    )
    ended_by_hand = line.status.in_([LineState.CLOSED, LineState.CANCELLED]) & (line.stated_status == LineState.OPEN)
    return {
        Doubt.MATCH: in_match,
        Doubt.UNMATCHED: is_only_ours & (line.ordered_date < day) & (erp_load is not None),
        Doubt.NEVER_SENT: is_only_ours
        & (line.ordered_date < day - timedelta(days=match_days))
        & line.sent_at.is_(None)
        & (line.due_date < day),
        Doubt.ERP_DIFFERS: (ended_by_hand & (rest > 0))
        | (is_awaited & (line.stated_quantity != line.quantity) & (line.stated_quantity != rest)),
        Doubt.FAR_DUE_DATE: is_awaited & (line.origin != Origin.APPROVAL) & (line.due_date > day + _FAR_AHEAD),
        Doubt.OVERDELIVERED: (line.stated_received > _OVERDELIVERY * line.quantity) & (line.due_date >= day - _LINGERS),
        Doubt.GONE_SINCE_COUNT: (line.status == LineState.GONE)
        & line.replaced_by.is_(None)
        & (rest > 0)
        & (line.doubt_since > last_count),
        Doubt.MAY_HAVE_COME: is_awaited & _count_rose(connection, erp_load, rest),
        Doubt.MISSING: (line.doubt == Doubt.MISSING) & is_awaited,
        Doubt.FEWER_RECEIVED: line.doubt == Doubt.FEWER_RECEIVED,
        Doubt.REOPENED: (line.doubt == Doubt.REOPENED) & is_awaited,
    }


def _count_rose(connection: Connection, erp_load: int | None, rest: ColumnElement[float]) -> ColumnElement[bool]:
    """By half of what the line still owes, and nothing has been heard of the item's orders since."""
    count, runs, others = tables.stock.c, tables.runs.c, _lines.alias()
    # The ERP's orders speak for every count that came before the next plan.
    heard = 0 if erp_load is None else connection.scalar(select(func.min(runs.load_id)).where(runs.load_id >= erp_load))
    if heard is None:
        return false()
    booked = exists().where(
        others.c.item_id == count.item_id,
        _receipts.c.purchase_order_id == others.c.id,
        _receipts.c.load_id > count.load_id,
    )
    return exists().where(
        count.item_id == _lines.c.item_id,
        count.load_id > _lines.c.load_id,
        count.load_id > heard,
        2 * (count.on_hand - count.backorders - count.expected) >= rest,
        ~booked,
    )
