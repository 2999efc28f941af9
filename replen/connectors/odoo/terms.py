"""Products, suppliers and their terms, from Odoo's price lists and reordering rules."""

import numpy as np
import pandas as pd

from replen.connectors.odoo.catalogue import Catalogue

_OF_A_PURCHASE = ["lead_time_days", "moq"]
_UNSET_PRICE = 1  # what Odoo gives a new product


def read_rules(catalogue: Catalogue) -> pd.DataFrame:
    """By product and warehouse. Those at 0 and 0 are the ones that Odoo's replenishment report makes by itself."""
    domain = [("active", "=", True), "|", ("product_min_qty", "!=", 0), ("product_max_qty", "!=", 0)]
    numbers = dict.fromkeys(("product_min_qty", "product_max_qty"), float)
    rules = catalogue.client.table(
        "stock.warehouse.orderpoint", domain, product_id=int, warehouse_id=int, trigger=str, **numbers
    )
    rules = rules[
        rules["product_id"].isin(catalogue.products.index) & rules["warehouse_id"].isin(catalogue.warehouses.index)
    ]
    rules = rules.assign(is_automatic=rules["trigger"] == "auto", top=rules[list(numbers)].max(axis=1))
    return rules.groupby(["product_id", "warehouse_id"]).agg(
        min_stock=("product_min_qty", "sum"), max_stock=("top", "sum"), is_automatic=("is_automatic", "any")
    )


def products(catalogue: Catalogue, rules: pd.DataFrame, resupplied: "pd.Series[str]") -> pd.DataFrame:
    """A row for each product, and with several warehouses a further one for each of the `rules`."""
    known, client = catalogue.products, catalogue.client
    terms = _terms(catalogue).drop_duplicates("product").set_index("product").reindex(known.index)
    is_priced, is_packed = terms["unit_cost"] > 0, terms["size"].fillna(1) != 1
    is_for_sale = known["lst_price"] > known["standard_price"].clip(lower=0)
    rows = pd.DataFrame(
        {
            "sku": known["sku"],
            "location": "",
            "description": [
                name.removeprefix(f"[{code}]").strip()
                for name, code in zip(known["display_name"], known["default_code"], strict=True)
            ],
            "category": known["categ_id"].map(client.table("product.category", complete_name=str)["complete_name"]),
            "active": known["active"] & known["purchase_ok"],
            "unit_cost": terms["unit_cost"].where(is_priced, known["standard_price"]),
            "currency": terms["currency"].where(is_priced),
            "selling_price": known["lst_price"].where(is_for_sale & (known["lst_price"] != _UNSET_PRICE)),
            "volume": known["volume"],
            "purchase_unit": terms["product_uom_id"].map(catalogue.units["name"]).where(is_packed),
            "purchase_unit_size": terms["size"].where(is_packed),
            **{name: terms[name] for name in ("supplier", "supplier_sku", *_OF_A_PURCHASE)},
        }
    )
    levels = rules[["min_stock", "max_stock"]].reset_index("warehouse_id")
    location = levels.pop("warehouse_id").map(catalogue.warehouses["code"])
    if len(catalogue.warehouses) == 1:
        return rows.join(levels[~levels.index.duplicated()])
    own = rows.reindex(levels.index).assign(location=location, **{name: levels[name] for name in levels.columns})
    own.loc[own["location"].isin(resupplied.index).to_numpy(), _OF_A_PURCHASE] = np.nan
    return pd.concat([rows, own])


def sources(catalogue: Catalogue) -> pd.DataFrame:
    terms = _terms(catalogue)
    further = terms[terms.duplicated("product")].rename(columns={"size": "pack_size"})
    return further[["sku", "supplier", "supplier_sku", "unit_cost", "currency", "pack_size", *_OF_A_PURCHASE]]


def price_breaks(catalogue: Catalogue) -> pd.DataFrame:
    """Of each product's own vendor. Odoo takes the cheapest row that a quantity allows."""
    own = _terms(catalogue).drop_duplicates("product")[["product", "partner_id", "currency_id", "moq"]]
    rows = catalogue.offers.merge(own, on=["product", "partner_id", "currency_id"])
    rows = rows[rows["unit_cost"] > 0].sort_values(["product", "quantity", "unit_cost"])
    rows = rows[rows["unit_cost"] == rows.groupby("product")["unit_cost"].cummin()]
    rows = rows.drop_duplicates(["product", "unit_cost"])
    return rows.loc[rows["quantity"] > rows["moq"], ["sku", "quantity", "unit_cost"]]


def suppliers(catalogue: Catalogue) -> pd.DataFrame:
    vendors = catalogue.vendors[catalogue.vendors.index.isin(catalogue.offers["partner_id"])]
    towns = (vendors["zip"] + " " + vendors["city"]).str.strip()
    lines = zip(vendors["street"], vendors["street2"], towns, vendors["country_code"], strict=True)
    return vendors[["supplier", "email"]].assign(address=[", ".join(filter(None, parts)) for parts in lines])


def exchange_rates(catalogue: Catalogue) -> pd.DataFrame:
    """Odoo takes a currency with no rate for worth 1. It is left out, so that its products are refused by name."""
    known = catalogue.currencies
    known = known[(known["date"] != "") & (catalogue.currency_codes(known.index.to_series()) != "")]
    return pd.DataFrame({"currency": known["name"], "rate": known["inverse_rate"]})[known["active"]]


def resupplied(catalogue: Catalogue) -> "pd.Series[str]":
    """The warehouse that supplies each, where it names just one, and that one names none."""
    active = catalogue.warehouses[catalogue.warehouses["active"]]
    codes, named = active["code"], active["resupply_wh_ids"]
    pairs = {codes[key]: ids[0] for key, ids in zip(active.index, named, strict=True) if len(ids) == 1}
    return pd.Series({code: codes[key] for code, key in pairs.items() if named.get(key) == []}, dtype="str")


def first_rows(catalogue: Catalogue) -> pd.DataFrame:
    """For each product and vendor, in Odoo's order of choice, the row for the smallest order."""
    offers = catalogue.offers
    turn = offers.groupby(["product", "partner_id"], sort=False).ngroup()
    return offers.assign(turn=turn).sort_values(["turn", "quantity", "unit_cost"]).drop_duplicates("turn")


def _terms(catalogue: Catalogue) -> pd.DataFrame:
    rows = first_rows(catalogue)
    return rows.assign(
        # Odoo writes 0 when it adds a vendor by itself, who would then seem the quickest of all.
        lead_time_days=rows["delay"].where(rows["delay"] > 0) + catalogue.days_to_purchase,
        moq=rows["quantity"],
        currency=catalogue.currency_codes(rows["currency_id"]),
        supplier_sku=rows["product_code"],
    )
