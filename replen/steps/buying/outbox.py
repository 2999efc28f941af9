"""What became of the orders that were sent, and a buyer's word on those that nobody answered for."""

from collections.abc import Collection
from datetime import date, datetime

from replen.db import Connection
from replen.db.actions import store_action
from replen.db.database import open_database
from replen.db.orders import outbox
from replen.db.orders.order_lines import log_action, move_lines, read_open_lines
from replen.errors import Conflict
from replen.messages import Message, sending
from replen.order_book.states import Move
from replen.records import Page, Paging, Selection
from replen.records.orders import Action
from replen.records.outbox import TROUBLED, Attempt, OutboxEntry, SendState
from replen.settings import Settings
from replen.steps.buying.orders import not_while_sending
from replen.steps.buying.send import settle
from replen.wording import item_name, listed

_MOST_NAMED = 5


def list_outbox(
    settings: Settings, selection: Selection, paging: Paging, states: Collection[SendState] = ()
) -> Page[OutboxEntry]:
    with open_database(settings).reading() as connection:
        return outbox.read_entries(connection, selection, paging, states=states)


def list_attempts(settings: Settings, selection: Selection, paging: Paging) -> Page[Attempt]:
    with open_database(settings).reading() as connection:
        return outbox.read_attempts(connection, selection, paging)


def vouch(settings: Settings, outbox_id: int, by: str, *, arrived: bool, number: str = "") -> OutboxEntry:
    """For an unconfirmed order that a buyer has looked for in the ERP. One that never arrived is to be sent again."""
    state, said = (SendState.SENT, sending.SAID_ARRIVED) if arrived else (SendState.REFUSED, sending.SAID_NEVER_ARRIVED)
    with not_while_sending(settings), open_database(settings).writing() as connection:
        found = outbox.read_entries(connection, Selection(), Paging(), ids=[outbox_id]).records
        if not found or found[0].state not in (SendState.UNCONFIRMED, state):
            raise Conflict(sending.NOT_UNCONFIRMED.of(outbox_id=outbox_id))
        if found[0].state != state:
            settle(connection, settings, outbox_id, state, number.strip() * arrived, str(said.of(by=by)))
            store_action(connection, by, sending.VOUCHED.of(order=found[0].order_id, said=said.of(by=by)))
        return outbox.read_entries(connection, Selection(), Paging(), ids=[outbox_id]).records[0]


def outbox_warnings(connection: Connection) -> list[Message]:
    troubled = outbox.read_entries(connection, Selection(), Paging(), states=TROUBLED).records
    return [
        warning.of(orders=listed(orders, _MOST_NAMED))
        for state, warning in zip(TROUBLED, (sending.SOME_UNCONFIRMED, sending.SOME_REFUSED), strict=True)
        if (orders := [entry.order_id for entry in troubled if entry.state == state])
    ]


def cancel_deleted(
    connection: Connection, target: str, read_at: datetime, day: date, unread: Collection[int]
) -> list[Message]:
    """After a read of the system that took the orders. What it confirmed before and now lacks was deleted there."""
    if not (ids := set(outbox.unmatched_lines(connection, target, read_at))):
        return []
    lines = [line for line in read_open_lines(connection, Selection()) if line.id in ids and line.item_id not in unread]
    if not lines:
        return []
    log_action(connection, Action.CANCEL, {line: line.outstanding for line in lines}, target, day, "deleted there")
    move_lines(connection, [line.id for line in lines], Move.CANCEL)
    names = [f"{item_name(line.sku, line.location)} in {line.order_id}" for line in lines]
    return [sending.DELETED_THERE.of(lines=listed(names, _MOST_NAMED))]
