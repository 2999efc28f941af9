"""Turns the ERP's running total of each line into dated receipts."""

from collections.abc import Collection
from datetime import date

import numpy as np
import pandas as pd
from sqlalchemy import Connection, delete, select

from replen.db import tables
from replen.db.data.loads import Load
from replen.db.orders.counted_receipts import find_in_snapshots
from replen.db.sql.bulk import insert_frame, read_frame, upsert_frame
from replen.db.sql.filters import among
from replen.tolerances import DECIMALS

_lines, _receipts = tables.purchase_orders, tables.receipts


def with_totals(rows: pd.DataFrame) -> pd.DataFrame:
    """Adds `total`, which is NaN where a row says nothing of receipts, and `received_date` if that is lacking."""
    given = rows.reindex(columns=["received_quantity", "received_date"]).astype({"received_date": "M8[s]"})
    total = given["received_quantity"].fillna(rows["quantity"].where(given["received_date"].notna()))
    return rows.assign(total=total.round(DECIMALS), received_date=given["received_date"])


def follow_totals(connection: Connection, rows: pd.DataFrame, load: Load, day: date) -> None:
    """`rows` has id, due_date, received_date, total and total_before. What a buyer entered is never taken back."""
    rows = rows[rows["total"].notna()].set_index("id")
    if rows.empty:
        return
    query = select(_receipts).where(among(connection, _receipts.c.purchase_order_id, rows.index))
    stored = read_frame(connection, query.order_by(_receipts.c.date, _receipts.c.id))
    known = stored.groupby("purchase_order_id")["quantity"].sum().reindex(rows.index, fill_value=0.0)
    rise = (rows["total"] - known).round(DECIMALS)

    new, today = rows[rise > 0], pd.Timestamp(day)
    # With no date, what came before the line was first seen came when it was due, or else yesterday.
    first_seen = new.index.isin(connection.scalars(select(_lines.c.id).where(_lines.c.load_id == load.id)).all())
    earlier = new["due_date"].mask(new["due_date"] >= today, today - pd.Timedelta(days=1))
    is_older = ~(new["ordered_date"] > earlier) if "ordered_date" in new else True
    guess = earlier.where(first_seen & is_older, today)
    added = {"purchase_order_id": new.index, "date": new["received_date"].fillna(guess), "quantity": rise[rise > 0]}
    flags = {"load_id": load.id, "date_guessed": new["received_date"].isna(), "by_hand": False}
    insert_frame(connection, _receipts, pd.DataFrame(added | flags))
    fall = (rows["total_before"] - rows["total"]).clip(upper=-rise).clip(lower=0).fillna(0)
    _correct(connection, stored, fall[rise <= 0], rows["received_date"])
    find_in_snapshots(connection, load.id, day)


def restore_totals(connection: Connection, item_ids: Collection[int], load: Load, day: date) -> None:
    """After a buyer's receipts have gone back to another line, the ERP's total is made up anew."""
    query = select(*_lines.c["id", "due_date"], _lines.c.stated_received.label("total"))
    rows = read_frame(
        connection, query.where(among(connection, _lines.c.item_id, item_ids), _lines.c.replaced_by.is_(None))
    )
    follow_totals(
        connection, rows.assign(total_before=rows["total"], received_date=np.datetime64("NaT", "s")), load, day
    )


def _correct(
    connection: Connection, receipts: pd.DataFrame, fall: "pd.Series[float]", dates: "pd.Series[date]"
) -> None:
    """Takes a fall in the total off the newest receipts, and gives the last one left the date now stated."""
    receipts = receipts[receipts["purchase_order_id"].isin(fall.index)].iloc[::-1]
    line, by_hand = receipts["purchase_order_id"], receipts["by_hand"] == 1
    left = (receipts["quantity"].mask(by_hand, 0).groupby(line).cumsum() - fall.reindex(line).to_numpy()).round(
        DECIMALS
    )
    stays = by_hand | (left > 0)
    connection.execute(delete(_receipts).where(among(connection, _receipts.c.id, receipts.loc[~stays, "id"])))

    kept = receipts.assign(quantity=np.minimum(receipts["quantity"], left))[stays]
    is_last = ~kept["purchase_order_id"].duplicated()
    stated = dates.reindex(kept["purchase_order_id"]).set_axis(kept.index).where(is_last)
    kept = kept.assign(date=stated.fillna(kept["date"]), date_guessed=kept["date_guessed"].where(stated.isna(), 0))
    changing = ["quantity", "date", "date_guessed"]
    is_changed = (kept[changing] != receipts.loc[kept.index, changing]).any(axis=1) & (kept["by_hand"] == 0)
    upsert_frame(connection, _receipts, kept[is_changed], ["id"])
