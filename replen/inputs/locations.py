"""What an item's location, and the warehouse that supplies it, add to its product row."""

import numpy as np
import pandas as pd

from replen import kinds
from replen.arrays import Ints
from replen.db import Connection
from replen.db.data.items import read_items_of
from replen.db.data.master_data import read_master_data, with_stored_rows

_LEAD_TIMES = ["lead_time", "lead_time_days"]
# A row that is meant for buying says nothing of these for a transfer.
_TERMS_OF_PURCHASE = [*_LEAD_TIMES, "moq", "order_cost", "yield_rate", "yield_sigma"]


def with_locations(connection: Connection, rows: pd.DataFrame) -> pd.DataFrame:
    """`rows` are stored product rows, before [defaults] fill them. They gain `order_days` and `from_seed`."""
    places = read_master_data(connection, kinds.LOCATIONS, "location", rows["location"].unique())
    is_transferred = rows["supplied_from"] != ""
    if places.empty and not is_transferred.any():
        return rows.assign(order_days="", from_seed=-1)
    family = read_items_of(connection, rows.loc[is_transferred, "sku"].unique()).set_index(["sku", "location"])
    rows = _with_rows_from_above(connection, rows, family)
    is_for_buying = (
        is_transferred & (rows["row_location"] != rows["location"]) & (rows["from_location"].fillna("") == "")
    )
    rows.loc[is_for_buying, _TERMS_OF_PURCHASE] = np.nan
    place = places.set_index("location").reindex(rows["location"]).set_axis(rows.index)
    # A location's lead time is that of its usual route.
    on_route = place["from_location"].fillna("") == rows["supplied_from"]
    is_general = is_transferred & (rows["row_location"] != rows["location"])
    applies = (on_route | (place["from_location"] == "")) & place[_LEAD_TIMES].notna().any(axis=1)
    applies &= rows[_LEAD_TIMES].isna().all(axis=1) | is_general
    rows.loc[applies, _LEAD_TIMES] = place.loc[applies, _LEAD_TIMES]
    above = _rows_above(family, rows["sku"], rows["supplied_from"])
    from_seed = np.where(is_transferred, np.append(family["seed"].to_numpy(), -1)[above], -1)
    return rows.assign(order_days=place["order_days"].fillna(""), from_seed=from_seed)


def _rows_above(family: pd.DataFrame, skus: "pd.Series[str]", locations: "pd.Series[str]") -> Ints:
    return np.asarray(family.index.get_indexer(pd.MultiIndex.from_arrays([skus, locations])), dtype=np.int64)


def _with_rows_from_above(connection: Connection, rows: pd.DataFrame, family: pd.DataFrame) -> pd.DataFrame:
    """A shop with no product row takes that of the nearest warehouse with one."""
    asked = rows.loc[rows["gone"].isna() & (rows["supplied_from"] != ""), ["sku", "supplied_from"]]
    while len(asked):
        above = asked.rename(columns={"supplied_from": "location"})
        found = with_stored_rows(connection, above.reset_index(drop=True)).set_axis(asked.index)
        found = found[found["gone"].notna()].drop(columns=["sku", "location"])
        found = found.assign(from_location="", min_stock=np.nan, max_stock=np.nan, holding_cost=np.nan, solver="")
        for name in found.columns:
            rows[name] = rows[name].mask(rows.index.isin(found.index), found[name].reindex(rows.index))
        rest = above.drop(index=found.index)
        further = family["supplied_from"].to_numpy()[_rows_above(family, rest["sku"], rest["location"])]
        asked = rest[["sku"]].assign(supplied_from=further)[further != ""]
    return rows


def without_suppliers(rows: pd.DataFrame) -> pd.DataFrame:
    """A transfer is under no supplier's rules. `priced_by` keeps the supplier, whose currency its price is in."""
    return rows.assign(priced_by=rows["supplier"], supplier=rows["supplier"].mask(rows["supplied_from"] != "", ""))
