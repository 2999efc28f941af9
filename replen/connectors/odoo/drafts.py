"""Creates draft purchase orders in Odoo. It never writes to one that exists, since a buyer may have changed it."""

from collections.abc import Iterator
from datetime import UTC, datetime, time, timedelta
from functools import cached_property
from typing import Any

import pandas as pd

from replen.connectors.http import quoted
from replen.connectors.interface import OrderRefused, Refused, Unreachable
from replen.connectors.odoo.catalogue import Catalogue
from replen.connectors.odoo.checks import missing_rights
from replen.connectors.odoo.client import Client
from replen.connectors.odoo.terms import first_rows
from replen.errors import PassingFault
from replen.messages import odoo, sending
from replen.records.findings import Finding, Level
from replen.records.orders import ApprovedLine
from replen.records.outbox import OutgoingOrder
from replen.settings import Settings
from replen.tolerances import QUANTITY_NOISE

_MODEL = "purchase.order"
_RIGHTS = [(operation, model) for model in (_MODEL, f"{_MODEL}.line") for operation in ("create", "write")]
# An order's date may be given by hand, and so lie after the day on which it was sent.
_DATES_MAY_DIFFER = timedelta(days=15)


class OdooDrafts:
    def __init__(self, settings: Settings) -> None:
        self._client = Client(settings)
        self._catalogue = Catalogue(self._client)
        self.name = self._client.name

    def check(self) -> Iterator[Finding]:
        lacking = list(missing_rights(self._client, "Purchase", _RIGHTS))
        yield from lacking or [Finding(Level.OK, sending.TARGET_WORKS.of(target=self.name))]

    def send(self, order: OutgoingOrder, *, is_repeat: bool) -> str:
        try:
            if number := self._find(order, thoroughly=is_repeat):
                return number
            rows = self._rows(order)
        except PassingFault as fault:
            raise Unreachable(fault.message) from None
        # Unlike `create`, it makes one order under one external id, also when two calls cross.
        answer = self._client.change(_MODEL, "load", fields=list(rows[0]), data=[list(row.values()) for row in rows])
        try:
            if number := self._named([("id", "in", answer["ids"])]) if answer["ids"] else self._find(order):
                return number
        except Refused as error:
            raise PassingFault(error.message) from None
        causes = dict.fromkeys(message["message"] for message in answer["messages"])
        raise OrderRefused(odoo.DRAFT_REFUSED.of(cause=quoted(" ".join(causes))))

    def _find(self, order: OutgoingOrder, *, thoroughly: bool = False) -> str:
        if (number := self._named([("origin", "like", order.key)])) or not thoroughly:
            return number
        # A buyer can change the origin. The external id stays, but only an order's metadata shows it.
        first = min(order.lines[0].ordered_date, datetime.now(UTC).date()) - _DATES_MAY_DIFFER
        for page in self._client.pages(_MODEL, [("create_date", ">=", f"{first} 00:00:00")], ["name"]):
            for one in self._client.ask(_MODEL, "get_metadata", ids=page.index.tolist()):
                if any(known["xmlid"] == _external_id(order.key) for known in one["xmlids"]):
                    return str(page.loc[one["id"], "name"])
        return ""

    def _named(self, domain: list[Any]) -> str:
        """Where Odoo has merged it into another, that one is meant."""
        found = self._client.ask(_MODEL, "search_read", domain=domain, fields=["name", "state"], order="id")
        return str(min(found, key=lambda one: one["state"] == "cancel")["name"]) if found else ""

    def _rows(self, order: OutgoingOrder) -> list[dict[str, str]]:
        """A row for each line, of which the first has the order's own fields too."""
        catalogue = self._catalogue
        warehouses = catalogue.warehouses.query("active")
        if not order.supplier or (not order.location and len(warehouses) > 1):
            raise OrderRefused(odoo.NO_LOCATION if order.supplier else odoo.NO_SUPPLIER)
        warehouse = _id_of(warehouses["code"], order.location or warehouses["code"].iloc[0], "warehouse")
        vendor = self._vendor(order.supplier)
        currency = order.currency.upper() or self._client.company["currency_id"][1]
        head: dict[str, Any] = {
            "id": _external_id(order.key),
            "origin": order.key,
            "partner_id/.id": vendor,
            "picking_type_id/.id": warehouses.loc[warehouse, "in_type_id"],
            "currency_id/.id": _id_of(catalogue.currencies.query("active")["name"], currency, "active currency"),
        }
        lines = [self._line(order, line, vendor) for line in order.lines]
        heads: list[dict[str, Any]] = [head, *[dict.fromkeys(head, "")] * (len(lines) - 1)]
        return [{name: str(value) for name, value in (a | b).items()} for a, b in zip(heads, lines, strict=True)]

    def _vendor(self, name: str) -> int:
        """One that a file named may have no price list and no order in Odoo yet."""
        known = self._catalogue.vendors
        if name in known["supplier"].to_numpy():
            return _id_of(known.query("active")["supplier"], name, "active vendor")
        named = self._client.table(
            "res.partner", [("complete_name", "=", name), ("active", "=", True)], complete_name=str
        )
        return _id_of(named["complete_name"], name, "vendor")

    def _line(self, order: OutgoingOrder, line: ApprovedLine, vendor: int) -> dict[str, Any]:
        """Left to itself, Odoo would read the quantity in the vendor's unit, and choose its own price."""
        goods = self._catalogue.goods
        product = _id_of(goods["sku"], line.sku, "product")
        if not (goods.loc[product, "active"] and goods.loc[product, "purchase_ok"]):
            raise OrderRefused(odoo.NOT_FOR_PURCHASE.of(sku=line.sku))
        unit, size = self._purchase_units.get((product, vendor), (0, 1))
        if not unit or abs(line.quantity / size - round(line.quantity / size)) > QUANTITY_NOISE:
            unit, size = goods.loc[product, "uom_id"], 1
        price = (line.currency_unit_cost if order.currency else None) or line.unit_cost or 0
        values = {
            "id": _external_id(f"{order.key}_{line.reference}"),
            "product_id/.id": product,
            "product_uom_id/.id": unit,
            "product_qty": f"{line.quantity / size:.6f}",
            "price_unit": f"{price * size:.6f}",
            "discount": 0,  # The price is net of it.
            # Odoo reads it in the time zone of the call. Noon is the same day for nearly everyone who looks at it.
            "date_planned": datetime.combine(line.due_date, time(12)),
        }
        return {f"order_line/{name}": value for name, value in values.items()}

    @cached_property
    def _purchase_units(self) -> dict[tuple[int, int], tuple[Any, float]]:
        """By product and vendor: the unit's id, and the stock units in it."""
        rows = first_rows(self._catalogue)[["product", "partner_id", "product_uom_id", "size"]]
        return {(product, vendor): (unit, size) for product, vendor, unit, size in rows.itertuples(index=False)}


def _external_id(key: str) -> str:
    return f"__import__.replen_{key.replace('-', '_')}"


def _id_of(names: "pd.Series[str]", name: str, what: str) -> int:
    found = names.index[names == name]
    if len(found) != 1:
        raise OrderRefused(odoo.UNKNOWN.of(what=what if found.empty else f"single {what}", name=name))
    return int(found[0])
