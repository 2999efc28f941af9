"""Deletes stored rows of one kind."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Connection, delete, exists, select, update

from replen import kinds
from replen.db import tables
from replen.db.data.loads import forget_fingerprints
from replen.db.data.supply_routes import update_routes
from replen.db.orders.books import open_books
from replen.db.state import recount_dates
from replen.errors import InvalidInput
from replen.messages import errors
from replen.order_book.states import LineState, Origin

_items, _lines = tables.items, tables.purchase_orders


@dataclass(frozen=True, slots=True)
class Removal:
    """What is left out restricts nothing."""

    kind: kinds.Kind
    sku: str | None = None
    location: str | None = None
    supplier: str | None = None
    first: date | None = None
    last: date | None = None


def remove_rows(connection: Connection, removal: Removal, today: date) -> tuple[int, int]:
    """Returns how many rows went, and how many of those came from the source."""
    table = tables.table_of(removal.kind)
    conditions = _conditions(removal, table)
    if removal.kind is kinds.PURCHASE_ORDERS:
        conditions.append(table.c.origin != Origin.APPROVAL)
        _release(connection, conditions, today)
    from_source = table.c.origin == Origin.SOURCE if table is _lines else table.c.get("from_source")
    sourced = 0 if from_source is None else connection.execute(delete(table).where(*conditions, from_source)).rowcount
    count = sourced + connection.execute(delete(table).where(*conditions)).rowcount
    if removal.kind in (kinds.DEMAND, kinds.AVAILABILITY):
        recount_dates(connection, removal.kind)
    forget_fingerprints(connection, removal.kind.name)
    _retire_items(connection)
    update_routes(connection)
    return count, sourced


def _conditions(removal: Removal, table: Any) -> list[ColumnElement[bool]]:
    conditions, kind = [], removal.kind
    for name in ("sku", "location", "supplier"):
        if (wanted := getattr(removal, name)) is None:
            continue
        if name not in kind.names:
            raise InvalidInput(errors.KIND_LACKS_COLUMN.of(kind=kind.name, column=name))
        by_item = name not in table.c
        conditions.append(
            table.c.item_id.in_(select(_items.c.id).where(_items.c[name] == wanted))
            if by_item
            else table.c[name] == wanted
        )
    if removal.first or removal.last:
        dated = next((name for name in ("date", "start_date", "due_date") if name in table.c), None)
        if dated is None:
            raise InvalidInput(errors.KIND_LACKS_COLUMN.of(kind=kind.name, column="date"))
        conditions.append(table.c[dated].between(removal.first or date.min, removal.last or date.max))
    return conditions


def _release(connection: Connection, conditions: list[ColumnElement[bool]], today: date) -> None:
    """What a line that is still awaited had replaced comes back, with the buyer's receipts."""
    going, matches = select(_lines.c.id).where(*conditions), tables.matches
    found = connection.execute(select(matches.c.item_id, matches.c.new_id).where(matches.c.new_id.in_(going))).all()
    ids = {row.new_id for row in found}
    with open_books(connection, {row.item_id for row in found}, today, also=ids) as books:
        for book in books.values():
            for match in book.in_force():
                if all(line.id in ids and line.status == LineState.OPEN and line.rest for line in match.new):
                    book.part(match)
    connection.execute(delete(matches).where(matches.c.old_id.in_(going) | matches.c.new_id.in_(going)))
    connection.execute(delete(tables.receipts).where(tables.receipts.c.purchase_order_id.in_(going)))


def _retire_items(connection: Connection) -> None:
    """An item that no data names any more is not planned. Its id stays, since past runs and decisions hold it."""
    by_id = (tables.demand, tables.availability, tables.stock, _lines)
    named = [exists().where(table.c.item_id == _items.c.id) for table in by_id]
    named += [
        exists().where(table.c.sku == _items.c.sku, table.c.location == _items.c.location)
        for table in (tables.products, tables.customer_orders)
    ]
    connection.execute(update(_items).where(*(~one for one in named)).values(removed=True))
