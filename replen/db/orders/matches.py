"""Matches as a buyer sees and settles them."""

from collections import defaultdict
from collections.abc import Collection
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, select, update

from replen.db import tables
from replen.db.data.selection import selected
from replen.db.sql.filters import among
from replen.messages.order_book import MATCH_CAUSES, MATCH_EFFECTS, MATCH_REASON, OTHER_SUPPLIER
from replen.order_book.book import Cause, MatchState
from replen.order_book.states import Origin
from replen.records import Selection
from replen.records.orders import ListedMatch

_lines, _items, _matches = tables.purchase_orders, tables.items, tables.matches


def read_matches(connection: Connection, selection: Selection, states: Collection[MatchState]) -> list[ListedMatch]:
    """Newest first."""
    old, new = _lines.alias(), _lines.alias()
    sides = [
        lines.c[name].label(f"{side}_{name}")
        for side, lines in (("old", old), ("new", new))
        for name in ("order_id", "reference", "origin", "supplier", "quantity")
    ]
    query = (
        select(_matches, *_items.c["sku", "location"], *sides)
        .join(_items, _items.c.id == _matches.c.item_id)
        .join(old, old.c.id == _matches.c.old_id)
        .join(new, new.c.id == _matches.c.new_id)
        .where(_matches.c.state.in_(states), *selected(connection, selection, old.c.supplier))
    )
    pairs = defaultdict(list)
    for row in connection.execute(query.order_by(_matches.c.id.desc(), _matches.c.old_id, _matches.c.new_id)):
        pairs[row.id].append(row)
    return list(map(_listed, pairs.values()))


def _listed(pairs: list[Any]) -> ListedMatch:
    first, olds, news = (
        pairs[0],
        {one.old_id: one for one in pairs}.values(),
        {one.new_id: one for one in pairs}.values(),
    )
    state, is_elsewhere = MatchState(first.state), first.new_supplier.casefold() != first.old_supplier.casefold()
    supplier = OTHER_SUPPLIER.of(supplier=first.new_supplier) if is_elsewhere and first.new_supplier else ""
    names = (one.old_reference if one.old_origin == Origin.APPROVAL else one.old_order_id for one in olds)
    return ListedMatch(
        match_id=first.id,
        state=state,
        sku=first.sku,
        location=first.location,
        supplier=first.old_supplier,
        was=", ".join(dict.fromkeys(names)),
        was_quantity=sum(one.old_quantity for one in olds),
        now=", ".join(dict.fromkeys(one.new_order_id for one in news)),
        now_quantity=sum(one.new_quantity for one in news),
        reason=str(
            MATCH_REASON.of(cause=MATCH_CAUSES[Cause(first.cause)], supplier=supplier, effect=MATCH_EFFECTS[state])
        ),
        decided_by=first.decided_by or "",
    )


def lines_of_matches(connection: Connection, ids: Collection[int]) -> dict[int, tuple[int, int]]:
    """The item id and one line id of each match that exists."""
    query = select(*_matches.c["id", "item_id", "old_id"]).where(among(connection, _matches.c.id, ids))
    return {row.id: (row.item_id, row.old_id) for row in connection.execute(query)}


def sign_matches(connection: Connection, ids: Collection[int], by: str) -> None:
    signed = update(_matches).where(among(connection, _matches.c.id, ids))
    connection.execute(signed.values(decided_by=by, decided_at=datetime.now(UTC)))
