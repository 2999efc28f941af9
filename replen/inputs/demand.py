"""Demand by period, and what is known of the demand to come."""

from dataclasses import dataclass
from datetime import date
from functools import partial

import numpy as np
import pandas as pd

from replen import kinds
from replen.arrays import Floats, History, Notes, add_note
from replen.db import Connection
from replen.db.data import series
from replen.db.data.demand import with_demand_before
from replen.db.data.items import read_items, read_items_of
from replen.db.state import newest_date, oldest_date
from replen.inputs.bills import demand_links
from replen.inputs.context import LoadContext
from replen.inputs.drivers import load_drivers
from replen.inputs.lenders import with_lenders
from replen.inputs.padding import by_period
from replen.inputs.products import Products
from replen.messages import input_notes
from replen.periods import date_of, weekday_of


@dataclass(frozen=True, slots=True)
class Demand:
    history: History
    sold: pd.DataFrame  # row, day and quantity from the day asked for on, excluded rows included
    notes: Notes  # on what the history borrows and lacks


def load_demand(connection: Connection, products: Products, context: LoadContext, since: date) -> Demand:
    """The history for forecasts, and each day's sales from `since` on for moving stock forward."""
    size = len(products.rows)
    rows = _linked_rows(connection, products.links, size, context, since)
    history = _with_handovers(
        connection, _history(connection, rows, products.links, size, context), products.rows, context
    )

    donors, notes = _donor_links(connection, products.rows), Notes()
    links = _with_replaced(products.links, products.rows, context)
    if len(donors):
        lent = _history(connection, _linked_rows(connection, donors, 0, context), donors, size, context)
        own_from = context.calendar.opening_day(context.first_period + np.isnan(history.demand).sum(axis=1))
        until = np.minimum(own_from[donors["row"]], context.day) - 1
        links = pd.concat([links, donors.assign(until=until)])
        gaps = np.isnan(history.demand) & ~np.isnan(lent.demand)
        history.demand[gaps], history.in_stock[gaps] = lent.demand[gaps], lent.in_stock[gaps]
        add_note(notes, input_notes.BORROWED_HISTORY, np.asarray(gaps.any(axis=1)))
    history = history.replace(drivers=load_drivers(connection, products.rows, links, context))
    history, seasons = with_lenders(connection, history, products, context, partial(_history_of, connection, context))

    recent = rows[rows["day"] >= np.datetime64(since).astype(int)]
    sold = recent[["row", "day"]].assign(quantity=recent["quantity"] + recent["excluded"])
    return Demand(history, sold, notes | seasons)


def _history_of(connection: Connection, context: LoadContext, items: pd.DataFrame) -> History:
    """Of any items, given by id, sku and location."""
    links = demand_links(connection, items)
    history = _history(connection, _linked_rows(connection, links, 0, context), links, len(items), context)
    drivers = load_drivers(connection, items, _with_replaced(links, items, context), context)
    return _with_handovers(connection, history, items, context).replace(drivers=drivers)


def _with_replaced(links: pd.DataFrame, items: pd.DataFrame, context: LoadContext) -> pd.DataFrame:
    """The links, and those to the products that each item replaces, all with no end."""
    if context.successions is not None:
        old = (
            items[["id"]].reset_index(names="row").merge(context.successions.handovers, left_on="id", right_on="new_id")
        )
        links = pd.concat([links, old[["row"]].assign(item_id=old["old_id"])])
    return links[["row", "item_id"]].assign(until=np.inf)


def _with_handovers(connection: Connection, history: History, items: pd.DataFrame, context: LoadContext) -> History:
    """Adds the demand of the products that each item replaces, since both may sell while one gives way to the other."""
    if context.successions is None:
        return history
    handovers = (
        items[["id"]].reset_index(names="row").merge(context.successions.handovers, left_on="id", right_on="new_id")
    )
    for _, step in handovers.groupby("steps"):
        rows = step["row"].to_numpy()
        named = read_items(connection, step["old_id"].to_numpy())
        links = demand_links(connection, step[["old_id"]].merge(named, left_on="old_id", right_on="id"))
        old = _history(connection, _linked_rows(connection, links, 0, context), links, len(rows), context)
        demand, in_stock = history.demand[rows], history.in_stock[rows]
        handed = old.demand * step["share"].to_numpy()[:, None]
        history.demand[rows] = np.where(np.isnan(demand), handed, demand + np.nan_to_num(handed))
        # A new product is out of stock before its launch, and an old one is once it has run down.
        launched = np.logical_or.accumulate(demand > 0, axis=1)
        either = np.where(handed > 0, np.maximum(in_stock, old.in_stock), in_stock)
        history.in_stock[rows] = np.where(launched, either, old.in_stock)
    return history


