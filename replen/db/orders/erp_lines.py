"""Stores what a file or a source says of its order lines."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection, func, select, update

from replen.arrays import Ints
from replen.db import tables
from replen.db.data.loads import Load, reading_day
from replen.db.orders.books import open_books, reconcile
from replen.db.orders.erp_receipts import follow_totals, with_totals
from replen.db.orders.order_lines import move_lines
from replen.db.orders.views import open_orders
from replen.db.sql.bulk import read_frame, upsert_frame
from replen.db.sql.filters import among
from replen.order_book.book import Match
from replen.order_book.matching import Evidence
from replen.order_book.states import Doubt, LineState, Move, Origin, left_by
from replen.tolerances import DECIMALS

_lines, _receipts, _items = tables.purchase_orders, tables.receipts, tables.items
KEY = ["order_id", "line", "item_id"]
_OF_AN_ORDER = ["order_id", "item_id"]
_FEW_LINES = 5


@dataclass(frozen=True, slots=True)
class Scope:
    """How far a list of lines speaks for those that it lacks."""

    is_complete: bool
    elsewhere: pd.DataFrame  # the KEY of lines in files that come with it
    unread: Ints  # items that it says nothing of, since their rows were bad


@dataclass(frozen=True, slots=True)
class Stored:
    matches: list[Match]  # the new ones
    # These have order_id, sku and location.
    absent: pd.DataFrame  # awaited lines that it lacks, and that still count
    closed: pd.DataFrame  # those that were closed for it
    outdated: pd.DataFrame  # rows that were left out as older than what is stored


def store_erp_lines(connection: Connection, rows: pd.DataFrame, load: Load, scope: Scope, match_days: int) -> Stored:
    """`rows` has an item_id. Only its columns change, and only where the ERP now says something else than before."""
    day = reading_day(connection, load.today)
    rows = rows.astype(
        {name: "str" for name in ("order_id", "line", "supplier", "status", "reference") if name in rows}
    )
    stored = _stored_as(connection, rows)
    if _bring_back(connection, stored, day):
        stored = _stored_as(connection, rows)
    rows = with_totals(rows)
    is_outdated = (
        _outdated(connection, rows, stored) if not (load.from_source or load.forced) else pd.Series(False, rows.index)
    )
    outdated, listed = rows[is_outdated], stored["id"].dropna()
    _set_doubt(connection, stored.loc[is_outdated, "id"], Doubt.FEWER_RECEIVED, day)
    rows, stored = rows[~is_outdated], stored[~is_outdated]

    lines = _merged(connection, rows, stored, load, pd.Timestamp(day))
    is_changed = _differ(lines, stored[lines.columns]).any(axis=1)
    absent = _absent(connection, listed, rows, load, scope)
    upsert_frame(connection, _lines, lines[is_changed], KEY)
    rows = rows.assign(id=stored["id"].fillna(_stored_as(connection, rows[stored["id"].isna()])["id"]).astype(np.int64))

    dropped = _dropped(lines, stored)
    if scope.is_complete:
        dropped = pd.concat([dropped, _close(connection, absent, day)])
    awaited = absent[absent["is_awaited"] == 1]
    unlisted = frozenset(() if scope.is_complete else awaited["id"].tolist())
    evidence = Evidence(day, match_days, {}, load.id, dict(zip(dropped.index, dropped, strict=True)), unlisted)
    changed = pd.concat([rows.loc[is_changed, "item_id"], absent.loc[absent["id"].isin(dropped.index), "item_id"]])
    touched = _with_earlier_lines(connection, changed, load)
    risen = rows[rows["item_id"].isin(touched) & (rows["total"] > stored["stated_received"].fillna(0))]
    reported_on = risen["received_date"].fillna(pd.Timestamp(day)).dt.date.set_axis(risen["id"])
    matches = reconcile(connection, touched, evidence, reported_on.to_dict())
    follow_totals(connection, rows.assign(total_before=stored["stated_received"]), load, day)

    awaited = awaited[~awaited["id"].isin([line.id for match in matches for line in match.old if line.replaced_by])]
    # A file that repeats a line with no change, or lacks few, may well be meant as the whole list.
    if not scope.is_complete and ((~is_changed).any() or len(awaited) <= max(len(rows), _FEW_LINES)):
        _set_doubt(connection, awaited["id"], Doubt.MISSING, day)
    return (
        Stored(matches, awaited[:0], awaited, outdated)
        if scope.is_complete
        else Stored(matches, awaited, awaited[:0], outdated)
    )


def follow_absences(connection: Connection, rows: pd.DataFrame, load: Load, scope: Scope, first_load: int) -> Stored:
    """For a complete list that was loaded before. It may be old, so a later line is closed only if it is due."""
    day, rows = reading_day(connection, load.today), rows.astype({"order_id": "str", "line": "str"})
    absent = _absent(connection, _stored_as(connection, rows)["id"].dropna(), rows, load, scope)
    awaited = absent[absent["is_awaited"] == 1]
    is_due = (awaited["due_date"] <= pd.Timestamp(day)) | (awaited["load_id"] < first_load)
    _close(connection, awaited[is_due], day)
    _set_doubt(connection, awaited.loc[~is_due, "id"], Doubt.MISSING, day)
    return Stored([], awaited[~is_due], awaited[is_due], rows[:0])


def _stored_as(connection: Connection, rows: pd.DataFrame) -> pd.DataFrame:
    """For each row, the stored line with its key, or nothing but the key."""
    columns = [column for column in _lines.c if column.name != "sent_at"]
    query = select(*columns).where(among(connection, _lines.c.order_id, rows["order_id"].unique()))
    return rows[KEY].merge(read_frame(connection, query), how="left", on=KEY).set_axis(rows.index)


def _bring_back(connection: Connection, stored: pd.DataFrame, day: date) -> bool:
    """An ERP's line that is listed again was not renumbered after all."""
    back = stored[stored["replaced_by"].notna() & (stored["origin"] != Origin.APPROVAL)]
    back = back[back["status"].isin([LineState.REPLACED, LineState.GONE])]
    ids = set(back["id"].astype(int))
    with open_books(connection, set(back["item_id"]), day, also=ids) as books:
        for book in books.values():
            for match in book.in_force():
                if any(line.id in ids for line in match.old):
                    book.part(match)
    return bool(ids)


