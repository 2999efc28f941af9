"""Approving and rejecting recommendations."""

from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import Any

from sqlalchemy import Connection, Row, delete, insert, select

from replen.db import tables
from replen.db.database import open_database
from replen.db.orders.decisions import is_decided
from replen.db.results.runs import run_or_current
from replen.errors import InvalidInput
from replen.settings import Settings
from replen.steps.buying.selection import Selection, item_name, refuse_several_locations
from replen.steps.buying.settle import ALREADY_APPROVED, Verdict, default_day, settle_decisions

_lines, _items, _decisions = tables.lines, tables.items, tables.decisions


@dataclass(frozen=True, slots=True)
class Decision:
    action: str  # approve or reject
    quantity: float | None = None  # in place of the recommended one
    snooze_until: date | None = None


@dataclass(frozen=True, slots=True)
class Signature:
    by: str
    day: date | None = None  # unless given: today, or the run's date if it was made with --as-of


@dataclass(frozen=True, slots=True)
class Decided:
    done: list[Verdict]
    notes: list[str] = field(default_factory=list)


def decide_on(settings: Settings, selection: Selection, decision: Decision, signature: Signature) -> Decided:
    """All or nothing. With no SKU, it concerns the undecided lines of the supplier and location, if any are named."""
    with open_database(settings).writing() as connection:
        settle_decisions(connection, settings)
        run = run_or_current(connection)
        query = select(_lines.c.recommendation_id, _lines.c.quantity, *_items.c["sku", "location"])
        query = query.join(_items, _items.c.id == _lines.c.item_id).where(_lines.c.run_id == run.id)
        query = query.where(*selection.conditions(connection, _lines.c.supplier))
        if not selection.skus:
            _refuse_unknown_supplier(connection, run.id, selection.supplier)
            query = query.where(_lines.c.quantity > 0, ~is_decided())
        found = list(connection.execute(query.order_by(_lines.c.supplier, _items.c.sku, _items.c.location)))
        if selection.skus:
            found = _named_lines(found, selection)
        if decision.quantity is not None and len(found) != 1:
            raise InvalidInput("--quantity needs exactly one item.")
        return record(connection, settings, run, {line.recommendation_id: decision for line in found}, signature)


def record(
    connection: Connection, settings: Settings, run: Row[Any], decisions: dict[int, Decision], signature: Signature
) -> Decided:
    """Stores decisions by recommendation id and acts on them. One that is refused refuses them all."""
    if not decisions:
        return Decided([])
    day = signature.day or default_day(run, settings.today())
    stamp = {"decided_on": day, "decided_by": signature.by, "decided_at": datetime.now(UTC)}
    rows = [
        {"recommendation_id": key, "decision": one.action, "quantity": one.quantity, "snooze_until": one.snooze_until}
        | stamp
        for key, one in decisions.items()
    ]
    ours = set(connection.scalars(insert(_decisions).returning(_decisions.c.id), rows))
    verdicts = [verdict for verdict in settle_decisions(connection, settings) if verdict.decision.id in ours]
    repeats = [v for v in verdicts if v.refusal == ALREADY_APPROVED and v.decision.decision == "approve"]
    if refused := [_refusal_text(verdict) for verdict in verdicts if verdict.refusal and verdict not in repeats]:
        raise InvalidInput("\n".join([*refused[:10], "Nothing was decided."]))
    for verdict in repeats:
        connection.execute(delete(_decisions).where(_decisions.c.id == verdict.decision.id))
    notes = [f"{_name(verdict)} is already approved, and was not ordered again." for verdict in repeats]
    if (day - run.as_of).days > 7 and run.calendar["period"] == "day":
        notes.append(f"The plan is from {run.as_of}. Plan again for fresh quantities.")
    return Decided([verdict for verdict in verdicts if not verdict.refusal], notes)


def _name(verdict: Verdict) -> str:
    decision = verdict.decision
    return (
        item_name(decision.sku, decision.location) if decision.sku else f"recommendation {decision.recommendation_id}"
    )


def _refusal_text(verdict: Verdict) -> str:
    way_out = " Use `replen cancel` to withdraw the order." if verdict.refusal == ALREADY_APPROVED else ""
    return f"Cannot {verdict.decision.decision} {_name(verdict)}: {verdict.refusal}.{way_out}"


def _named_lines(found: list[Row[Any]], selection: Selection) -> list[Row[Any]]:
    if missing := set(selection.skus) - {line.sku for line in found}:
        of_supplier = f" under the supplier {selection.supplier}" if selection.supplier else ""
        raise InvalidInput(f"{min(missing)} is not in the current plan{of_supplier}.")
    # Where only one location has a line to order, that is the one meant.
    ordering = {line.sku for line in found if line.quantity > 0}
    found = [line for line in found if line.quantity > 0 or line.sku not in ordering]
    refuse_several_locations(found)
    return found


def _refuse_unknown_supplier(connection: Connection, run_id: int, supplier: str | None) -> None:
    query = select(_lines.c.item_id).where(_lines.c.run_id == run_id, _lines.c.supplier == supplier)
    if supplier is not None and connection.scalar(query.limit(1)) is None:
        raise InvalidInput(f"The current plan has no item from the supplier {supplier!r}.")
