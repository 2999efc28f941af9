"""The outbox: each order that was handed to a target, and every attempt at it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from hashlib import sha256
from typing import Any

from pydantic import TypeAdapter
from sqlalchemy import Connection, exists, func, insert, select, update

from replen.db import tables
from replen.db.orders.views import outbox_entries
from replen.db.sql.filters import among
from replen.db.sql.moments import in_utc
from replen.messages import sending
from replen.order_book.book import IN_FORCE, Cause
from replen.order_book.states import LineState, Origin
from replen.records import Page, Paging, Selection
from replen.records.orders import Action, ApprovedLine
from replen.records.outbox import Attempt, OutboxEntry, OutgoingOrder, SendState
from replen.tolerances import QUANTITY_NOISE

_outbox, _attempts, _lines, _decisions = tables.outbox, tables.attempts, tables.purchase_orders, tables.decisions
_IS_APPROVAL = _lines.c.origin == Origin.APPROVAL
_HAS_COME = exists().where(tables.receipts.c.purchase_order_id == _lines.c.id)


@dataclass(frozen=True, slots=True)
class Queued:
    id: int
    order: OutgoingOrder
    target: str


def queue(connection: Connection, lines: Sequence[ApprovedLine], target: str) -> Queued:
    """For the lines of one order and currency. From here on they count as sent, so that nothing else hands them out."""
    first, these = lines[0], _IS_APPROVAL & among(connection, _lines.c.reference, [line.reference for line in lines])
    same = {name: getattr(first, name) for name in ("order_id", "supplier", "location", "currency")}
    refused = connection.scalar(select(_outbox.c.id).filter_by(state=SendState.REFUSED, **same))
    order = OutgoingOrder(_new_key(connection, first.order_id, these, refused), lines=list(lines), **same)
    values = same | {
        "order_key": order.key,
        "target": target,
        "content": TypeAdapter(OutgoingOrder).dump_python(order, mode="json"),
        "lines": len(lines),
        "value": order.value,
        "state": SendState.UNCONFIRMED,
        "erp_number": "",
    }
    statement = insert(_outbox).values(cause="") if refused is None else update(_outbox).filter_by(id=refused)
    outbox_id = connection.execute(statement.values(values).returning(_outbox.c.id)).scalar_one()
    connection.execute(update(_lines).filter_by(outbox_id=outbox_id).values(outbox_id=None))
    connection.execute(update(_lines).where(these).values(outbox_id=outbox_id, sent_at=datetime.now(UTC)))
    return Queued(outbox_id, order, target)


def _new_key(connection: Connection, order_id: str, these: Any, refused: int | None) -> str:
    """A restored backup makes the same key, and another database with the same order number does not.

    Each refusal changes it, because a receiver may answer a key that it knows with its first answer.
    """
    approvals = select(_lines.c.reference, _decisions.c.decided_at).order_by(_decisions.c.id)
    approvals = approvals.where(
        these, _decisions.c.purchase_order_id == _lines.c.id, _decisions.c.decision == Action.APPROVE
    )
    earlier = connection.scalar(select(func.count(_attempts.c.order_key.distinct())).filter_by(outbox_id=refused))
    facts = [f"{reference} {in_utc(moment)}" for reference, moment in connection.execute(approvals)]
    return f"{order_id}-{sha256(repr([facts, earlier]).encode()).hexdigest()[:8]}"


def begin_attempt(connection: Connection, queued: Queued, by: str) -> int:
    cause = str(sending.INTERRUPTED)
    connection.execute(update(_outbox).filter_by(id=queued.id).values(cause=cause))
    values = {"outbox_id": queued.id, "order_key": queued.order.key, "tried_at": datetime.now(UTC), "tried_by": by}
    unanswered = insert(_attempts).values(outcome=SendState.UNCONFIRMED, erp_number="", cause=cause, **values)
    return int(connection.execute(unanswered.returning(_attempts.c.id)).scalar_one())


def end_attempt(connection: Connection, attempt_id: int, outcome: SendState, number: str, cause: str) -> None:
    connection.execute(
        update(_attempts).filter_by(id=attempt_id).values(outcome=outcome, erp_number=number, cause=cause)
    )


def set_state(connection: Connection, outbox_id: int, state: SendState, number: str, cause: str) -> list[int]:
    """A refused order's lines are to be sent again. Returns the ids of its items."""
    confirmed_at = datetime.now(UTC) if state == SendState.SENT else None
    values = {"state": state, "erp_number": number, "cause": cause, "confirmed_at": confirmed_at}
    connection.execute(update(_outbox).filter_by(id=outbox_id).values(values))
    if state == SendState.REFUSED:
        connection.execute(update(_lines).filter_by(outbox_id=outbox_id).values(sent_at=None))
    return list(connection.scalars(select(_lines.c.item_id).filter_by(outbox_id=outbox_id)))


