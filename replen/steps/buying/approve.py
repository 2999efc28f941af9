"""Approving and rejecting recommendations."""

from dataclasses import dataclass, field, replace

from replen.db import Connection
from replen.db.database import open_database
from replen.db.orders.decisions import add_decisions, delete_decisions
from replen.db.results.recommendations import Filter, Named, find_recommendations, has_supplier
from replen.db.results.runs import run_or_current
from replen.errors import InvalidInput
from replen.messages import Message, errors, notices, refusals
from replen.records import Selection
from replen.records.orders import Action, Decision, Signature
from replen.records.runs import Run
from replen.settings import Settings
from replen.steps.buying.orders import minimum_warnings, refuse_several_locations
from replen.steps.buying.settle import Settled, default_day, settle_decisions
from replen.wording import item_name

_MOST_REFUSALS = 10
_SLIP = 5  # times the recommended quantity


@dataclass(frozen=True, slots=True)
class Decided:
    done: list[Settled]
    notices: list[Message] = field(default_factory=list)
    refused: list[Settled] = field(default_factory=list)


def decide(settings: Settings, selection: Selection, decision: Decision, signature: Signature) -> Decided:
    """All or nothing. With no SKU, it concerns all that is undecided, of the supplier and location if any are named."""
    with open_database(settings).writing() as connection:
        settle_decisions(connection, settings)
        run = run_or_current(connection)
        which = Filter(replace(selection, transfers=None), undecided=not selection.skus)
        of_both = find_recommendations(connection, run, which)
        found = [one for one in of_both if bool(one.from_location) == bool(selection.transfers)]
        if missing := {one.sku for one in of_both if one.sku in selection.skus} - {one.sku for one in found}:
            raise InvalidInput(
                (errors.NO_TRANSFER_OF if selection.transfers else errors.IS_A_TRANSFER).of(sku=min(missing))
            )
        if selection.skus:
            found = _meant(found, selection)
        elif selection.supplier is not None and not has_supplier(connection, run, selection.supplier):
            raise InvalidInput(errors.NO_SUCH_SUPPLIER.of(supplier=selection.supplier))
        if decision.quantity is not None and len(found) != 1:
            raise InvalidInput(errors.QUANTITY_OF_SEVERAL)
        decided = record(connection, settings, run, {one.recommendation_id: decision for one in found}, signature)
        if decided.refused:
            problems = "\n".join(str(why_refused(one)) for one in decided.refused[:_MOST_REFUSALS])
            raise InvalidInput(errors.NOTHING_DECIDED.of(problems=problems, refusal=decided.refused[0].refusal))
        return decided


def record(
    connection: Connection, settings: Settings, run: Run, decisions: dict[int, Decision], signature: Signature
) -> Decided:
    """Stores decisions by recommendation id, and acts on them. If any is refused, the caller must roll back."""
    if not decisions:
        return Decided([])
    day = signature.day or default_day(run, settings.today())
    ours = add_decisions(connection, decisions, signature.by, day)
    settled = [one for one in settle_decisions(connection, settings) if one.decision.id in ours]
    repeats = [one for one in settled if _is_repeat(one)]
    delete_decisions(connection, [one.decision.id for one in repeats])
    said = [notices.NOT_ORDERED_AGAIN.of(item=_name(one)) for one in repeats]
    if (day - run.as_of).days > 7 and run.calendar.period == "day":
        said.append(notices.OLD_PLAN.of(as_of=run.as_of))
    lines = [(one.line, one.decision.recommended) for one in settled if one.line and one.decision.recommended]
    said += [
        notices.FAR_FROM_RECOMMENDED.of(
            item=item_name(item.sku, item.location), quantity=line.quantity, recommended=item.quantity
        )
        for line, item in lines
        if item.quantity and line.quantity >= _SLIP * item.quantity
    ]
    said += [
        notices.MORE_THAN_SHARED.of(item=item_name(item.sku, item.location), source=line.from_location)
        for line, item in lines
        if line.from_location and line.quantity > item.quantity
    ]
    said += minimum_warnings(connection, {line.order_id for line, _ in lines})
    refused = [one for one in settled if one.refusal and not _is_repeat(one)]
    return Decided([one for one in settled if not one.refusal], said, refused)


def _is_repeat(settled: Settled) -> bool:
    return settled.decision.refusal == refusals.ALREADY_APPROVED.code and settled.decision.action == Action.APPROVE


def _name(settled: Settled) -> str:
    if item := settled.decision.recommended:
        return item_name(item.sku, item.location)
    return f"recommendation {settled.decision.recommendation_id}"


def why_refused(settled: Settled) -> Message:
    message = (
        errors.CANCEL_INSTEAD if settled.decision.refusal == refusals.ALREADY_APPROVED.code else errors.CANNOT_DECIDE
    )
    return message.of(action=settled.decision.action, item=_name(settled), refusal=settled.refusal)


def _meant(found: list[Named], selection: Selection) -> list[Named]:
    if missing := set(selection.skus) - {one.sku for one in found}:
        message = errors.NOT_UNDER_SUPPLIER if selection.supplier else errors.NOT_IN_PLAN
        raise InvalidInput(message.of(sku=min(missing), supplier=selection.supplier))
    # Where only one location has something to order, that is the one meant.
    ordering = {one.sku for one in found if one.quantity > 0}
    found = [one for one in found if one.quantity > 0 or one.sku not in ordering]
    refuse_several_locations(found)
    return found
