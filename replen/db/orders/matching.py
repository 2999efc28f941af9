"""Recognises an approval when it comes back as a real order, so that it is not counted twice."""

from collections import defaultdict
from datetime import date, timedelta
from typing import Any

from sqlalchemy import Connection, Row, bindparam, or_, select, update

from replen.db import tables
from replen.db.sql.filters import among
from replen.records.orders import LineState, Origin

_lines, _receipts = tables.purchase_orders, tables.receipts


def match_approvals(connection: Connection, match_days: int) -> int:
    """Replaces approvals by the lines that carry them out, and returns how many."""
    is_approval = _lines.c.origin == Origin.APPROVAL
    approvals = connection.execute(
        select(_lines)
        .where(is_approval, _lines.c.status.in_([LineState.OPEN, LineState.CLOSED]))
        .order_by(_lines.c.ordered_date, _lines.c.id)
    ).all()
    if not approvals:
        return 0
    references = select(_lines.c.reference).where(is_approval)
    candidates = connection.execute(
        select(_lines, _lines.c.reference.in_(references).label("names_one"))
        .where(
            ~is_approval,
            _lines.c.id.not_in(select(_lines.c.replaced_by).where(is_approval, _lines.c.replaced_by.is_not(None))),
            or_(
                among(connection, _lines.c.item_id, {approval.item_id for approval in approvals})
                & (_lines.c.load_id > min(approval.load_id for approval in approvals)),
                among(connection, _lines.c.reference, {approval.reference for approval in approvals}),
            ),
        )
        .order_by(_lines.c.due_date, _lines.c.id)
    ).all()
    pairs = [
        {"approval": approval, "real": line} for approval, line in _pair(approvals, candidates, match_days).items()
    ]
    if pairs:
        replaced = update(_lines).where(_lines.c.id == bindparam("approval"))
        connection.execute(replaced.values(status=LineState.REPLACED, replaced_by=bindparam("real")), pairs)
        moved = update(_receipts).where(_receipts.c.purchase_order_id == bindparam("approval"))
        connection.execute(moved.values(purchase_order_id=bindparam("real")), pairs)
    return len(pairs)


def _pair(approvals: Any, candidates: Any, match_days: int) -> dict[int, int]:
    """From each matched approval's id to its line's. References are settled first, so that no guess takes theirs."""
    by_reference = {approval.reference: approval.id for approval in approvals}
    pairs = {by_reference[line.reference]: line.id for line in reversed(candidates) if line.reference in by_reference}
    by_item = defaultdict(list)
    for approval in approvals:
        by_item[approval.item_id].append(approval)
    for line in sorted(candidates, key=_placed_on):
        if line.names_one:
            continue
        free = [approval for approval in by_item[line.item_id] if approval.id not in pairs]
        named = [approval for approval in free if approval.order_id in (line.reference, line.order_id)]
        if chosen := named or [approval for approval in free if _could_carry_out(line, approval, match_days)]:
            pairs[chosen[0].id] = line.id
    return pairs


def _placed_on(line: Row[Any]) -> date:
    day: date = line.ordered_date or line.first_seen
    return day


def _could_carry_out(line: Row[Any], approval: Row[Any], match_days: int) -> bool:
    # A line that the plan already counted as supply cannot be the order that the plan asked for on top of it.
    if line.load_id <= approval.load_id or line.status == LineState.CANCELLED:
        return False
    if line.supplier and approval.supplier and line.supplier != approval.supplier:
        return False
    recent = approval.ordered_date >= _placed_on(line) - timedelta(days=match_days)
    return bool(recent and approval.ordered_date <= (line.ordered_date or line.due_date))