def _outdated(connection: Connection, rows: pd.DataFrame, stored: pd.DataFrame) -> "pd.Series[bool]":
    """Fewer received than before, and no date to show that this is a correction."""
    is_fewer = rows["total"] < stored["stated_received"]
    if not is_fewer.any():
        return is_fewer
    latest = _by_line(connection, stored.loc[is_fewer, "id"], func.max(_receipts.c.date), ~_receipts.c.by_hand)
    return is_fewer & ~(rows["received_date"] >= latest.reindex(stored["id"]).set_axis(rows.index))


def _by_line(connection: Connection, ids: "pd.Series[Any]", total: Any, condition: Any) -> "pd.Series[Any]":
    query = select(_receipts.c.purchase_order_id, total.label("total")).group_by(_receipts.c.purchase_order_id)
    found = read_frame(
        connection, query.where(among(connection, _receipts.c.purchase_order_id, ids.astype(int)), condition)
    )
    return found.set_index("purchase_order_id")["total"]


def _merged(
    connection: Connection, rows: pd.DataFrame, stored: pd.DataFrame, load: Load, day: pd.Timestamp
) -> pd.DataFrame:
    lines, is_new = rows[KEY].copy(), stored["id"].isna()
    if "from_location" in rows:
        senders = rows["from_location"].astype("str")
        rows = rows.assign(from_location=senders, supplier=senders.mask(senders == "", rows.get("supplier", "")))
    for name in ("supplier", "reference", "from_location"):  # An empty cell is no reason to forget these.
        lines[name] = (
            (rows[name].where(rows[name] != "") if name in rows else stored[name]).fillna(stored[name]).fillna("")
        )
    lines["ordered_date"] = (
        rows["ordered_date"].fillna(stored["ordered_date"]) if "ordered_date" in rows else stored["ordered_date"]
    )
    for name in ("quantity", "due_date"):
        lines[name] = rows[name].mask((rows[name] == stored[f"stated_{name}"]) & (not load.forced), stored[name])
        lines[f"stated_{name}"] = rows[name]
    # Some lists give only what is outstanding, which falls by what the buyer has already received by hand.
    fall = (stored["quantity"] - lines["quantity"]).round(DECIMALS).where(rows["total"].isna())
    if (fall > 0).any():
        by_hand = _by_line(connection, stored.loc[fall > 0, "id"], func.sum(_receipts.c.quantity), _receipts.c.by_hand)
        is_rest = fall == by_hand.round(DECIMALS).reindex(stored["id"]).to_numpy()
        lines["quantity"] = lines["quantity"].mask(is_rest, stored["quantity"])
    lines["stated_received"] = rows["total"].fillna(stored["stated_received"])
    lines["status"], lines["stated_status"] = _states(rows, stored, load)

    is_reopened = stored["status"].isin([LineState.CLOSED, LineState.CANCELLED]) & (lines["status"] == LineState.OPEN)
    is_doubted = is_reopened & (not (load.from_source or load.forced))
    lines["doubt"] = np.where(is_doubted, Doubt.REOPENED.value, "")
    lines["doubt_since"] = pd.Series(day, rows.index).where(is_doubted)
    lines["origin"] = Origin.SOURCE.value if load.from_source else stored["origin"].fillna(Origin.FILE.value)
    lines["origin"] = lines["origin"].mask(stored["status"] == LineState.REPLACED, stored["origin"])
    lines["first_seen"], lines["load_id"] = stored["first_seen"].fillna(day), stored["load_id"].fillna(load.id)

    # Units that the current plan has seen are old news, and a new rise takes their place.
    rise = (lines["quantity"] - stored["quantity"].fillna(0)).round(DECIMALS)
    plan_knew = connection.scalar(select(tables.runs.c.load_id).where(tables.runs.c.is_current)) or 0
    is_news = is_new | ((rise > 0) & ~(stored["added_load_id"] > plan_knew))
    lines["added_quantity"] = rise.where(is_news, (stored["added_quantity"].fillna(0) + rise).clip(lower=0))
    lines["added_load_id"] = stored["added_load_id"].mask(is_new | (rise > 0), load.id)
    lines["added_on"] = lines["ordered_date"].where(is_new).fillna(day).where(is_news, stored["added_on"])
    return lines