def _linked_rows(
    connection: Connection, links: pd.DataFrame, own: int, context: LoadContext, since: date = date.max
) -> pd.DataFrame:
    """Demand rows with the `row` that each counts for. The first `own` links are the items themselves."""
    first_day, end_day = context.calendar.opening_day([context.first_period, context.end_period])
    since, before = min(since, date_of(first_day)), max(date_of(end_day), context.as_of)
    ids = np.unique(links["item_id"].to_numpy())
    rows = series.read_series(connection, kinds.DEMAND, ids, ["quantity", "excluded"], since, before)
    if len(links) == own:
        return rows.assign(row=pd.Index(ids).get_indexer(pd.Index(rows["item_id"])))
    rows = rows.merge(links, on="item_id")
    return rows.assign(quantity=rows["quantity"] * rows["usage"], excluded=rows["excluded"] * rows["usage"])


def _history(
    connection: Connection, rows: pd.DataFrame, links: pd.DataFrame, size: int, context: LoadContext
) -> History:
    width = max(context.end_period - context.first_period, 0)
    row, column = rows["row"].to_numpy(), context.calendar.period_of(rows["day"]) - context.first_period
    demand = by_period(row, column, rows["quantity"].to_numpy(), size, width)
    first_column = np.full(size, width)
    np.minimum.at(first_column, row, column)
    first_column[links.loc[links["item_id"].isin(_began_earlier(connection, links, context)), "row"]] = 0
    demand[np.arange(width) < first_column[:, None]] = np.nan
    return History(
        context.first_period, demand, _in_stock(connection, links.drop_duplicates("row"), size, width, context)
    )


def _began_earlier(connection: Connection, links: pd.DataFrame, context: LoadContext) -> list[int]:
    """The items that have a row before the history's first period."""
    first_day = context.calendar.opening_date(context.first_period)
    if (oldest_date(connection) or first_day) >= first_day:
        return []
    return with_demand_before(connection, links["item_id"], first_day)


def _in_stock(connection: Connection, links: pd.DataFrame, size: int, width: int, context: LoadContext) -> Floats:
    calendar = context.calendar
    if newest_date(connection, kinds.AVAILABILITY) is None:
        return np.ones((size, width))
    edges = calendar.first_day(context.first_period + np.arange(width + 1))
    ids = np.unique(links["item_id"].to_numpy())
    rows = series.read_series(connection, kinds.AVAILABILITY, ids, ["in_stock"], date_of(edges[0]), date_of(edges[-1]))
    rows = rows.merge(links, on="item_id")
    if context.daily_rows:
        rows = rows[np.isin(weekday_of(rows["day"]), calendar.working_days)]
    row, column = rows["row"].to_numpy(), calendar.period_of(rows["day"]) - context.first_period
    out = by_period(row, column, 1 - rows["in_stock"].to_numpy(), size, width)
    listed = by_period(row, column, np.ones(len(rows)), size, width)
    # Where rows are days, a day that is not listed was in stock. Otherwise each row stands for its whole period.
    days = np.diff(edges) * len(calendar.working_days) / 7 if context.daily_rows and calendar.period != "day" else 1
    return np.asarray(1 - out / np.maximum(listed, days))


def _donor_links(connection: Connection, rows: pd.DataFrame) -> pd.DataFrame:
    """For items with a `like_sku`, that product at the same location."""
    wanted = rows.loc[rows["like_sku"] != "", ["like_sku", "location"]].reset_index(names="row")
    known = read_items_of(connection, wanted["like_sku"].unique())
    donors = wanted.merge(known, left_on=["like_sku", "location"], right_on=["sku", "location"])
    return donors[["row"]].assign(item_id=donors["id"], usage=1.0)
