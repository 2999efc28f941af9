"""Receiving and cancelling open order lines."""

from datetime import date

from replen.db import Connection
from replen.db.data.loads import begin_load
from replen.db.database import open_database
from replen.db.orders.order_lines import add_hand_receipts, end_lines, log_action, read_open_lines
from replen.db.results.runs import current_run
from replen.errors import InvalidInput
from replen.messages import errors
from replen.records import Selection
from replen.records.orders import Action, LineState, OpenLine, Signature
from replen.settings import Settings
from replen.steps.buying.orders import refuse_several_locations
from replen.steps.buying.settle import default_day, settle_decisions
from replen.tolerances import DECIMALS, SUM_NOISE
from replen.wording import item_name

# The units received or cancelled, by each line as it was beforehand.
Handled = dict[OpenLine, float]


def receive(
    settings: Settings,
    selection: Selection,
    signature: Signature,
    *,
    order: str | None = None,
    quantity: float | None = None,
    only_due: bool = False,
    close: bool = False,
) -> Handled:
    """A bare SKU receives its earliest line in full. A quantity fills its lines in order of due date."""
    with open_database(settings).writing() as connection:
        day, lines = _find(connection, settings, selection, signature, order)
        lines = [line for line in lines if not only_due or line.due_date <= day]
        if quantity is not None:
            received = _spread(quantity, lines)
        else:
            earliest = {line.item_id: line for line in reversed(lines)}
            one_each = bool(selection.skus) and not order and not only_due
            received = {line: line.outstanding for line in lines if not one_each or line is earliest[line.item_id]}
        for line in received:
            if line.ordered_date and day < line.ordered_date:
                item = item_name(line.sku, line.location)
                raise InvalidInput(errors.RECEIVED_BEFORE_ORDER.of(item=item, ordered=line.ordered_date, day=day))
        if received:
            load = begin_load(connection, "purchase-orders", "receive", len(received), settings.today())
            add_hand_receipts(connection, received, day, load.id)
            log_action(connection, Action.RECEIVE, received, signature.by, day)
            if close:
                end_lines(connection, received, LineState.CLOSED)
        return received


def cancel(settings: Settings, selection: Selection, signature: Signature, *, order: str | None = None) -> Handled:
    """Withdraws what the lines still await."""
    with open_database(settings).writing() as connection:
        day, lines = _find(connection, settings, selection, signature, order)
        if selection.skus and not order and len(lines) > len({line.item_id for line in lines}):
            listed = (f"{line.order_id} ({line.outstanding:g} of {line.sku} due {line.due_date})" for line in lines[:8])
            raise InvalidInput(errors.SEVERAL_ORDERS_OPEN.of(orders=", ".join(listed)))
        cancelled = {line: line.outstanding for line in lines}
        if cancelled:
            log_action(connection, Action.CANCEL, cancelled, signature.by, day)
            end_lines(connection, cancelled, LineState.CANCELLED)
        return cancelled


def _find(
    connection: Connection, settings: Settings, selection: Selection, signature: Signature, order: str | None
) -> tuple[date, list[OpenLine]]:
    settle_decisions(connection, settings)
    lines = read_open_lines(connection, selection, order=order)
    if missing := set(selection.skus) - {line.sku for line in lines}:
        raise InvalidInput(
            (errors.ITEM_NOT_IN_ORDER if order else errors.ITEM_HAS_NO_ORDER).of(sku=min(missing), order=order)
        )
    if order and not lines:
        raise InvalidInput(errors.NO_SUCH_ORDER.of(order=order))
    if selection.skus and not order:
        refuse_several_locations(lines)
    return signature.day or default_day(current_run(connection), settings.today()), lines


def _spread(quantity: float, lines: list[OpenLine]) -> Handled:
    if len({line.item_id for line in lines}) != 1:
        raise InvalidInput(errors.RECEIPT_OF_SEVERAL)
    parts = {}
    for line in lines:
        # More than was ordered may come, and goes on the last line.
        part = quantity if line is lines[-1] else min(quantity, line.outstanding)
        if part > SUM_NOISE:
            parts[line] = part
        quantity = round(quantity - part, DECIMALS)
    return parts
