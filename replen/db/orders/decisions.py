"""What the buyer's decisions mean for a new plan."""

from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, exists, func, or_, select

from replen.db import tables

_decisions = tables.decisions


def last_decision_id(connection: Connection) -> int:
    return connection.scalar(select(func.max(_decisions.c.id))) or 0


def decided_items(period_start: date, as_of: date, after_id: int | None = None) -> Select[Any]:
    """Items that get no new line: approved or rejected in this period or after decision `after_id`, or snoozed."""
    orders = tables.purchase_orders
    recent = [_decisions.c.decided_on >= period_start, _decisions.c.snooze_until > as_of]
    if after_id is not None:
        recent.append(_decisions.c.id > after_id)
    later = _decisions.alias()
    reversed_since = exists().where(
        later.c.item_id == _decisions.c.item_id,
        later.c.id > _decisions.c.id,
        later.c.outcome == "done",
        later.c.decision == "approve",
    )
    return (
        select(_decisions.c.item_id)
        .outerjoin(orders, orders.c.id == _decisions.c.purchase_order_id)
        .where(_decisions.c.outcome == "done", _decisions.c.decision.in_(["approve", "reject"]), or_(*recent))
        .where(func.coalesce(orders.c.status, "") != "cancelled")
        .where((_decisions.c.decision == "approve") | ~reversed_since)
    )


def is_decided() -> ColumnElement[bool]:
    """Of a row of replen_lines, as the view replen_recommendations has it."""
    same_line = _decisions.c.recommendation_id == tables.lines.c.recommendation_id
    return exists().where(same_line, func.coalesce(_decisions.c.outcome, "done") == "done")
