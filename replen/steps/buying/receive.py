"""Receiving and cancelling open purchase order lines."""

from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

from sqlalchemy import Connection, Row, Select, func, insert, select, update

from replen.db import tables
from replen.db.data.loads import begin_load
from replen.db.database import open_database
from replen.db.results.runs import current_run
from replen.db.sql.filters import among
from replen.errors import InvalidInput
from replen.settings import Settings
from replen.steps.buying.approve import Signature
from replen.steps.buying.selection import Selection, item_name, refuse_several_locations
from replen.steps.buying.settle import default_day, settle_decisions

_orders, _items, _receipts = tables.purchase_orders, tables.items, tables.receipts
_NOISE = 1e-9


@dataclass(frozen=True, slots=True)
class Handled:
    line: Row[Any]  # as `open_lines` gave it beforehand
    quantity: float


def open_lines() -> Select[Any]:
    """Lines that still await something, earliest first, with `sku`, `location` and `outstanding`."""
    received = select(func.coalesce(func.sum(_receipts.c.quantity), 0.0)).where(
        _receipts.c.purchase_order_id == _orders.c.id
    )
    outstanding = _orders.c.quantity - received.scalar_subquery()
    query = select(_orders, *_items.c["sku", "location"], outstanding.label("outstanding"))
    query = query.join(_items, _items.c.id == _orders.c.item_id).where(_orders.c.status == "open", outstanding > _NOISE)
    return query.order_by(_orders.c.due_date, _orders.c.id)


def receive(
    settings: Settings,
    selection: Selection,
    signature: Signature,
    *,
    order: str | None = None,
    quantity: float | None = None,
    only_due: bool = False,
    close: bool = False,
) -> list[Handled]:
    """A bare SKU receives its earliest line in full. A quantity fills its lines in order of due date."""
    with open_database(settings).writing() as connection:
        day, lines = _find(connection, settings, selection, signature, order, only_due)
        if quantity is not None:
            received = _spread(quantity, lines)
        else:
            earliest = {line.item_id: line for line in reversed(lines)}
            one_each = bool(selection.skus) and not order and not only_due
            received = [
                Handled(line, line.outstanding) for line in lines if not one_each or line is earliest[line.item_id]
            ]
        for one in received:
            if one.line.ordered_date and day < one.line.ordered_date:
                name = item_name(one.line.sku, one.line.location)
                raise InvalidInput(f"{name} was ordered on {one.line.ordered_date}, so it cannot have come on {day}.")
        if received:
            load = begin_load(connection, "purchase-orders", "receive", len(received), settings.today())
            same = {"date": day, "load_id": load.id, "date_guessed": False, "by_hand": True}
            rows = [{"purchase_order_id": one.line.id, "quantity": one.quantity} | same for one in received]
            connection.execute(insert(_receipts), rows)
        _record(connection, "receive", received, day, signature, "closed" if close else None)
        return received


def cancel(
    settings: Settings, selection: Selection, signature: Signature, *, order: str | None = None
) -> list[Handled]:
    with open_database(settings).writing() as connection:
        day, lines = _find(connection, settings, selection, signature, order, only_due=False)
        if selection.skus and not order and len(lines) > len({line.item_id for line in lines}):
            listed = ", ".join(
                f"{line.order_id} ({line.outstanding:g} of {line.sku} due {line.due_date})" for line in lines[:8]
            )
            raise InvalidInput(f"Several orders are open: {listed}. Add --order.")
        cancelled = [Handled(line, line.outstanding) for line in lines]
        _record(connection, "cancel", cancelled, day, signature, "cancelled")
        return cancelled


def _find(
    connection: Connection,
    settings: Settings,
    selection: Selection,
    signature: Signature,
    order: str | None,
    only_due: bool,
) -> tuple[date, list[Row[Any]]]:
    settle_decisions(connection, settings)
    day = signature.day or default_day(current_run(connection), settings.today())
    query = open_lines().where(*selection.conditions(connection, _orders.c.supplier))
    if order:
        query = query.where((_orders.c.order_id == order) | (_orders.c.reference == order))
    lines = list(connection.execute(query))
    if missing := set(selection.skus) - {line.sku for line in lines}:
        raise InvalidInput(f"{min(missing)} has no open order{f' {order}' if order else ''}. Nothing was changed.")
    if order and not lines:
        raise InvalidInput(f"There is no open order {order}.")
    if selection.skus and not order:
        refuse_several_locations(lines)
    return day, [line for line in lines if not only_due or line.due_date <= day]


def _spread(quantity: float, lines: list[Row[Any]]) -> list[Handled]:
    if len({line.item_id for line in lines}) != 1:
        raise InvalidInput("--quantity needs exactly one item with an open order.")
    parts = []
    for line in lines:
        # More than was ordered may come, and goes on the last line.
        part = quantity if line is lines[-1] else min(quantity, line.outstanding)
        if part > _NOISE:
            parts.append(Handled(line, part))
        quantity = round(quantity - part, 6)
    return parts


def _record(
    connection: Connection, action: str, handled: list[Handled], day: date, signature: Signature, status: str | None
) -> None:
    if not handled:
        return
    same = {
        "decision": action,
        "outcome": "done",
        "decided_on": day,
        "decided_by": signature.by,
        "decided_at": datetime.now(UTC),
    }
    rows = [
        {"item_id": one.line.item_id, "purchase_order_id": one.line.id, "quantity": one.quantity} | same
        for one in handled
    ]
    connection.execute(insert(tables.decisions), rows)
    if status:
        ids = [one.line.id for one in handled]
        connection.execute(update(_orders).where(among(connection, _orders.c.id, ids)).values(status=status))
