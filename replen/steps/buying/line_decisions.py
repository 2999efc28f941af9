"""Decisions on the very lines that a buyer saw, taking them back, and marking them as sent."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from replen.db import Connection
from replen.db.actions import store_action
from replen.db.database import open_database
from replen.db.orders.listed_decisions import decisions_by_id, mark_undone, standing_on, to_send
from replen.db.orders.order_lines import mark_lines_sent, move_lines, read_approved, read_approved_transfers
from replen.db.results.recommendations import in_run, run_of
from replen.db.results.runs import current_run, run_or_current
from replen.db.results.worksheet import lines_by_id
from replen.errors import Conflict, InvalidInput, NotFound
from replen.messages import Message, app, errors, refusals
from replen.order_book.states import Move
from replen.records import Page, Selection
from replen.records.orders import Action, ApprovedLine, ApprovedTransfer, Decision, Outcome, Signature
from replen.records.worksheet import ListedDecision
from replen.settings import Settings
from replen.steps.buying.approve import record, why_refused
from replen.steps.buying.orders import not_while_sending
from replen.steps.buying.settle import settle_decisions
from replen.tolerances import QUANTITY_NOISE
from replen.wording import counted, item_name

_MOST_NAMED = 8


@dataclass(frozen=True, slots=True)
class Taken:
    decisions: list[ListedDecision]  # as they now stand
    repeats: int  # of those, how many stood already
    notices: list[Message]


def decide_lines(settings: Settings, given: Sequence[tuple[int, Decision]], signature: Signature) -> Taken:
    """All or none, by recommendation id. A decision that already stands is left as it is."""
    wanted = dict(given)
    if twice := [key for key, decision in given if wanted[key] != decision]:
        raise InvalidInput(app.DECIDED_TWICE.of(recommendation_id=twice[0]))
    with open_database(settings).writing() as connection:
        settle_decisions(connection, settings)
        run, earlier = run_or_current(connection), standing_on(connection, wanted)
        new = {key: decision for key, decision in wanted.items() if key not in earlier}
        changes = {
            key: _who(earlier[key]) for key in wanted if key in earlier and not _is_same(earlier[key], wanted[key])
        }
        _refuse(changes | _replaced(connection, [key for key in new if run_of(key) != run.id], run.id))
        decided = record(connection, settings, run, new, signature)
        if decided.refused:
            one = decided.refused[0]
            if one.decision.refusal in (refusals.NOT_IN_CURRENT_PLAN.code, refusals.ALREADY_APPROVED.code):
                _refuse({one.decision.recommendation_id or 0: why_refused(one)})
            raise InvalidInput(replace(why_refused(one), code=one.decision.refusal or errors.CANNOT_DECIDE.code))
        now = standing_on(connection, wanted)
        if missed := [key for key in new if key not in now]:  # Approved on an earlier plan of this period.
            _refuse(dict(zip(missed, decided.notices, strict=False)))
        said = [_who(one) for one in earlier.values() if one.decided_by != signature.by][:_MOST_NAMED]
        return Taken([now[key] for key in wanted], len(earlier), said + decided.notices)


def undo(settings: Settings, decision_ids: Collection[int], by: str) -> Taken:
    """All or none. The lines are then undecided again, and the record of each decision stays."""
    with not_while_sending(settings), open_database(settings).writing() as connection:
        settle_decisions(connection, settings)
        found = [one for one in decisions_by_id(connection, decision_ids) if one.outcome != Outcome.REFUSED]
        if unknown := set(decision_ids) - {one.decision_id for one in found}:
            raise NotFound(app.NO_SUCH_DECISION.of(decision_id=min(unknown)))
        standing = [one for one in found if one.outcome == Outcome.DONE]
        if gone := [one for one in standing if one.state == "sent"]:
            raise Conflict(app.CANNOT_UNDO.of(item=_name(gone[0])))
        if standing:
            move_lines(connection, [one.line_id for one in standing if one.line_id], Move.CANCEL)
            mark_undone(connection, [one.decision_id for one in standing], f"undone by {by}")
            names = _some([_name(one) for one in standing])
            store_action(connection, by, app.UNDID.of(decisions=counted(len(standing), "decision"), items=names))
        run = current_run(connection)
        is_older = any(run is None or run_of(one.recommendation_id or 0) != run.id for one in standing)
        return Taken(decisions_by_id(connection, decision_ids), len(found) - len(standing), [app.PLAN_AGAIN] * is_older)


def approved_up_to(settings: Settings, selection: Selection, up_to: int | None) -> Page[ApprovedLine]:
    """What is to be sent, without the approvals after the decision `up_to`."""
    with open_database(settings).reading() as connection:
        seen = set(to_send(connection, selection, up_to).values())
        found = [line for line in read_approved(connection, selection) if line.reference in seen]
    return Page(found, len(found), round(sum(line.value or 0 for line in found), 2))


def transfers_up_to(settings: Settings, selection: Selection, up_to: int | None) -> Page[ApprovedTransfer]:
    with open_database(settings).reading() as connection:
        seen = set(to_send(connection, selection, up_to).values())
        found = [line for line in read_approved_transfers(connection, selection) if line.reference in seen]
    return Page(found, len(found))


def mark_sent(settings: Settings, selection: Selection, up_to: int, lines_seen: int, by: str) -> int:
    """Returns how many lines were marked, which is none on a repeat."""
    with not_while_sending(settings), open_database(settings).writing() as connection:
        unsent = to_send(connection, selection, up_to)
        if len(unsent) not in (0, lines_seen):
            raise Conflict(app.ORDER_CHANGED.of(now=len(unsent), seen=lines_seen))
        if unsent:
            orders = _some(sorted({one.order_id or "" for one in decisions_by_id(connection, unsent)}))
            mark_lines_sent(connection, unsent.values())
            store_action(connection, by, app.SENT.of(lines=counted(len(unsent), "line"), orders=orders))
        return len(unsent)


def _is_same(earlier: ListedDecision, decision: Decision) -> bool:
    if earlier.decision != decision.action or decision.action == Action.REJECT:
        return (earlier.decision, earlier.snooze_until) == (decision.action, decision.snooze_until)
    return abs((earlier.quantity or 0) - (decision.quantity or earlier.recommended or 0)) < QUANTITY_NOISE


def _who(earlier: ListedDecision) -> Message:
    message = app.APPROVED_BY if earlier.decision == Action.APPROVE else app.REJECTED_BY
    return message.of(item=_name(earlier), by=earlier.decided_by, quantity=earlier.quantity)


def _replaced(connection: Connection, ids: list[int], run_id: int) -> dict[int, Message]:
    """What the current plan says in place of each."""
    successors = {key: in_run(key, run_id) for key in ids}
    found = lines_by_id(connection, [*ids, *successors.values()]) if ids else {}
    return {
        key: app.NEWER_PLAN.of(
            item=item_name(found[key].sku, found[key].location),
            was=found[key].quantity,
            now=found[new].quantity if new in found else 0,
        )
        if key in found
        else app.NOT_IN_THE_PLAN.of(recommendation_id=key)
        for key, new in successors.items()
    }


def _refuse(changes: dict[int, Message]) -> None:
    if changes:
        told = [*changes.values()][:_MOST_NAMED]
        told += [app.AND_MORE.of(count=len(changes) - len(told))] * (len(changes) > len(told))
        raise Conflict(app.CHANGED_MEANWHILE.of(changes=" ".join(map(str, told))), changes)


def _name(decision: ListedDecision) -> str:
    return item_name(decision.sku, decision.location)


def _some(names: list[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")
