"""Firm customer orders: those still to come, and those that are past their date and have not been shipped."""

from datetime import timedelta

import numpy as np
import pandas as pd

from replen import kinds
from replen.arrays import CustomerOrders, Floats
from replen.db import Connection
from replen.db.data.demand import read_customer_orders
from replen.db.data.series import read_series
from replen.db.sql.bulk import day_numbers
from replen.inputs.context import LoadContext
from replen.periods import date_of
from replen.tolerances import DECIMALS

# An order that is later than this has been dropped, or was shipped under another code.
LONGEST_DELAY_DAYS = 90
_EARLY_DAYS = 7  # by which an order may be shipped before its date


def load_customer_orders(
    connection: Connection, links: pd.DataFrame, size: int, context: LoadContext
) -> tuple[CustomerOrders, Floats]:
    """Also returns each item's late units, which are wanted now. A backtest's own history says what was shipped."""
    since = context.as_of - timedelta(days=0 if context.is_backtest else LONGEST_DELAY_DAYS)
    firm = read_customer_orders(connection, links["item_id"].unique(), since)
    if firm.empty:
        return CustomerOrders.none(size), np.zeros(size)
    firm = firm.assign(day=day_numbers(firm["date"]), ordered=day_numbers(firm["ordered_date"]))
    if context.is_backtest:
        # A plan is made at the start of its period, so it knows only the orders of earlier days.
        firm = firm[firm["ordered"].notna()]
        known = np.where(firm["ordered"] < context.day, context.period, context.calendar.period_of(firm["ordered"]) + 1)
    else:
        firm = firm[~(firm["ordered"] > context.day)]
        is_late = firm["day"] < context.day
        firm.loc[is_late, "quantity"] = _unshipped(connection, firm[is_late], context)
        known = np.full(len(firm), context.period)
    firm = firm.assign(known=known).merge(links, on="item_id")
    row, quantity = firm["row"].to_numpy(dtype=np.int64), (firm["quantity"] * firm["usage"]).to_numpy()
    period = np.maximum(context.calendar.period_of(firm["day"]), context.period)
    late = np.bincount(row, quantity * (firm["day"] < context.day), size).astype(np.float64)
    return CustomerOrders(size, row, period, quantity, firm["known"].to_numpy(dtype=np.int64)), late


def _unshipped(connection: Connection, late: pd.DataFrame, context: LoadContext) -> "pd.Series[float]":
    """What the demand from around each order's date on leaves of it. Any sale may have been the shipment."""
    if late.empty:
        return late["quantity"]
    first_day = np.fmax(late["day"] - _EARLY_DAYS, late["ordered"])
    ids, columns = np.unique(late["item_id"]), ["quantity", "excluded"]
    sold = read_series(connection, kinds.DEMAND, ids, columns, date_of(int(first_day.min())), context.as_of)
    events = pd.concat(
        [
            late[["item_id"]].assign(day=first_day - 0.5, change=late["quantity"]),
            sold[["item_id", "day"]].assign(change=-np.maximum(sold[columns].sum(axis=1), 0)),
        ]
    ).sort_values(["item_id", "day"], ignore_index=True)
    owed = events.groupby("item_id")["change"].cumsum().groupby(events["item_id"])
    # Sales with no order waiting are ordinary ones, and leave no credit for a later order.
    left = (owed.last() - owed.min().clip(upper=0)).round(DECIMALS)
    newer = late["quantity"][::-1].groupby(late["item_id"]).cumsum() - late["quantity"]
    return (late["item_id"].map(left) - newer).clip(lower=0, upper=late["quantity"])
