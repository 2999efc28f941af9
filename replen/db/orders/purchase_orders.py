"""Order lines and their receipts, as frames for planning."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from sqlalchemy import ColumnElement, Connection, func, select

from replen.arrays import Ints
from replen.db import tables
from replen.db.sql.bulk import day_numbers, read_frame
from replen.db.sql.filters import among
from replen.order_book.states import LineState

_lines, _receipts = tables.purchase_orders, tables.receipts
_PLANNING_READS = (
    *("id", "order_id", "line", "item_id", "supplier", "quantity", "unit_cost"),
    *("ordered_date", "due_date", "first_seen", "status", "origin", "replaced_by"),
)


@dataclass(frozen=True, slots=True)
class OrderLines:
    """Dates are day numbers, NaN where there is none."""

    lines: pd.DataFrame  # without replaced approvals
    receipts: pd.DataFrame  # with `line`, the place of each one's line in `lines`


def read_order_lines(connection: Connection, item_ids: Ints) -> OrderLines:
    return _read_lines(connection, among(connection, _lines.c.item_id, item_ids))


def read_orders(connection: Connection, order_ids: list[str]) -> OrderLines:
    return _read_lines(connection, among(connection, _lines.c.order_id, order_ids))


def has_dated_lines(connection: Connection) -> bool:
    """Whether any line is named by a date, as deliveries are that their export does not number."""
    return connection.scalar(select(_lines.c.id).where(_lines.c.line.like("%____-__-__%")).limit(1)) is not None


def read_newest_of_suppliers(connection: Connection, before: date, count: int) -> OrderLines:
    """Each supplier's `count` newest lines among those placed before that day."""
    items, placed = tables.items, func.coalesce(_lines.c.ordered_date, _lines.c.due_date)
    newest_first = (placed.desc(), items.c.seed, _lines.c.order_id, _lines.c.line)
    rank = func.row_number().over(partition_by=_lines.c.supplier, order_by=newest_first).label("rank")
    ranked = select(_lines.c.id, rank).join(items, items.c.id == _lines.c.item_id)
    known = ranked.where(placed < before, _lines.c.supplier != "", _lines.c.status != LineState.REPLACED).subquery()
    return _read_lines(connection, _lines.c.id.in_(select(known.c.id).where(known.c.rank <= count)))


def _read_lines(connection: Connection, condition: ColumnElement[bool]) -> OrderLines:
    condition = condition & (_lines.c.status != LineState.REPLACED)
    lines = read_frame(connection, select(*_lines.c[*_PLANNING_READS]).where(condition).order_by(_lines.c.id))
    query = (
        select(_receipts, _lines.c.due_date).join(_lines, _lines.c.id == _receipts.c.purchase_order_id).where(condition)
    )
    receipts = read_frame(connection, query.order_by(_receipts.c.id))
    return OrderLines(
        lines.assign(**{name: day_numbers(lines[name]) for name in ("ordered_date", "due_date", "first_seen")}),
        receipts.assign(
            **{name: day_numbers(receipts[name]) for name in ("date", "counted_on", "due_date")},
            line=np.searchsorted(lines["id"], receipts["purchase_order_id"]),
        ),
    )
