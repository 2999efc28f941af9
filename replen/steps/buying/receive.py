"""Receiving and cancelling open order lines."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from replen.db import Connection
from replen.db.data.loads import BY_HAND, begin_load, latest_known_day
from replen.db.database import open_database
from replen.db.orders.counted_receipts import find_in_snapshots
from replen.db.orders.order_lines import add_hand_receipts, log_action, move_lines, read_open_lines, reported_receipts
from replen.db.results.runs import current_run
from replen.errors import Conflict, InvalidInput
from replen.messages import Message, app, errors, notices
from replen.order_book.states import Move, Origin
from replen.records import Selection
from replen.records.orders import Action, OpenLine, SeenLine, Signature
from replen.settings import Settings
from replen.steps.buying.orders import not_while_sending, refuse_several_locations
from replen.steps.buying.settle import default_day, settle_decisions
from replen.tolerances import DECIMALS, QUANTITY_NOISE, SUM_NOISE
from replen.wording import item_name

# More than was ordered may come, but not so many times the order.
_OVERDELIVERY = 1.5
_DAYS_AHEAD = 14


@dataclass(frozen=True, slots=True)
class Handled:
    units: dict[OpenLine, float]  # received or cancelled, by each line as it was beforehand
    notices: list[Message] = field(default_factory=list)


def receive(
    settings: Settings,
    selection: Selection,
    signature: Signature,
    *,
    order: str | SeenLine | None = None,
    quantity: float | None = None,
    only_due: bool = False,
    close: bool = False,
    force: bool = False,
) -> Handled:
    """A bare SKU receives its earliest line in full. A quantity fills its lines in order of due date."""
    with open_database(settings).writing() as connection:
        day, lines = find_open_lines(connection, settings, selection, signature, order)
        lines = [line for line in lines if not only_due or line.due_date <= day]
        if quantity is not None:
            received = _spread(quantity, lines, force=force)
        else:
            earliest = {line.item_id: line for line in reversed(lines)}
            one_each = bool(selection.skus) and not order and not only_due
            received = {line: line.outstanding for line in lines if not one_each or line is earliest[line.item_id]}
        for line in received:
            if line.ordered_date and day < line.ordered_date:
                item = item_name(line.sku, line.location)
                raise InvalidInput(errors.RECEIVED_BEFORE_ORDER.of(item=item, ordered=line.ordered_date, day=day))
        if quantity is not None and not force and (repeat := _already_reported(connection, lines[0], quantity, day)):
            return Handled({}, [repeat])
        if received:
            load = begin_load(connection, "purchase-orders", BY_HAND, len(received), settings.today())
            add_hand_receipts(connection, received, day, load.id)
            find_in_snapshots(connection, load.id, day)
            log_action(connection, Action.RECEIVE, received, signature.by, day)
            if close:
                move_lines(connection, [line.id for line in received], Move.CLOSE)
        return Handled(received, erp_notices(received) if close else [])


def _already_reported(connection: Connection, line: OpenLine, quantity: float, day: date) -> Message | None:
    near = timedelta(days=1)
    if order := reported_receipts(connection, [line.item_id], day - near, day + near).get((line.item_id, quantity)):
        return notices.ALREADY_REPORTED.of(quantity=quantity, item=item_name(line.sku, line.location), order=order)
    return None


def erp_notices(lines: Iterable[OpenLine]) -> list[Message]:
    """For a change that others have yet to hear of."""
    said = [
        notices.CHANGE_IT_THERE
        if line.origin != Origin.APPROVAL
        else notices.TELL_THE_SUPPLIER
        if line.is_sent
        else None
        for line in lines
    ]
    return list(dict.fromkeys(filter(None, said)))


def cancel(
    settings: Settings, selection: Selection, signature: Signature, *, order: str | SeenLine | None = None
) -> Handled:
    """Withdraws what the lines still await."""
    with not_while_sending(settings), open_database(settings).writing() as connection:
        day, lines = find_open_lines(connection, settings, selection, signature, order)
        if selection.skus and not order and len(lines) > len({line.item_id for line in lines}):
            listed = (f"{line.order_id} ({line.outstanding:g} of {line.sku} due {line.due_date})" for line in lines[:8])
            raise InvalidInput(errors.WHICH_ORDER.of(orders=", ".join(listed)))
        cancelled = {line: line.outstanding for line in lines}
        if cancelled:
            log_action(connection, Action.CANCEL, cancelled, signature.by, day)
            move_lines(connection, [line.id for line in lines], Move.CANCEL)
        return Handled(cancelled, erp_notices(lines))


def find_open_lines(
    connection: Connection, settings: Settings, selection: Selection, signature: Signature, order: str | SeenLine | None
) -> tuple[date, list[OpenLine]]:
    """The day of the action, and the lines that the buyer means."""
    settle_decisions(connection, settings)
    # An order's number says by itself whether it is a transfer.
    lines = read_open_lines(connection, replace(selection, transfers=None) if order else selection, order=order)
    if isinstance(order, SeenLine) and not (lines and abs(lines[0].outstanding - order.outstanding) < QUANTITY_NOISE):
        raise Conflict(app.LINE_CHANGED.of(outstanding=lines[0].outstanding) if lines else app.LINE_CLOSED)
    if missing := set(selection.skus) - {line.sku for line in lines}:
        if not order and read_open_lines(connection, replace(selection, skus=(min(missing),), transfers=True)):
            raise InvalidInput(errors.IS_A_TRANSFER.of(sku=min(missing)))
        raise InvalidInput(
            (errors.ITEM_NOT_IN_ORDER if order else errors.ITEM_HAS_NO_ORDER).of(sku=min(missing), order=order)
        )
    if order and not lines:
        raise InvalidInput(errors.NO_SUCH_ORDER.of(order=order))
    if selection.skus and not order:
        refuse_several_locations(lines)
    if signature.day and signature.day > latest_known_day(connection, settings.today()) + timedelta(days=_DAYS_AHEAD):
        raise InvalidInput(errors.DATE_FAR_AHEAD.of(day=signature.day))
    return signature.day or default_day(current_run(connection), settings.today()), lines


def _spread(quantity: float, lines: list[OpenLine], *, force: bool) -> dict[OpenLine, float]:
    if len({line.item_id for line in lines}) != 1:
        raise InvalidInput(errors.RECEIPT_OF_SEVERAL)
    outstanding = sum(line.outstanding for line in lines)
    if quantity > outstanding + (_OVERDELIVERY - 1) * lines[-1].quantity and not force:
        item = item_name(lines[0].sku, lines[0].location)
        raise InvalidInput(errors.RECEIPT_TOO_LARGE.of(item=item, outstanding=outstanding, quantity=quantity))
    parts = {}
    for line in lines:
        part = quantity if line is lines[-1] else min(quantity, line.outstanding)
        if part > SUM_NOISE:
            parts[line] = part
        quantity = round(quantity - part, DECIMALS)
    return parts