def _states(rows: pd.DataFrame, stored: pd.DataFrame, load: Load) -> tuple["pd.Series[str]", "pd.Series[str]"]:
    """Each line's state, and the one that the ERP has stated."""

    def moved(states: "pd.Series[str]", move: Move, which: Any) -> "pd.Series[str]":
        return states.mask(which, states.replace({old.value: new.value for old, new in left_by(move).items()}))

    before = stored["stated_status"].fillna("").replace([LineState.GONE.value, ""], LineState.OPEN.value)
    stated = rows["status"].fillna("").replace("", LineState.OPEN.value) if "status" in rows else before
    # An old export must not bring back what the source has since dropped.
    may_reappear = (stored["origin"] != Origin.SOURCE) | load.from_source
    states = moved(stored["status"].fillna(LineState.OPEN.value), Move.REAPPEAR, may_reappear)
    for move in (Move.OPEN, Move.CLOSE, Move.CANCEL):
        states = moved(states, move, (stated == move) & ((stated != before) | (load.forced and "status" in rows)))
    return states, stated


def _dropped(lines: pd.DataFrame, stored: pd.DataFrame) -> "pd.Series[float]":
    """The units that open lines have lost, by line id."""
    units = (stored["quantity"] - lines["quantity"]).mask(lines["status"] == LineState.CANCELLED, stored["quantity"])
    lost = (units > 0) & (stored["status"] == LineState.OPEN)
    return units[lost].set_axis(stored.loc[lost, "id"].astype(int))


