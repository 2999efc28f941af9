"""Each further supplier of an item, as a product row of its own."""

import numpy as np
import pandas as pd

from replen import kinds
from replen.db import Connection
from replen.db.data.master_data import read_master_data

_OF_THE_SUPPLIER = ("supplier", "lead_time", "lead_time_days", "currency", "moq", "supplier_sku")
_ELSE_THE_PRODUCTS = ("unit_cost", "order_cost", "pack_size")
_ONLY_OWN = ("purchase_unit_size", "yield_rate", "yield_sigma")


def source_rows(connection: Connection, rows: pd.DataFrame) -> pd.DataFrame:
    """With the `row` of its item and its `number` there. `rows` have their defaults. A transfer has no sources."""
    bought = rows[rows["supplied_from"] == ""]
    stored = read_master_data(connection, kinds.SOURCES, "sku", bought["sku"].unique())
    if stored.empty:
        return stored
    found = (
        bought[["sku", "location", "supplier"]].reset_index(names="row").merge(stored, on="sku", suffixes=("_own", ""))
    )
    found = found[(found["location"] == "") | (found["location"] == found["location_own"])]
    found = found[found["supplier"] != found["supplier_own"]].sort_values(["row", "supplier", "location"])
    found = found.drop_duplicates(["row", "supplier"], keep="last").reset_index(drop=True)
    own = rows.iloc[found["row"]].reset_index(drop=True)
    own["pack_size"] = own["pack_size"].fillna(own["purchase_unit_size"])
    names = pd.util.hash_pandas_object(found["supplier"], index=False).to_numpy() >> np.uint64(1)
    has_price = found["unit_cost"].notna()
    return own.assign(
        **{name: found[name] for name in _OF_THE_SUPPLIER}
        | {name: found[name].fillna(own[name]) for name in _ELSE_THE_PRODUCTS},
        **dict.fromkeys(_ONLY_OWN, np.nan),
        priced_by=found["supplier"].where(has_price, own["priced_by"]),
        seed=own["seed"].to_numpy() ^ names.astype(np.int64),
        row=found["row"],
        number=found.groupby("row").cumcount() + 1,
    ).assign(currency=found["currency"].where(has_price, own["currency"]))
