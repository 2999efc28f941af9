"""Acts on the rows of replen_decisions that await it, whether a command or another system put them there."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from replen.db import Connection
from replen.db.orders.decisions import Pending, Recommended, approved_items, pending_decisions, store_outcomes
from replen.db.orders.matching import match_approvals
from replen.db.orders.order_lines import NewLine, place_lines, unsent_orders
from replen.db.results.runs import current_run
from replen.messages import Message, refusals
from replen.records.orders import Action, Outcome
from replen.records.runs import Run
from replen.settings import Settings
from replen.tolerances import QUANTITY_NOISE


@dataclass(frozen=True, slots=True)
class Settled:
    """What came of a decision."""

    decision: Pending
    day: date
    refusal: Message | None
    line: NewLine | None = None  # of an approval that went through


def default_day(run: Run | None, today: date) -> date:
    """The date of a decision that names none."""
    return run.as_of if run is not None and run.as_of_given else today


def settle_decisions(connection: Connection, settings: Settings) -> list[Settled]:
    """Call in a transaction that writes alone."""
    run = current_run(connection)
    pending = pending_decisions(connection, run.id if run else 0)
    if not pending:
        return []
    approved = approved_items(connection, run) if run else set()
    settled, approvals = [], []
    for decision in pending:
        day = decision.decided_on or default_day(run, settings.today(decision.decided_at))
        settled.append(one := Settled(decision, day, _refusal(decision, day, run, approved)))
        if not one.refusal and decision.action == Action.APPROVE and decision.recommended:
            approved.add(decision.recommended.item_id)
            approvals.append((one, decision.recommended))
    lines = _order_lines(connection, approvals, run, settings) if approvals and run else {}
    line_ids = place_lines(connection, list(lines.values()), run.load_id) if lines and run else {}
    settled = [replace(one, line=lines.get(one.decision.id)) for one in settled]
    store_outcomes(connection, [_outcome(one, line_ids) for one in settled])
    match_approvals(connection, settings.planning.match_days)
    return settled


def _outcome(settled: Settled, line_ids: dict[str, int]) -> dict[str, Any]:
    decision, line = settled.decision, settled.line
    return {
        "which": decision.id,
        "outcome": Outcome.REFUSED if settled.refusal else Outcome.DONE,
        "remark": str(settled.refusal) if settled.refusal else decision.remark,
        "item_id": decision.recommended and decision.recommended.item_id,
        "decided_on": settled.day,
        "quantity": line.quantity if line else decision.quantity,
        "purchase_order_id": line and line_ids[line.reference],
    }


def _refusal(decision: Pending, day: date, run: Run | None, approved: set[int]) -> Message | None:
    recommended = decision.recommended
    if decision.action not in (Action.APPROVE, Action.REJECT):
        return refusals.NOT_A_DECISION
    if run is None or recommended is None:
        return refusals.NOT_IN_CURRENT_PLAN
    if recommended.item_id in approved:
        return refusals.ALREADY_APPROVED
    if day < run.as_of:
        return refusals.BEFORE_THE_PLAN.of(day=day, as_of=run.as_of)
    if decision.action == Action.REJECT:
        return None
    if recommended.due_date is None:
        return refusals.WAS_NOT_PLANNED
    quantity = decision.quantity or recommended.quantity
    if not quantity:
        return refusals.NOTHING_TO_ORDER
    packs = quantity / recommended.pack_size
    if quantity < recommended.moq or abs(packs - round(packs)) >= QUANTITY_NOISE:
        refusal = refusals.NOT_WHOLE_PACKS_OF_MOQ if recommended.moq else refusals.NOT_WHOLE_PACKS
        return refusal.of(pack_size=recommended.pack_size, moq=recommended.moq, quantity=quantity)
    return None


def _order_lines(
    connection: Connection, approvals: list[tuple[Settled, Recommended]], run: Run, settings: Settings
) -> dict[int, NewLine]:
    """By decision id. The lines of one supplier, location and day make one order."""
    order_ids, lines, changed = unsent_orders(connection, run.as_of), {}, {}
    for one, recommended in approvals:
        key, quantity = one.decision.id, float(one.decision.quantity or recommended.quantity)
        assert recommended.due_date is not None
        order_id = order_ids.setdefault(
            (recommended.supplier, recommended.location, one.day), f"RP-{one.day:%Y%m%d}-{key}"
        )
        lines[key] = NewLine(
            order_id=order_id,
            line=str(key),
            reference=f"RP-{key}",
            item_id=recommended.item_id,
            supplier=recommended.supplier,
            quantity=quantity,
            unit_cost=recommended.unit_cost,
            ordered_date=one.day,
            due_date=recommended.due_date,
        )
        if one.day != run.as_of or quantity != recommended.quantity:
            changed[key] = recommended.lead_time
    if changed:
        from replen.steps.buying.terms import (
            with_terms,  # It brings in all of planning, which most commands do without.
        )

        repriced = with_terms(connection, settings, run, [lines[key] for key in changed], list(changed.values()))
        lines |= dict(zip(changed, repriced, strict=True))
    return lines
