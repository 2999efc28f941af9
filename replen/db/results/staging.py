"""A run's recommendations on their way in: staged by chunk, and then published together."""

from datetime import date

import pandas as pd
from sqlalchemy import Connection, case, delete, func, select, update

from replen.arrays import Ints
from replen.db import tables
from replen.db.data.line_values import total_value
from replen.db.orders.decisions import decided_items, is_decided
from replen.db.sql.bulk import insert_frame, read_frame
from replen.db.sql.filters import among
from replen.db.sql.statistics import renew_statistics
from replen.messages import reason_notes
from replen.messages.statuses import Status

_lines = tables.lines
_MANY_ITEMS = 1000
_FILTERED_ON = ("run_id", "item_id", "recommendation_id", "number", "quantity", "status", "supplier", "from_location")


def stage_recommendations(connection: Connection, run_id: int, rows: pd.DataFrame) -> None:
    """`rows` has an item_id and the other columns of replen_lines. They replace those of an earlier try."""
    connection.execute(
        delete(_lines).where(_lines.c.run_id == run_id, among(connection, _lines.c.item_id, rows["item_id"]))
    )
    ids = run_id * tables.IDS_PER_RUN + rows["item_id"] + rows["number"] * tables.IDS_PER_NUMBER
    insert_frame(connection, _lines, rows.assign(run_id=run_id, recommendation_id=ids))


def finish_staging(connection: Connection, items: int) -> None:
    if items >= _MANY_ITEMS:
        renew_statistics(connection, _lines, *_FILTERED_ON)


def withhold_decided(connection: Connection, run_id: int, period_start: date, as_of: date, after_decision: int) -> None:
    """Takes back the orders of items that a buyer decided on while the run was under way."""
    decided = _lines.c.item_id.in_(decided_items(period_start, as_of, after_decision))
    withheld = update(_lines).where(_lines.c.run_id == run_id, _lines.c.quantity > 0, decided)
    status = case((_lines.c.status == Status.ORDER_TODAY, Status.FINE.value), else_=_lines.c.status)
    connection.execute(withheld.values(quantity=0, status=status, reason=str(reason_notes.DECIDED_MEANWHILE)))


def order_totals(connection: Connection, run_id: int, *, transfers: bool = False) -> tuple[int, float]:
    """How many lines the run orders, or sends between locations, and their value."""
    totals = select(func.count(), total_value(_lines.c.quantity, _lines.c.unit_cost))
    totals = totals.where(_lines.c.from_location != "" if transfers else _lines.c.from_location == "")
    count, value = connection.execute(totals.where(_lines.c.run_id == run_id, _lines.c.quantity > 0)).one()
    return count, value


def read_reviews(connection: Connection, run_id: int, ids: Ints) -> pd.DataFrame:
    """item_id, review_due, next_review and `held` of periodic items. A review is held once its order is decided."""
    held = ((_lines.c.quantity == 0) | is_decided()).label("held")
    query = select(*_lines.c["item_id", "review_due", "next_review"], held).where(
        _lines.c.run_id == run_id,
        among(connection, _lines.c.item_id, ids),
        _lines.c.next_review.is_not(None) | _lines.c.review_due.is_not(None),
    )
    return read_frame(connection, query)
