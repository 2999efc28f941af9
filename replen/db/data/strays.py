"""Stored rows that no planned item uses, as when a code is mistyped or a location is left out."""

from typing import Any

from sqlalchemy import Connection, exists, literal, or_, select, union

from replen import kinds
from replen.db import tables
from replen.db.data.items import in_catalogue
from replen.db.data.master_data import has_rows
from replen.db.orders.views import open_orders
from replen.wording import item_name

_items, _products, _bills, _promotions = tables.items, tables.products, tables.bills_of_materials, tables.promotions
_OF_PRODUCTS = (
    kinds.SOURCES,
    kinds.PRICE_BREAKS,
    kinds.LEAD_TIME_SCENARIOS,
    kinds.CRASHING_OPTIONS,
    kinds.FORECAST_OVERRIDES,
    kinds.PROMOTIONS,
    kinds.PRICES,
    kinds.IMPORTED_FORECASTS,
)
_OF_SUPPLIERS = (kinds.SUPPLIERS, kinds.SHUTDOWNS, kinds.CAPACITIES)


def stray_rows(connection: Connection, defaults: dict[str, Any]) -> dict[kinds.Kind, list[str]]:
    """For each kind that has any, the items or suppliers that they name."""

    def names(query: Any) -> list[str]:
        return sorted(item_name(*row) for row in connection.execute(query.distinct()))

    found: dict[kinds.Kind, list[str]] = {kind: [] for kind in _OF_PRODUCTS}
    for kind in (kind for kind in _OF_PRODUCTS if has_rows(connection, kind)):
        rows = tables.table_of(kind).c
        listed = select(rows.sku, rows.location).where(rows.sku != "").distinct().subquery().c
        fits = listed.location == _items.c.location
        if kind is not kinds.IMPORTED_FORECASTS:  # One without a location is no forecast for each location.
            fits |= listed.location == ""
        known = exists().where(_items.c.sku == listed.sku, fits, in_catalogue())
        found[kind] = names(select(listed.sku, listed.location).where(~known))
    promoted = set(connection.scalars(select(_promotions.c.category).where(_promotions.c.sku == "").distinct()))
    in_use = set(connection.scalars(select(_products.c.category).distinct())) if promoted else set()
    found[kinds.PROMOTIONS] += sorted(promoted - in_use - {defaults["category"]})
    for kind in _OF_SUPPLIERS:
        rows = tables.table_of(kind).c
        named = set(connection.scalars(select(rows.supplier).distinct()))
        used = (
            set(connection.scalars(union(select(_products.c.supplier), select(tables.sources.c.supplier))))
            if named
            else set()
        )
        found[kind] = sorted(named - used - {defaults["supplier"]})
    places = tables.locations.c.location
    found[kinds.LOCATIONS] = names(select(places, literal("")).where(places.not_in(select(_items.c.location))))
    orders, lines, item = tables.customer_orders.c, tables.purchase_orders.c, select(_items.c.sku, _items.c.location)
    wanted = item.join(tables.customer_orders, (orders.sku == _items.c.sku) & (orders.location == _items.c.location))
    awaited = item.join(tables.purchase_orders, lines.item_id == _items.c.id).join(
        open_orders, open_orders.c.line_id == lines.id
    )
    found[kinds.CUSTOMER_ORDERS] = names(wanted.where(orders.quantity > 0, _is_unknown()))
    found[kinds.PURCHASE_ORDERS] = names(awaited.where(_is_unknown()))
    return {kind: listed for kind, listed in found.items() if listed}


def _is_unknown() -> Any:
    """It was never counted or sold, and is neither a new product nor an assembled one."""
    other = _items.alias()
    is_placed = (_items.c.location != "") | ~exists().where(other.c.sku == _items.c.sku, other.c.location != "")
    is_listed = or_(
        exists().where(_products.c.sku == _items.c.sku, _products.c.location.in_(["", _items.c.location])),
        exists().where(_bills.c.sku == _items.c.sku),
    )
    has_data = or_(*(exists().where(table.c.item_id == _items.c.id) for table in (tables.stock, tables.demand)))
    return ~(has_data | (is_listed & is_placed))
