"""Order lines as the buyer works them: placed, sent, received and cancelled. It needs no pandas."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import UTC, date, datetime
from typing import Any

from sqlalchemy import Connection, case, exists, func, insert, or_, select, update

from replen.db import tables
from replen.db.data.line_values import total_value
from replen.db.data.product_columns import described, with_product_columns, with_purchase_columns
from replen.db.data.selection import selected
from replen.db.orders.views import approved_orders as _approved
from replen.db.orders.views import approved_transfers, open_orders
from replen.db.sql.filters import among
from replen.order_book.states import LineState, Move, Origin, left_by
from replen.records import Selection
from replen.records.orders import Action, ApprovedLine, ApprovedTransfer, OpenLine, Outcome, SeenLine
from replen.records.runs import Run

_orders, _items, _receipts = tables.purchase_orders, tables.items, tables.receipts
_IS_APPROVAL = _orders.c.origin == Origin.APPROVAL
_HALF_A_CENT = 0.005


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
    by_hand: bool
    from_location: str
    currency: str
    exchange_rate: float | None


def unsent_orders(connection: Connection, since: date) -> dict[tuple[str, str, date], str]:
    """The numbers of the approved orders that a line can still join, by supplier, location and day."""
    query = select(_orders.c.supplier, _items.c.location, _orders.c.ordered_date, _orders.c.order_id)
    other = _orders.alias()
    is_recent, has_left = other.c.ordered_date >= since, other.c.sent_at.is_not(None) | other.c.replaced_by.is_not(None)
    query = query.join(_items, _items.c.id == _orders.c.item_id).where(
        _IS_APPROVAL,
        _orders.c.status == LineState.OPEN,
        _orders.c.ordered_date >= since,
        _orders.c.order_id.not_in(
            select(other.c.order_id).where(other.c.origin == Origin.APPROVAL, is_recent, has_left)
        ),
    )
    return {
        (row.supplier, row.location, row.ordered_date): row.order_id for row in connection.execute(query.distinct())
    }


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


def read_approved_transfers(connection: Connection, selection: Selection) -> list[ApprovedTransfer]:
    """Those that are to be sent, by the location that sends them."""
    view = approved_transfers
    query = select(*(column for column in view.c if column.name != "unit_cost")).where(view.c.order_id.is_not(None))
    for name, wanted in (("location", selection.location), ("from_location", selection.supplier)):
        if wanted is not None:
            query = query.where(view.c[name] == wanted)
    query = with_product_columns(query, view, ["description"]).order_by(*view.c["from_location", "location", "sku"])
    rows = (row._asdict() for row in connection.execute(query))
    return [ApprovedTransfer(**described(row)) for row in rows]


def orders_below_minimum(connection: Connection, order_ids: Collection[str]) -> list[dict[str, Any]]:
    """The order, supplier, value and minimum of those approved orders, going by their lines that are still to send."""
    own, general = tables.suppliers.alias(), tables.suppliers.alias()
    minimum = case((own.c.supplier.is_(None), general.c.minimum_order_value), else_=own.c.minimum_order_value)
    # A supplier that names a currency states its minimum in it.
    is_foreign = case((own.c.supplier.is_(None), general.c.currency), else_=own.c.currency) == _approved.c.currency
    rate = case((is_foreign, func.coalesce(_approved.c.unit_cost / _approved.c.currency_unit_cost, 1)), else_=1)
    value = total_value(_approved.c.quantity, _approved.c.unit_cost)
    query = (
        select(
            _approved.c.order_id.label("order"),
            _approved.c.supplier,
            value.label("value"),
            func.max(minimum * rate).label("minimum"),
        )
        .outerjoin(own, (own.c.supplier == _approved.c.supplier) & (own.c.location == _approved.c.location))
        .outerjoin(general, (general.c.supplier == _approved.c.supplier) & (general.c.location == ""))
        .where(among(connection, _approved.c.order_id, order_ids))
        .group_by(_approved.c.order_id, _approved.c.supplier)
    )
    below = query.having(value < func.max(minimum * rate) - _HALF_A_CENT).order_by(_approved.c.order_id)
    return [row._asdict() for row in connection.execute(below)]


def mark_lines_sent(connection: Connection, references: Collection[str]) -> None:
    listed = among(connection, _orders.c.reference, references)
    connection.execute(update(_orders).where(_IS_APPROVAL, listed).values(sent_at=datetime.now(UTC)))


def read_open_lines(
    connection: Connection,
    selection: Selection,
    *,
    order: str | SeenLine | None = None,
    item_ids: Collection[int] | None = None,
) -> list[OpenLine]:
    """Earliest first. `order` is an order's number or a line's reference."""
    query = select(
        *_orders.c["id", "item_id", "order_id", "line", "reference", "supplier", "quantity"],
        *_orders.c["ordered_date", "due_date", "origin", "by_hand", "from_location"],
        *_items.c["sku", "location"],
        _orders.c.sent_at.is_not(None).label("is_sent"),
        open_orders.c.outstanding,
    )
    query = query.join(_items, _items.c.id == _orders.c.item_id).join(
        open_orders, open_orders.c.line_id == _orders.c.id
    )
    query = query.where(*selected(connection, selection, _orders.c.supplier))
    if selection.transfers is not None:
        query = query.where(_orders.c.from_location != "" if selection.transfers else _orders.c.from_location == "")
    if isinstance(order, SeenLine):
        query = query.where(_orders.c.id == order.id)
    elif order:
        # An approval's number still finds its order once the ERP's line has taken its place.
        old = _orders.alias()
        heirs = select(old.c.replaced_by).where((old.c.order_id == order) | (old.c.reference == order))
        query = query.where(or_(_orders.c.order_id == order, _orders.c.reference == order, _orders.c.id.in_(heirs)))
    if item_ids is not None:
        query = query.where(among(connection, _orders.c.item_id, item_ids))
    found = connection.execute(query.order_by(_orders.c.due_date, _orders.c.id))
    rows: Iterable[dict[str, Any]] = (row._asdict() | {"origin": Origin(row.origin)} for row in found)
    return [OpenLine(**row) for row in rows]


def add_hand_receipts(connection: Connection, quantities: Mapping[OpenLine, float], day: date, load_id: int) -> None:
    same = {"date": day, "load_id": load_id, "date_guessed": False, "by_hand": True}
    rows = [
        {"purchase_order_id": line.id, "booked_on": line.id, "quantity": quantity} | same
        for line, quantity in quantities.items()
    ]
    connection.execute(insert(_receipts), rows)


def log_action(
    connection: Connection,
    action: Action,
    quantities: Mapping[OpenLine, float],
    by: str,
    day: date,
    remark: str | None = None,
) -> None:
    """Keeps who received, cancelled or amended what, among the decisions."""
    same = {
        "decision": action,
        "outcome": Outcome.DONE,
        "decided_on": day,
        "decided_by": by,
        "remark": remark,
        "decided_at": datetime.now(UTC),
    }
    rows = [
        {"item_id": line.item_id, "purchase_order_id": line.id, "quantity": quantity} | same
        for line, quantity in quantities.items()
    ]
    connection.execute(insert(tables.decisions), rows)


def describe_lines(connection: Connection, ids: Collection[int]) -> dict[int, Any]:
    """By line id: description, unit_cost, active and end_date. A line's own price beats its product's."""
    query = select(_orders.c.id, _orders.c.unit_cost.label("own_cost")).join(_items, _items.c.id == _orders.c.item_id)
    query = with_product_columns(query, _items, ("description", "unit_cost", "active", "end_date"))
    return {row.id: row for row in connection.execute(query.where(among(connection, _orders.c.id, ids)))}


def has_other_prices(connection: Connection) -> bool:
    """Whether a line's price may not be its product's `unit_cost` as it stands."""
    return bool(
        connection.scalar(select(exists().select_from(tables.sources) | exists().select_from(tables.exchange_rates)))
    )


def received_since(connection: Connection, run: Run) -> dict[int, float]:
    """By item id, what has come that the run's stock does not hold."""
    is_later = (_receipts.c.date >= run.as_of) | ((_receipts.c.load_id > run.load_id) & _receipts.c.by_hand)
    query = select(_orders.c.item_id, func.sum(_receipts.c.quantity)).join(
        _orders, _orders.c.id == _receipts.c.purchase_order_id
    )
    is_new = is_later & _receipts.c.counted_on.is_(None)
    return dict(connection.execute(query.where(is_new).group_by(_orders.c.item_id)).all())


def reported_receipts(
    connection: Connection, item_ids: Collection[int], first: date, last: date
) -> dict[tuple[int, float], str]:
    """The order of each of the ERP's receipts between two days, by item id and quantity."""
    query = select(_orders.c.item_id, _receipts.c.quantity, _orders.c.order_id)
    query = query.join(_orders, _orders.c.id == _receipts.c.purchase_order_id).where(
        among(connection, _orders.c.item_id, item_ids), ~_receipts.c.by_hand, _receipts.c.date.between(first, last)
    )
    return {(row.item_id, row.quantity): row.order_id for row in connection.execute(query)}


def change_line(connection: Connection, line: OpenLine, **values: float | date | None) -> None:
    connection.execute(update(_orders).where(_orders.c.id == line.id).values(values))


def move_lines(connection: Connection, ids: Collection[int], move: Move) -> None:
    states = case(
        {old.value: new.value for old, new in left_by(move).items()}, value=_orders.c.status, else_=_orders.c.status
    )
    connection.execute(update(_orders).where(among(connection, _orders.c.id, ids)).values(status=states))
