"""Decisions from a file that a buyer filled in."""

from math import isclose
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Row, select

from replen.db import tables
from replen.db.database import open_database
from replen.db.orders.decisions import last_decision_id
from replen.db.results.runs import run_or_current
from replen.db.sql.filters import among
from replen.errors import InvalidInput
from replen.files.reading import ReadOptions
from replen.files.reading.wording import listed
from replen.files.workbook_decisions import FilledRow, read_decisions, refusal
from replen.settings import Settings
from replen.steps.buying.approve import Decided, Decision, Signature, record
from replen.steps.buying.selection import item_name
from replen.steps.buying.settle import settle_decisions
from replen.wording import counted

_lines, _items, _decisions = tables.lines, tables.items, tables.decisions
_PAST = {"approve": "approved", "reject": "rejected"}
_MOST_NOTES = 15  # of each sort


def decide_from_file(settings: Settings, path: Path, signature: Signature) -> Decided:
    """All or nothing. Lines that already have a decision are skipped, so a file can be read again as it fills up."""
    filled = read_decisions(path, _read_options(settings))
    with open_database(settings).writing() as connection:
        settle_decisions(connection, settings)
        run = run_or_current(connection)
        lines, earlier = _lines_of(connection, filled.rows), _earlier_decisions(connection, filled.rows)
        deciding = [row for row in filled.rows if row.action]
        problems = filled.problems + _mismatches(deciding, lines) + _contradictions(deciding)
        new = {row.recommendation_id: row for row in deciding if row.recommendation_id not in earlier}
        if problems := problems or _from_other_runs(list(new.values()), run):
            raise refusal(problems)
        decided = _record(connection, settings, run, new, signature)

    settled = earlier.keys() | new.keys()
    undecided = [row for row in filled.rows if row.recommendation_id not in settled]
    notes = [
        *_unused_changes(undecided, lines),
        *_skipped([row for row in deciding if row.recommendation_id in earlier], earlier),
        *[f"{path.name} leaves {counted(len(undecided), 'line')} undecided."] * bool(undecided),
    ]
    return Decided(decided.done, notes + filled.notes + decided.notes)


def _read_options(settings: Settings) -> ReadOptions:
    saved = settings.files
    return ReadOptions(
        date_order=saved.date_order,
        timezone=settings.timezone,
        saved_decimal=saved.decimal,
        saved_encoding=saved.encoding,
    )


def _lines_of(connection: Connection, rows: list[FilledRow]) -> dict[int, Row[Any]]:
    keys = [row.recommendation_id for row in rows]
    query = select(*_lines.c["recommendation_id", "quantity"], *_items.c["sku", "location"]).where(
        _items.c.id == _lines.c.item_id,
        among(connection, _lines.c.run_id, {key // tables.IDS_PER_RUN for key in keys}),
        among(connection, _lines.c.recommendation_id, keys),
    )
    return {line.recommendation_id: line for line in connection.execute(query)}


def _earlier_decisions(connection: Connection, rows: list[FilledRow]) -> dict[int, Row[Any]]:
    """The latest for each recommendation that has one."""
    query = select(_decisions).where(
        among(connection, _decisions.c.recommendation_id, [row.recommendation_id for row in rows]),
        _decisions.c.outcome == "done",
        _decisions.c.decision.in_(_PAST),
    )
    return {one.recommendation_id: one for one in connection.execute(query.order_by(_decisions.c.id))}


def _is_same_code(written: str, stored: str) -> bool:
    """Our CSV puts an apostrophe before what looks like a formula, and a spreadsheet drops a number's zeros."""
    return stored in (written, written.removeprefix("'")) or (stored.isdecimal() and written == str(int(stored)))


def _mismatches(rows: list[FilledRow], lines: dict[int, Row[Any]]) -> list[str]:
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


def _from_other_runs(rows: list[FilledRow], run: Row[Any]) -> list[str]:
    stale = [row for row in rows if row.recommendation_id // tables.IDS_PER_RUN != run.id]
    if not stale:
        return []
    return [
        f"{stale[0].place}: this is from run {stale[0].recommendation_id // tables.IDS_PER_RUN}, which run {run.id} "
        f"has replaced. That concerns {counted(len(stale), 'line')}: {listed(map(_name, stale))}. Write a fresh file "
        "with `replen orders --output FILE.xlsx`, and decide there."
    ]


def _record(
    connection: Connection, settings: Settings, run: Row[Any], rows: dict[int, FilledRow], signature: Signature
) -> Decided:
    last_before = last_decision_id(connection)
    try:
        return record(connection, settings, run, {key: _decision(row) for key, row in rows.items()}, signature)
    except InvalidInput:
        # The refusals are stored until the transaction rolls back, and only this side knows their sheet and row.
        query = select(_decisions).where(_decisions.c.id > last_before, _decisions.c.outcome == "refused")
        refused = [(rows[one.recommendation_id], one.remark) for one in connection.execute(query.order_by("id"))]
        if not refused:
            raise
        raise refusal([f"{row.place}: cannot {row.action} {_name(row)}: {why}." for row, why in refused]) from None


def _decision(row: FilledRow) -> Decision:
    return Decision(row.action, row.quantity, row.snooze_until)


def _name(row: FilledRow) -> str:
    return item_name(row.sku, row.location or "")


def _differs(row: FilledRow, quantity: float) -> bool:
    return row.quantity is not None and not isclose(row.quantity, quantity, rel_tol=1e-9)


def _unused_changes(undecided: list[FilledRow], lines: dict[int, Row[Any]]) -> list[str]:
    notes = []
    for row in undecided:
        line = lines.get(row.recommendation_id)
        if line is not None and _differs(row, line.quantity):
            change = f"its quantity changed from {line.quantity:.12g} to {row.quantity:.12g}"
            notes.append(f"{row.place}: {_name(row)} has {change}, but no decision. It was not ordered.")
        elif row.snooze_until:
            notes.append(f"{row.place}: {_name(row)} has a snooze date, but no decision. Set that to reject.")
    return _first_few(notes, "with a change but no decision")


def _skipped(rows: list[FilledRow], earlier: dict[int, Row[Any]]) -> list[str]:
    if not rows:
        return []
    differing = []
    for row in rows:
        then = earlier[row.recommendation_id]
        is_approved = then.decision == "approve"
        if row.action != then.decision or (is_approved and _differs(row, then.quantity)):
            what = _PAST[then.decision] + (f" at {then.quantity:.12g}" if is_approved else "")
            way_out = "`replen cancel`" if is_approved else "`replen approve SKU`"
            differing.append(
                f"{row.place}: {_name(row)} was already {what} by {then.decided_by}, and that stands. "
                f"To change it, use {way_out}."
            )
    summary = f"Skipped {counted(len(rows), 'line')} already decided, so nothing is ordered twice"
    return [f"{summary}: {listed(map(_name, rows))}.", *_first_few(differing, "decided otherwise before")]


def _first_few(notes: list[str], sort: str) -> list[str]:
    return notes[:_MOST_NOTES] + [f"And {len(notes) - _MOST_NOTES:,} more {sort}."] * (len(notes) > _MOST_NOTES)
