"""Order lines as the buyer works them: placed, sent, received and cancelled. It needs no pandas."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import UTC, date, datetime

from sqlalchemy import Connection, Date, Double, Text, column, func, insert, select, table, update

from replen.db import tables
from replen.db.data.product_columns import with_purchase_columns
from replen.db.data.selection import selected
from replen.db.sql.filters import among
from replen.records import Selection
from replen.records.orders import Action, ApprovedLine, LineState, OpenLine, Origin, Outcome
from replen.tolerances import SUM_NOISE

_orders, _items, _receipts = tables.purchase_orders, tables.items, tables.receipts
_approved = table(
    "replen_approved_orders",
    *(column(name, Text) for name in ("reference", "order_id", "sku", "location", "supplier", "decided_by")),
    *(column(name, Double) for name in ("quantity", "unit_cost")),
    *(column(name, Date) for name in ("ordered_date", "due_date")),
    column("recommendation_id"),
)
_IS_APPROVAL = _orders.c.origin == Origin.APPROVAL


@dataclass(frozen=True, slots=True)
class NewLine:
    order_id: str
    line: str
    reference: str
    item_id: int
    supplier: str
    quantity: float
    unit_cost: float | None
    ordered_date: date
    due_date: date


def unsent_orders(connection: Connection, since: date) -> dict[tuple[str, str, date], str]:
    """The numbers of the approved orders that a line can still join, by supplier, location and day."""
    query = select(_orders.c.supplier, _items.c.location, _orders.c.ordered_date, _orders.c.order_id)
    query = query.join(_items, _items.c.id == _orders.c.item_id).where(
        _IS_APPROVAL, _orders.c.status == LineState.OPEN, _orders.c.sent_at.is_(None), _orders.c.ordered_date >= since
    )
    return {(row.supplier, row.location, row.ordered_date): row.order_id for row in connection.execute(query)}


def place_lines(connection: Connection, lines: Sequence[NewLine], load_id: int) -> dict[str, int]:
    """Returns each line's id by its reference. `load_id` is the last load that their plan knew."""
    same = {"status": LineState.OPEN, "origin": Origin.APPROVAL, "load_id": load_id}
    rows = [asdict(line) | same | {"first_seen": line.ordered_date} for line in lines]
    return dict(connection.execute(insert(_orders).returning(_orders.c.reference, _orders.c.id), rows).all())


def read_approved(connection: Connection, selection: Selection) -> list[ApprovedLine]:
    """The lines that are to be sent, by supplier and order."""
    query = select(_approved).order_by(*_approved.c["supplier", "order_id", "sku", "location"])
    for name, wanted in (("location", selection.location), ("supplier", selection.supplier)):
        if wanted is not None:
            query = query.where(_approved.c[name] == wanted)
    query = query.where(_approved.c.order_id.is_not(None))
    return [ApprovedLine(**row) for row in with_purchase_columns(connection, query, _approved)]


def mark_lines_sent(connection: Connection, references: Collection[str]) -> None:
    listed = among(connection, _orders.c.reference, references)
    connection.execute(update(_orders).where(_IS_APPROVAL, listed).values(sent_at=datetime.now(UTC)))


def read_open_lines(
    connection: Connection, selection: Selection, *, order: str | None = None, item_ids: Collection[int] | None = None
) -> list[OpenLine]:
    """Earliest first. `order` is an order's number or a line's reference."""
    received = select(func.coalesce(func.sum(_receipts.c.quantity), 0.0))
    outstanding = _orders.c.quantity - received.where(_receipts.c.purchase_order_id == _orders.c.id).scalar_subquery()
    query = select(
        *_orders.c["id", "item_id", "order_id", "ordered_date", "due_date", "origin"],
        *_items.c["sku", "location"],
        outstanding.label("outstanding"),
    ).join(_items, _items.c.id == _orders.c.item_id)
    query = query.where(_orders.c.status == LineState.OPEN, outstanding > SUM_NOISE)
    query = query.where(*selected(connection, selection, _orders.c.supplier))
    if order:
        query = query.where((_orders.c.order_id == order) | (_orders.c.reference == order))
    if item_ids is not None:
        query = query.where(among(connection, _orders.c.item_id, item_ids))
    found = connection.execute(query.order_by(_orders.c.due_date, _orders.c.id))
    return [OpenLine(**dict(row._asdict(), origin=Origin(row.origin))) for row in found]


def add_hand_receipts(connection: Connection, quantities: Mapping[OpenLine, float], day: date, load_id: int) -> None:
    same = {"date": day, "load_id": load_id, "date_guessed": False, "by_hand": True}
    rows = [{"purchase_order_id": line.id, "quantity": quantity} | same for line, quantity in quantities.items()]
    connection.execute(insert(_receipts), rows)


def log_action(
    connection: Connection, action: Action, quantities: Mapping[OpenLine, float], by: str, day: date
) -> None:
    """Keeps who received or cancelled what, among the decisions."""
    same = {
        "decision": action,
        "outcome": Outcome.DONE,
        "decided_on": day,
        "decided_by": by,
        "decided_at": datetime.now(UTC),
    }
    rows = [
        {"item_id": line.item_id, "purchase_order_id": line.id, "quantity": quantity} | same
        for line, quantity in quantities.items()
    ]
    connection.execute(insert(tables.decisions), rows)


def end_lines(connection: Connection, lines: Collection[OpenLine], state: LineState) -> None:
    ids = [line.id for line in lines]
    connection.execute(update(_orders).where(among(connection, _orders.c.id, ids)).values(status=state))