def _differ(one: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    return (one != other) & ~(one.isna() & other.isna())


def _absent(
    connection: Connection, listed: "pd.Series[Any]", rows: pd.DataFrame, load: Load, scope: Scope
) -> pd.DataFrame:
    """The lines that the ERP last gave as open, and that are not listed now."""
    is_spoken_for: Any = _lines.c.origin.in_([Origin.FILE, *[Origin.SOURCE] * scope.is_complete])
    if load.from_source:  # A file may have brought the same order earlier, with its lines numbered in another way.
        is_same_order = among(connection, _lines.c.order_id, rows["order_id"].unique())
        is_spoken_for = (_lines.c.origin == Origin.SOURCE) | ((_lines.c.origin == Origin.FILE) & is_same_order)
    query = select(
        *_lines.c["id", *KEY, "quantity", "due_date", "status", "load_id", "origin"],
        *_items.c["sku", "location"],
        open_orders.c.line_id.is_not(None).label("is_awaited"),
    )
    query = query.join(_items, _items.c.id == _lines.c.item_id).outerjoin(
        open_orders, open_orders.c.line_id == _lines.c.id
    )
    is_open = (_lines.c.status == LineState.OPEN) | (_lines.c.stated_status == LineState.OPEN)
    query = query.where(is_spoken_for, is_open, _lines.c.status != LineState.REPLACED)
    lines = read_frame(connection, query if scope.is_complete else query.where(open_orders.c.line_id.is_not(None)))
    is_elsewhere = pd.MultiIndex.from_frame(lines[KEY]).isin(list(scope.elsewhere[KEY].itertuples(index=False)))
    in_scope = scope.is_complete or rows.empty or lines["location"].isin(rows["location"].unique())
    if load.from_source:
        same_item = pd.MultiIndex.from_frame(lines[_OF_AN_ORDER]).isin(list(rows[_OF_AN_ORDER].itertuples(index=False)))
        in_scope = (lines["origin"] == Origin.SOURCE) | same_item
    return lines[~lines["id"].isin(listed) & ~lines["item_id"].isin(scope.unread) & ~is_elsewhere & in_scope]


def _close(connection: Connection, absent: pd.DataFrame, day: date) -> "pd.Series[float]":
    """Returns the quantity of each line that was open, by its id."""
    these = update(_lines).where(among(connection, _lines.c.id, absent["id"]))
    connection.execute(these.values(stated_status=LineState.GONE, doubt="", doubt_since=day))
    move_lines(connection, absent["id"].tolist(), Move.VANISH)
    return absent[absent["status"] == LineState.OPEN].set_index("id")["quantity"]


def _set_doubt(connection: Connection, ids: "pd.Series[Any]", doubt: Doubt, day: date) -> None:
    if len(ids):
        connection.execute(
            update(_lines).where(among(connection, _lines.c.id, ids.astype(int))).values(doubt=doubt, doubt_since=day)
        )


def _with_earlier_lines(connection: Connection, item_ids: "pd.Series[int]", load: Load) -> list[int]:
    """A first history has nothing to be matched with, and is spared the work."""
    is_earlier = (_lines.c.load_id < load.id) | (_lines.c.origin == Origin.APPROVAL)
    query = select(_lines.c.item_id).where(among(connection, _lines.c.item_id, item_ids.unique()), is_earlier)
    return list(connection.scalars(query.distinct()))
