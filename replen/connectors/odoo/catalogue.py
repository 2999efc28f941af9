"""Odoo's products, units, warehouses and vendors, under the codes that replen gives them."""

from functools import cached_property
from typing import Any

import pandas as pd

from replen.connectors.interface import Unreachable
from replen.connectors.odoo.client import Client
from replen.kinds import MAX_CODE_LENGTH
from replen.messages import odoo
from replen.tolerances import DECIMALS

_ROOM_FOR_ID = 12


class Catalogue:
    """Each table is indexed by Odoo's id, and is read when it is first needed."""

    def __init__(self, client: Client) -> None:
        self.client, self.today = client, client.settings.today().isoformat()

    @cached_property
    def goods(self) -> pd.DataFrame:
        """With those whose stock is not tracked, so that starting to track one changes no other's code."""
        found = self.client.table(
            "product.product",
            [("type", "=", "consu")],
            **dict.fromkeys(("default_code", "display_name"), str),
            **dict.fromkeys(("product_tmpl_id", "uom_id", "categ_id"), int),
            **dict.fromkeys(("standard_price", "lst_price", "volume"), float),
            **dict.fromkeys(("active", "purchase_ok", "is_storable"), bool),
        )
        return found.assign(sku=_unique(found["default_code"]))

    @cached_property
    def products(self) -> pd.DataFrame:
        return self.goods[self.goods["is_storable"]]

    @cached_property
    def units(self) -> pd.DataFrame:
        found = self.client.table("uom.uom", name=str, factor=float, parent_path=str)
        return found.assign(measure=found["parent_path"].str.extract(r"(\d+)", expand=False))

    @cached_property
    def warehouses(self) -> pd.DataFrame:
        own = [("company_id", "=", self.client.company["id"])]
        found = self.client.table("stock.warehouse", own, code=str, in_type_id=int, active=bool, resupply_wh_ids=list)
        if not found["active"].any():
            raise Unreachable(odoo.NO_WAREHOUSE.of(name=self.client.company["name"]))
        return found

    @cached_property
    def places(self) -> pd.DataFrame:
        """Stock locations, with the `location` whose stock they hold. A vendor's or a customer's has none."""
        found = self.client.table("stock.location", usage=str, warehouse_id=int)
        codes = found["warehouse_id"].map(self.warehouses["code"])
        return found.assign(location=codes.where(found["usage"] == "internal").fillna("").astype("str"))

    @cached_property
    def currencies(self) -> pd.DataFrame:
        return self.client.table("res.currency", name=str, active=bool, inverse_rate=float, date=str)

    @cached_property
    def days_to_purchase(self) -> float:
        """From deciding on an order to confirming it."""
        (own,) = self.client.ask("res.company", "read", ids=[self.client.company["id"]], fields=["days_to_purchase"])
        return float(own["days_to_purchase"])

    @cached_property
    def _price_lists(self) -> pd.DataFrame:
        return self.client.table(
            "product.supplierinfo",
            **dict.fromkeys(("partner_id", "product_tmpl_id", "product_id", "product_uom_id", "currency_id"), int),
            **dict.fromkeys(("sequence", "delay", "min_qty", "price", "discount"), float),
            **dict.fromkeys(("product_code", "date_start", "date_end"), str),
        )

    @cached_property
    def vendors(self) -> pd.DataFrame:
        bought_from = self.client.ask("purchase.order", "formatted_read_group", domain=[], groupby=["partner_id"])
        ids = sorted({*self._price_lists["partner_id"].tolist(), *(group["partner_id"][0] for group in bought_from)})
        texts = dict.fromkeys(("complete_name", "email", "street", "street2", "zip", "city", "country_code"), str)
        found = self.client.table("res.partner", [("id", "in", ids)], active=bool, **texts)
        return found.assign(supplier=_unique(found["complete_name"]))

    @cached_property
    def offers(self) -> pd.DataFrame:
        """Today's rows of the vendors' price lists, for each product and in its stock unit."""
        rows = self._price_lists.reset_index()
        rows = rows[(rows["date_start"] <= self.today) & ((rows["date_end"] == "") | (rows["date_end"] >= self.today))]
        rows = rows[rows["partner_id"].isin(self.vendors.index[self.vendors["active"]])]
        rows = rows.merge(self.products[["product_tmpl_id", "sku"]].reset_index(names="product"), on="product_tmpl_id")
        rows = rows[(rows["product_id"] == 0) | (rows["product_id"] == rows["product"])]
        size = self.in_stock_units(1.0, rows["product_uom_id"], rows["product"])
        rows = rows.assign(
            supplier=rows["partner_id"].map(self.vendors["supplier"]),
            size=size,
            quantity=(rows["min_qty"] * size).round(DECIMALS),
            unit_cost=(rows["price"] * (1 - rows["discount"] / 100) / size).round(10),
        )
        # Odoo's own order of choice.
        return rows.sort_values(
            ["product", "sequence", "min_qty", "price", "id"], ascending=[True, True, False, True, True]
        ).reset_index(drop=True)

    def in_stock_units(
        self, quantities: Any, units: "pd.Series[int]", products: "pd.Series[int]"
    ) -> "pd.Series[float]":
        factors = self.units["factor"]
        ratio = units.map(factors) / products.map(self.products["uom_id"]).map(factors)
        return pd.Series(quantities * ratio, dtype=float).round(10)

    def currency_codes(self, ids: "pd.Series[int]") -> "pd.Series[str]":
        """Empty for the company's own."""
        foreign = self.currencies["name"].drop(self.client.company["currency_id"][0])
        return ids.map(foreign).fillna("").astype("str")

    def local_days(self, moments: "pd.Series[str]") -> "pd.Series[str]":
        """Odoo's timestamps are UTC, and do not say so."""
        # pandas cannot hold the year 0026, which a slip of the finger gives.
        in_utc = pd.to_datetime(moments.where(moments >= "1900"), format="%Y-%m-%d %H:%M:%S", utc=True)
        return in_utc.dt.tz_convert(self.client.settings.timezone).dt.strftime("%Y-%m-%d").fillna(moments.str[:10])

    def names(self) -> dict[str, str]:
        """All that stored history is filed under. If any of it changes, the history must be read again."""
        goods = (
            self.goods["sku"] + self.goods["uom_id"].astype("str").radd(" ") + self.goods["is_storable"].astype("str")
        )
        parts = {"product": goods, "warehouse": self.warehouses["code"], "vendor": self.vendors["supplier"]}
        own = {"company": f"{self.client.name} {self.client.company['id']} {self.client.settings.timezone}"}
        return own | {f"{what} {key}": name for what, names in parts.items() for key, name in names.items()}


def _unique(codes: "pd.Series[str]") -> "pd.Series[str]":
    """Odoo allows a code twice, or none. The oldest keeps it, so that a newcomer takes nobody's history."""
    codes = codes.str.replace(r"\s+", " ", regex=True).str[: MAX_CODE_LENGTH - _ROOM_FOR_ID].str.strip()
    numbered = (codes + " #" + codes.index.astype("str")).str.strip()
    return codes.mask((codes == "") | codes.duplicated(), numbered)
