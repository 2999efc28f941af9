"""Each kind's stored rows, with its import columns and in a fixed order."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from sqlalchemy import Connection, Select, case, func, null, select

from replen import kinds
from replen.db import tables
from replen.db.data.batches import OF_THE_COUNT
from replen.db.data.master_data import OPTIONAL_DATES
from replen.order_book.states import LineState
from replen.tolerances import DECIMALS

_items = tables.items


def stored_rows(connection: Connection, kind: kinds.Kind) -> Iterator[Sequence[Any]]:
    connection = connection.execution_options(yield_per=10_000)
    if kind is kinds.STOCK:
        yield from _counts(connection)
        return
    if kind is not kinds.DEMAND:
        yield from connection.execute(_query(kind))
        return
    for *key, quantity, excluded in connection.execute(
        _by_item(kind, tables.demand.c.quantity, tables.demand.c.excluded)
    ):
        if quantity or not excluded:
            yield (*key, quantity, False)
        if excluded:
            yield (*key, excluded, True)


def _counts(connection: Connection) -> Iterator[Sequence[Any]]:
    """A row for each batch, and one for the rest."""
    values = _on_hand_at_start_of_day(), tables.stock.c.backorders, *tables.batches.c["expiry_date", "quantity"]
    query = (
        _by_item(kinds.STOCK, *values).outerjoin(tables.batches, OF_THE_COUNT).order_by(tables.batches.c.expiry_date)
    )
    for (*key, on_hand, backorders), rows in groupby(connection.execute(query), key=lambda row: row[:5]):
        dated = [(*key, row.quantity, 0.0, row.expiry_date) for row in rows if row.expiry_date]
        yield from dated
        rest = round(on_hand - sum(row[3] for row in dated), DECIMALS)
        if rest or backorders or not dated:
            yield (*key, rest, backorders, None)


def _query(kind: kinds.Kind) -> Select[*tuple[Any, ...]]:
    table = tables.table_of(kind)
    if kind is kinds.AVAILABILITY:
        return _by_item(kind, table.c.in_stock > 0)
    if kind is kinds.PURCHASE_ORDERS:
        return _purchase_orders()
    columns: dict[str, Any] = {name: table.c[name] for name in kind.names}
    if dated := OPTIONAL_DATES.get(kind.name):
        columns[dated] = case((table.c[dated] > tables.UNDATED, table.c[dated]))
    return select(*columns.values()).order_by(*table.c[*kind.key])


def _by_item(kind: kinds.Kind, *values: Any) -> Select[*tuple[Any, ...]]:
    table = tables.table_of(kind)
    key = (_items.c.sku, _items.c.location, table.c.date)
    return select(*key, *values).join(table, table.c.item_id == _items.c.id).order_by(*key)


def _on_hand_at_start_of_day() -> Any:
    """A dated count is true before its day's demand and receipts, so a snapshot is taken back to that moment."""
    stock, lines, receipts = tables.stock, tables.purchase_orders, tables.receipts
    was_known = (receipts.c.load_id < stock.c.load_id) | (receipts.c.counted_on == stock.c.date)
    included = (receipts.c.date == stock.c.date) & stock.c.snapshot & was_known
    received = select(func.coalesce(func.sum(receipts.c.quantity), 0.0))
    received = received.where(lines.c.item_id == stock.c.item_id, receipts.c.purchase_order_id == lines.c.id, included)
    return stock.c.on_hand + stock.c.demand_included - received.scalar_subquery()


def _purchase_orders() -> Select[*tuple[Any, ...]]:
    lines, receipts = tables.purchase_orders, tables.receipts

    def of_receipts(value: Any) -> Any:
        return select(value).where(receipts.c.purchase_order_id == lines.c.id).scalar_subquery()

    stated_date = case((receipts.c.date_guessed, null()), else_=receipts.c.date)
    columns = {column.name: column for column in (*lines.c, _items.c.sku, _items.c.location)} | {
        "received_date": of_receipts(func.max(stated_date, type_=receipts.c.date.type)),
        "received_quantity": of_receipts(func.sum(receipts.c.quantity)),
        "status": case((lines.c.status == LineState.GONE, LineState.CLOSED.value), else_=lines.c.status),
    }
    query = select(*(columns[name] for name in kinds.PURCHASE_ORDERS.names)).join(
        _items, _items.c.id == lines.c.item_id
    )
    return query.where(lines.c.status != LineState.REPLACED).order_by(
        *(columns[name] for name in kinds.PURCHASE_ORDERS.key)
    )
