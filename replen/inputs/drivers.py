"""Each item's promotions, selling prices and uplifts."""

from hashlib import blake2b

import numpy as np
import pandas as pd

from replen import kinds
from replen.arrays import Ints, Overrides
from replen.db import Connection
from replen.db.data.items import read_items
from replen.db.data.master_data import has_rows, read_master_data, with_product_rows
from replen.db.sql.bulk import day_numbers
from replen.inputs.context import LoadContext
from replen.inputs.padding import lists_of
from replen.known import Drivers, Prices, Promotions

_DRIVERS = (kinds.PROMOTIONS, kinds.PRICES, kinds.FORECAST_OVERRIDES)


def load_drivers(
    connection: Connection, items: pd.DataFrame, links: pd.DataFrame, context: LoadContext
) -> Drivers | None:
    """`links` has the row and item_id of each item whose demand is in a row's history, and the day `until` which."""
    if not any(has_rows(connection, kind) for kind in _DRIVERS):
        return None
    named = with_product_rows(connection, read_items(connection, links["item_id"].unique()), context.settings)
    named = named[["id", "sku", "location", "category"]]
    own = items[["id"]].merge(named, how="left").reset_index(names="row")
    sources = links.merge(named, left_on="item_id", right_on="id")
    overrides = _for_items(
        own, read_master_data(connection, kinds.FORECAST_OVERRIDES, "sku", own["sku"].unique()), "sku"
    )
    drivers = Drivers(
        _promotions(connection, sources, len(own), context),
        _prices(connection, own),
        _overrides(overrides[overrides["uplift"].notna()].assign(quantity=np.nan), len(own)),
        _numbers(own["sku"]),
        _numbers(own["category"]),
    )
    return drivers if drivers.has_any.any() else None


def load_overrides(connection: Connection, rows: pd.DataFrame) -> Overrides:
    stored = read_master_data(connection, kinds.FORECAST_OVERRIDES, "sku", rows["sku"].unique())
    return _overrides(_for_items(rows[["sku", "location"]].reset_index(names="row"), stored, "sku"), len(rows))


def _overrides(found: pd.DataFrame, size: int) -> Overrides:
    days = found.assign(first_day=day_numbers(found["start_date"]), last_day=day_numbers(found["end_date"]))
    return lists_of(Overrides, days, size)


def _for_items(items: pd.DataFrame, stored: pd.DataFrame, on: str) -> pd.DataFrame:
    """Those for every location come first, so that a location's own has the last word where they overlap."""
    keys = items[[name for name in ("row", "until", on, "location") if name in items]]
    if stored.empty:
        return stored.assign(row=0, until=np.inf)
    is_general = stored["location"] == ""
    general = keys.drop(columns="location").merge(stored[is_general], on=on)
    return pd.concat([general, keys.merge(stored[~is_general], on=[on, "location"])], ignore_index=True)


def _promotions(connection: Connection, sources: pd.DataFrame, size: int, context: LoadContext) -> Promotions:
    stored = read_master_data(connection, kinds.PROMOTIONS, "sku", ["", *sources["sku"].unique()])
    stored = stored.assign(
        first_day=day_numbers(stored["start_date"]),
        last_day=day_numbers(stored["end_date"].fillna(stored["start_date"])),
        type=_numbers(stored["type"].str.lower()),
        known_from=context.first_plan_after(day_numbers(stored["announced_date"]) - 1),
    )
    of_category = stored["sku"] == ""
    found = pd.concat(
        [_for_items(sources, stored[~of_category], "sku"), _for_items(sources, stored[of_category], "category")]
    )
    found = found.assign(last_day=np.minimum(found["last_day"], found["until"]))
    found = found[found["first_day"] <= found["last_day"]].sort_values("row", kind="stable")
    names = ("row", "first_day", "last_day", "type", "known_from")
    return Promotions(size, *(found[name].to_numpy(dtype=np.int64, copy=True) for name in names))


def _prices(connection: Connection, items: pd.DataFrame) -> Prices:
    found = _for_items(items, read_master_data(connection, kinds.PRICES, "sku", items["sku"].unique()), "sku")
    row, day = found["row"].to_numpy(dtype=np.int64), day_numbers(found["date"]).astype(np.int64)
    order = np.lexsort((day, row))
    return Prices(len(items), row[order], day[order], found["price"].to_numpy()[order])


def _numbers(codes: "pd.Series[str]") -> Ints:
    """They depend on the codes alone, so that all chunks agree."""
    places, distinct = pd.factorize(codes)
    hashes = [int.from_bytes(blake2b(code.encode(), digest_size=6).digest()) for code in distinct.tolist()]
    return np.array(hashes, dtype=np.int64)[places]
