"""The rules of each item's supplier."""

from typing import Any

import numpy as np
import pandas as pd

from replen import kinds
from replen.arrays import CapacityChanges, Shutdowns
from replen.db import Connection
from replen.db.data.master_data import applicable, read_master_data
from replen.db.sql.bulk import day_numbers
from replen.inputs.context import LoadContext
from replen.inputs.padding import lists_of
from replen.periods import EVERY_DAY


def supplier_rows(connection: Connection, rows: pd.DataFrame) -> pd.DataFrame:
    """The suppliers' row that applies to each item, with `scope`: the location whose own capacity it uses, if any."""
    suppliers = read_master_data(connection, kinds.SUPPLIERS, "supplier", rows["supplier"].unique())
    own = (
        applicable(rows, suppliers.assign(scope=suppliers["location"]), "supplier").set_index("row").reindex(rows.index)
    )
    # A row without a location is one capacity for all the locations that have none of their own.
    shared = suppliers[suppliers["location"] == ""].set_index("supplier")["capacity"]
    return own.assign(
        scope=own["scope"].where(own["capacity"].notna()).fillna(""),
        capacity=own["capacity"].fillna(rows["supplier"].map(shared).astype(np.float64)),
    )


def price_currencies(connection: Connection, rows: pd.DataFrame) -> "pd.Series[str]":
    """Of each row's price: its own, or else that of the supplier that it is `priced_by`."""
    suppliers = read_master_data(connection, kinds.SUPPLIERS, "supplier", rows["priced_by"].unique())
    named = applicable(rows.assign(supplier=rows["priced_by"]), suppliers[suppliers["currency"] != ""], "supplier")
    return rows["currency"].mask(
        rows["currency"] == "", named.set_index("row")["currency"].reindex(rows.index).fillna("")
    )


def supplier_columns(
    connection: Connection, rows: pd.DataFrame, own: pd.DataFrame, context: LoadContext
) -> dict[str, Any]:
    """Columns of `Items`, from what `supplier_rows` gave."""

    def spans(kind: kinds.Kind) -> pd.DataFrame:
        stored = read_master_data(connection, kind, "supplier", rows["supplier"].unique())
        if stored.empty:
            return stored
        stored = stored.assign(first_day=day_numbers(stored["start_date"]), last_day=day_numbers(stored["end_date"]))
        current = stored[stored["last_day"] >= context.day - 31]
        return rows[["supplier"]].reset_index(names="row").merge(current, on="supplier")

    scopes = own[["scope", "capacity"]].assign(supplier=rows["supplier"])
    day_codes, day_lists = pd.factorize(own["order_days"].where(own["order_days"].fillna("") != "", rows["order_days"]))
    masks = [
        sum(1 << kinds.WEEKDAYS.index(day) for day in days.split(",")) if days else EVERY_DAY for days in day_lists
    ]
    changes = spans(kinds.CAPACITIES)
    if len(changes):
        first, after = (context.calendar.period_of(days) for days in (changes["first_day"], changes["last_day"] + 1))
        capacity = changes["capacity"] * _shares(scopes)[changes["row"]]
        changes = changes.assign(first_period=first, last_period=np.maximum(after - 1, first), capacity=capacity)
    return {
        "supplier": np.where(rows["supplier"] == "", -1, scopes.groupby(["supplier", "scope"]).ngroup()),
        "capacity": own["capacity"].to_numpy(),
        "minimum_order_value": own["minimum_order_value"].fillna(0).to_numpy(),
        "supplier_order_cost": own["order_cost"].fillna(0).to_numpy(),
        "container_volume": own["container_volume"].to_numpy(),
        "order_days": np.array(masks, dtype=np.int64)[day_codes],
        "shutdowns": lists_of(Shutdowns, spans(kinds.SHUTDOWNS), len(rows)),
        "capacity_changes": lists_of(CapacityChanges, changes, len(rows)),
    }


def _shares(scopes: pd.DataFrame) -> Any:
    """A dated capacity is the supplier's as a whole, so locations with capacities of their own divide it as those."""
    distinct = scopes.drop_duplicates(["supplier", "scope"])
    is_even = ~(distinct["capacity"] > 0).groupby(distinct["supplier"]).transform("all")
    weight = distinct["capacity"].mask(is_even, 1.0)
    distinct = distinct.assign(share=weight / weight.groupby(distinct["supplier"]).transform("sum"))
    return scopes.merge(distinct, how="left", on=["supplier", "scope"])["share"].to_numpy()
