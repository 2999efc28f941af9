"""What came of the decisions on a run and in its period, whichever plan they were made on."""

from typing import Any

from sqlalchemy import Connection, Select, exists, func, or_, select

from replen.db import tables
from replen.db.orders import views
from replen.db.orders.decisions import ITS_LINE
from replen.order_book.states import LineState
from replen.records.orders import Action, Outcome
from replen.records.recommendations import DecidedLine, Fate
from replen.records.runs import Run

_decisions, _lines, _orders = tables.decisions, tables.lines, tables.purchase_orders
_pending = views.pending_decisions
_ITEM = _decisions.c.recommendation_id % tables.IDS_PER_RUN


def items_decided_in(run: Run) -> Select[Any]:
    """Their ids. A decision that another system inserted counts at once, if it will stand."""
    stands = _decisions.c.id.in_(select(_pending.c.id).where(_pending.c.refusal.is_(None)))
    return select(_ITEM.label("item_id")).where(
        _decisions.c.decision.in_([Action.APPROVE, Action.REJECT]),
        (_decisions.c.outcome == Outcome.DONE) | stands,
        or_(
            _decisions.c.recommendation_id % tables.IDS_PER_NUMBER // tables.IDS_PER_RUN == run.id,
            _decisions.c.decided_on >= run.period_start,
        ),
    )


def decided_lines(connection: Connection, run: Run) -> dict[tuple[int, int], DecidedLine]:
    """By item id and the number of its line: the approval if one stands, and else its last decision."""
    terms = (
        func.coalesce(_orders.c.quantity, _decisions.c.quantity, _lines.c.quantity, 0.0).label("quantity"),
        *(func.coalesce(_orders.c[name], _lines.c[name]).label(name) for name in ("unit_cost", "due_date")),
    )
    query = (
        items_decided_in(run)
        .add_columns(*_decisions.c["recommendation_id", "decision"], *terms, _is_cancelled().label("cancelled"))
        .select_from(_decisions)
        .outerjoin(_lines, ITS_LINE)
        .outerjoin(_orders, _orders.c.id == _decisions.c.purchase_order_id)
    )
    found: dict[tuple[int, int], DecidedLine] = {}
    query = query.where(func.coalesce(_lines.c.from_location, "") == "")
    for row in connection.execute(query.order_by(_decisions.c.id)):
        key = row.item_id, row.recommendation_id // tables.IDS_PER_NUMBER
        fate = Fate.REJECTED if row.decision == Action.REJECT else Fate.CANCELLED if row.cancelled else Fate.APPROVED
        if fate == Fate.APPROVED or key not in found or found[key].fate != Fate.APPROVED:
            found[key] = DecidedLine(row.recommendation_id, fate, row.quantity, row.unit_cost, row.due_date)
    return found


def _is_cancelled() -> Any:
    """Of an approval's line. Once the ERP's lines have taken its place, it is cancelled when they all are."""
    heirs, matches = _orders.alias(), tables.matches.c
    first_is = exists().where(heirs.c.id == _orders.c.replaced_by, heirs.c.status == LineState.CANCELLED)
    another_stands = exists().where(
        matches.old_id == _orders.c.id, heirs.c.id == matches.new_id, heirs.c.status != LineState.CANCELLED
    )
    return (_orders.c.status == LineState.CANCELLED) | (first_is & ~another_stands)
