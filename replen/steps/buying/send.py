"""Hands approved orders to the target, each exactly once.

An order and its key are committed before the call. So whatever goes wrong afterwards, the next try repeats that very
order under that very key, and the target can tell that it already has it.
"""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count

from replen.connectors.choice import target_of
from replen.connectors.interface import OrderRefused, Refused, Target, Unreachable
from replen.db import Connection
from replen.db.database import open_database
from replen.db.orders import outbox
from replen.db.orders.books import reconcile
from replen.db.orders.listed_decisions import to_send
from replen.db.orders.order_lines import read_approved
from replen.errors import Conflict, PassingFault
from replen.messages import Message, app, sending
from replen.order_book.matching import Evidence
from replen.records import Paging, Selection
from replen.records.orders import ApprovedLine
from replen.records.outbox import OutboxEntry, OutgoingOrder, SendState
from replen.retries import with_retries
from replen.settings import Settings
from replen.steps.buying.orders import minimum_warnings, not_while_sending
from replen.steps.buying.settle import settle_decisions
from replen.steps.runtime.progress import report
from replen.wording import counted, listed


@dataclass(frozen=True, slots=True)
class Seen:
    """What was to be sent when a user looked."""

    up_to: int  # the newest decision's id
    lines: int


@dataclass(frozen=True, slots=True)
class Pending:
    target: str
    new: list[OutgoingOrder]  # with no key yet
    unconfirmed: list[OutgoingOrder]
    warnings: list[Message]


@dataclass(frozen=True, slots=True)
class SendResult:
    target: str
    entries: list[OutboxEntry]  # those that were taken up, as they now stand
    warnings: list[Message] = field(default_factory=list)


def pending(settings: Settings, selection: Selection) -> Pending:
    """What `send` would try. It changes nothing, and calls nobody."""
    with open_database(settings).writing(keep=False) as connection:
        new, unconfirmed, warnings = _survey(connection, settings, selection, None)
    return Pending(target_of(settings).name, new, [queued.order for queued in unconfirmed], warnings)


def send(settings: Settings, selection: Selection, by: str, seen: Seen | None = None) -> SendResult:
    """One order's trouble stops no other, unless the target cannot be reached at all."""
    database, target, tried = open_database(settings), target_of(settings), list[int]()
    with not_while_sending(settings):
        with database.writing() as connection:
            new, unconfirmed, warnings = _survey(connection, settings, selection, seen)
        work: list[OutgoingOrder | outbox.Queued] = [*unconfirmed, *new]
        for done, order in enumerate(work):
            report("Sending", done, len(work))
            try:
                _send_one(settings, target, order, by, tried)
            except Unreachable:
                if rest := [
                    (one.order if isinstance(one, outbox.Queued) else one).order_id for one in work[done + 1 :]
                ]:
                    warnings.append(sending.REST_NOT_TRIED.of(orders=listed(rest, 5)))
                break
    with database.reading() as connection:
        return SendResult(
            target.name, outbox.read_entries(connection, selection, Paging(), ids=tried).records[::-1], warnings
        )


def _survey(
    connection: Connection, settings: Settings, selection: Selection, seen: Seen | None
) -> tuple[list[OutgoingOrder], list[outbox.Queued], list[Message]]:
    settle_decisions(connection, settings)
    references = set(to_send(connection, replace(selection, transfers=False), seen.up_to if seen else None).values())
    if seen and len(references) > seen.lines:
        raise Conflict(app.ORDER_CHANGED.of(now=len(references), seen=seen.lines))
    orders: dict[tuple[str, str, str, str], list[ApprovedLine]] = {}
    for line in _approved(connection, selection, references):
        orders.setdefault((line.order_id, line.supplier, line.location, line.currency), []).append(line)
    warnings = minimum_warnings(connection, {order_id for order_id, *_ in orders})
    if transfers := to_send(connection, replace(selection, transfers=True)):
        warnings.append(sending.TRANSFERS_STAY.of(lines=counted(len(transfers), "line")))
    new = [OutgoingOrder("", *same, lines) for same, lines in orders.items()]
    return new, outbox.read_unconfirmed(connection, selection), warnings


def _approved(connection: Connection, selection: Selection, references: Collection[str]) -> list[ApprovedLine]:
    return [line for line in read_approved(connection, selection) if line.reference in references]


def _send_one(
    settings: Settings, target: Target, order: OutgoingOrder | outbox.Queued, by: str, tried: list[int]
) -> None:
    database = open_database(settings)
    with database.writing() as connection:
        if not (queued := _take_up(connection, target, order, tried)):
            return
        first_attempt = outbox.begin_attempt(connection, queued, by)
    turns = count()

    def attempt() -> None:
        attempt_id, is_repeat = first_attempt, queued is order
        if next(turns):
            with database.writing() as connection:
                attempt_id, is_repeat = outbox.begin_attempt(connection, queued, by), True
        outcome, number, fault = SendState.SENT, "", None
        try:
            number = target.send(queued.order, is_repeat=is_repeat)
        except (Refused, PassingFault) as error:
            outcome, fault = SendState.REFUSED if isinstance(error, Refused) else SendState.UNCONFIRMED, error
        # That this call was turned away says nothing of an earlier one.
        is_open = fault and is_repeat and not isinstance(fault, OrderRefused)
        with database.writing() as connection:
            outbox.end_attempt(connection, attempt_id, outcome, number, str(fault or ""))
            settle(
                connection, settings, queued.id, SendState.UNCONFIRMED if is_open else outcome, number, str(fault or "")
            )
        if isinstance(fault, PassingFault | Unreachable):
            raise fault

    with suppress(PassingFault):
        with_retries(settings.send, attempt)


def _take_up(
    connection: Connection, target: Target, order: OutgoingOrder | outbox.Queued, tried: list[int]
) -> outbox.Queued | None:
    """None if it is not to be sent after all. A plan may have matched its lines since they were listed."""
    if isinstance(order, OutgoingOrder):
        references = {line.reference for line in order.lines}
        lines = _approved(connection, Selection((), order.location, order.supplier), references)
        queued = outbox.queue(connection, lines, target.name) if lines else None
        tried += [queued.id] if queued else []
        return queued
    tried.append(order.id)
    if not outbox.read_entries(connection, Selection(), Paging(), states=[SendState.UNCONFIRMED], ids=[order.id]).count:
        return None
    if order.target == target.name and outbox.is_unchanged(connection, order):
        return order
    cause = sending.LINES_CHANGED if order.target == target.name else sending.OTHER_TARGET.of(target=order.target)
    outbox.set_state(connection, order.id, SendState.UNCONFIRMED, "", str(cause))
    return None


def settle(
    connection: Connection, settings: Settings, outbox_id: int, state: SendState, number: str, cause: str
) -> None:
    item_ids = outbox.set_state(connection, outbox_id, state, number, cause)
    if number:  # The ERP's lines may have been read before their number was known.
        reconcile(connection, item_ids, Evidence(settings.today(), settings.planning.match_days))
