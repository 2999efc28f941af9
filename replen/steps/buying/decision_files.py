"""Decisions from a file that a buyer filled in."""

from dataclasses import replace
from math import isclose
from pathlib import Path

from replen.db.database import open_database
from replen.db.orders.decisions import decisions_on_recommendations
from replen.db.results.recommendations import Named, find_by_id, run_of
from replen.db.results.runs import run_or_current
from replen.files.reading import ReadOptions
from replen.files.workbook_decisions import FilledRow, read_decisions, refusal
from replen.messages import Message, notices
from replen.records.orders import Action, Decision, PastDecision, Signature
from replen.records.runs import Run
from replen.settings import Settings
from replen.steps.buying.approve import Decided, record
from replen.steps.buying.settle import settle_decisions
from replen.wording import counted, item_name, listed

_MOST_NOTES = 15  # of each sort


def decide_from_file(settings: Settings, path: Path, signature: Signature, *, forced: bool = False) -> Decided:
    """All or nothing. Rows that already have a decision are skipped, so a file can be read again as it fills up."""
    filled = read_decisions(path, _read_options(settings))
    ids, deciding = [row.recommendation_id for row in filled.rows], [row for row in filled.rows if row.action]
    with open_database(settings).writing() as connection:
        settle_decisions(connection, settings)
        run = run_or_current(connection)
        stored = {one.recommendation_id: one for one in find_by_id(connection, ids)}
        earlier = {one.recommendation_id: one for one in decisions_on_recommendations(connection, ids)}
        problems = filled.problems + _mismatches(deciding, stored) + _contradictions(deciding)
        new = {row.recommendation_id: row for row in deciding if row.recommendation_id not in earlier}
        if problems := problems or _from_other_runs(list(new.values()), run):
            raise refusal(problems)
        decisions = {key: replace(_decision(row), forced=forced) for key, row in new.items()}
        decided = record(connection, settings, run, decisions, signature)
        if refused := [(new[one.decision.recommendation_id or 0], one.refusal) for one in decided.refused]:
            raise refusal([f"{row.place}: cannot {row.action} {_name(row)}: {why}." for row, why in refused])

    undecided = [
        row for row in filled.rows if row.recommendation_id not in earlier and row.recommendation_id not in new
    ]
    said = [
        *_unused_changes(undecided, stored),
        *_skipped([(row, earlier[row.recommendation_id]) for row in deciding if row.recommendation_id in earlier]),
        *[notices.LEFT_UNDECIDED.of(file=path.name, lines=counted(len(undecided), "line"))] * bool(undecided),
    ]
    return Decided(decided.done, said + filled.notes + decided.notices)


def _read_options(settings: Settings) -> ReadOptions:
    saved = settings.files
    return ReadOptions(
        date_order=saved.date_order,
        timezone=settings.timezone,
        saved_decimal=saved.decimal,
        saved_encoding=saved.encoding,
    )


def _is_same_code(written: str, stored: str) -> bool:
    """Our CSV puts an apostrophe before what looks like a formula, and a spreadsheet drops a number's zeros."""
    return stored in (written, written.removeprefix("'")) or (stored.isdecimal() and written == str(int(stored)))


def _mismatches(rows: list[FilledRow], lines: dict[int, Named]) -> list[str]:
    problems = []
    for row in rows:
        start, line = f"{row.place}: recommendation_id {row.recommendation_id}", lines.get(row.recommendation_id)
        if line is None:
            problems.append(f"{start} is in no plan of this database. Write a fresh file with `replen orders`.")
        elif not _is_same_code(row.sku, line.sku) or (row.location and not _is_same_code(row.location, line.location)):
            problems.append(
                f"{start} belongs to {item_name(line.sku, line.location)}, not to {_name(row) or 'an empty sku'}. "
                "Were only some of the columns sorted? Write a fresh file with `replen orders`."
            )
    return problems


def _contradictions(rows: list[FilledRow]) -> list[str]:
    first: dict[int, FilledRow] = {}
    return [
        f"{row.place}: {_name(row)} is decided differently in {other.place}. Keep one of the two."
        for row in rows
        if _decision(other := first.setdefault(row.recommendation_id, row)) != _decision(row)
    ]


def _from_other_runs(rows: list[FilledRow], run: Run) -> list[str]:
    stale = [row for row in rows if run_of(row.recommendation_id) != run.id]
    if not stale:
        return []
    return [
        f"{stale[0].place}: this is from run {run_of(stale[0].recommendation_id)}, which run {run.id} "
        f"has replaced. That concerns {counted(len(stale), 'line')}: {listed(map(_name, stale))}. Write a fresh file "
        "with `replen orders --output FILE.xlsx`, and decide there."
    ]


def _decision(row: FilledRow) -> Decision:
    assert row.action is not None
    return Decision(row.action, row.quantity, row.snooze_until)


def _name(row: FilledRow) -> str:
    return item_name(row.sku, row.location or "")


def _differs(row: FilledRow, quantity: float) -> bool:
    return row.quantity is not None and not isclose(row.quantity, quantity, rel_tol=1e-9)


def _unused_changes(undecided: list[FilledRow], stored: dict[int, Named]) -> list[Message]:
    said = []
    for row in undecided:
        recommended, where = stored.get(row.recommendation_id), {"place": row.place, "item": _name(row)}
        if recommended is not None and _differs(row, recommended.quantity):
            said.append(notices.CHANGED_UNDECIDED.of(before=recommended.quantity, after=row.quantity, **where))
        elif row.snooze_until:
            said.append(notices.SNOOZED_UNDECIDED.of(**where))
    return _first_few(said, notices.MORE_UNDECIDED)


def _skipped(pairs: list[tuple[FilledRow, PastDecision]]) -> list[Message]:
    if not pairs:
        return []
    differing = []
    for row, then in pairs:
        is_approved = then.action == Action.APPROVE
        if row.action != then.action or (is_approved and _differs(row, then.quantity or 0)):
            stands = notices.APPROVAL_STANDS if is_approved else notices.REJECTION_STANDS
            differing.append(stands.of(place=row.place, item=_name(row), quantity=then.quantity, by=then.decided_by))
    summary = notices.SKIPPED_DECIDED.of(
        lines=counted(len(pairs), "line"), items=listed(_name(row) for row, _ in pairs)
    )
    return [summary, *_first_few(differing, notices.MORE_DECIDED)]


def _first_few(said: list[Message], more: Message) -> list[Message]:
    return said[:_MOST_NOTES] + [more.of(count=len(said) - _MOST_NOTES)] * (len(said) > _MOST_NOTES)
