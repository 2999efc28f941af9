"""Bills of materials: a component's demand is that of the products made from it."""

import numpy as np
import pandas as pd

from replen import kinds
from replen.arrays import Floats, Items, Mask
from replen.db import Connection
from replen.db.data.items import read_items, read_items_of
from replen.db.data.master_data import applicable, read_master_data, with_product_rows
from replen.inputs.context import LoadContext
from replen.planning.costs import complete_costs


def _bills_of(connection: Connection, products: pd.DataFrame) -> pd.DataFrame:
    """row, component, location and usage for each of `products` that is assembled."""
    stored = read_master_data(connection, kinds.BILLS_OF_MATERIALS, "sku", products["sku"].unique())
    bills = applicable(products, stored, "sku")
    return bills.assign(location=products["location"].to_numpy()[bills["row"]], usage=bills["usage"].fillna(1.0))


def assembled(connection: Connection, items: pd.DataFrame) -> Mask:
    return np.isin(np.arange(len(items)), _bills_of(connection, items)["row"])


def demand_links(connection: Connection, items: pd.DataFrame) -> pd.DataFrame:
    """row, item_id and usage: each item itself, then each product at its location that holds it at any depth."""
    links = pd.DataFrame({"row": np.arange(len(items)), "item_id": items["id"], "usage": 1.0})
    level, above = items[["sku", "location"]].assign(row=links["row"], usage=1.0), []
    while len(level := _one_level_up(connection, level)):
        above.append(level)
    if not above:
        return links
    reached = pd.concat(above)
    known = read_items_of(connection, reached["sku"].unique())
    reached = reached.merge(known.rename(columns={"id": "item_id"}), on=["sku", "location"])
    return pd.concat([links, reached.groupby(["row", "item_id"], as_index=False)[["usage"]].sum()], ignore_index=True)


def _one_level_up(connection: Connection, level: pd.DataFrame) -> pd.DataFrame:
    uses = read_master_data(connection, kinds.BILLS_OF_MATERIALS, "component", level["sku"].unique())
    if uses.empty:
        return uses
    parts = level.rename(columns={"sku": "component"})
    products = parts.merge(uses[["component", "sku"]], on="component")[["sku", "location"]].drop_duplicates()
    bills = _bills_of(connection, products.reset_index(drop=True))[["sku", "location", "component", "usage"]]
    joined = parts.merge(bills, on=["component", "location"])
    joined = joined.assign(usage=joined["usage_x"] * joined["usage_y"])
    return joined.groupby(["sku", "location", "row"], as_index=False)[["usage"]].sum()


def kit_holding_costs(connection: Connection, links: pd.DataFrame, size: int, context: LoadContext) -> Floats:
    """For each component, the holding cost of the kit that one missing unit holds up, as a mean over its products."""
    uses = links.iloc[size:]
    if uses.empty:
        return np.full(size, np.nan)
    products = read_items(connection, uses["item_id"].unique())
    level, bought = products[["sku", "location"]].assign(item_id=products["id"], usage=1.0), []
    while len(level):
        bills = _bills_of(connection, level)
        bought.append(level[~np.isin(np.arange(len(level)), bills["row"])])
        above = level.iloc[bills["row"]].reset_index(drop=True)
        level = above.assign(sku=bills["component"], usage=above["usage"] * bills["usage"])
    parts = with_product_rows(connection, pd.concat(bought, ignore_index=True), context.settings)
    given = Items.of(len(parts), unit_cost=parts["unit_cost"], holding_cost=parts["holding_cost"])
    holding = complete_costs(given, context.settings, context.calendar)[0].holding_cost
    kits = (parts["usage"] * holding).groupby(parts["item_id"]).sum()
    per_unit = uses["item_id"].map(kits) / uses["usage"]
    return per_unit.groupby(uses["row"]).mean().reindex(range(size)).to_numpy(dtype=np.float64)
