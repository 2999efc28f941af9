"""Changing an open line's due date or quantity."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

from replen.db import Connection
from replen.db.database import open_database
from replen.db.orders.order_lines import change_line, describe_lines, log_action
from replen.errors import InvalidInput
from replen.kinds import MAX_LEAD_TIME_DAYS
from replen.messages import Message, errors, refusals
from replen.order_book.states import Origin
from replen.records import Selection
from replen.records.orders import Action, OpenLine, SeenLine, Signature
from replen.settings import Settings
from replen.steps.buying.orders import minimum_warnings, not_while_sending, refuse_several_locations
from replen.steps.buying.receive import erp_notices, find_open_lines
from replen.tolerances import QUANTITY_NOISE
from replen.wording import item_name, listed

# A due date that moves by about a year, or more, was more likely mistyped.
_FAR_SHIFT = timedelta(days=330)


@dataclass(frozen=True, slots=True)
class Amendment:
    order: str | SeenLine  # its number, or a line's reference
    line: str | None = None  # where the order has the item more than once
    due_date: date | None = None
    quantity: float | None = None  # ordered in all, with what has already come
    forced: bool = False  # it may break the pack rules, or lie far ahead


@dataclass(frozen=True, slots=True)
class Amended:
    before: OpenLine
    after: OpenLine
    unit_cost: float | None
    notices: list[Message]


def amend(settings: Settings, selection: Selection, amendment: Amendment, signature: Signature) -> Amended:
    """The change stands until the ERP says something new of the line. Who made it is kept with the decisions."""
    if amendment.due_date is None and amendment.quantity is None:
        raise InvalidInput(errors.AMEND_WHAT)
    with not_while_sending(settings), open_database(settings).writing() as connection:
        day, lines = find_open_lines(connection, settings, selection, signature, amendment.order)
        line = _the_line(lines, amendment)
        quantity, due_date = amendment.quantity or line.quantity, amendment.due_date or line.due_date
        _check(line, quantity, due_date, day, forced=amendment.forced)
        change_line(connection, line, quantity=quantity, due_date=due_date)
        if quantity != line.quantity and line.origin == Origin.APPROVAL:
            change_line(
                connection, line, unit_cost=_price(connection, settings, line, quantity, forced=amendment.forced)
            )
        changes = [f"quantity {line.quantity:.12g} to {quantity:.12g}"] * (quantity != line.quantity)
        changes += [f"due {line.due_date} to {due_date}"] * (due_date != line.due_date)
        if changes:
            log_action(
                connection, Action.AMEND, {line: quantity}, signature.by, day, f"{line.order_id}: {', '.join(changes)}"
            )
        after = replace(
            line, quantity=quantity, due_date=due_date, outstanding=line.outstanding + quantity - line.quantity
        )
        described = describe_lines(connection, [line.id])[line.id]
        said = erp_notices([line]) + minimum_warnings(connection, [line.order_id])
        return Amended(line, after, described.own_cost or described.unit_cost, said)


def _the_line(lines: list[OpenLine], amendment: Amendment) -> OpenLine:
    meant = [line for line in lines if amendment.line in (None, line.line)]
    refuse_several_locations(meant)
    if len(meant) != 1:
        texts = (f"{line.line or 'unnumbered'} ({line.outstanding:.12g} due {line.due_date})" for line in lines)
        raise InvalidInput(errors.SEVERAL_LINES.of(sku=lines[0].sku, order=amendment.order, lines=listed(texts)))
    return meant[0]


def _check(line: OpenLine, quantity: float, due_date: date, day: date, *, forced: bool) -> None:
    item, received = item_name(line.sku, line.location), line.quantity - line.outstanding
    if quantity < received - QUANTITY_NOISE:
        raise InvalidInput(errors.BELOW_RECEIVED.of(item=item, received=received, quantity=quantity))
    if due_date != line.due_date and due_date < (line.ordered_date or min(day, line.due_date) - _FAR_SHIFT):
        raise InvalidInput(
            errors.DUE_BEFORE_ORDER.of(item=item, ordered=line.ordered_date or "a later day", day=due_date)
        )
    if due_date > max(line.due_date, day) + (timedelta(days=MAX_LEAD_TIME_DAYS) if forced else _FAR_SHIFT):
        raise InvalidInput(errors.DATE_FAR_AHEAD.of(day=due_date))


def _price(
    connection: Connection, settings: Settings, line: OpenLine, quantity: float, *, forced: bool
) -> float | None:
    """Until it is sent, the quantity must also fit the supplier's packs. After that, the supplier has the last word."""
    from replen.steps.buying.terms import purchase_terms  # It brings in all of planning.

    pack_size, moq, price = purchase_terms(connection, settings, line, quantity)
    packs = quantity / pack_size
    if (quantity < moq or abs(packs - round(packs)) >= QUANTITY_NOISE) and not (forced or line.is_sent):
        refusal = refusals.not_whole_packs(quantity, pack_size, moq)
        raise InvalidInput(errors.CANNOT_AMEND.of(item=item_name(line.sku, line.location), refusal=refusal))
    return price
