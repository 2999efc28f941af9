"""Columns that a file may have beside those of its kind. They are folded into the kind's own, and are not stored."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from replen.kinds import KINDS, MAX_AMOUNT, Column, Kind

_DECIMALS = 6
_OF_ORDERS = (
    Column("outstanding_quantity", "number", "What is still to be delivered", minimum=-MAX_AMOUNT),
    Column("base_quantity", "number", "The quantity in stock units, where the order is in another unit"),
    Column("order_unit_quantity", "number", "What `base_quantity` is in the order's unit, if that is not `quantity`"),
)
_HELPERS = {
    "purchase-orders": _OF_ORDERS,
    "customer-orders": (*_OF_ORDERS, Column("delivered_quantity", "number", "What the customer has had")),
    "products": (Column("price_unit", "number", "The units that `unit_cost` pays for", zero_is_unset=True),),
}


@cache
def with_helpers(kind_name: str) -> Kind:
    """The kind as it is read."""
    kind = KINDS[kind_name]
    return replace(kind, columns=kind.columns + _HELPERS.get(kind_name, ()))


def fold_helpers(rows: pd.DataFrame, kind_name: str) -> pd.DataFrame:
    """The rows with the kind's own columns alone, in its order."""
    if "price_unit" in rows and "unit_cost" in rows:
        rows["unit_cost"] /= rows["price_unit"].fillna(1)
    if "base_quantity" in rows:
        size = rows["base_quantity"] / rows.get("order_unit_quantity", rows["quantity"])
        size = size.where(np.isfinite(size) & (size > 0), 1)
        for name in {"quantity", "received_quantity", "outstanding_quantity", "delivered_quantity"} & set(rows):
            rows[name] = (rows[name] * size).round(_DECIMALS)
    if kind_name == "customer-orders" and {"outstanding_quantity", "delivered_quantity"} & set(rows):
        stated = rows.reindex(columns=["outstanding_quantity", "delivered_quantity"])
        left = stated["outstanding_quantity"].fillna(rows["quantity"] - stated["delivered_quantity"].fillna(0))
        rows["quantity"] = left.clip(0, rows["quantity"]).round(_DECIMALS)
    elif "outstanding_quantity" in rows:
        _fold_outstanding(rows)
    names = [name for name in KINDS[kind_name].names if name in rows]
    return rows if names == list(rows) else rows[names]


def _fold_outstanding(lines: pd.DataFrame) -> None:
    """What is outstanding is the last word: a line that was cut short awaits less than ordered minus received."""
    outstanding = lines["outstanding_quantity"].clip(0, lines["quantity"])
    received = (lines["quantity"] - outstanding).round(_DECIMALS)
    if "received_quantity" in lines:
        received = lines["received_quantity"].fillna(received)
        lines["quantity"] = np.fmin(lines["quantity"], (received + outstanding).round(_DECIMALS))
    lines["received_quantity"] = received
