"""The rows that concern one item, as a buyer sees and changes them."""

from datetime import date
from typing import Any

from sqlalchemy import Connection, delete, or_, select

from replen.db import tables
from replen.db.state import read_state

SOURCE_COLUMNS = "replen_products.source_columns"


def product_row(connection: Connection, sku: str, location: str) -> dict[str, Any]:
    """Its own, or else the one without a location. Empty if there is neither."""
    products = tables.products
    query = select(products).where(products.c.sku == sku, products.c.location.in_([location, ""]))
    row = connection.execute(query.order_by(products.c.location.desc())).first()
    return {} if row is None else row._asdict()


def columns_of_the_source(connection: Connection, product: dict[str, Any]) -> list[str]:
    if not product.get("from_source"):
        return []
    given = read_state(connection, SOURCE_COLUMNS) or [name for name, value in product.items() if value is not None]
    return [*given, *(["lead_time", "lead_time_days"] if {"lead_time", "lead_time_days"} & set(given) else [])]


def overrides_of(connection: Connection, sku: str, location: str, since: date) -> list[dict[str, Any]]:
    table = tables.forecast_overrides
    query = select(table).where(table.c.sku == sku, table.c.location.in_([location, ""]), table.c.end_date >= since)
    return [row._asdict() for row in connection.execute(query.order_by(table.c.start_date))]


def delete_override(connection: Connection, sku: str, location: str, start: date) -> None:
    table = tables.forecast_overrides
    connection.execute(
        delete(table).where(table.c.sku == sku, table.c.location == location, table.c.start_date == start)
    )


def promotions_of(connection: Connection, sku: str, location: str, category: str, since: date) -> list[dict[str, Any]]:
    own = tables.promotions.c
    query = select(*own["start_date", "end_date", "type"]).where(
        or_(own.sku == sku, (own.sku == "") & (own.category == category)),
        own.location.in_([location, ""]),
        or_(own.start_date >= since, own.end_date >= since),
    )
    return [row._asdict() for row in connection.execute(query.order_by(own.start_date))]


def ids_of_product(connection: Connection, sku: str) -> list[int]:
    items = tables.items.c
    return list(connection.scalars(select(items.id).where(items.sku == sku, ~items.removed).order_by(items.id)))
