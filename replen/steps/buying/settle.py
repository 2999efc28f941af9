"""Acts on the rows of replen_decisions that await it, whether a command or another system put them there."""

from dataclasses import dataclass
from datetime import UTC, date
from typing import Any

from sqlalchemy import Connection, Row, bindparam, insert, select, update

from replen.db import tables
from replen.db.orders.decisions import decided_items
from replen.db.orders.matching import match_approvals
from replen.db.results.runs import calendar_of, current_run
from replen.db.sql.filters import among
from replen.settings import Settings

_decisions, _lines, _items, _orders = tables.decisions, tables.lines, tables.items, tables.purchase_orders
ALREADY_APPROVED = "it is already approved"


@dataclass(slots=True)
class Verdict:
    decision: Row[Any]  # with the columns of its line, if that is in the current run
    day: date
    refusal: str = ""
    order_id: str = ""
    due_date: date | None = None
    unit_cost: float | None = None

    @property
    def quantity(self) -> float:
        return float(self.decision.quantity or self.decision.recommended)

    @property
    def reference(self) -> str:
        return f"RP-{self.decision.id}"

    @property
    def is_approval(self) -> bool:
        return not self.refusal and self.decision.decision == "approve"


def default_day(run: Row[Any] | None, today: date) -> date:
    day: date = run.as_of if run is not None and run.as_of_given else today
    return day


def settle_decisions(connection: Connection, settings: Settings) -> list[Verdict]:
    """Call in a transaction that writes alone."""
    run = current_run(connection)
    pending = _pending(connection, run.id if run else 0)
    if not pending:
        return []
    approved = _already_approved(connection, run) if run else set()
    verdicts = []
    for decision in pending:
        made = decision.decided_at if decision.decided_at.tzinfo else decision.decided_at.replace(tzinfo=UTC)
        day = decision.decided_on or default_day(run, settings.today(made))
        verdicts.append(Verdict(decision, day, _refusal(decision, day, run, approved)))
        if verdicts[-1].is_approval:
            approved.add(decision.line_item_id)
    approvals = [verdict for verdict in verdicts if verdict.is_approval]
    order_ids = _place_orders(connection, approvals, run, settings) if approvals and run else {}
    outcomes = [
        {
            "which": verdict.decision.id,
            "outcome": "refused" if verdict.refusal else "done",
            "remark": verdict.refusal or verdict.decision.remark,
            "item_id": verdict.decision.line_item_id,
            "decided_on": verdict.day,
            "quantity": verdict.quantity if verdict.is_approval else verdict.decision.quantity,
            "purchase_order_id": order_ids.get(verdict.reference),
        }
        for verdict in verdicts
    ]
    connection.execute(update(_decisions).where(_decisions.c.id == bindparam("which")), outcomes)
    match_approvals(connection, settings.planning.match_days)
    return verdicts


def _pending(connection: Connection, run_id: int) -> list[Row[Any]]:
    item_id = _decisions.c.recommendation_id - run_id * tables.IDS_PER_RUN
    query = (
        select(
            _decisions,
            _lines.c.item_id.label("line_item_id"),
            _lines.c.quantity.label("recommended"),
            *_lines.c["supplier", "due_date", "lead_time", "unit_cost", "pack_size", "moq"],
            *_items.c["sku", "location"],
        )
        .outerjoin(_lines, (_lines.c.run_id == run_id) & (_lines.c.item_id == item_id))
        .outerjoin(_items, _items.c.id == _lines.c.item_id)
    )
    return list(connection.execute(query.where(_decisions.c.outcome.is_(None)).order_by(_decisions.c.id)))


def _already_approved(connection: Connection, run: Row[Any]) -> set[int]:
    calendar = calendar_of(run)
    period_start = calendar.opening_date(calendar.period_on(run.as_of))
    query = decided_items(period_start, run.as_of, run.decision_id).where(_decisions.c.decision == "approve")
    return set(connection.scalars(query))


def _refusal(decision: Row[Any], day: date, run: Row[Any] | None, approved: set[int]) -> str:
    if decision.decision not in ("approve", "reject"):
        return "only approve and reject can be inserted"
    if run is None or decision.line_item_id is None:
        return "it is not in the current plan; a newer run may have replaced it"
    if decision.line_item_id in approved:
        return ALREADY_APPROVED
    if day < run.as_of:
        return f"{day} is before the plan's date, {run.as_of}"
    if decision.decision == "reject":
        return ""
    if decision.due_date is None:
        return "it was not planned"
    quantity = decision.quantity or decision.recommended
    if not quantity:
        return "it has nothing to order; give a quantity to order it anyway"
    packs = quantity / decision.pack_size
    if quantity < decision.moq or abs(packs - round(packs)) >= 1e-6:
        minimum = f" and at least {decision.moq:g}" if decision.moq else ""
        return f"the quantity must be a multiple of {decision.pack_size:g}{minimum}, and {quantity:g} is not"
    return ""


def _place_orders(
    connection: Connection, approvals: list[Verdict], run: Row[Any], settings: Settings
) -> dict[str, int]:
    """One order for each supplier, location and day. Returns the id of each reference's line."""
    for verdict in approvals:
        verdict.due_date, verdict.unit_cost = verdict.decision.due_date, verdict.decision.unit_cost
    changed = [v for v in approvals if v.day != run.as_of or v.quantity != v.decision.recommended]
    if changed:
        from replen.steps.buying.terms import terms_on  # It brings in all of planning, which most commands do without.

        for day in {verdict.day for verdict in changed}:
            same_day = {v.decision.line_item_id: v for v in changed if v.day == day}
            wanted = {item_id: (v.quantity, v.decision.lead_time) for item_id, v in same_day.items()}
            for item_id, terms in terms_on(connection, settings, run, day, wanted).items():
                same_day[item_id].due_date, same_day[item_id].unit_cost = terms

    unsent = select(_orders.c.supplier, _items.c.location, _orders.c.ordered_date, _orders.c.order_id)
    unsent = unsent.join(_items, _items.c.id == _orders.c.item_id).where(
        _orders.c.origin == "approval",
        _orders.c.status == "open",
        _orders.c.sent_at.is_(None),
        _orders.c.ordered_date >= run.as_of,
    )
    order_ids = {tuple(order[:3]): order.order_id for order in connection.execute(unsent)}
    for verdict in approvals:
        key = (verdict.decision.supplier, verdict.decision.location, verdict.day)
        verdict.order_id = order_ids.setdefault(key, f"RP-{verdict.day:%Y%m%d}-{verdict.decision.id}")
    connection.execute(insert(_orders), [_order_line(verdict, run.load_id) for verdict in approvals])
    placed = select(_orders.c.reference, _orders.c.id).where(_orders.c.origin == "approval")
    return dict(connection.execute(placed.where(among(connection, _orders.c.order_id, set(order_ids.values())))).all())


def _order_line(verdict: Verdict, load_id: int) -> dict[str, Any]:
    return {
        "order_id": verdict.order_id,
        "line": str(verdict.decision.id),
        "item_id": verdict.decision.line_item_id,
        "supplier": verdict.decision.supplier,
        "quantity": verdict.quantity,
        "unit_cost": verdict.unit_cost,
        "ordered_date": verdict.day,
        "due_date": verdict.due_date,
        "status": "open",
        "reference": verdict.reference,
        "origin": "approval",
        "first_seen": verdict.day,
        "load_id": load_id,
    }
