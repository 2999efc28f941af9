"""Finds the stored line of each delivery, where one order has several of one item and the export numbers none.

The reader names such lines by their due dates. A date may move, and the last delivery left is no longer one of several,
so a name alone would store the same delivery twice.
"""

import re
from itertools import count

import pandas as pd

from replen.db import Connection
from replen.db.data.items import read_items_of
from replen.db.orders.purchase_orders import has_dated_lines, read_orders
from replen.order_book.states import LineState
from replen.periods import date_of

_DATED = r"(?:^|/)\d{4}-\d\d-\d\d(?:/\d+)?$"
_GROUP = ["order_id", "sku", "location", "number"]


def with_stored_lines(connection: Connection, rows: pd.DataFrame) -> pd.DataFrame:
    """The order lines, with `line` changed where one is stored under another."""
    names = rows["line"].astype("str")
    if not (names.str.contains(_DATED).any() or has_dated_lines(connection)):
        return rows
    items = read_items_of(connection, rows["sku"].unique().tolist()).rename(columns={"id": "item_id"})
    found = read_orders(connection, rows["order_id"].unique().tolist())
    if found.lines.empty:
        return rows
    received = found.receipts.groupby("line")["quantity"].sum().reindex(found.lines.index, fill_value=0)
    stored = found.lines.assign(
        awaited=(found.lines["status"] == LineState.OPEN) & (found.lines["quantity"] > received)
    )
    new = (
        rows[_GROUP[:3]]
        .astype("str")
        .assign(line=names, due_date=rows["due_date"].to_numpy().astype("M8[D]").astype(int))
    )
    both = pd.concat(
        [new.assign(row=rows.index), stored.merge(items, on="item_id")[[*new, "awaited"]]], ignore_index=True
    )
    both["number"] = both["line"].str.replace(_DATED, "", regex=True)
    is_split = (both["number"] != both["line"]).groupby([both[name] for name in _GROUP]).transform("any")
    changes: dict[int, str] = {}
    for _, lines in both[is_split].groupby(_GROUP):
        changes |= _matched(lines[lines["row"].notna()], lines[lines["row"].isna()])
    names.update(pd.Series(changes, dtype="str"))
    return rows.assign(line=names.astype("category"))


def _matched(new: pd.DataFrame, stored: pd.DataFrame) -> dict[int, str]:
    """Each new row's line: that of a stored one with its due date, or else of the awaited one that is due nearest."""
    incoming = {
        int(row): (line, int(due)) for row, line, due in zip(new["row"], new["line"], new["due_date"], strict=True)
    }
    # A line that names another date than its own was not named by the reader, but comes from `replen export`.
    lines = {
        row: line for row, (line, due) in incoming.items() if re.search(_DATED, line) and str(date_of(due)) not in line
    }
    pairs = [
        (abs(due - stored_due), line != name, row, name)
        for row, (line, due) in incoming.items()
        for name, stored_due, awaited in zip(stored["line"], stored["due_date"], stored["awaited"], strict=True)
        if awaited or due == stored_due
    ]
    for *_, row, name in sorted(pairs):
        if row not in lines and name not in lines.values():
            lines[row] = name
    for row, (line, due) in incoming.items():
        if row not in lines:
            taken, dated = {*stored["line"], *lines.values()}, f"{new['number'].iloc[0]}/{date_of(due)}".lstrip("/")
            others = (f"{dated}/{turn}" for turn in count(2))
            lines[row] = next(name for names in ([line, dated], others) for name in names if name not in taken)
    return lines
