"""Decisions with what became of them, and taking them back."""

from collections.abc import Collection
from typing import Any

from sqlalchemy import ColumnElement, Connection, case, exists, func, or_, select, update

from replen.db import tables
from replen.db.data.line_values import line_value
from replen.db.orders.decisions import ITS_LINE
from replen.db.results.worksheet import SOURCE
from replen.db.sql.filters import among
from replen.db.sql.moments import in_utc
from replen.order_book.states import LineState
from replen.records import Page, Selection
from replen.records.orders import Action, Outcome
from replen.records.runs import Run
from replen.records.worksheet import ListedDecision, Window

_decisions, _lines, _orders, _items = tables.decisions, tables.lines, tables.purchase_orders, tables.items
_JOINED = (
    _decisions.join(_items, _items.c.id == _decisions.c.item_id)
    .outerjoin(_lines, ITS_LINE)
    .outerjoin(_orders, _orders.c.id == _decisions.c.purchase_order_id)
)
_SOURCE = func.coalesce(_orders.c.supplier, SOURCE, "")
_FROM_LOCATION = func.coalesce(_orders.c.from_location, _lines.c.from_location, "")
_IS_APPROVAL = _decisions.c.decision == Action.APPROVE
_HAS_COME = exists().where(tables.receipts.c.purchase_order_id == _orders.c.id)
_IS_UNTOUCHED = _orders.c.sent_at.is_(None) & ~_HAS_COME
_IS_TO_SEND = _IS_APPROVAL & (_orders.c.status == LineState.OPEN) & _IS_UNTOUCHED
_STATE = case(
    (~_IS_APPROVAL, ""), (_IS_TO_SEND, "to-send"), (_orders.c.status == LineState.CANCELLED, "cancelled"), else_="sent"
)
_STANDS = (_decisions.c.outcome == Outcome.DONE) & _decisions.c.decision.in_([Action.APPROVE, Action.REJECT])


def read_decisions(
    connection: Connection, selection: Selection, window: Window, *, standing_in: Run | None = None
) -> Page[ListedDecision]:
    """Newest first. With a run, only those that bear on it: of its period, snoozed, or still to send."""
    conditions = _selected(selection)
    if (run := standing_in) is None:
        conditions.append(_decisions.c.outcome.in_([Outcome.DONE, Outcome.UNDONE]))
    else:
        is_recent = (_decisions.c.decided_on >= run.period_start) | (_decisions.c.id > run.decision_id)
        conditions += [_STANDS, or_(is_recent, _decisions.c.snooze_until > run.as_of, _IS_TO_SEND)]
    found = _read(connection, conditions, window)
    if not window.offset and len(found) < window.limit:
        return Page(found, len(found))
    return Page(found, connection.scalar(select(func.count()).select_from(_JOINED).where(*conditions)) or 0)


def standing_on(connection: Connection, recommendation_ids: Collection[int]) -> dict[int | None, ListedDecision]:
    """The newest of each."""
    found = _read(connection, [_STANDS, among(connection, _decisions.c.recommendation_id, recommendation_ids)])
    return {one.recommendation_id: one for one in reversed(found)}


def decisions_by_id(connection: Connection, ids: Collection[int]) -> list[ListedDecision]:
    return _read(connection, [among(connection, _decisions.c.id, ids), _decisions.c.recommendation_id.is_not(None)])


def to_send(connection: Connection, selection: Selection, up_to: int | None = None) -> dict[int, str]:
    """The references of the approved lines, by decision id."""
    query = select(_decisions.c.id, _orders.c.reference).select_from(_JOINED).where(_IS_TO_SEND, *_selected(selection))
    return dict(connection.execute(query if up_to is None else query.where(_decisions.c.id <= up_to)).all())


def mark_undone(connection: Connection, ids: Collection[int], remark: str) -> None:
    statement = update(_decisions).where(among(connection, _decisions.c.id, ids))
    connection.execute(statement.values(outcome=Outcome.UNDONE, remark=remark))


def _selected(selection: Selection) -> list[ColumnElement[bool]]:
    conditions: list[ColumnElement[bool]] = [_items.c.sku.in_(selection.skus)] if selection.skus else []
    for column, wanted in ((_items.c.location, selection.location), (_SOURCE, selection.supplier)):
        conditions += [] if wanted is None else [column == wanted]
    if selection.transfers is not None:
        conditions.append(_FROM_LOCATION != "" if selection.transfers else _FROM_LOCATION == "")
    return conditions


def _read(connection: Connection, conditions: list[Any], window: Window | None = None) -> list[ListedDecision]:
    query = select(
        _decisions.c.id.label("decision_id"),
        *_decisions.c["recommendation_id", "item_id", "decision", "outcome", "snooze_until", "remark", "quantity"],
        *_decisions.c["decided_by", "decided_at"],
        *_items.c["sku", "location"],
        _SOURCE.label("supplier"),
        _lines.c.quantity.label("recommended"),
        case((_FROM_LOCATION == "", _orders.c.unit_cost)).label("value"),
        *_orders.c["due_date", "order_id"],
        _orders.c.id.label("line_id"),
        _STATE.label("state"),
    )
    query = query.select_from(_JOINED).where(*conditions).order_by(_decisions.c.id.desc())
    found = []
    for row in connection.execute(query.limit(window.limit).offset(window.offset) if window else query):
        typed: dict[str, Any] = {
            "decision": Action(row.decision),
            "value": line_value(row.quantity or 0, row.value),
            "outcome": Outcome(row.outcome),
            "decided_at": in_utc(row.decided_at),
        }
        found.append(ListedDecision(**row._asdict() | typed))
    return found
