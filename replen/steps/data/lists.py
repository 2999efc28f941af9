"""Stores lists of stock and of order lines, and acts on what they leave out."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from replen.arrays import Ints
from replen.db import Connection
from replen.db.data.batches import store_batches
from replen.db.data.items import catalogue, item_ids, read_items
from replen.db.data.loads import Load
from replen.db.data.stock import latest_counts, store_stock
from replen.db.orders.erp_lines import Scope, Stored, follow_absences, store_erp_lines
from replen.messages import Message, notices
from replen.order_book.book import IN_DOUBT, IN_FORCE
from replen.settings import Settings
from replen.steps.buying.settle import settle_decisions
from replen.wording import counted, item_name, listed

_MOST_NAMED = 5


@dataclass(frozen=True, slots=True)
class Coverage:
    """How far a list speaks for what it lacks."""

    is_complete: bool = False
    siblings: tuple[pd.DataFrame, ...] = ()  # the rows of the files that come with it
    unread: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))  # items with a bad source row
    # Of an earlier load of the very same rows. They are then not stored, and speak only for what that load could see.
    repeats_load: int | None = None


def store_counts(connection: Connection, rows: pd.DataFrame, load: Load, coverage: Coverage) -> list[Message]:
    ids = item_ids(connection, rows)
    counts = rows.reindex(columns=["date", "on_hand", "backorders", "expiry_date"]).assign(item_id=ids)
    counts = counts.astype({"date": "M8[s]", "expiry_date": "M8[s]"})
    elsewhere = [item_ids(connection, sibling) for sibling in coverage.siblings]
    absent = np.setdiff1d(catalogue(connection), np.concatenate([ids, coverage.unread, *elsewhere]))
    before = latest_counts(connection, absent, date.max)
    if coverage.repeats_load is not None:
        counts, absent = (
            counts[:0],
            np.setdiff1d(absent, before.loc[before["load_id"] > coverage.repeats_load, "item_id"]),
        )
    stocked = read_items(connection, np.intersect1d(absent, before.loc[before["on_hand"] != 0, "item_id"]))
    repeated, doubtful = store_stock(connection, counts, load, absent if coverage.is_complete else absent[:0])
    store_batches(connection, counts, load.id)

    said = [notices.SNAPSHOT_REPEATED] * bool(repeated)
    if not coverage.is_complete:
        stocked = stocked[stocked["location"].isin(rows["location"].unique())]
    if len(stocked):
        said.append((notices.STOCK_ZEROED if coverage.is_complete else notices.STOCK_ABSENT).of(items=_items(stocked)))
    if len(doubtful := doubtful[doubtful["item_id"].isin(ids)]):
        some = read_items(connection, doubtful["item_id"].to_numpy()[:_MOST_NAMED]).merge(
            doubtful, left_on="id", right_on="item_id"
        )
        texts = (
            f"{item_name(one.sku, one.location)} {one.net:,.12g} for about {one.expected:,.0f}"
            for one in _records(some)
        )
        said.append(notices.COUNTS_DOUBTFUL.of(counts=listed(texts, _MOST_NAMED, len(doubtful))))
    return said


def store_order_lines(
    connection: Connection, rows: pd.DataFrame, load: Load, coverage: Coverage, settings: Settings
) -> list[Message]:
    settle_decisions(connection, settings)  # An approval made with SQL may be among these lines already.
    rows = rows.assign(item_id=item_ids(connection, rows))
    keys = [
        one[["order_id", "line"]].astype("str").assign(item_id=item_ids(connection, one))
        for one in (rows[:0], *coverage.siblings)
    ]
    scope = Scope(coverage.is_complete, pd.concat(keys), coverage.unread)
    if coverage.repeats_load is not None:
        return _describe(follow_absences(connection, rows, load, scope, coverage.repeats_load))
    return _describe(store_erp_lines(connection, rows, load, scope, settings.planning.match_days))


def _describe(stored: Stored) -> list[Message]:
    said = []
    for lines, notice in (
        (stored.closed, notices.LINES_CLOSED),
        (stored.absent, notices.LINES_ABSENT),
        (stored.outdated, notices.ROWS_OUTDATED),
    ):
        if len(lines):
            texts = (f"{item_name(one.sku, one.location)} in {one.order_id}" for one in _records(lines[:_MOST_NAMED]))
            said.append(notice.of(lines=listed(texts, _MOST_NAMED, len(lines))))
    if heirs := {line for match in stored.matches if match.state in IN_FORCE for line in match.new}:
        said.append(notices.LINES_MATCHED.of(lines=counted(len(heirs), "line")))
    if doubtful := sum(match.state in IN_DOUBT for match in stored.matches):
        said.append(notices.MATCHES_IN_DOUBT.of(matches="1 match" if doubtful == 1 else f"{doubtful:,} matches"))
    return said


def _items(items: pd.DataFrame) -> str:
    return listed((item_name(one.sku, one.location) for one in _records(items[:_MOST_NAMED])), _MOST_NAMED, len(items))


def _records(rows: pd.DataFrame) -> list[Any]:
    return list(rows.itertuples())
