"""The order lines whose supply may be wrong. The plan, `check` and `open-orders` all ask here."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Connection, case, exists, func, or_, select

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
    received = select(func.coalesce(func.sum(_receipts.c.quantity), 0.0)).where(
        _receipts.c.purchase_order_id == line.id
    )
    last_count = select(func.max(tables.stock.c.date)).where(tables.stock.c.item_id == line.item_id).scalar_subquery()
    has_rest = line.quantity > received.scalar_subquery()
    has_erp = connection.scalar(select(exists().where(loads.kind == "purchase-orders", loads.origin != BY_HAND)))
    is_only_ours = (line.origin == Origin.APPROVAL) & line.stated_quantity.is_(None) & is_awaited
    in_match = exists().where(
        _matches.c.item_id == line.item_id,
        _matches.c.state.in_(IN_DOUBT),
        or_(_matches.c.old_id == line.id, _matches.c.new_id == line.id),
    )
    ended_by_hand = line.status.in_([LineState.CLOSED, LineState.CANCELLED]) & (line.stated_status == LineState.OPEN)
    rest = line.quantity - received.scalar_subquery()
    return {
        Doubt.MATCH: in_match,
        Doubt.UNMATCHED: is_only_ours & (line.ordered_date < day) & bool(has_erp),
        Doubt.NEVER_SENT: is_only_ours
        & (line.ordered_date < day - timedelta(days=match_days))
        & line.sent_at.is_(None)
        & (line.due_date < day),
        Doubt.ERP_DIFFERS: (ended_by_hand & has_rest)
        | (is_awaited & (line.stated_quantity != line.quantity) & (line.stated_quantity != rest)),
        Doubt.FAR_DUE_DATE: is_awaited & (line.origin != Origin.APPROVAL) & (line.due_date > day + _FAR_AHEAD),
        Doubt.OVERDELIVERED: (line.stated_received > _OVERDELIVERY * line.quantity) & (line.due_date >= day - _LINGERS),
        Doubt.GONE_SINCE_COUNT: (line.status == LineState.GONE)
        & line.replaced_by.is_(None)
        & has_rest
        & (line.doubt_since > last_count),
        Doubt.MISSING: (line.doubt == Doubt.MISSING) & is_awaited,
        Doubt.FEWER_RECEIVED: line.doubt == Doubt.FEWER_RECEIVED,
        Doubt.REOPENED: (line.doubt == Doubt.REOPENED) & is_awaited,
    }
