"""The table of decisions, and what they mean for a new plan."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, bindparam, delete, exists, func, insert, or_, select, update

from replen.db import tables
from replen.db.orders import views
from replen.db.sql.filters import among, is_sqlite
from replen.db.sql.moments import in_utc
from replen.db.sql.statistics import renew_statistics
from replen.order_book.states import LineState
from replen.records.orders import Action, Decision, Outcome, PastDecision

_decisions, _orders = tables.decisions, tables.purchase_orders
_MANY = 100
_IS_DONE = _decisions.c.outcome == Outcome.DONE
_IS_APPROVAL = _decisions.c.decision == Action.APPROVE
# A decision's row of replen_lines, found by its key.
ITS_LINE = (
    (tables.lines.c.run_id == _decisions.c.recommendation_id % tables.IDS_PER_NUMBER // tables.IDS_PER_RUN)
    & (tables.lines.c.item_id == _decisions.c.recommendation_id % tables.IDS_PER_RUN)
    & (tables.lines.c.recommendation_id == _decisions.c.recommendation_id)
)
_ON_A_RECOMMENDATION = _decisions.c.decision.in_([Action.APPROVE, Action.REJECT])


@dataclass(frozen=True, slots=True)
class Recommended:
    """The part of a recommendation that a decision acts on."""

    item_id: int
    sku: str
    location: str
    supplier: str
    quantity: float
    due_date: date | None  # None if it was not planned, and then the rest are None too
    lead_time: float
    unit_cost: float | None
    pack_size: float
    moq: float
    from_location: str
    currency: str
    exchange_rate: float | None


@dataclass(frozen=True, slots=True)
class Pending:
    """A decision that replen has not yet acted on."""

    id: int
    recommendation_id: int | None
    action: Action
    quantity: float | None
    decided_on: date | None
    decided_at: datetime
    remark: str | None
    snooze_until: date | None
    refusal: str | None  # the code of the reason why it cannot stand
    recommended: Recommended | None  # None unless it is in the current run


def lock_decisions(connection: Connection) -> None:
    """Until the transaction ends, no other system can insert one. SQLite has one writer at a time anyway."""
    if not is_sqlite(connection):
        connection.exec_driver_sql(f"lock table {_decisions.name} in exclusive mode")


def add_decisions(connection: Connection, decisions: Mapping[int, Decision], by: str, day: date) -> set[int]:
    """Takes them by recommendation id, and returns their own ids. They are pending."""
    stamp = {"decided_on": day, "decided_by": by, "decided_at": datetime.now(UTC)}
    rows = [
        {
            "recommendation_id": key,
            "decision": one.action,
            "quantity": one.quantity,
            "snooze_until": one.snooze_until,
            "forced": one.forced,
        }
        | stamp
        for key, one in decisions.items()
    ]
    return set(connection.scalars(insert(_decisions).returning(_decisions.c.id), rows))


def delete_decisions(connection: Connection, ids: Collection[int]) -> None:
    connection.execute(delete(_decisions).where(among(connection, _decisions.c.id, ids)))


def pending_decisions(connection: Connection, run_id: int) -> list[Pending]:
    """Oldest first."""
    lines, items = tables.lines, tables.items
    own = _decisions.c[
        "id", "recommendation_id", "decision", "quantity", "decided_on", "decided_at", "remark", "snooze_until"
    ]
    terms = lines.c["supplier", "quantity", "due_date", "lead_time", "unit_cost", "pack_size", "moq"]
    origin = lines.c["from_location", "currency", "exchange_rate"]
    query = (
        select(*own, views.pending_decisions.c.refusal, lines.c.item_id, *items.c["sku", "location"], *terms, *origin)
        .join(views.pending_decisions, views.pending_decisions.c.id == _decisions.c.id)
        .outerjoin(lines, (lines.c.run_id == run_id) & ITS_LINE)
        .outerjoin(items, items.c.id == lines.c.item_id)
    )
    pending = []
    for row in connection.execute(query.order_by(_decisions.c.id)):
        key, recommendation_id, action, quantity, day, moment, remark, snooze, refusal, *recommended = row
        moment = in_utc(moment)
        line = None if row.item_id is None else Recommended(*recommended)
        pending.append(
            Pending(key, recommendation_id, Action(action), quantity, day, moment, remark, snooze, refusal, line)
        )
    return pending


def store_outcomes(connection: Connection, outcomes: Sequence[Mapping[str, Any]]) -> None:
    """Each names its decision as `which`, and has the columns to set."""
    connection.execute(update(_decisions).where(_decisions.c.id == bindparam("which")), outcomes)
    if len(outcomes) >= _MANY:
        renew_statistics(connection, _decisions)


def decisions_on_items(connection: Connection, item_ids: Collection[int]) -> list[PastDecision]:
    """Oldest first."""
    return _past(connection, among(connection, _decisions.c.item_id, item_ids))


def decisions_on_recommendations(connection: Connection, ids: Collection[int]) -> list[PastDecision]:
    """Oldest first."""
    return _past(connection, among(connection, _decisions.c.recommendation_id, ids) & _ON_A_RECOMMENDATION)


def _past(connection: Connection, condition: ColumnElement[bool]) -> list[PastDecision]:
    query = select(_decisions).where(condition, _IS_DONE).order_by(_decisions.c.id)
    return [
        PastDecision(
            row.recommendation_id,
            row.item_id,
            Action(row.decision),
            row.quantity,
            row.decided_on,
            row.decided_by,
            row.remark,
        )
        for row in connection.execute(query)
    ]


def decided_items(period_start: date, as_of: date, after_id: int | None = None) -> Select[Any]:
    """Items that get no new order: approved or rejected in this period or after decision `after_id`, or snoozed."""
    recent = [_decisions.c.decided_on >= period_start, _decisions.c.snooze_until > as_of]
    if after_id is not None:
        recent.append(_decisions.c.id > after_id)
    later = _decisions.alias()
    reversed_since = exists().where(
        later.c.item_id == _decisions.c.item_id,
        later.c.id > _decisions.c.id,
        later.c.outcome == Outcome.DONE,
        later.c.decision == Action.APPROVE,
    )
    return (
        select(_decisions.c.item_id)
        .outerjoin(_orders, _orders.c.id == _decisions.c.purchase_order_id)
        .where(_IS_DONE, _ON_A_RECOMMENDATION, or_(*recent))
        .where(func.coalesce(_orders.c.status, "") != LineState.CANCELLED)
        .where(_IS_APPROVAL | ~reversed_since)
    )


def decided_among(connection: Connection, ids: Collection[int], period_start: date, as_of: date) -> list[int]:
    query = decided_items(period_start, as_of).where(among(connection, _decisions.c.item_id, ids))
    return list(connection.scalars(query))


def is_decided() -> ColumnElement[bool]:
    """Of a row of replen_lines, as the view replen_recommendations has it."""
    key, checked = tables.lines.c.recommendation_id, views.checked_decisions
    stands = exists().where(checked.c.recommendation_id == key, checked.c.refusal.is_(None))
    return exists().where(_decisions.c.recommendation_id == key, _IS_DONE) | stands
