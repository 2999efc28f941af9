"""What `check` says of an Odoo: missing rights, and data that is easily misread."""

from collections.abc import Iterable, Iterator

from replen.connectors.odoo.catalogue import Catalogue
from replen.connectors.odoo.client import Client, NoSuchModel
from replen.connectors.odoo.terms import read_rules
from replen.messages import Message, odoo
from replen.records.findings import Finding, Level
from replen.wording import listed

# By the app that has the model. Its "User" right is enough for each.
_READ = {
    "Inventory": ("stock.warehouse", "stock.location", "stock.quant", "stock.move", "stock.warehouse.orderpoint"),
    "Purchase": ("purchase.order", "purchase.order.line", "product.product", "product.supplierinfo"),
}


def missing_rights(client: Client, app: str, needed: Iterable[tuple[str, str]]) -> Iterator[Finding]:
    """`needed` has pairs of an operation and a model."""
    lacking = []
    for operation, model in needed:
        try:
            if not client.ask(model, "has_access", operation=operation):
                lacking.append(f"{operation} {model}")
        except NoSuchModel:
            yield Finding(Level.ERROR, odoo.NO_APP.of(model=model, app=app))
            return
    if lacking:
        yield Finding(Level.ERROR, odoo.NO_RIGHT.of(operations=", ".join(lacking), group=f"{app}: User"))


def check_reading(catalogue: Catalogue) -> Iterator[Finding]:
    client = catalogue.client
    yield from client.service.warnings("odoo.url")
    if lacking := [
        one for app in _READ for one in missing_rights(client, app, (("read", name) for name in _READ[app]))
    ]:
        yield from lacking
        return
    warehouses = listed(catalogue.warehouses.query("active")["code"])
    yield Finding(Level.OK, odoo.CONNECTED.of(odoo=client.name, company=client.company["name"], warehouses=warehouses))

    products, offers, measures = catalogue.products.query("active"), catalogue.offers, catalogue.units["measure"]
    own_measures = offers["product"].map(catalogue.products["uom_id"]).map(measures)
    automatic = read_rules(catalogue).query("is_automatic").index.get_level_values("product_id")
    has_code = products["default_code"] != ""
    doubts: dict[Message, Iterable[str]] = {
        odoo.CODE_MISSING: products["sku"][~has_code],
        odoo.CODE_TWICE: products["sku"][has_code & products["sku"].str.contains(r" #\d+$")],
        odoo.ODD_UNIT: offers["sku"][offers["product_uom_id"].map(measures) != own_measures],
        odoo.RULES_ORDER_TOO: products["sku"][products.index.isin(automatic)],
    }
    for message, skus in doubts.items():
        if names := tuple(dict.fromkeys(skus)):
            yield Finding(Level.WARNING, message, names)
