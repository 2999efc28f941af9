"""Demand, stock and what customers await, from Odoo's stock moves and quantities on hand."""

from collections.abc import Iterator
from datetime import date

import pandas as pd

from replen.connectors.odoo.catalogue import Catalogue
from replen.connectors.odoo.client import Domain, typed
from replen.tolerances import DECIMALS

PENDING = ("state", "not in", ("draft", "done", "cancel"))
_FIELDS: dict[str, type] = {
    **dict.fromkeys(("product_id", "product_uom", "location_id", "location_dest_id"), int),
    **dict.fromkeys(("quantity", "product_uom_qty"), float),
    **dict.fromkeys(("state", "date"), str),
}
# What goes to these is used up: by a customer, or as a component.
_USERS = ("customer", "production")
_USED = [("location_id.usage", "=", "internal"), ("location_dest_id.usage", "in", _USERS)]
_RETURNED = [("location_id.usage", "=", "customer"), ("location_dest_id.usage", "=", "internal")]
_ITEM = ["sku", "location"]


def move_pages(catalogue: Catalogue, domain: Domain, limit: int | None = None, **more: type) -> Iterator[pd.DataFrame]:
    """With `sku`, `day`, `units`, and the warehouses `sender` and `receiver`, either of which may be empty."""
    domain = [("product_id.is_storable", "=", True), *domain]
    for page in catalogue.client.pages("stock.move", domain, [*_FIELDS, *more], limit):
        moves = typed(page, _FIELDS | more)
        moves = moves[moves["product_id"].isin(catalogue.products.index)]
        # After a short delivery the quantity asked for stays as it was.
        moved = moves["quantity"].where(moves["state"] == "done", moves["product_uom_qty"])
        yield moves.assign(
            sku=moves["product_id"].map(catalogue.products["sku"]).astype("str"),
            day=catalogue.local_days(moves["date"]),
            units=catalogue.in_stock_units(moved, moves["product_uom"], moves["product_id"]),
            sender=moves["location_id"].map(catalogue.places["location"]).fillna("").astype("str"),
            receiver=moves["location_dest_id"].map(catalogue.places["location"]).fillna("").astype("str"),
        )


def read_moves(catalogue: Catalogue, domain: Domain, **more: type) -> pd.DataFrame:
    return pd.concat(move_pages(catalogue, domain, None, **more))


def demand(catalogue: Catalogue, since: date, limit: int | None) -> pd.DataFrame:
    """What was shipped or used, less returns. Unlike sales orders, that covers the till and the parts of kits."""
    domain = [("state", "=", "done"), ("date", ">=", f"{since} 00:00:00"), "|", "&", *_USED, "&", *_RETURNED]
    totals = []
    for moves in move_pages(catalogue, domain, limit):
        rows = moves.assign(
            location=moves["sender"] + moves["receiver"],
            date=moves["day"],
            quantity=moves["units"].where(moves["sender"] != "", -moves["units"]),
        )
        totals.append(_summed(rows[rows["location"] != ""], [*_ITEM, "date"]))
    return _summed(pd.concat(totals), [*_ITEM, "date"])


def promised(catalogue: Catalogue) -> pd.DataFrame:
    """Confirmed deliveries and components that have yet to leave: sku, location, date and quantity."""
    moves = read_moves(catalogue, [PENDING, *_USED])
    rows = moves.assign(location=moves["sender"], date=moves["day"], quantity=moves["units"])
    return _summed(rows[rows["location"] != ""], [*_ITEM, "date"])


def stock(catalogue: Catalogue, due: pd.DataFrame, leaving: pd.DataFrame) -> pd.DataFrame:
    """`due` is owed to customers. `leaving` is to go to another warehouse, where it counts as on order already."""
    quants = catalogue.client.table(
        "stock.quant",
        [("location_id.usage", "=", "internal"), ("quantity", "!=", 0)],
        product_id=int,
        location_id=int,
        quantity=float,
    )
    held = pd.DataFrame(
        {
            "sku": quants["product_id"].map(catalogue.products["sku"]),
            "location": quants["location_id"].map(catalogue.places["location"]),
            "on_hand": quants["quantity"],
        }
    )
    rows = pd.concat(
        [
            held[held["sku"].notna() & (held["location"].fillna("") != "")],
            leaving[_ITEM].assign(on_hand=-leaving["quantity"]),
            due[_ITEM].assign(backorders=due["quantity"]),
        ]
    )
    # A product that is nowhere in stock would otherwise be planned for no warehouse at all.
    nowhere = catalogue.products.loc[~catalogue.products["sku"].isin(rows["sku"]), ["sku"]]
    rows = pd.concat([rows, nowhere.assign(location=catalogue.warehouses.query("active")["code"].iloc[0])])
    return rows.groupby(_ITEM, as_index=False)[["on_hand", "backorders"]].sum().round(DECIMALS)


def _summed(rows: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    return rows.groupby(key, as_index=False)[["quantity"]].sum().round(DECIMALS)
