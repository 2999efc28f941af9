"""The recommendations and the approved orders, as plain records. Quick to import and to run."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, Date, Double, Row, Select, Text, case, column, func, literal, select, table, update

from replen.db import tables
from replen.db.data.product_columns import with_product_columns
from replen.db.database import open_database
from replen.db.orders.decisions import is_decided
from replen.db.results.runs import run_or_current
from replen.db.sql.filters import among
from replen.settings import Settings
from replen.steps.buying.selection import Selection
from replen.steps.buying.settle import settle_decisions
from replen.steps.runs.history import RunSummary

Record = dict[str, Any]
_lines, _items = tables.lines, tables.items
_approved = table(
    "replen_approved_orders",
    *(column(name, Text) for name in ("reference", "order_id", "sku", "location", "supplier", "decided_by")),
    *(column(name, Double) for name in ("quantity", "unit_cost")),
    *(column(name, Date) for name in ("ordered_date", "due_date")),
    column("recommendation_id"),
)
_PURCHASE_COLUMNS = ("supplier_sku", "purchase_unit", "purchase_quantity")
RECOMMENDATION_COLUMNS = (
    *("sku", "location", "description", "supplier", "quantity", "due_date", "unit_cost", "value", *_PURCHASE_COLUMNS),
    *("status", "money_at_risk", "abc", "xyz", "stock", "on_order", "need", "solver", "forecast", "reason", "assumed"),
    *("recommendation_id", "run_id", "as_of"),
)
APPROVED_COLUMNS = (
    *("order_id", "reference", "sku", "location", "description", "supplier", "quantity", "due_date", "unit_cost"),
    *("value", *_PURCHASE_COLUMNS, "ordered_date", "decided_by", "recommendation_id"),
)


@dataclass(frozen=True, slots=True)
class Listing:
    columns: tuple[str, ...]
    records: list[Record]
    count: int  # before any limit
    value: float
    run: RunSummary | None = None


def recommendations(
    settings: Settings,
    selection: Selection,
    *,
    everything: bool = False,
    statuses: tuple[str, ...] = (),
    run_id: int | None = None,
    limit: int | None = None,
) -> Listing:
    """Most money at risk first. Only undecided lines to order, unless `everything` or `statuses` ask for more."""
    with open_database(settings).reading() as connection:
        run = run_or_current(connection, run_id)
        conditions = selection.conditions(connection, _lines.c.supplier)
        if statuses:
            conditions.append(_lines.c.status.in_(statuses))
        elif not everything:
            conditions += [_lines.c.quantity > 0, ~is_decided()]
        records = line_records(connection, run, *conditions, limit=limit)
        count, value = len(records), sum(record["value"] or 0 for record in records)
        if count == limit:
            totals = select(func.count(), func.sum(_open_quantity() * _lines.c.unit_cost))
            totals = totals.select_from(_lines).join(_items, _items.c.id == _lines.c.item_id)
            count, value = connection.execute(totals.where(_lines.c.run_id == run.id, *conditions)).one()
        return Listing(RECOMMENDATION_COLUMNS, records, count, value or 0.0, RunSummary.of(run))


def _open_quantity() -> Any:
    return case((_lines.c.quantity == 0, 0.0), (is_decided(), 0.0), else_=_lines.c.quantity)


def line_records(connection: Connection, run: Row[Any], *conditions: Any, limit: int | None = None) -> list[Record]:
    """The run's lines that meet conditions on replen_lines and replen_items, with RECOMMENDATION_COLUMNS."""
    least_a, least_b = run.summary["abc_limits"]
    yearly = _lines.c.yearly_value
    query = select(
        *_items.c["sku", "location"],
        *(_lines.c[name] for name in RECOMMENDATION_COLUMNS if name in _lines.c and name != "quantity"),
        _open_quantity().label("quantity"),
        _lines.c.quantity.label("recommended"),
        case((_lines.c.solver == "", ""), (yearly >= least_a, "A"), (yearly >= least_b, "B"), else_=literal("C")).label(
            "abc"
        ),
    )
    query = query.join(_items, _items.c.id == _lines.c.item_id).where(_lines.c.run_id == run.id, *conditions)
    largest = func.coalesce(_lines.c.quantity * _lines.c.unit_cost, 0).desc()
    query = query.order_by(_lines.c.money_at_risk.desc(), largest, _items.c.sku, _items.c.location).limit(limit)
    records = _records(connection, query, _items)
    for record in records:
        record["as_of"], record["assumed"] = run.as_of, record["assumed"].replace("\n", " ")
        record["need"] = record["need"] and round(record["need"], 2)
        if record.pop("recommended") != record["quantity"]:
            record["reason"] = f"Already decided. The plan said: {record['reason']}"
    return records


@contextmanager
def sending(settings: Settings, selection: Selection, *, mark_sent: bool = False) -> Iterator[Listing]:
    """The approved orders that are to be sent, by supplier. They are marked only once the block has ended well."""
    database, orders = open_database(settings), tables.purchase_orders
    query = select(_approved).order_by(*_approved.c["supplier", "order_id", "sku", "location"])
    for name in ("location", "supplier"):
        if getattr(selection, name) is not None:
            query = query.where(_approved.c[name] == getattr(selection, name))
    with database.writing() as connection:
        settle_decisions(connection, settings)
        records = _records(connection, query.where(_approved.c.order_id.is_not(None)), _approved)
    yield Listing(APPROVED_COLUMNS, records, len(records), sum(record["value"] or 0 for record in records))
    if mark_sent:
        with database.writing() as connection:
            listed = among(connection, orders.c.reference, [record["reference"] for record in records])
            sent = update(orders).where(orders.c.origin == "approval", listed)
            connection.execute(sent.values(sent_at=datetime.now(UTC)))


def _records(connection: Connection, query: Select[Any], items: Any) -> list[Record]:
    names = ("description", "supplier_sku", "purchase_unit", "purchase_unit_size")
    result = connection.execute(with_product_columns(query, items, names))
    keys = list(result.keys())
    records = [dict(zip(keys, row, strict=True)) for row in result]
    for record in records:
        quantity, price, unit_size = record["quantity"], record["unit_cost"], record.pop("purchase_unit_size")
        record["value"] = None if price is None else round(quantity * price, 2)
        # A unit's name without its size would let 500 screws read as 500 boxes.
        record["purchase_quantity"] = round(quantity / unit_size, 6) if unit_size else None
        record["purchase_unit"] = (record["purchase_unit"] or f"pack of {unit_size:g}") if unit_size else ""
        record["description"], record["supplier_sku"] = record["description"] or "", record["supplier_sku"] or ""
    return records
