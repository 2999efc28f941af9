"""Acts on the rows of replen_decisions that await it, whether a command or another system put them there."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from replen.db import Connection
from replen.db.orders.books import reconcile, with_additions_since
from replen.db.orders.decisions import Pending, Recommended, pending_decisions, store_outcomes
from replen.db.orders.order_lines import NewLine, place_lines, unsent_orders
from replen.db.results.runs import current_run
from replen.messages import Message, refusals
from replen.order_book.matching import Evidence
from replen.records.orders import Action, Outcome
from replen.records.runs import Run
from replen.settings import Settings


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
    settled = [_judged(decision, run, settings) for decision in pending]
    approvals = [
        (one, one.decision.recommended)
        for one in settled
        if one.decision.action == Action.APPROVE and one.decision.recommended and not one.refusal
    ]
    lines = _order_lines(connection, approvals, run, settings) if approvals and run else {}
    line_ids = place_lines(connection, list(lines.values()), run.load_id) if lines and run else {}
    settled = [replace(one, line=lines.get(one.decision.id)) for one in settled]
    store_outcomes(connection, [_outcome(one, line_ids) for one in settled])
    if lines and run:  # The ERP may have been quicker.
        items = with_additions_since(connection, {line.item_id for line in lines.values()}, run.load_id)
        reconcile(connection, items, Evidence(run.as_of, settings.planning.match_days))
        if items:
            from replen.db.data.supply_routes import mark_transfers  # It brings in pandas.

            mark_transfers(connection)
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


def _judged(decision: Pending, run: Run | None, settings: Settings) -> Settled:
    made = min(settings.today(decision.decided_at), settings.today())
    day = decision.decided_on or max(default_day(run, made), run.as_of if run else made)
    refusal, item = refusals.OF_DECISIONS.get(decision.refusal or ""), decision.recommended
    if item and refusal == refusals.NOT_WHOLE_PACKS:
        refusal = refusals.not_whole_packs(decision.quantity or item.quantity, item.pack_size, item.moq)
    elif run and refusal:
        refusal = refusal.of(day=day, as_of=run.as_of, snooze_until=decision.snooze_until)
    return Settled(decision, day, refusal)


def _order_lines(
    connection: Connection, approvals: list[tuple[Settled, Recommended]], run: Run, settings: Settings
) -> dict[int, NewLine]:
    """By decision id. The lines of one supplier, location and day make one order."""
    order_ids, lines, changed = unsent_orders(connection, run.as_of), {}, {}
    for one, recommended in approvals:
        key, quantity = one.decision.id, float(one.decision.quantity or recommended.quantity)
        assert recommended.due_date is not None
        supplier = recommended.from_location or recommended.supplier
        order_id = order_ids.setdefault((supplier, recommended.location, one.day), f"RP-{one.day:%Y%m%d}-{key}")
        lines[key] = NewLine(
            order_id=order_id,
            line=str(key),
            reference=f"RP-{key}",
            item_id=recommended.item_id,
            supplier=supplier,
            quantity=quantity,
            unit_cost=recommended.unit_cost,
            ordered_date=one.day,
            due_date=recommended.due_date,
            by_hand=not recommended.quantity,
            from_location=recommended.from_location,
            currency=recommended.currency,
            exchange_rate=recommended.exchange_rate,
        )
        if one.day != run.as_of or quantity != recommended.quantity:
            changed[key] = recommended.lead_time
    if changed:
        # It brings in all of planning, which most commands do without.
        from replen.steps.buying.terms import with_terms

        repriced = with_terms(connection, settings, run, [lines[key] for key in changed], list(changed.values()))
        lines |= dict(zip(changed, repriced, strict=True))
    return lines
