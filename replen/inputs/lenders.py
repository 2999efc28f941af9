"""The product or category that lends its season to each item whose own history is short."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from replen.arrays import History, Lenders, Notes, add_note
from replen.db import Connection
from replen.db.data.items import read_items_of
from replen.db.data.life_cycle import category_samples, has_categories
from replen.forecast.seasons.lent import periods_on_sale, shows_a_year, would_borrow
from replen.inputs.context import LoadContext
from replen.inputs.products import Products
from replen.messages import input_notes

_MOST_MEMBERS = 20  # items that stand for one lender
_OWN_CATEGORY = 3  # its rank, after the three readings of `season_like`


def read_category_samples(connection: Connection, context: LoadContext) -> pd.DataFrame | None:
    """Of the items that have a year of sales by the end of the history."""
    default = dict(context.settings.defaults)["category"] or ""
    if not (default or has_categories(connection)):
        return None
    before = context.calendar.opening_date(context.end_period - round(context.calendar.periods_per_year) + 1)
    return category_samples(connection, before, _MOST_MEMBERS, default)


def with_lenders(
    connection: Connection,
    history: History,
    products: Products,
    context: LoadContext,
    history_of: Callable[[pd.DataFrame], History],
) -> tuple[History, Notes]:
    """The first that has a year of sales lends: `season_like` as a product here, as one anywhere, or as a category,
    and then the item's own category.
    """
    rows, calendar, notes = products.rows, context.calendar, Notes()
    known, is_named = history.before(context.period), (rows["season_like"] != "").to_numpy()
    young, borrows = would_borrow(known, calendar) & products.items.stocked, np.zeros(len(rows), dtype=bool)
    asking = rows[young & (is_named | (rows["category"] != "").to_numpy())]
    offers = _offers(connection, asking.reset_index(names="row"), context) if len(asking) else asking
    if len(offers):
        items = offers.drop_duplicates("id").sort_values("id")[["id", "sku", "location"]].reset_index(drop=True)
        theirs = history_of(items)
        offers = offers.assign(place=np.searchsorted(items["id"], offers["id"]))
        offers = offers[shows_a_year(theirs, calendar)[offers["place"]]]
        offers = offers[offers["rank"] == offers.groupby("row")["rank"].transform("min")]
        offers = offers.assign(lender=offers.groupby(["kind", "name", "at"]).ngroup())
        members = offers.drop_duplicates(["lender", "id"]).sort_values(["lender", "seed"])
        members = members.groupby("lender").head(_MOST_MEMBERS)
        season_from = np.full(len(rows), -1)
        season_from[offers["row"]] = offers["lender"]
        lenders = Lenders(theirs.take(members["place"].to_numpy()), members["lender"].to_numpy())
        history, borrows = history.replace(season_from=season_from, lenders=lenders), season_from >= 0
        for name, lent in offers.groupby("name")["row"]:
            add_note(notes, input_notes.BORROWED_SEASON.of(lender=name), np.isin(np.arange(len(rows)), lent))
        is_named = is_named & ~np.isin(np.arange(len(rows)), offers.loc[offers["rank"] < _OWN_CATEGORY, "row"])
    on_sale = periods_on_sale(known)
    short = young & (on_sale > 0) & (on_sale < round(calendar.periods_per_year))
    add_note(notes, input_notes.NO_SEASON_TO_LEND, young & is_named)
    add_note(notes, input_notes.SEASON_UNKNOWN, short & ~borrows & ~is_named)
    return history, notes


def _offers(connection: Connection, asking: pd.DataFrame, context: LoadContext) -> pd.DataFrame:
    """For each row that asks, the items of each lender that it may have, with that lender's rank."""
    named = asking[["row"]].assign(name=asking["season_like"], at=asking["location"])
    skus = read_items_of(connection, named["name"].unique())
    skus = skus.assign(name=skus["sku"])
    anywhere = named.assign(at="")
    offers = [
        named.merge(skus.assign(at=skus["location"]), on=["name", "at"]).assign(rank=0, kind=0),
        anywhere.merge(skus, on="name").assign(rank=1, kind=1),
    ]
    if context.category_samples is not None:
        members = context.category_samples.rename(columns={"category": "name"}).assign(kind=2)
        offers.append(anywhere.merge(members, on="name").assign(rank=2))
        offers.append(anywhere.assign(name=asking["category"]).merge(members, on="name").assign(rank=_OWN_CATEGORY))
    return pd.concat(offers, ignore_index=True)