def read_unconfirmed(connection: Connection, selection: Selection) -> list[Queued]:
    query = select(*_outbox.c["id", "content", "target"]).filter_by(state=SendState.UNCONFIRMED, **_chosen(selection))
    read = TypeAdapter(OutgoingOrder).validate_python
    return [Queued(row.id, read(row.content), row.target) for row in connection.execute(query.order_by(_outbox.c.id))]


def is_unchanged(connection: Connection, queued: Queued) -> bool:
    """Whether each line is still awaited just as it was sent."""
    query = select(*_lines.c["reference", "quantity", "due_date"]).filter_by(outbox_id=queued.id, status=LineState.OPEN)
    now = {row.reference: row for row in connection.execute(query.where(~_HAS_COME))}
    return all(
        (row := now.get(line.reference))
        and row.due_date == line.due_date
        and abs(row.quantity - line.quantity) < QUANTITY_NOISE
        for line in queued.order.lines
    )


def confirm_read_back(connection: Connection) -> None:
    """An order has arrived if one of the ERP's lines names it."""
    heirs, matches = _lines.alias(), tables.matches.c
    query = select(_outbox.c.id, func.min(heirs.c.order_id)).where(
        _outbox.c.state == SendState.UNCONFIRMED,
        _lines.c.outbox_id == _outbox.c.id,
        (matches.item_id == _lines.c.item_id) & (matches.old_id == _lines.c.id) & (matches.new_id == heirs.c.id),
        (matches.cause == Cause.REFERENCE) & matches.state.in_(IN_FORCE),
        heirs.c.load_id > _lines.c.load_id,
    )
    for outbox_id, number in connection.execute(query.group_by(_outbox.c.id)).all():
        set_state(connection, outbox_id, SendState.SENT, number, str(sending.READ_BACK))


def sent_as(connection: Connection, numbers: Collection[str]) -> dict[str, set[str]]:
    """The references of the approvals that became each of these orders of the ERP."""
    query = select(_outbox.c.erp_number, _lines.c.reference).join(_lines, _lines.c.outbox_id == _outbox.c.id)
    found: dict[str, set[str]] = {}
    for number, reference in connection.execute(query.where(among(connection, _outbox.c.erp_number, numbers))):
        found.setdefault(number, set()).add(reference)
    return found


def unmatched_lines(connection: Connection, target: str, before: datetime) -> list[int]:
    """The ids of the lines that the target confirmed before that moment, and that no line of its own has replaced."""
    query = select(_lines.c.id).where(_lines.c.outbox_id == _outbox.c.id, _lines.c.status == LineState.OPEN, ~_HAS_COME)
    return list(connection.scalars(query.where(_outbox.c.target == target, _outbox.c.confirmed_at < before)))


def read_entries(
    connection: Connection,
    selection: Selection,
    paging: Paging,
    *,
    states: Collection[SendState] = (),
    ids: Collection[int] | None = None,
) -> Page[OutboxEntry]:
    """Newest first."""
    view = outbox_entries
    query = select(view).filter_by(**_chosen(selection)).where(*[view.c.state.in_(states)] * bool(states))
    query = query if ids is None else query.where(among(connection, view.c.outbox_id, ids))
    count = connection.scalar(select(func.count()).select_from(query.subquery())) or 0
    query = query if paging.after is None else query.where(view.c.outbox_id < paging.after)
    rows = connection.execute(query.order_by(view.c.outbox_id.desc()).limit(paging.limit and paging.limit + 1))
    found = [OutboxEntry(**_typed(row, "state")) for row in rows]
    shown = found[: paging.limit]
    return Page(shown, count, next=shown[-1].outbox_id if len(found) > len(shown) else None)


def read_attempts(connection: Connection, selection: Selection, paging: Paging) -> Page[Attempt]:
    """Newest first."""
    own = [column for column in _attempts.c if column.name != "id"]
    query = select(*own, *_outbox.c["order_id", "supplier", "location"])
    query = query.join(_outbox, _outbox.c.id == _attempts.c.outbox_id)
    query = query.where(*(_outbox.c[name] == value for name, value in _chosen(selection).items()))
    rows = connection.execute(query.order_by(_attempts.c.id.desc()).limit(paging.limit))
    found = [Attempt(**_typed(row, "outcome")) for row in rows]
    return Page(found, connection.scalar(select(func.count()).select_from(query.subquery())) or 0)


def _chosen(selection: Selection) -> dict[str, str]:
    given = {"supplier": selection.supplier, "location": selection.location}
    return {name: value for name, value in given.items() if value is not None}


def _typed(row: Any, state: str) -> dict[str, Any]:
    return {
        **row._asdict(),
        state: SendState(getattr(row, state)),
        "tried_at": in_utc(row.tried_at).replace(microsecond=0),
    }
