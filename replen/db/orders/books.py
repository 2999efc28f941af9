"""Reads items' books, lets the rules of the order book work on them, and stores what they changed."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, fields, replace
from datetime import date, timedelta
from typing import Any

from sqlalchemy import Connection, bindparam, delete, func, insert, or_, select, update

from replen.db import tables
from replen.db.orders.outbox import confirm_read_back, sent_as
from replen.db.orders.views import open_orders
from replen.db.sql.filters import among
from replen.order_book.book import IN_DOUBT, Book, Cause, Line, Match, MatchState, Receipt
from replen.order_book.matching import Evidence, match_lines, references_in
from replen.order_book.receipts import place_receipts
from replen.order_book.states import LineState, Origin

_lines, _receipts, _matches = tables.purchase_orders, tables.receipts, tables.matches
# A line that was due longer ago, and awaits nothing, is history.
_RECENT = timedelta(days=120)
_CHANGING = ("status", "replaced_by", "added_quantity", "supplier", "reference", "unit_cost")


def reconcile(
    connection: Connection, item_ids: Collection[int], evidence: Evidence, reported_on: Mapping[int, date] | None = None
) -> list[Match]:
    """Matches these items' lines and places their receipts. Returns the matches that are new."""
    made = []
    with open_books(connection, item_ids, evidence.day, also={*evidence.dropped, *(reported_on or ())}) as books:
        names = references_in(
            *(line.reference for book in books.values() for line in book.lines if not line.is_approval)
        )
        named = select(_lines.c.reference, _lines.c.order_id).where(among(connection, _lines.c.reference, names))
        orders_of = dict(connection.execute(named.where(_lines.c.origin == Origin.APPROVAL)).all()) if names else {}
        numbers = {line.order_id for book in books.values() for line in book.lines if not line.is_approval}
        evidence = replace(evidence, orders_of=orders_of, sent_as=sent_as(connection, numbers))
        for book in books.values():
            match_lines(book, evidence)
            place_receipts(book, reported_on or {})
            made += [match for match in book.matches if match.id is None]
    if made:
        confirm_read_back(connection)
    return made


def with_additions_since(connection: Connection, item_ids: Collection[int], load_id: int) -> list[int]:
    """Those of the items of which the ERP has ordered more since that load."""
    added = (_lines.c.added_load_id > load_id) & (_lines.c.added_quantity > 0)
    return list(
        connection.scalars(
            select(_lines.c.item_id).where(among(connection, _lines.c.item_id, item_ids), added).distinct()
        )
    )


@contextmanager
def open_books(
    connection: Connection, item_ids: Collection[int], day: date, also: Collection[int] = ()
) -> Iterator[dict[int, Book]]:
    """The books of these items, with their recent lines and the lines `also`. Changes are stored at the end."""
    books = _read(connection, item_ids, day, also) if len(item_ids) else {}
    before = _rows(books)
    yield books
    if unstored := [match for book in books.values() for match in book.matches if match.id is None]:
        last = connection.scalar(select(func.max(_matches.c.id))) or 0
        for number, match in enumerate(unstored, start=last + 1):
            match.id = number
    _write(connection, before, _rows(books))


def _read(connection: Connection, item_ids: Collection[int], day: date, also: Collection[int]) -> dict[int, Book]:
    # Someone who lives through the past has plans that lie long before the day of reading.
    since = min(day, connection.scalar(select(tables.runs.c.as_of).where(tables.runs.c.is_current)) or day) - _RECENT
    awaited = select(open_orders.c.line_id).where(open_orders.c.line_id == _lines.c.id).exists()
    is_recent = or_(
        _lines.c.due_date >= since, _lines.c.added_on >= since, among(connection, _lines.c.id, also), awaited
    )
    ids = set(connection.scalars(select(_lines.c.id).where(among(connection, _lines.c.item_id, item_ids), is_recent)))
    of_items = among(connection, _matches.c.item_id, item_ids)
    touching = select(_matches.c.id).where(
        of_items,
        or_(
            among(connection, _matches.c.old_id, ids),
            among(connection, _matches.c.new_id, ids),
            _matches.c.state.in_(IN_DOUBT),
        ),
    )
    pairs = connection.execute(
        select(_matches).where(_matches.c.id.in_(touching)).order_by(*_matches.primary_key)
    ).all()
    ids |= {line_id for pair in pairs for line_id in (pair.old_id, pair.new_id)}

    books, lines, matches = defaultdict[int, Book](Book), dict[int, Line](), dict[int, Match]()
    for row in connection.execute(select(_lines).where(among(connection, _lines.c.id, ids)).order_by(_lines.c.id)):
        lines[row.id] = _line(row._asdict())
        books[row.item_id].lines.append(lines[row.id])
    for row in connection.execute(select(_receipts).where(among(connection, _receipts.c.purchase_order_id, ids))):
        lines[row.purchase_order_id].receipts.append(Receipt(*(getattr(row, part.name) for part in fields(Receipt))))
    for pair in pairs:
        if pair.id not in matches:
            matches[pair.id] = Match(pair.id, {}, {}, MatchState(pair.state), Cause(pair.cause))
            books[pair.item_id].matches.append(matches[pair.id])
        matches[pair.id].old[lines[pair.old_id]] = LineState(pair.old_status)
        matches[pair.id].new[lines[pair.new_id]] = pair.quantity
    return dict(books)


def _line(row: dict[str, Any]) -> Line:
    row |= {
        "status": LineState(row["status"]),
        "origin": Origin(row["origin"]),
        "is_sent": row["sent_at"] is not None,
        "added_quantity": row["added_quantity"] or 0.0,
        "added_load_id": row["added_load_id"] or 0,
        "added_on": row["added_on"] or row["ordered_date"] or row["first_seen"],
        "receipts": [],
    }
    return Line(*(row[part.name] for part in fields(Line)))


# For lines, receipts and matches in turn: the rows of each, by its id or by itself.
_Rows = tuple[dict[int, dict[str, Any]], dict[Receipt, dict[str, Any]], dict[int | None, list[dict[str, Any]]]]


def _rows(books: dict[int, Book]) -> _Rows:
    lines = [line for book in books.values() for line in book.lines]
    return (
        {line.id: {name: getattr(line, name) for name in _CHANGING} for line in lines},
        {one: asdict(one) | {"purchase_order_id": line.id} for line in lines for one in line.receipts},
        {
            match.id: [
                {"id": match.id, "item_id": item_id, "state": match.state, "cause": match.cause}
                | {"old_id": old.id, "old_status": status, "new_id": new.id, "quantity": units}
                for old, status in match.old.items()
                for new, units in match.new.items()
            ]
            for item_id, book in books.items()
            for match in book.matches
        },
    )


def _write(connection: Connection, before: _Rows, now: _Rows) -> None:
    (lines_before, receipts_before, matches_before), (lines, receipts, matches) = before, now
    if changed := [row | {"which": key} for key, row in lines.items() if row != lines_before[key]]:
        connection.execute(update(_lines).where(_lines.c.id == bindparam("which")), changed)
    moved = {one: row for one, row in receipts.items() if row != receipts_before.get(one)}
    for one, row in moved.items():
        del row["id"]
        stored = update(_receipts).where(_receipts.c.id == one.id)
        connection.execute((insert(_receipts) if one.id is None else stored).values(row))
    if stale := [key for key, rows in matches_before.items() if rows != matches.get(key)]:
        connection.execute(delete(_matches).where(among(connection, _matches.c.id, stale)))
    if fresh := [row for key, rows in matches.items() if rows != matches_before.get(key) for row in rows]:
        connection.execute(insert(_matches), fresh)
