"""Stock counts and snapshots."""

from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection, ScalarSelect, func, select

from replen import kinds
from replen.arrays import Ints
from replen.db import tables
from replen.db.data.expected_stock import compare_counts
from replen.db.data.loads import Load, reading_day
from replen.db.data.series import read_series
from replen.db.sql.bulk import delete_keys, read_frame, upsert_frame
from replen.db.sql.filters import among
from replen.tolerances import DECIMALS

_stock, _KEY = tables.stock, ["item_id", "date"]


def store_stock(connection: Connection, rows: pd.DataFrame, load: Load, sold_out: Ints) -> tuple[int, pd.DataFrame]:
    """The items `sold_out` get a count of 0, dated as the newest of the rows.

    Returns how many snapshots were left alone because this very file gave them before, and the item_id, net and
    expected of the counts that are far from what was expected.
    """
    counts = rows.groupby(_KEY, dropna=False, as_index=False)[["on_hand", "backorders"]].sum()
    counts = counts.round({"on_hand": DECIMALS, "backorders": DECIMALS})
    # 48 bits, so that it passes through a float unharmed.
    fingerprint = int(pd.util.hash_pandas_object(counts, index=False).to_numpy().sum() >> np.uint64(16))
    latest = pd.NaT if load.from_source or counts["date"].isna().any() else counts["date"].max()
    zeros = pd.DataFrame({"item_id": sold_out, "date": latest, "on_hand": 0.0, "backorders": 0.0})
    counts = pd.concat([counts, zeros.astype({"date": "M8[s]"})], ignore_index=True)
    is_undated = counts["date"].isna()
    counts = counts.assign(load_id=load.id, snapshot=is_undated, demand_included=0.0, fingerprint=np.nan)
    if not load.from_source and is_undated.any():
        stored = latest_counts(connection, counts["item_id"].unique(), date.max)
        seen = stored.loc[(stored["fingerprint"] == fingerprint) & (not load.forced), "item_id"]
        counts = counts[~(is_undated & counts["item_id"].isin(seen))]
        counts.loc[counts["snapshot"], "fingerprint"] = fingerprint
    counts["date"] = counts["date"].fillna(pd.Timestamp(reading_day(connection, load.today)))
    newest = counts.sort_values("date", kind="stable").drop_duplicates("item_id", keep="last")
    previous = pd.concat(
        [counts[:0], *(latest_counts(connection, part["item_id"].to_numpy(), day) for day, part in _by_day(newest))]
    )
    counts = counts.join(compare_counts(connection, newest, previous)).fillna({"doubtful": 0.0})
    upsert_frame(connection, _stock, counts[~counts["snapshot"]], _KEY)
    _store_snapshots(connection, counts[counts["snapshot"]], load.today)
    doubtful = counts[counts["doubtful"] == 1]
    repeated = int(is_undated.sum() - counts["snapshot"].sum())
    return repeated, doubtful[["item_id", "expected"]].assign(net=doubtful["on_hand"] - doubtful["backorders"])


def _by_day(counts: pd.DataFrame) -> list[tuple[date, pd.DataFrame]]:
    return [(part["date"].iloc[0].date(), part) for _, part in counts.groupby("date")]


def _store_snapshots(connection: Connection, snapshots: pd.DataFrame, today: date) -> None:
    if snapshots.empty:
        return
    day, ids = reading_day(connection, today), snapshots["item_id"].to_numpy()
    sold = read_series(connection, kinds.DEMAND, ids, ["quantity", "excluded"], day, day + timedelta(days=1))
    included = (sold["quantity"] + sold["excluded"]).set_axis(sold["item_id"]).reindex(ids, fill_value=0.0)
    upsert_frame(
        connection, _stock, snapshots.assign(date=pd.Timestamp(day), demand_included=included.to_numpy()), _KEY
    )


def include_first_demand(connection: Connection, today: date) -> None:
    """Snapshots loaded just before the first demand history are taken to include it, as if loaded just after."""
    snapshots = read_frame(connection, select(_stock).where(_stock.c.snapshot, _stock.c.date == today))
    delete_keys(connection, _stock, snapshots[_KEY])
    _store_snapshots(connection, snapshots, today)


def latest_counts(connection: Connection, ids: Ints, as_of: date, *, or_later_snapshot: bool = False) -> pd.DataFrame:
    """Each item's latest count on or before `as_of`; failing that, if wanted, its first snapshot after it."""
    items, other = tables.items, _stock.alias()

    def date_where(pick: Any, *conditions: Any) -> ScalarSelect[Any]:
        return select(pick(other.c.date)).where(other.c.item_id == items.c.id, *conditions).scalar_subquery()

    day: Any = date_where(func.max, other.c.date <= as_of)
    if or_later_snapshot:
        day = func.coalesce(day, date_where(func.min, other.c.snapshot))
    chosen = (
        select(items.c.id, day.label("day")).where(among(connection, items.c.id, ids)).cte().prefix_with("materialized")
    )
    query = select(_stock).join(chosen, (_stock.c.item_id == chosen.c.id) & (_stock.c.date == chosen.c.day))
    return read_frame(connection, query)
